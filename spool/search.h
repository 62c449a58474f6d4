/* Finding text in listings. The search sees the lines as they are shown. */
#ifndef SPOOL_SEARCH_H
#define SPOOL_SEARCH_H

#include "spool/sheet.h"

#include <locale.h>
#include <regex.h>

typedef struct {
    const char *text;
    bool ignore_case, is_regex;
    regex_t regex;
    locale_t utf8; /* in which a dot is a character, not a byte; null if the system has none */
} Pattern;

/* `text` is found as it is, or is a POSIX extended regular expression. Free the pattern only if this succeeds. */
bool pattern_make(Pattern *pattern, const char *text, bool ignore_case, bool is_regex, Problem *problem);
void pattern_free(Pattern *pattern);

/* A line in which a match begins. */
typedef struct {
    const Section *section;
    uint64_t page; /* 0 in a file that is not listed */
    uint64_t line; /* on the page, from 1; or the record of a file that is not listed */
    const char *text;
    size_t start, length; /* of the first match, in bytes; it may run on into the next line of a wide record */
} Match;

/* Calls `found` for each line in turn, until that returns false. Returns whether there was no problem. */
bool search_listing(Fanfold *fanfold, const Pattern *pattern, bool (*found)(const Match *match, void *context),
                    void *context);

#endif
