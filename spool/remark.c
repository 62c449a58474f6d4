#include "spool/remark.h"

#include "fileio/base/memory.h"

#include <stdlib.h>
#include <string.h>

enum { HANGING = 2 }; /* the further indent of the lines into which a long message is folded */

typedef struct {
    const char *words;
    Tone tone;
} Cue;

static const Cue severities[] = {{"error: ", TONE_ERROR}, {"warning: ", TONE_WARNING}, {"note: ", TONE_NOTE}};
static const Cue outcomes[] = {{" ENDED", TONE_GOOD},      {" FAILED", TONE_ERROR},    {" ABORTED", TONE_ERROR},
                               {" CANCELLED", TONE_ERROR}, {" DELETED", TONE_WARNING}, {" SKIPPED", TONE_NOTE}};

const char *tone_name(Tone tone) {
    static const char *const names[] = {"plain", "heading", "good", "note", "warning", "error"};
    return names[tone];
}

static bool begins_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

static uint32_t indent_of(const Line *line) {
    uint32_t column = 0;
    while (column < line->width && line->cells[column] == ' ') {
        column++;
    }
    return column;
}

/* Whether the next line holds what did not fit on this one, which is never folded in its first half. */
static bool is_folded(const Line *line, const Line *next, uint32_t margin) {
    return next->width > 0 && indent_of(next) == margin + HANGING && line->width > PAGE_COLUMNS / 2;
}

static uint32_t unfold(const Sheet *sheet, uint32_t first, Buffer *out) {
    char text[LINE_TEXT_BYTES];
    uint32_t margin = indent_of(&sheet->lines[first]), at = first;
    do {
        /* A line is cut within a word only if it is full and its second half has no blank. */
        bool cut = at > first && sheet->lines[at - 1].width >= PAGE_COLUMNS - 1 &&
                   memchr(out->bytes + out->length - PAGE_COLUMNS / 3, ' ', PAGE_COLUMNS / 3) == NULL;
        line_text(&sheet->lines[at], 0, text);
        buffer_printf(out, "%s%s", at > first && !cut ? " " : "", at > first ? text + margin + HANGING : text);
        at++;
    } while (at < sheet->height && is_folded(&sheet->lines[at - 1], &sheet->lines[at], margin));
    return at - first;
}

static Tone take_severity(const char **text, Tone otherwise) {
    for (size_t i = 0; i < COUNT_OF(severities); i++) {
        if (begins_with(*text, severities[i].words)) {
            *text += strlen(severities[i].words);
            return severities[i].tone;
        }
    }
    return otherwise;
}

/* place: FILE ":" CARD [":" COLUMN] ": " */
static bool take_place(char *text, Remark *remark) {
    static const char digits[] = "0123456789";
    for (char *colon = text; (colon = strchr(colon + 1, ':')) != NULL;) {
        size_t card = strspn(colon + 1, digits);
        char *end = colon + 1 + card;
        size_t column = *end == ':' ? strspn(end + 1, digits) : 0;
        const char *rest = column > 0 ? end + 1 + column : end;
        if (card > 0 && begins_with(rest, ": ")) {
            remark->file = text;
            remark->card = (uint32_t)strtoul(colon + 1, NULL, 10);
            remark->column = column > 0 ? (uint32_t)strtoul(end + 1, NULL, 10) : 0;
            remark->message = rest + 2;
            *colon = '\0';
            return true;
        }
    }
    return false;
}

static Tone outcome_of(const char *text) {
    for (size_t i = 0; i < COUNT_OF(outcomes) && (begins_with(text, "ACTIVITY ") || begins_with(text, "JOB ")); i++) {
        if (strstr(text, outcomes[i].words) != NULL) {
            return outcomes[i].tone;
        }
    }
    return TONE_PLAIN;
}

/* What the run-time says of a card has no severity. It is an error if it is the message of an abort. */
static Tone tone_of_event(const Sheet *sheet, uint32_t line) {
    char above[LINE_TEXT_BYTES] = "";
    if (line > 0) {
        line_text(&sheet->lines[line - 1], 0, above);
    }
    return outcome_of(above + strspn(above, " ")) == TONE_ERROR ? TONE_ERROR : TONE_NOTE;
}

Remark remark_at(const Sheet *sheet, uint32_t line, Buffer *scratch) {
    const Section *section = sheet->section;
    Remark remark = {.file = "", .message = "", .lines = 1};
    if (line == 0 && sheet->index == 0 && section->kind != SECTION_BANNER) {
        remark.tone = TONE_HEADING;
        return remark;
    }
    /* A compiler's diagnostics begin at the margin, and the cards that it lists do not. */
    if (section->kind != SECTION_REPORT && (section->kind != SECTION_SOURCE || indent_of(&sheet->lines[line]) > 0)) {
        return remark;
    }
    buffer_truncate(scratch, 0);
    uint32_t lines = unfold(sheet, line, scratch);
    char *text = scratch->bytes + strspn(buffer_text(scratch), " ");
    if (*text == '\0' || *text == '$' || begins_with(text + strspn(text, "0123456789"), "  ")) {
        return remark;
    }
    remark.message = text;
    remark.tone = section->kind == SECTION_REPORT ? outcome_of(text) : TONE_PLAIN;
    if (remark.tone == TONE_PLAIN) {
        remark.tone = take_severity(&remark.message, TONE_PLAIN);
    }
    if (remark.tone == TONE_PLAIN && take_place(text, &remark)) {
        remark.tone = take_severity(&remark.message, tone_of_event(sheet, line));
    }
    remark.lines = remark.tone != TONE_PLAIN ? lines : 1;
    return remark;
}

void remark_tones(const Sheet *sheet, Tone tones[PAGE_LINES]) {
    Buffer scratch = {0};
    for (uint32_t line = 0; line < sheet->height;) {
        Remark remark = remark_at(sheet, line, &scratch);
        for (uint32_t i = 0; i < remark.lines; i++) {
            tones[line++] = remark.tone;
        }
    }
    buffer_free(&scratch);
}
