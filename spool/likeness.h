/* Whether two lines of different jobs say the same, apart from times, job numbers and numbers that are close enough. */
#ifndef SPOOL_LIKENESS_H
#define SPOOL_LIKENESS_H

#include "spool/queue.h"
#include "spool/sheet.h"

/* Two numbers are the same if they differ by at most `absolute`, or by `relative` times the larger. */
typedef struct {
    bool given; /* if it is not, numbers are text like any other, and spacing counts */
    long double relative, absolute;
} Tolerance;

enum { CLOCK_DATES = 10 };

/* What a job's programs may have read from the clock. */
typedef struct {
    int64_t first_second, seconds; /* of the day */
    char dates[CLOCK_DATES][sizeof "2026-12-20"];
} JobClock;

JobClock likeness_clock(const JobRow *job);

/* A line to be compared. Most are alike letter for letter, so it is taken apart only when it first is not. */
typedef struct {
    SectionKind kind;
    const JobClock *clock;
    bool taken_apart;
    uint32_t count;
    uint64_t words_hash;
    char text[LINE_TEXT_BYTES];
    char words[LINE_TEXT_BYTES]; /* the text, with a mark for each time, job number and number that is set apart */
    long double numbers[PAGE_COLUMNS];
} Likeness;

/* False if the line has nothing to compare: it is blank, or it tells only how the job was run. */
bool likeness_of(const Line *line, SectionKind kind, const JobClock *clock, Likeness *likeness);
/* Give the same tolerance each time. */
bool likeness_same(Likeness *left, Likeness *right, Tolerance tolerance);

#endif
