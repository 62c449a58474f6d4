/* The differences between two jobs' listings, in constant memory.
 *
 * Sections are paired by activity, kind and code, and the banners are left out. Within a pair, where the lines part,
 * they are matched again at the nearest that are alike, up to DIFFERENCE_REACH lines ahead. */
#ifndef SPOOL_DIFFERENCE_H
#define SPOOL_DIFFERENCE_H

#include "spool/likeness.h"

enum { DIFFERENCE_REACH = 1000 };

/* A line that only one of the jobs has. */
typedef struct {
    size_t side; /* 0 or 1 */
    const Section *section;
    uint64_t page, line; /* as in a Match; both 0 for a binary file */
    const char *text;
    bool begins_run; /* of differences with no common line between them */
} Difference;

typedef struct {
    Store *store;
    JobRow jobs[2];
    Tolerance tolerance;
    void (*found)(const Difference *difference, void *context);
    void *context;
} Comparison;

/* Calls `found` for each difference, and gives their number. */
uint64_t difference_find(const Comparison *comparison);

#endif
