/* The routes that read a job's spool. */
#include "fileio/host.h"
#include "jobctl/commands/commands.h"
#include "jobctl/follow.h"
#include "jobctl/web/routes.h"
#include "jobctl/wording.h"
#include "spool/poster.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* The pages of the job's listing in a range, from the sections that are `wanted`, or with a null from all. */
static Fanfold pages_of(Exchange *exchange, const JobRow *job, uint64_t first, uint64_t last,
                        bool (*wanted)(const Section *section)) {
    Fanfold fanfold = {.store = &exchange->home->store, .first_page = first, .last_page = last};
    Sections all = listing_sections(fanfold.store, job->id, &exchange->arena);
    for (size_t i = 0; i < all.count; i++) {
        if (all.items[i].pages > 0 && (wanted == NULL || wanted(&all.items[i]))) {
            LIST_ADD(&exchange->arena, fanfold.sections, all.items[i]);
        }
    }
    return fanfold;
}

/* ---- Pages and diagnostics ---- */

static void remark_as_json(const Remark *remark, const Sheet *sheet, uint32_t line, Json *json) {
    json_open(json, NULL, '{');
    json_number(json, "activity", sheet->section->activity);
    json_number(json, "page", (int64_t)sheet->number);
    json_number(json, "line", line + 1);
    json_string(json, "severity", tone_name(remark->tone));
    json_string(json, "file", remark->file);
    json_number(json, "card", remark->card);
    json_number(json, "column", remark->column);
    json_string(json, "message", remark->message);
    json_close(json, '}');
}

/* Gives their number. */
static size_t diagnostics_as_json(const Sheet *sheet, Json *json) {
    Buffer scratch = {0};
    size_t count = 0;
    for (uint32_t line = 0; line < sheet->height;) {
        Remark remark = remark_at(sheet, line, &scratch);
        if (remark.file[0] != '\0') {
            remark_as_json(&remark, sheet, line, json);
            count++;
        }
        line += remark.lines;
    }
    buffer_free(&scratch);
    return count;
}

static void line_as_json(const Line *line, Tone tone, Json *json) {
    char text[LINE_TEXT_BYTES];
    line_text(line, 0, text);
    json_open(json, NULL, '{');
    json_string(json, "text", text);
    if (tone != TONE_PLAIN) {
        json_string(json, "tone", tone_name(tone));
    }
    if (line->layers > 0) {
        json_open(json, "over", '[');
        for (uint32_t layer = 1; layer <= line->layers; layer++) {
            line_text(line, layer, text);
            json_string(json, NULL, text);
        }
        json_close(json, ']');
    }
    json_close(json, '}');
}

static void sheet_as_json(const Sheet *sheet, uint64_t pages, Json *json) {
    Tone tones[PAGE_LINES];
    remark_tones(sheet, tones);
    json_open(json, NULL, '{');
    json_number(json, "page", (int64_t)sheet->number);
    json_number(json, "pages", (int64_t)pages);
    json_number(json, "activity", sheet->section->activity);
    json_string(json, "title", section_heading(sheet->section));
    json_open(json, "lines", '[');
    for (uint32_t i = 0; i < sheet->height; i++) {
        line_as_json(&sheet->lines[i], tones[i], json);
    }
    json_close(json, ']');
    json_open(json, "diagnostics", '[');
    diagnostics_as_json(sheet, json);
    json_close(json, ']');
    json_close(json, '}');
}

void route_page(Exchange *exchange) {
    JobRow job = exchange_job(exchange);
    char *end = NULL;
    uint64_t page = strtoull(exchange->parts[1], &end, 10);
    Fanfold fanfold = pages_of(exchange, &job, page, page, NULL);
    uint64_t pages = listing_last_page(&fanfold.sections);
    Sheet *sheet = *end == '\0' ? fanfold_next(&fanfold) : NULL;
    if (sheet != NULL) {
        poster_print(sheet, job.snumb, job.id);
        sheet_as_json(sheet, pages, &exchange->json);
    } else {
        exchange_refuse(exchange, HTTP_NOT_FOUND, "job %" PRId64 " has no page %s; it has %s", job.id,
                        exchange->parts[1], wording_count(pages, "page", &exchange->arena));
    }
    fanfold_close(&fanfold);
}

void route_diagnostics(Exchange *exchange) {
    JobRow job = exchange_job(exchange);
    Fanfold fanfold = pages_of(exchange, &job, 1, UINT64_MAX, section_is_ours);
    json_open(&exchange->json, NULL, '[');
    size_t count = 0;
    for (const Sheet *sheet; count < DIAGNOSTICS_KEPT && (sheet = fanfold_next(&fanfold)) != NULL;) {
        count += diagnostics_as_json(sheet, &exchange->json);
    }
    json_close(&exchange->json, ']');
    fanfold_close(&fanfold);
}

/* ---- Search ---- */

typedef struct {
    Json *json;
    int64_t wanted;
    uint64_t page, next; /* of the last match, and of the first that was left out */
} Batch;

/* A batch ends with a page, so that the next can begin with one. */
static bool add_match(const Match *match, void *context) {
    Batch *batch = context;
    if (batch->wanted-- <= 0 && match->page != batch->page) {
        batch->next = match->page;
        return false;
    }
    batch->page = match->page;
    json_open(batch->json, NULL, '{');
    spool_match_as_json(match, batch->json);
    json_close(batch->json, '}');
    return true;
}

void route_search(Exchange *exchange) {
    enum { BATCH_MATCHES = 200 };
    JobRow job = exchange_job(exchange);
    const char *text = exchange_text(exchange, "text");
    Fanfold fanfold = pages_of(exchange, &job, (uint64_t)exchange_number(exchange, "from", 1), UINT64_MAX, NULL);
    Batch batch = {.json = &exchange->json, .wanted = BATCH_MATCHES};
    Pattern pattern;
    if (!pattern_make(&pattern, text != NULL ? text : "", exchange_number(exchange, "case", 0) == 0,
                      exchange_number(exchange, "regex", 0) != 0, &exchange->home->problem)) {
        return;
    }
    json_open(batch.json, NULL, '{');
    json_open(batch.json, "matches", '[');
    search_listing(&fanfold, &pattern, add_match, &batch);
    json_close(batch.json, ']');
    if (batch.next != 0) {
        json_number(batch.json, "next", (int64_t)batch.next);
    } else {
        json_string(batch.json, "next", NULL);
    }
    json_close(batch.json, '}');
    pattern_free(&pattern);
}

/* ---- Output as it comes, and downloads ---- */

/* Appends the last whole records of the file as text. */
static void append_tail(const LiveFile *live, Buffer *out) {
    enum { TAIL_BYTES = 8 << 10 };
    Reader reader = {.source = &live->source,
                     .offset = live->source.size > TAIL_BYTES ? live->source.size - TAIL_BYTES : 0};
    Span tail = reader_peek(&reader, TAIL_BYTES);
    const char *first = memchr(tail.bytes, '\n', tail.length), *last = memrchr(tail.bytes, '\n', tail.length);
    if (first != NULL && last != NULL) {
        const char *from = reader.offset > 0 ? first + 1 : tail.bytes;
        Buffer records = {0};
        code_convert_lossy(live->code, CODE_UTF8, (Span){from, (size_t)(last + 1 - from)}, &records);
        Sink sink = sink_to_buffer(out, live->source.problem);
        Ticker ticker = {.renderer = &(Renderer){.out = &sink}, .title = "", .begun = true, .line = -1};
        ticker_show(&ticker, (Span){buffer_text(&records), records.length});
        sink_flush(&sink);
        buffer_free(&records);
    }
    reader_free(&reader);
}

void route_live(Exchange *exchange) {
    JobRow job = exchange_job(exchange);
    Buffer text = {0};
    LiveFile live = {0};
    store_end_reading(&exchange->home->store); /* follow_open must see whether the job moves on */
    if (job.id != 0 && follow_open(exchange->home, job.id, &live)) {
        live.source.problem = &(Problem){0};
        append_tail(&live, &text);
        host_close(&live.source);
    }
    store_begin_reading(&exchange->home->store);
    json_open(&exchange->json, NULL, '{');
    json_number(&exchange->json, "activity", live.activity);
    json_string(&exchange->json, "text", buffer_text(&text));
    json_close(&exchange->json, '}');
    buffer_free(&text);
}

void route_download(Exchange *exchange) {
    static const Parameter kinds[] = {[FORMAT_TEXT] = {"txt", "text/plain; charset=utf-8"},
                                      [FORMAT_RAW] = {"raw", "application/octet-stream"},
                                      [FORMAT_HTML] = {"html", "text/html; charset=utf-8"},
                                      [FORMAT_PDF] = {"pdf", "application/pdf"}};
    JobRow job = exchange_job(exchange);
    SelectionWords words = {.format = exchange_text(exchange, "format"),
                            .paper = exchange_text(exchange, "paper"),
                            .pages = exchange_text(exchange, "pages"),
                            .code = exchange_text(exchange, "code"),
                            .activity = exchange_number(exchange, "activity", 0),
                            .sysprint = exchange_number(exchange, "sysprint", 0) != 0};
    Selection selection;
    if (job.id == 0 || !selection_read(&selection, words, &exchange->home->problem)) {
        return;
    }
    const char *name =
        arena_printf(&exchange->arena, "%.40s-%" PRId64 "%s%.40s.%s", job.snumb, job.id, words.code != NULL ? "-" : "",
                     words.code != NULL ? words.code : "", kinds[selection.format].name);
    Renderer renderer = {.store = &exchange->home->store,
                         .out = exchange_download(exchange, name, kinds[selection.format].value)};
    if (renderer.out != NULL) {
        selection_show(&selection, &job, &renderer, &exchange->arena);
    }
}
