/* From the stage to the store. Nothing that an activity wrote is lost: what cannot go to its file goes to the spool. */
#include "jobctl/run/task.h"

#include "fileio/host.h"
#include "jobctl/wording.h"

#include <inttypes.h>
#include <string.h>

static bool is_permanent(const TaskFile *file) {
    return file->binding.kind == BOUND_TO_CATALOG || file->binding.kind == BOUND_TO_HOST;
}

/* W makes a missing file even if nothing is written to it. */
static bool has_results(const Task *task, const TaskFile *file) {
    bool created = file->binding.kind == BOUND_TO_CATALOG && !file->binding.tape && file->found.content.id == 0;
    return task->started && file->laid_out && file->use.file.writable && file->binding.kind != BOUND_TO_NOTHING &&
           (file->use.changed || (created && task->row.state == ACTIVITY_ENDED));
}

static Form form_left(const Task *task, const TaskFile *file) {
    const Content *before = &file->found.content;
    bool was_binary = file->filled && before->size > 0 && before->survey.form.code == CODE_NONE &&
                      (file->binding.tape || file->binding.append);
    Code code = file->use.unformatted || was_binary ? CODE_NONE : task->code;
    if (file->use.file.medium == MEDIUM_TAPE) {
        return (Form){.code = code, .layout = LAYOUT_SIMH_TAPE};
    }
    if (file->use.direct_length > 0) {
        uint32_t length = file->use.direct_length <= FORM_RECORD_LIMIT ? (uint32_t)file->use.direct_length : 0;
        return (Form){.code = code, .layout = LAYOUT_BYTES, .length = length};
    }
    return code == CODE_NONE ? (Form){.code = code, .layout = LAYOUT_UNFORMATTED} : form_lines(code);
}

/* A program may write any bytes with an A format. Then the file is kept exactly as it is, and never converted. */
static void survey_results(Task *task, TaskFile *file, Source source) {
    Problem problem = {0};
    source.problem = &problem;
    Form form = form_left(task, file);
    if (!survey_check(&source, form, &file->survey)) {
        file->survey =
            (Survey){.form = {.code = CODE_NONE, .layout = layout_is_tape(form.layout) ? form.layout : LAYOUT_BYTES}};
    }
    if (problem.kind == PROBLEM_SYSTEM) {
        problem_system(task->problem, "%s", problem.message);
    }
}

static void return_from_hfp(Task *task, TaskFile *file, const Source *source) {
    Sink nowhere = sink_to_nowhere(task->problem);
    file->returned = transfer_file(source, form_left(task, file), &nowhere, task->code, &file->from_hfp);
}

/* Text is kept in UTF-8, whatever the code of the job that wrote it. */
static Form form_kept(Form left) {
    bool text = left.code > CODE_ASCII && left.layout != LAYOUT_BYTES;
    left.code = text ? CODE_UTF8 : left.code;
    return left;
}

/* A host file keeps its code and its layout, if they can hold what is now in it. */
static Form form_for_host(const TaskFile *file, const Source *source) {
    Form left = file->survey.form, old = file->found.content.survey.form;
    Problem problem = {0};
    Source trial = *source;
    trial.problem = &problem;
    Sink nowhere = sink_to_nowhere(&problem);
    bool alike = file->found.content.id != 0 && (left.code == CODE_NONE) == (old.code == CODE_NONE) &&
                 layout_is_tape(left.layout) == layout_is_tape(old.layout) && left.layout != LAYOUT_BYTES &&
                 left.layout != LAYOUT_UNFORMATTED && old.layout != LAYOUT_BYTES;
    old.code = old.code == CODE_ASCII ? CODE_UTF8 : old.code;
    return alike && records_convert(&trial, left, &nowhere, old) ? old : form_kept(left);
}

static bool goes_to_host(const Task *task, const TaskFile *file) {
    return file->binding.kind == BOUND_TO_HOST && has_results(task, file) && task->run->row.trial == 0;
}

/* This comes before the commit. If the process dies between the two, the activity runs again from the copy of the file
 * that was stored with the job, and writes the same. */
static void write_host_files(Task *task) {
    HostWriter *writers = ARENA_ARRAY(&task->arena, HostWriter, task->files.count);
    size_t count = 0;
    for (size_t i = 0; i < task->files.count && task_is_well(task); i++) {
        TaskFile *file = task->files.items[i];
        for (size_t k = 0; k < i && goes_to_host(task, file) && !host_is_stream(file->host_path); k++) {
            if (goes_to_host(task, task->files.items[k]) &&
                strcmp(task->files.items[k]->host_path, file->host_path) == 0) {
                problem_input(task->problem, "%s was written under two names, so it is left as it was",
                              file->host_path);
            }
        }
        if (goes_to_host(task, file) && host_start(&writers[count], file->host_path, task->problem)) {
            Source source = staging_open_source(task, file->use.file.path, file->title);
            records_convert(&source, file->survey.form, &writers[count].sink, form_for_host(file, &source));
            sink_flush(&writers[count++].sink);
            staging_close_source(&source);
        }
    }
    for (size_t i = 0; i < count; i++) {
        host_finish(&writers[i]);
    }
}

void collect_inspect(Task *task) {
    for (size_t i = 0; i < task->files.count; i++) {
        TaskFile *file = task->files.items[i];
        if (has_results(task, file) && (is_permanent(file) || file->binding.save)) {
            Source source = staging_open_source(task, file->use.file.path, file->title);
            survey_results(task, file, source);
            if (task->hfp && is_permanent(file) && strcmp(file->binding.code, "H*") != 0 && task_is_well(task)) {
                return_from_hfp(task, file, &source);
            }
            staging_close_source(&source);
        }
    }
    write_host_files(task);
}

/* ---- In the transaction ---- */

static void write_as_file(Task *task, TaskFile *file, const Source *source) {
    Survey kept = file->survey;
    kept.form = form_kept(kept.form);
    ContentWriter writer;
    content_start(&writer, task->run->store);
    records_convert(source, file->survey.form, &writer.sink, kept.form);
    file->kept = content_finish(&writer, kept);
}

static void write_to_spool(Task *task, TaskFile *file, const Source *source, int64_t position) {
    const StageFile *staged = &file->use.file;
    Section *section = &file->spooled;
    SectionKind kind = staged->medium == MEDIUM_PRINTER ? SECTION_PRINT
                       : staged->medium == MEDIUM_PUNCH ? SECTION_PUNCH
                                                        : SECTION_FILE;
    const char *code = file->binding.code[0] == '\0' || (file->use.scratch && file->binding.name[0] != '\0')
                           ? file->binding.name
                           : staged->code;
    const char *what = is_permanent(file)      ? arena_printf(&task->arena, "NOT KEPT IN %.60s", file->title)
                       : kind == SECTION_PRINT ? "OUTPUT"
                       : kind == SECTION_PUNCH ? "PUNCHED CARDS"
                                               : "SCRATCH FILE";
    *section = (Section){.activity = task->row.number,
                         .position = position,
                         .kind = kind,
                         .code = code,
                         .title = arena_printf(&task->arena, "ACTIVITY %" PRId64 "  %s  %s  (%.40s)", task->row.number,
                                               task->row.name, what, code)};
    listing_save(task->run->store, section, source, form_left(task, file));
    task->row.lines += kind == SECTION_PRINT ? section->content.survey.records : 0;
}

/* The store's copy of a host file serves only the activities that follow. */
static bool is_wanted_in_the_store(const Task *task, const TaskFile *file) {
    if (file->binding.kind == BOUND_TO_HOST) {
        return task->row.state != ACTIVITY_ENDED || task->activity->number < task->run->job->activities.count;
    }
    return file->binding.kind != BOUND_TO_TEMPORARY || (file->binding.save && !task->hfp);
}

static void write_contents(Task *task) {
    Store *store = task->run->store;
    if (task->listing.length > 0) {
        task->source = (Section){.activity = task->row.number, .kind = SECTION_SOURCE, .code = ""};
        task->source.title =
            arena_printf(&task->arena, "ACTIVITY %" PRId64 "  %s  %s", task->row.number, task->row.name,
                         task->activity->kind == TASK_COMPILE ? "SOURCE LISTING" : "MESSAGES");
        Source source = source_of_memory(task->listing.bytes, task->listing.length, "the listing", task->problem);
        listing_save(store, &task->source, &source, form_lines(CODE_UTF8));
    }
    if (task->object.count > 0 && task->row.state == ACTIVITY_ENDED) {
        ContentWriter writer;
        content_start(&writer, store);
        deck_save(&task->object, &writer.sink);
        task->object_kept = content_finish(&writer, (Survey){.form = deck_stored_form});
    }
    for (size_t i = 0; i < task->files.count; i++) {
        TaskFile *file = task->files.items[i];
        bool temporary = file->binding.kind == BOUND_TO_TEMPORARY;
        if (!has_results(task, file) || !is_wanted_in_the_store(task, file)) {
            continue;
        }
        Source source = staging_open_source(task, file->use.file.path, file->title);
        if (temporary || (is_permanent(file) && task->row.state == ACTIVITY_ENDED)) {
            write_as_file(task, file, &source);
        } else if (source.size > 0) {
            write_to_spool(task, file, &source, strcmp(file->binding.code, "P*") == 0 ? 1 : (int64_t)i + 2);
        }
        staging_close_source(&source);
    }
}

static const char *publish_permanent(Task *task, const TaskFile *file) {
    Run *run = task->run;
    JobFile kept = {ROLE_HOST, file->binding.name, file->kept, file->host_path};
    if (file->binding.kind == BOUND_TO_HOST) {
        if (kept.content.id != 0) {
            queue_put_file(run->store, run->row.id, &kept);
        }
        return run->row.trial == 0 ? "written" : "written for this trial only";
    }
    if (run->row.trial != 0) {
        kept.role = ROLE_TRIAL;
        queue_put_file(run->store, run->row.trial, &kept);
        return "written for this trial only";
    }
    int64_t number =
        catalog_add(run->store, kept.name, kept.content.id, run->row.id, (int64_t)run->home->site.versions);
    return arena_printf(&task->arena, "now version %" PRId64, number);
}

static const char *publish_temporary(Task *task, const TaskFile *file) {
    Run *run = task->run;
    if (!task->started) {
        return "";
    }
    if (file->binding.save && (!task->hfp || !file->laid_out)) {
        if (file->kept.id != 0) {
            queue_put_file(run->store, run->row.id, &(JobFile){ROLE_TEMPORARY, file->binding.name, file->kept, NULL});
        }
        return "saved";
    }
    if (file->found.content.id != 0) {
        queue_drop_file(run->store, run->row.id, ROLE_TEMPORARY, file->binding.name);
    }
    return file->binding.save ? "erased, as HFP keeps no temporary file" : "released";
}

static const char *publish_spooled(Task *task, const TaskFile *file) {
    const Section *section = &file->spooled;
    int64_t job = task->run->row.id;
    listing_add(task->run->store, job, section);
    if (section->kind == SECTION_PRINT && !is_permanent(file)) {
        return "listed";
    }
    return arena_printf(&task->arena, "%sin the spool: jobctl spool show %" PRId64 " --activity %" PRId64 " --code %s",
                        is_permanent(file) ? "unchanged; what was written is " : "", job, section->activity,
                        wording_for_shell(section->code, &task->arena));
}

void collect_keep(Task *task) {
    Run *run = task->run;
    write_contents(task);
    if (task->source.content.id != 0) {
        listing_add(run->store, run->row.id, &task->source);
    }
    if (task->object_kept.id != 0) {
        const char *number = arena_printf(&task->arena, "%" PRId64, task->row.number);
        queue_put_file(run->store, run->row.id, &(JobFile){ROLE_OBJECT, number, task->object_kept, NULL});
    }
    for (size_t i = 0; i < task->files.count; i++) {
        TaskFile *file = task->files.items[i];
        if (file->spooled.content.id != 0) {
            file->fate = publish_spooled(task, file);
        } else if (file->binding.kind == BOUND_TO_TEMPORARY) {
            file->fate = publish_temporary(task, file);
        } else if (is_permanent(file) && has_results(task, file) && task->row.state == ACTIVITY_ENDED) {
            file->fate = publish_permanent(task, file);
        } else if (is_permanent(file) && file->found.content.id != 0) {
            file->fate = "unchanged";
        }
    }
}
