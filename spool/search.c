#include "spool/search.h"

#include <string.h>

bool pattern_make(Pattern *pattern, const char *text, bool ignore_case, bool is_regex, Problem *problem) {
    *pattern = (Pattern){.text = text, .ignore_case = ignore_case, .is_regex = is_regex};
    if (text[0] == '\0') {
        return problem_input(problem, "there is no text to search for");
    }
    if (!is_regex) {
        return true;
    }
    pattern->utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
    locale_t usual = uselocale(pattern->utf8);
    int error = regcomp(&pattern->regex, text, REG_EXTENDED | (ignore_case ? REG_ICASE : 0));
    uselocale(usual);
    if (error != 0) {
        char why[128];
        regerror(error, &pattern->regex, why, sizeof why);
        pattern->is_regex = false;
        pattern_free(pattern);
        return problem_input(problem, "'%s' is not a regular expression: %s", text, why);
    }
    return true;
}

void pattern_free(Pattern *pattern) {
    if (pattern->is_regex) {
        regfree(&pattern->regex);
    }
    if (pattern->utf8 != NULL) {
        freelocale(pattern->utf8);
    }
}

static bool find(const Pattern *pattern, Match *match) {
    if (pattern->is_regex) {
        regmatch_t place = {0};
        locale_t usual = uselocale(pattern->utf8);
        bool found = regexec(&pattern->regex, match->text, 1, &place, 0) == 0;
        uselocale(usual);
        match->start = (size_t)place.rm_so;
        match->length = (size_t)(place.rm_eo - place.rm_so);
        return found;
    }
    const char *at = pattern->ignore_case ? strcasestr(match->text, pattern->text) : strstr(match->text, pattern->text);
    match->start = at != NULL ? (size_t)(at - match->text) : 0;
    match->length = strlen(pattern->text);
    return at != NULL;
}

/* Each line is held until the next is known, since that may be the rest of its record, even on another page. */
typedef struct {
    Match match;
    char text[2 * LINE_TEXT_BYTES];
    size_t length;
    uint32_t width;
} Held;

/* `next` is null unless it continues the held line. */
static bool held_line_matches(Held *held, const Line *next, const Pattern *pattern) {
    if (held->length == 0) {
        return false;
    }
    if (next != NULL) {
        bool wide_next = next->width > 1 && next->cells[1] == CELL_RIGHT_HALF;
        size_t blanks = wide_next && held->width == PAGE_COLUMNS - 1 ? 0 : PAGE_COLUMNS - held->width;
        memset(held->text + held->length, ' ', blanks);
        line_text(next, 0, held->text + held->length + blanks);
    }
    bool found = find(pattern, &held->match) && (held->match.start < held->length || next == NULL);
    held->text[held->length] = '\0';
    return found;
}

bool search_listing(Fanfold *fanfold, const Pattern *pattern, bool (*found)(const Match *match, void *context),
                    void *context) {
    Held held = {0};
    bool wanted = true;
    for (const Sheet *sheet; wanted && (sheet = fanfold_next(fanfold)) != NULL;) {
        bool has_title_alone = sheet->number == 0 && sheet->index == 0;
        for (uint32_t i = has_title_alone ? 1 : 0; wanted && i < sheet->height; i++) {
            const Line *line = &sheet->lines[i];
            wanted = !held_line_matches(&held, line->continued ? line : NULL, pattern) || found(&held.match, context);
            held.match = (Match){.section = sheet->section,
                                 .page = sheet->number,
                                 .line = sheet->number > 0 ? i + 1 : line->record,
                                 .text = held.text};
            held.length = line_text(line, 0, held.text);
            held.width = line->width;
        }
    }
    if (wanted && held_line_matches(&held, NULL, pattern)) {
        found(&held.match, context);
    }
    return fanfold_close(fanfold);
}
