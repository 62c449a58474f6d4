#include "spool/likeness.h"

#include "fileio/base/memory.h"
#include "spool/agreement.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <time.h>

/* No line holds a control character, so these are like no text. */
enum { MARK_IGNORED = '\1', MARK_NUMBER = '\2', DAY = 24 * 60 * 60 };

/* In the report, the word after each of these differs from run to run. */
static const char *const before_ignored[] = {"processor ",  "elapsed ",           "JOB ",  "job ",
                                             "spool show ", "EXECUTION REPORT  ", "SNUMB "};
/* So do the lines that begin with these. */
static const char *const ignored_lines[] = {"The load module "};

JobClock likeness_clock(const JobRow *job) {
    static const char *const layouts[CLOCK_DATES / 2] = {"%Y-%m-%d", "%y-%m-%d", "%y/%m/%d", "%m/%d/%y", "%Y/%m/%d"};
    time_t ends[] = {(time_t)(job->started / 1000), (time_t)((job->ended != 0 ? job->ended : store_now()) / 1000)};
    JobClock clock = {.seconds = ends[1] - ends[0]};
    for (size_t end = 0; end < COUNT_OF(ends); end++) {
        struct tm local = {0};
        localtime_r(&ends[end], &local);
        clock.first_second = end == 0 ? (local.tm_hour * 60 + local.tm_min) * 60 + local.tm_sec : clock.first_second;
        for (size_t i = 0; i < COUNT_OF(layouts); i++) {
            strftime(clock.dates[2 * i + end], sizeof clock.dates[0], layouts[i], &local);
        }
    }
    return clock;
}

/* Whether the text begins as the picture does, in which 9 is any digit. */
static bool fits(const char *text, const char *picture) {
    for (; *picture != '\0'; picture++, text++) {
        if (*picture == '9' ? !isdigit((unsigned char)*text) : *text != *picture) {
            return false;
        }
    }
    return true;
}

static int64_t two_digits(const char *text) {
    return (text[0] - '0') * 10 + (text[1] - '0');
}

/* The length of the time or date with which the text begins, if the job's clock could have shown it; otherwise 0. A
 * time that a program has computed, such as that of a sunrise, is thus compared like any result. */
static size_t clock_length(const char *text, const JobClock *clock) {
    if (fits(text, "99:99:99")) {
        int64_t second = (two_digits(text) * 60 + two_digits(text + 3)) * 60 + two_digits(text + 6);
        size_t length = strlen("99:99:99"),
               fraction = text[length] == '.' ? 1 + strspn(text + length + 1, "0123456789") : 0;
        return (second - clock->first_second + DAY) % DAY <= clock->seconds ? length + fraction : 0;
    }
    char after_digits = text[strspn(text, "0123456789")];
    for (size_t i = 0; i < CLOCK_DATES && (after_digits == '/' || after_digits == '-'); i++) {
        if (strncmp(text, clock->dates[i], strlen(clock->dates[i])) == 0) {
            return strlen(clock->dates[i]);
        }
    }
    return 0;
}

static size_t report_word_length(const char *line, const char *at) {
    size_t blanks = strspn(at, " ");
    for (size_t i = 0; i < COUNT_OF(before_ignored); i++) {
        size_t length = strlen(before_ignored[i]);
        bool names_job = strstr(before_ignored[i], "SNUMB") != NULL || strstr(before_ignored[i], "REPORT") != NULL;
        if ((size_t)(at - line) >= length && memcmp(at - length, before_ignored[i], length) == 0 &&
            (names_job || isdigit((unsigned char)*at))) {
            return blanks + strcspn(at + blanks, " ,");
        }
    }
    return 0;
}

static uint64_t hash_of(const char *text) {
    uint64_t hash = UINT64_C(14695981039346656037); /* FNV-1a */
    for (; *text != '\0'; text++) {
        hash = (hash ^ (unsigned char)*text) * UINT64_C(1099511628211);
    }
    return hash;
}

static bool tells_of_the_run(const char *text) {
    for (size_t i = 0; i < COUNT_OF(ignored_lines); i++) {
        if (fits(text + strspn(text, " "), ignored_lines[i])) {
            return true;
        }
    }
    return false;
}

bool likeness_of(const Line *line, SectionKind kind, const JobClock *clock, Likeness *likeness) {
    likeness->kind = kind;
    likeness->clock = clock;
    likeness->taken_apart = false;
    return line_text(line, 0, likeness->text) > 0 && !(kind == SECTION_REPORT && tells_of_the_run(likeness->text));
}

static void take_apart(Likeness *likeness, Tolerance tolerance) {
    if (likeness->taken_apart) {
        return;
    }
    const char *text = likeness->text, *end = text + strlen(text);
    bool report = likeness->kind == SECTION_REPORT, by_value = tolerance.given && likeness->kind >= SECTION_PRINT;
    char *word = likeness->words;
    likeness->count = 0;
    for (const char *at = text; at < end;) {
        bool digit = isdigit((unsigned char)*at), in_name = digit && at > text && isalnum((unsigned char)at[-1]);
        size_t ignored = digit && !in_name ? clock_length(at, likeness->clock) : 0;
        ignored = ignored == 0 && report ? report_word_length(text, at) : ignored;
        size_t number = ignored == 0 && by_value && !in_name && *at != ' '
                            ? agreement_number((Span){at, (size_t)(end - at)}, &likeness->numbers[likeness->count])
                            : 0;
        if (ignored + number > 0) {
            *word++ = ignored > 0 ? MARK_IGNORED : MARK_NUMBER;
        } else if (*at != ' ' || !(by_value || report)) {
            *word++ = *at;
        }
        likeness->count += number > 0;
        at += ignored + number > 0 ? ignored + number : 1;
    }
    *word = '\0';
    likeness->words_hash = hash_of(likeness->words);
    likeness->taken_apart = true;
}

bool likeness_same(Likeness *left, Likeness *right, Tolerance tolerance) {
    if (strcmp(left->text, right->text) == 0) {
        return true;
    }
    take_apart(left, tolerance);
    take_apart(right, tolerance);
    if (left->words_hash != right->words_hash || left->count != right->count) {
        return false;
    }
    /* The numbers were rounded to binary, which must not put a difference of exactly the tolerance beyond it. */
    const long double rounding = 0x1p-60L;
    for (uint32_t i = 0; i < left->count; i++) {
        long double a = left->numbers[i], b = right->numbers[i], apart = fabsl(a - b);
        long double size = fabsl(a) > fabsl(b) ? fabsl(a) : fabsl(b);
        if (a != b && !(isfinite(size) && (apart <= (tolerance.relative + rounding) * size ||
                                           apart <= tolerance.absolute + rounding * size))) {
            return false;
        }
    }
    return strcmp(left->words, right->words) == 0;
}
