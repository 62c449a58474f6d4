/* The activities that need no program: FORMAT and CONVER. Both read IN, and write OT or else the printer. */
#include "jobctl/run/task.h"

#include "engine/format/directives.h"

#include <inttypes.h>
#include <string.h>

static bool find_files(Task *task) {
    if (!staging_find(task)) {
        return false;
    }
    const TaskFile *in = staging_file(task, "IN");
    if (in == NULL || !in->use.file.readable) {
        return problem_input(task->problem, "%s reads file code IN, and nothing readable is bound to it",
                             task->row.name);
    }
    bool named = in->binding.kind == BOUND_TO_CATALOG || in->binding.kind == BOUND_TO_HOST;
    return !named || in->found.content.id != 0 ||
           problem_input(task->problem, "there is no file %s to read", in->title);
}

/* An output is replaced even if nothing is written to it, unless it is one to append to. */
static bool lay_out_output(Task *task, TaskFile *file) {
    return staging_lay_out(task, file, file->binding.append);
}

static bool write_directives(Task *task, const char *name) {
    const Activity *activity = task->activity;
    Diagnostics diagnostics = {0};
    Cards cards = cards_in_code(&activity->cards, task->code, NULL, &task->arena, &diagnostics);
    format_activity_check(activity->card, activity->options, cards.items, cards.count, &diagnostics);
    task_diagnose(task, &diagnostics, ACTIVITY_ABORTED);
    diagnostics_free(&diagnostics);
    Sink sink = staging_open_sink(task, name);
    for (size_t i = 0; i < cards.count; i++) {
        sink_write(&sink, cards.items[i].text, cards.items[i].length);
        sink_write(&sink, "\n", 1);
    }
    return staging_close_sink(&sink) && task_is_well(task);
}

void perform_format(Task *task) {
    static const char directives[] = "directives";
    store_begin_reading(task->run->store);
    bool ready = find_files(task);
    if (ready && staging_file(task, "I*") == NULL) {
        staging_add(task, (Binding){.code = "I*", .kind = BOUND_TO_CARDS, .name = ""});
    }
    for (size_t i = 0; i < task->files.count && ready; i++) {
        TaskFile *file = task->files.items[i];
        ready = strcmp(file->binding.code, "IN") == 0 ? staging_lay_out(task, file, true) : lay_out_output(task, file);
    }
    store_end_reading(task->run->store);
    if (ready && write_directives(task, directives)) {
        process_run(task, (StagePlan){.task = STAGE_FORMAT, .program = directives, .options = task->activity->options},
                    NULL, NULL);
        TaskFile *out = staging_file(task, "OT");
        if (out != NULL && !out->binding.append && task_is_well(task)) {
            out->use.changed = true;
        }
    }
}

/* ---- CONVER ---- */

static void print_records(Task *task, const Source *source, TaskFile *out, Sink *sink) {
    uint64_t limit = task_limits(task).lines;
    RecordReader records;
    records_open(&records, source, form_lines(task->code));
    for (Block record; task_is_well(task) && records_next(&records, &record);) {
        if (records.count > limit) {
            task_abort(task, "O>", "the output went past its limit of %" PRIu64 " lines; LIMITS can raise it", limit);
            break;
        }
        sink_write(sink, " ", 1); /* column 1 is data here, not carriage control */
        sink_write(sink, record.bytes.bytes, record.bytes.length);
        sink_write(sink, "\n", 1);
        out->use.records_written++;
    }
    records_close(&records);
}

static Form input_form(const Task *task, const TaskFile *in) {
    const Content *content = &in->found.content;
    return content->id != 0 ? content->survey.form : form_lines(task->code);
}

static void copy(Task *task, TaskFile *in, const Source *source, TaskFile *out) {
    Form from = input_form(task, in);
    bool whole = from.layout == LAYOUT_BYTES && (from.length == 0 || out->binding.random || from.code == CODE_NONE);
    Form to = whole && !out->binding.tape ? from : staging_form(task, out, (Form){.code = from.code});
    Medium medium = out->use.file.medium;
    if (to.code == CODE_NONE && medium == MEDIUM_PRINTER) {
        problem_input(task->problem, "%s is not text, so it cannot be printed", in->title);
        return;
    }
    if (out->filled && out->found.content.size > 0 &&
        (out->found.content.survey.form.code == CODE_NONE) != (to.code == CODE_NONE)) {
        problem_input(task->problem, "%s cannot be added to %s: only one of them is text", in->title, out->title);
        return;
    }
    in->use.records_read = in->found.content.id != 0 ? in->found.content.survey.records : in->binding.cards.count;
    out->use.unformatted = to.code == CODE_NONE;
    out->use.direct_length = to.layout == LAYOUT_BYTES ? to.length : 0;
    out->use.changed = task->started = true;
    static const char unprinted[] = "unprinted";
    Sink sink = staging_open_sink(task, medium == MEDIUM_PRINTER ? unprinted : out->use.file.path);
    records_convert(source, from, &sink, medium == MEDIUM_PRINTER ? form_lines(task->code) : to);
    if (staging_close_sink(&sink) && medium == MEDIUM_PRINTER) {
        Source lines = staging_open_source(task, unprinted, in->title);
        sink = staging_open_sink(task, out->use.file.path);
        print_records(task, &lines, out, &sink);
        staging_close_sink(&sink);
        staging_close_source(&lines);
    } else if (task_is_well(task)) {
        out->use.records_written = in->use.records_read;
    }
}

void perform_conversion(Task *task) {
    store_begin_reading(task->run->store);
    if (find_files(task)) {
        TaskFile *in = staging_file(task, "IN"), *out = staging_file(task, "OT");
        out = out != NULL ? out : staging_file(task, "P*");
        ContentReader reader;
        if (lay_out_output(task, out) && in->found.content.id != 0) {
            copy(task, in, content_open(&reader, task->run->store, &in->found.content, in->title), out);
        } else if (staging_lay_out(task, in, true)) {
            Source cards = staging_open_source(task, in->use.file.path, in->title);
            copy(task, in, &cards, out);
            staging_close_source(&cards);
        }
    }
    store_end_reading(task->run->store);
}
