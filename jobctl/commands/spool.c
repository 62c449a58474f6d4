/* spool list and spool show. */
#include "jobctl/commands/commands.h"

#include "fileio/host.h"
#include "jobctl/columns.h"
#include "jobctl/deck/job.h"
#include "jobctl/queue/view.h"
#include "jobctl/wording.h"
#include "spool/render.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

/* ---- Listing ---- */

static void activity_as_json(const ActivityRow *activity, Json *json) {
    json_open(json, NULL, '{');
    json_number(json, "number", activity->number);
    json_string(json, "name", activity->name);
    json_string(json, "state", queue_activity_state_name(activity->state));
    json_string(json, "abort_code", activity->abort_code[0] != '\0' ? activity->abort_code : NULL);
    json_string(json, "message", activity->message[0] != '\0' ? activity->message : NULL);
    json_seconds(json, "cpu_seconds", activity->cpu);
    json_seconds(json, "elapsed_seconds", activity->elapsed);
    json_number(json, "lines", (int64_t)activity->lines);
    json_close(json, '}');
}

static void section_as_json(const Section *section, Json *json) {
    json_open(json, NULL, '{');
    json_number(json, "activity", section->activity);
    json_string(json, "kind", section_kind_name(section->kind));
    json_string(json, "code", section->code[0] != '\0' ? section->code : NULL);
    json_number(json, "records", (int64_t)section->content.survey.records);
    json_number(json, "bytes", (int64_t)section->content.size);
    json_number(json, "pages", (int64_t)section->pages);
    if (section->pages > 0) {
        json_number(json, "first_page", (int64_t)section->first_page);
    }
    json_close(json, '}');
}

void spool_job_as_json(Home *home, const JobRow *job, Json *json) {
    ActivityRows activities = queue_activities(&home->store, job->id, &home->arena);
    Sections sections = listing_sections(&home->store, job->id, &home->arena);
    json_open(json, NULL, '{');
    view_job_fields(home, job, json);
    json_open(json, "activities", '[');
    for (size_t i = 0; i < activities.count; i++) {
        activity_as_json(&activities.items[i], json);
    }
    json_close(json, ']');
    json_open(json, "spool", '[');
    for (size_t i = 0; i < sections.count; i++) {
        section_as_json(&sections.items[i], json);
    }
    json_close(json, ']');
    json_close(json, '}');
}

static void list_jobs(Home *home, bool as_json, Json *out) {
    JobRows jobs = queue_list(&home->store, &home->arena);
    Columns table = {.arena = &home->arena, .alignments = "rllll"};
    if (as_json) {
        view_jobs_as_json(home, NULL, jobs, out);
        return;
    }
    COLUMNS_ADD(&table, "JOB", "SNUMB", "STATE", "SUBMITTED", "CAUSE");
    for (size_t i = 0; i < jobs.count; i++) {
        const JobRow *job = &jobs.items[i];
        COLUMNS_ADD(&table, columns_number(&table, (uint64_t)job->id), job->snumb, queue_state_name(job->state),
                    wording_time(job->submitted, &home->arena), job->progress.cause);
    }
    columns_render(&table, "", &out->text);
}

static void list_sections(Home *home, const JobRow *job, Buffer *out) {
    Sections sections = listing_sections(&home->store, job->id, &home->arena);
    Columns table = {.arena = &home->arena, .alignments = "rllrrl"};
    buffer_printf(out, "Job %" PRId64 " (%s): %s\n\n", job->id, wording_shown(CODE_UTF8, job->snumb, &home->arena),
                  queue_state_name(job->state));
    COLUMNS_ADD(&table, "ACTIVITY", "KIND", "CODE", "RECORDS", "BYTES", "PAGES");
    for (size_t i = 0; i < sections.count; i++) {
        const Section *section = &sections.items[i];
        const char *pages = section->pages == 0 ? "not listed" : columns_number(&table, section->first_page);
        if (section->pages > 1) {
            pages = arena_printf(&home->arena, "%s-%" PRIu64, pages, section->first_page + section->pages - 1);
        }
        COLUMNS_ADD(&table, section->activity > 0 ? columns_number(&table, (uint64_t)section->activity) : "",
                    section_kind_name(section->kind), section->code,
                    columns_number(&table, section->content.survey.records),
                    columns_number(&table, section->content.size), pages);
    }
    columns_render(&table, "", out);
}

Status command_spool_list(Home *home, const Arguments *arguments) {
    bool as_json = arguments_last(arguments, FLAG_JSON) != NULL;
    Json out = {0};
    if (!home_open(home) || !queue_recover(&home->store)) {
        return STATUS_FAULT;
    }
    store_begin_reading(&home->store);
    JobRow job = arguments->operands.count > 0 ? queue_find(&home->store, arguments->operands.items[0], &home->arena)
                                               : (JobRow){0};
    if (job.id == 0) {
        list_jobs(home, as_json, &out);
    } else if (as_json) {
        spool_job_as_json(home, &job, &out);
    } else {
        list_sections(home, &job, &out.text);
    }
    store_end_reading(&home->store);
    return command_print(home, &out.text);
}

/* ---- Showing ---- */

typedef struct {
    bool sysprint, raw;
    const char *code;
    int64_t activity;
    uint64_t first_page, last_page;
    const char *path;
} Selection;

static bool has_code(const Section *section, const char *wanted, Arena *arena) {
    static const char *const same[][2] = {{"06", "P*"}, {"42", "P*"}, {"07", "43"}, {"43", "07"}};
    const char *code = file_code_of(wanted, arena);
    for (size_t i = 0; code != NULL && i < sizeof same / sizeof same[0]; i++) {
        if (strcmp(code, same[i][0]) == 0 && strcmp(section->code, same[i][1]) == 0 && section->kind != SECTION_FILE) {
            return true;
        }
    }
    return strcasecmp(section->code, wanted) == 0 || (code != NULL && strcmp(section->code, code) == 0);
}

static bool is_selected(const Section *section, const Selection *selection, Arena *arena) {
    return (selection->activity == 0 || section->activity == selection->activity) &&
           (!selection->sysprint || section->kind == SECTION_PRINT) &&
           (selection->code != NULL ? has_code(section, selection->code, arena) : section->pages > 0);
}

static void refuse_selection(Home *home, int64_t job, const Sections *sections, bool any, const Selection *selection) {
    const Section *last = sections->count > 0 ? &sections->items[sections->count - 1] : NULL;
    uint64_t pages = last != NULL ? last->first_page + last->pages - 1 : 0;
    if (last == NULL) {
        problem_input(&home->problem, "job %" PRId64 " has no listing yet", job);
    } else if (selection->first_page > pages) {
        problem_input(&home->problem, "job %" PRId64 " has only %s", job, wording_count(pages, "page", &home->arena));
    } else if (!any && (selection->code != NULL || !selection->sysprint)) {
        problem_input(&home->problem,
                      "job %" PRId64 " has no such output; `jobctl spool list %" PRId64 "` shows what it has", job,
                      job);
    }
}

static bool show(Home *home, int64_t job, const Selection *selection, bool after_another) {
    HostWriter writer;
    if (!host_start(&writer, selection->path, &home->problem)) {
        return false;
    }
    Renderer renderer = {&home->store,          &writer.sink,         isatty(writer.sink.descriptor) != 0,
                         selection->first_page, selection->last_page, after_another};
    store_begin_reading(&home->store);
    Sections sections = listing_sections(&home->store, job, &home->arena);
    bool any = false;
    for (size_t i = 0; i < sections.count; i++) {
        const Section *section = &sections.items[i];
        if (!is_selected(section, selection, &home->arena)) {
            continue;
        }
        any = true;
        /* A file that is asked for by its code comes without a heading, so that punched cards are a deck again. */
        if (selection->raw || (selection->code != NULL && !section_has_carriage_control(section))) {
            render_records(&renderer, section, !selection->raw);
        } else {
            render_pages(&renderer, section);
        }
    }
    store_end_reading(&home->store);
    refuse_selection(home, job, &sections, any, selection);
    return host_finish(&writer);
}

bool spool_print_job(Home *home, int64_t job, bool sysprint, bool after_another) {
    Selection all = {.sysprint = sysprint, .raw = sysprint, .first_page = 1, .last_page = UINT64_MAX, .path = "-"};
    return show(home, job, &all, after_another);
}

/* pages: A | A-B | A- | -B */
static bool read_pages(const char *text, Selection *selection, Problem *problem) {
    size_t first = strspn(text, "0123456789"), dash = text[first] == '-';
    size_t last = strspn(text + first + dash, "0123456789");
    selection->first_page = first > 0 ? strtoull(text, NULL, 10) : 1;
    selection->last_page = last > 0 ? strtoull(text + first + dash, NULL, 10)
                           : dash   ? UINT64_MAX
                                    : selection->first_page;
    return (first + last > 0 && text[first + dash + last] == '\0' && selection->first_page >= 1 &&
            selection->first_page <= selection->last_page) ||
           problem_input(problem, "--pages takes a page or a range such as 3-7, not '%s'", text);
}

Status command_spool_show(Home *home, const Arguments *arguments) {
    const char *format = arguments_last(arguments, FLAG_FORMAT), *pages = arguments_last(arguments, FLAG_PAGES);
    const char *path = arguments_last(arguments, FLAG_OUTPUT);
    Selection selection = {.sysprint = arguments_last(arguments, FLAG_SYSPRINT) != NULL,
                           .code = arguments_last(arguments, FLAG_CODE),
                           .activity = arguments_number(arguments, FLAG_ACTIVITY, &home->problem),
                           .path = path != NULL ? path : "-"};
    selection.raw = format != NULL ? strcmp(format, "raw") == 0 : selection.sysprint;
    if (format != NULL && !selection.raw && strcmp(format, "text") != 0) {
        problem_input(&home->problem, "--format takes text or raw, not '%s'", format);
    }
    if (read_pages(pages != NULL ? pages : "1-", &selection, &home->problem) && home_open(home)) {
        JobRow job = queue_find(&home->store, arguments->operands.items[0], &home->arena);
        if (job.id != 0) {
            show(home, job.id, &selection, false);
        }
    }
    return STATUS_OK;
}
