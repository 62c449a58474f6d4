/* The host of the FORMAC library: PL/I's files and conditions, and the activity's memory and scratch file. */
#include "engine/runtime/pli/inline/formac.h"

#include "engine/formac/formac.h"
#include "engine/runtime/activity.h"
#include "engine/runtime/pli/conditions.h"
#include "engine/runtime/pli/transfer.h"
#include "engine/runtime/signals.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static struct {
    Formac *formac;
    Arena clauses;
    uint32_t site;
    PlFile *printer;
    File *store;
    /* Lines wait here until their clause has ended, since printing one may run an ON-unit for ENDPAGE. Each is a byte
     * that counts the lines to keep together, then its text and a NUL. */
    Buffer lines;
} host;

/* ---- What the library calls ---- */

static void hold_line(void *context, FormacText line, int keep) {
    (void)context;
    buffer_putc(&host.lines, (char)keep);
    buffer_append(&host.lines, line.bytes, line.length);
    buffer_putc(&host.lines, '\0');
}

static bool write_store(void *context, uint64_t offset, const void *bytes, size_t count) {
    (void)context;
    IoFault fault;
    if (host.store == NULL && (host.store = file_make_scratch("", "", MEDIUM_DISK, &fault)) != NULL) {
        host.store->temporary = true;
    }
    if (host.store == NULL || !files_allow_size(offset + count, &fault)) {
        return false;
    }
    host.store->stream.position = offset;
    return stream_write(&host.store->stream, bytes, count);
}

static bool read_store(void *context, uint64_t offset, void *bytes, size_t count) {
    (void)context;
    host.store->stream.position = offset;
    return stream_read(&host.store->stream, bytes, count) == count;
}

static void note(void *context, const char *message) {
    (void)context;
    activity_note((StagePlace){.site = host.site}, "%s", message);
}

/* The rest of the activity's memory is for PL/I, for lines that wait, and for what malloc cannot use again. */
static size_t memory_for_formulas(void) {
    uint64_t all = (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE), limit = signals_memory_limit();
    return (limit != 0 && limit < all ? limit : all) / 4 * 3;
}

/* ---- Printing ---- */

static void put_line(PlFile *file, PlText line, int keep, uint32_t site) {
    PlTransfer transfer;
    jrt_pli_begin(&transfer, file, true, site);
    PlOpenFile *open = transfer.file;
    bool parted = pl_is_print(&transfer) && open->line_number + keep > open->page_size && keep < open->page_size;
    if (parted || open->column > 0 || pl_is_print(&transfer)) {
        jrt_pli_control(&transfer, PL_EDIT_SKIP, parted ? keep : 1);
    }
    if (pl_is_live(&transfer) && open->column > 0) { /* an ON-unit has printed a heading */
        jrt_pli_control(&transfer, PL_EDIT_SKIP, 1);
    }
    /* LINELENGTH governs, not LINESIZE. The line then counts as full, so that a PUT without SKIP begins another. */
    if (pl_is_live(&transfer)) {
        buffer_append(&open->line, line.at, (size_t)line.length);
        open->column = open->line_size;
    }
    jrt_pli_end(&transfer);
}

static void put_lines(PlFile *file, uint32_t site) {
    Buffer lines = host.lines;
    host.lines = (Buffer){0};
    for (size_t at = 0; at < lines.length;) {
        PlText line = {lines.bytes + at + 1, (int64_t)strlen(lines.bytes + at + 1)};
        put_line(file, line, lines.bytes[at], site);
        at += (size_t)line.length + 2;
    }
    buffer_free(&lines);
}

void jrt_formac_print_on(PlFile *file) {
    host.printer = file;
}

/* ---- Conditions ---- */

/* Runs the unit for the failure, or else that for DENERR, or else raises ERROR. */
static void raise_condition(FormacStatus status, const char *message, uint32_t site) {
    /* The second spellings are the guide's. */
    static const char *const names[][2] = {[FORMAC_DENSIZE] = {"DENSIZE", "DENSIZE"},
                                           [FORMAC_DENSYN] = {"DENSYN", "DENSYN"},
                                           [FORMAC_DENSEM] = {"DENSEM", "DENSEM"},
                                           [FORMAC_DENSYS] = {"DENSYS", "DENYSM"}};
    const char *const candidates[] = {names[status][0], names[status][1], "DENERR", "DENERRR"};
    char words[FORMAC_MESSAGE_SIZE];
    snprintf(words, sizeof words, "%s", message);
    PlSignal signal = {.condition = PL_CONDITION, .key = candidates[0], .site = site, .words = words};
    for (size_t i = 0; i < sizeof candidates / sizeof *candidates; i++) {
        if (pl_is_handled(PL_CONDITION, candidates[i])) {
            if (activity_first_time((StagePlace){.site = site})) {
                activity_note((StagePlace){.site = site}, "%s, taken by an ON-unit: %s", candidates[0], words);
            }
            signal.key = candidates[i];
            pl_signal(signal);
            return;
        }
    }
    pl_fail(signal);
}

bool jrt_formac_fits(PlText text, int64_t room, uint32_t site) {
    if (text.length > room) {
        char words[FORMAC_MESSAGE_SIZE];
        snprintf(words, sizeof words, "the formula has %" PRId64 " characters, but its variable holds only %" PRId64,
                 text.length, room);
        raise_condition(FORMAC_DENSEM,
                        room >= 0 ? words : "what is spliced in on the left of = is not a variable's name", site);
    }
    return text.length <= room;
}

/* ---- Clauses ---- */

PlFormacResult jrt_formac_run(PlFormacClause *clause, const PlText *splices, PlFile *sysprint, uint32_t site) {
    if (host.formac == NULL) {
        host.formac =
            formac_create(&(FormacHost){NULL, memory_for_formulas(), hold_line, write_store, read_store, note});
    }
    if (clause->parsed == NULL) {
        FormacSyntaxError error;
        FormacText text = {clause->text, strlen(clause->text)};
        clause->parsed = formac_parse(&host.clauses, (FormacVerb)clause->verb, text, &error);
    }
    FormacClause *parsed = clause->parsed;
    char *mark = jrt_pli_scratch.top;
    FormacText *texts = (FormacText *)(void *)pl_scratch((int64_t)(parsed->splices.count * sizeof *texts));
    for (size_t i = 0; i < parsed->splices.count; i++) {
        texts[i] = (FormacText){splices[i].at, (size_t)splices[i].length};
    }
    FormacResult result;
    host.site = site;
    FormacStatus status = formac_run(host.formac, parsed, texts, &result);
    jrt_pli_scratch.top = mark;
    if (status != FORMAC_OK) {
        buffer_free(&host.lines);
        raise_condition(status, result.message, site);
        return (PlFormacResult){0};
    }
    PlFormacResult given = {result.integer, result.real, {NULL, (int64_t)result.text.length}};
    if (result.text.bytes != NULL) {
        given.text.at = memcpy(pl_scratch(given.text.length), result.text.bytes, result.text.length);
    }
    put_lines(host.printer != NULL ? host.printer : sysprint, site);
    return given;
}
