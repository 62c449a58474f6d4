/* The clock and the calendar. Days are Lilian: day 1 is 15 October 1582. */
#include "engine/runtime/pli/inline/abi.h"

#include <ctype.h>
#include <string.h>
#include <time.h>

enum { EPOCH_DAY = 141428, LAST_DAY = 3074324, DAY_SECONDS = 86400, FIRST_YEAR = 1900, ONCODE_BAD_DATE = 2512 };

typedef enum { YEAR, SHORT_YEAR, MONTH_NAME, MONTH, DAY_OF_YEAR, DAY, HOUR, MINUTE, SECOND, MILLISECOND, FIELDS } Field;

/* Where one begins another, the longer is first. */
static const char *const spellings[FIELDS] = {"YYYY", "YY", "MMM", "MM", "DDD", "DD", "HH", "MI", "SS", "999"};
static const char month_names[] = "JanFebMarAprMayJunJulAugSepOctNovDec";

/* The field that begins at a place in a pattern, or FIELDS for a character that stands for itself. */
static Field field_at(PlText pattern, int64_t at, size_t *length) {
    for (Field field = YEAR; field < FIELDS; field++) {
        *length = strlen(spellings[field]);
        if (at + (int64_t)*length <= pattern.length && strncasecmp(pattern.at + at, spellings[field], *length) == 0) {
            return field;
        }
    }
    *length = 1;
    return FIELDS;
}

static PlText by_pattern(const struct tm *date, int32_t milliseconds, PlText pattern) {
    const int32_t values[FIELDS] = {date->tm_year + FIRST_YEAR,
                                    date->tm_year + FIRST_YEAR,
                                    date->tm_mon,
                                    date->tm_mon + 1,
                                    date->tm_yday + 1,
                                    date->tm_mday,
                                    date->tm_hour,
                                    date->tm_min,
                                    date->tm_sec,
                                    milliseconds};
    PlText text = jrt_pli_copy(pattern, 1);
    size_t length = 0;
    for (int64_t at = 0; at < pattern.length; at += (int64_t)length) {
        Field field = field_at(pattern, at, &length);
        int32_t rest = field < FIELDS ? values[field] : 0;
        for (size_t i = length; field < FIELDS && i-- > 0; rest /= 10) {
            char letter = month_names[3 * (size_t)date->tm_mon + i % 3];
            text.at[at + i] = (char)(field != MONTH_NAME         ? '0' + rest % 10
                                     : pattern.at[at + i] == 'M' ? toupper(letter)
                                                                 : letter);
        }
    }
    return text;
}

static struct tm now(int32_t *milliseconds) {
    struct timespec time;
    struct tm local;
    clock_gettime(CLOCK_REALTIME, &time);
    *milliseconds = (int32_t)(time.tv_nsec / 1000000);
    return *localtime_r(&time.tv_sec, &local);
}

PlText jrt_pli_clock(PlText pattern) {
    int32_t milliseconds = 0;
    struct tm local = now(&milliseconds);
    return by_pattern(&local, milliseconds, pattern);
}

PlText jrt_pli_date_of_days(int64_t days, PlText pattern, uint32_t site) {
    if (days < 1 || days > LAST_DAY) {
        jrt_pli_error(ONCODE_BAD_DATE, site, "a day's number must be from 1 to %d", LAST_DAY);
    }
    struct tm date;
    return by_pattern(gmtime_r(&(time_t){(days - EPOCH_DAY) * DAY_SECONDS}, &date), 0, pattern);
}

/* -1 if the text is not such a field. */
static int32_t read_field(Field field, const char *text, size_t length) {
    int32_t value = 0;
    for (int32_t month = 0; field == MONTH_NAME && month < 12; month++) {
        if (strncasecmp(text, month_names + 3 * (size_t)month, length) == 0) {
            return month + 1;
        }
    }
    for (size_t i = 0; i < length && value >= 0; i++) {
        value = isdigit((uint8_t)text[i]) && field != MONTH_NAME ? value * 10 + text[i] - '0' : -1;
    }
    return value;
}

int64_t jrt_pli_days(PlText text, PlText pattern, uint32_t site) {
    int32_t values[FIELDS + 1] = {[YEAR] = FIRST_YEAR, [MONTH] = 1, [DAY] = 1};
    bool good = true;
    size_t length = 0;
    text = jrt_pli_trim(text, (PlText){" ", 1}, (PlText){" ", 1});
    for (int64_t at = 0; at < pattern.length && at < text.length && good; at += (int64_t)length) {
        Field field = field_at(pattern, at, &length);
        int32_t value = at + (int64_t)length <= text.length ? read_field(field, text.at + at, length) : -1;
        good = value >= 0 || field == FIELDS;
        values[field == SHORT_YEAR   ? YEAR
               : field == MONTH_NAME ? MONTH
                                     : field] =
            field != SHORT_YEAR ? value : FIRST_YEAR + value + (value < 50 ? 100 : 0);
    }
    int32_t day = values[DAY_OF_YEAR] > 0 ? values[DAY_OF_YEAR] : values[DAY];
    struct tm date = {.tm_year = values[YEAR] - FIRST_YEAR, .tm_mon = values[MONTH] - 1, .tm_mday = day};
    int64_t days = timegm(&date) / DAY_SECONDS + EPOCH_DAY;
    bool exists =
        date.tm_year == values[YEAR] - FIRST_YEAR && (values[DAY_OF_YEAR] > 0 || date.tm_mon == values[MONTH] - 1);
    if (!good || !exists || days < 1 || text.length == 0) {
        jrt_pli_error(ONCODE_BAD_DATE, site, "'%.*s' is not a date of the form %.*s", (int)text.length, text.at,
                      (int)pattern.length, pattern.at);
    }
    return days;
}
