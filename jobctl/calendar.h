/* Times as people type them, and the opening hours of a job class. All follow the local clock on the wall. Moments are
 * milliseconds since 1970. */
#ifndef JOBCTL_CALENDAR_H
#define JOBCTL_CALENDAR_H

#include <stdbool.h>
#include <stdint.h>

enum { MINUTES_A_DAY = 24 * 60, MINUTES_A_WEEK = 7 * MINUTES_A_DAY };

/* A zeroed Hours is always open. */
typedef struct {
    bool limited;
    uint8_t minutes[MINUTES_A_WEEK / 8]; /* a bit for each, from the start of Sunday */
} Hours;

/* Adds `22:00-06:00`, `Mon-Fri 18:00-08:00` or `Sat,Sun`. The days are those on which the span begins. */
bool hours_add(Hours *hours, const char *text);
/* `now` if they are open then, and otherwise the moment at which they next are. */
int64_t hours_next_open(const Hours *hours, int64_t now);

/* `90s`, `2h` or `1d12h`, as milliseconds. */
bool calendar_duration(const char *text, int64_t *milliseconds);
/* `now`, `+2h`, `22:00` (the next such time), `tomorrow 06:30`, `2026-12-21` or `2026-12-21 22:00`. A time that the
 * clock skips is put off by as much as it skips; of one that comes twice, the first is meant. */
bool calendar_moment(const char *text, int64_t now, int64_t *moment);

#endif
