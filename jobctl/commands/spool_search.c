/* spool grep and spool diff. Both write as they find, so neither holds more than a little of a listing. */
#include "jobctl/commands/commands.h"

#include "jobctl/screen.h"
#include "spool/difference.h"
#include "spool/render.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    Screen screen;
    bool as_json;
    Json json; /* its text is what has yet to be written, whether that is JSON or not */
    int64_t jobs[2];
    uint64_t count;
} Findings;

static bool findings_open(Findings *findings, Home *home, const Arguments *arguments) {
    *findings = (Findings){.as_json = arguments_last(arguments, FLAG_JSON) != NULL};
    if (!problem_none(&home->problem) || !screen_open(&findings->screen, "-", !findings->as_json, &home->problem)) {
        return false;
    }
    if (findings->as_json) {
        json_open(&findings->json, NULL, '[');
    }
    return true;
}

/* Returns whether more is wanted. */
static bool findings_write(Findings *findings) {
    Buffer *text = &findings->json.text;
    bool written = sink_write(findings->screen.sink, text->bytes, text->length);
    buffer_truncate(text, 0);
    return written && !findings->screen.sink->unread;
}

static void findings_close(Findings *findings) {
    if (findings->as_json) {
        json_close(&findings->json, ']');
    }
    findings_write(findings);
    buffer_free(&findings->json.text);
    screen_close(&findings->screen);
}

static const char *escape(const Findings *findings, Tone tone) {
    return findings->screen.colour ? render_escape(tone) : "";
}

void spool_match_as_json(const Match *match, Json *json) {
    json_number(json, "activity", match->section->activity);
    json_string(json, "code", match->section->code[0] != '\0' ? match->section->code : NULL);
    if (match->page > 0) {
        json_number(json, "page", (int64_t)match->page);
    } else {
        json_string(json, "page", NULL);
    }
    json_number(json, "line", (int64_t)match->line);
    json_string(json, "text", match->text);
}

/* place: JOB ":" PAGE ":" LINE, where a file that is not listed has ACTIVITY "/" CODE for its page. */
static void append_place(int64_t job, const Match *match, Buffer *out) {
    buffer_printf(out, "%" PRId64 ":", job);
    if (match->page > 0) {
        buffer_printf(out, "%" PRIu64, match->page);
    } else {
        buffer_printf(out, "%" PRId64 "/", match->section->activity);
        code_show(CODE_UTF8, (Span){match->section->code, strlen(match->section->code)}, out);
    }
    buffer_printf(out, ":%" PRIu64, match->line);
}

/* ---- grep ---- */

static bool write_match(const Match *match, void *context) {
    Findings *findings = context;
    Buffer *out = &findings->json.text;
    findings->count++;
    if (findings->as_json) {
        json_open(&findings->json, NULL, '{');
        json_number(&findings->json, "job", findings->jobs[0]);
        spool_match_as_json(match, &findings->json);
        json_close(&findings->json, '}');
        return findings_write(findings);
    }
    size_t length = strnlen(match->text + match->start, match->length);
    buffer_puts(out, escape(findings, TONE_NOTE));
    append_place(findings->jobs[0], match, out);
    buffer_printf(out, ":%s%.*s%s%.*s%s%s\n", escape(findings, TONE_PLAIN), (int)match->start, match->text,
                  escape(findings, TONE_HEADING), (int)length, match->text + match->start, escape(findings, TONE_PLAIN),
                  match->text + match->start + length);
    return findings_write(findings);
}

static void grep_job(Store *store, int64_t job, const Pattern *pattern, Findings *findings) {
    Arena arena = {0};
    findings->jobs[0] = job;
    store_begin_reading(store);
    Fanfold fanfold = {
        .store = store, .sections = listing_sections(store, job, &arena), .first_page = 1, .last_page = UINT64_MAX};
    search_listing(&fanfold, pattern, write_match, findings);
    store_end_reading(store);
    arena_free(&arena);
}

Status command_spool_grep(Home *home, const Arguments *arguments) {
    Pattern pattern;
    if (!home_open(home) ||
        !pattern_make(&pattern, arguments->operands.items[0], arguments_last(arguments, FLAG_IGNORE_CASE) != NULL,
                      arguments_last(arguments, FLAG_REGEX) != NULL, &home->problem)) {
        return STATUS_REFUSED;
    }
    JobRows jobs = arguments->operands.count == 1 ? queue_list(&home->store, &home->arena) : (JobRows){0};
    for (size_t i = 1; i < arguments->operands.count; i++) {
        LIST_ADD(&home->arena, jobs, queue_find(&home->store, arguments->operands.items[i], &home->arena));
    }
    Findings findings;
    if (findings_open(&findings, home, arguments)) {
        for (size_t i = 0; i < jobs.count && findings_write(&findings); i++) {
            grep_job(&home->store, jobs.items[i].id, &pattern, &findings);
        }
        findings_close(&findings);
    }
    pattern_free(&pattern);
    return findings.count > 0 ? STATUS_OK : STATUS_FAILED;
}

/* ---- diff ---- */

static void write_difference(const Difference *difference, void *context) {
    Findings *findings = context;
    Buffer *out = &findings->json.text;
    int64_t job = findings->jobs[difference->side];
    Match match = {difference->section, difference->page, difference->line, difference->text, 0, 0};
    if (findings->as_json) {
        json_open(&findings->json, NULL, '{');
        json_number(&findings->json, "job", job);
        spool_match_as_json(&match, &findings->json);
        json_close(&findings->json, '}');
        findings_write(findings);
        return;
    }
    if (difference->begins_run) {
        const char *heading = section_heading(difference->section);
        buffer_printf(out, "%s@@ ", escape(findings, TONE_NOTE));
        append_place(job, &match, out);
        buffer_puts(out, "  ");
        code_show(CODE_UTF8, (Span){heading, strlen(heading)}, out);
        buffer_printf(out, "%s\n", escape(findings, TONE_PLAIN));
    }
    buffer_printf(out, "%s%c%s%s\n", escape(findings, difference->side == 0 ? TONE_ERROR : TONE_GOOD),
                  "-+"[difference->side], difference -> text, escape(findings, TONE_PLAIN));
    findings_write(findings);
}

/* tolerance: RELATIVE ["," ABSOLUTE] */
static Tolerance read_tolerance(const char *text, Problem *problem) {
    Tolerance tolerance = {.given = text != NULL};
    if (text != NULL) {
        char *end = NULL;
        tolerance.relative = strtold(text, &end);
        tolerance.absolute = end > text && end[0] == ',' && end[1] != '\0' ? strtold(end + 1, &end) : 0;
        if (end == text || *end != '\0' || !(tolerance.relative >= 0 && tolerance.absolute >= 0)) {
            problem_input(problem,
                          "--tolerance takes a relative difference such as 1e-6, or with an absolute one"
                          " 1e-6,1e-12; not '%s'",
                          text);
        }
    }
    return tolerance;
}

Status command_spool_diff(Home *home, const Arguments *arguments) {
    Findings findings;
    Comparison comparison = {.store = &home->store,
                             .tolerance = read_tolerance(arguments_last(arguments, FLAG_TOLERANCE), &home->problem),
                             .found = write_difference,
                             .context = &findings};
    if (!problem_none(&home->problem) || !home_open(home)) {
        return STATUS_REFUSED;
    }
    for (size_t i = 0; i < 2; i++) {
        JobRow *job = &comparison.jobs[i];
        *job = queue_find(&home->store, arguments->operands.items[i], &home->arena);
        if (job->id != 0 && listing_sections(&home->store, job->id, &home->arena).count == 0) {
            problem_input(&home->problem, "job %" PRId64 " has no listing yet", job->id);
        }
    }
    if (!findings_open(&findings, home, arguments)) {
        return STATUS_REFUSED;
    }
    findings.jobs[0] = comparison.jobs[0].id;
    findings.jobs[1] = comparison.jobs[1].id;
    store_begin_reading(&home->store);
    uint64_t differences = difference_find(&comparison);
    store_end_reading(&home->store);
    findings_close(&findings);
    return differences == 0 ? STATUS_OK : STATUS_FAILED;
}
