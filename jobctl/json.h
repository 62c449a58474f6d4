/* Writing JSON. A zeroed Json is empty and ready. In an array, and at the top, the key is null. */
#ifndef JOBCTL_JSON_H
#define JOBCTL_JSON_H

#include "fileio/base/buffer.h"

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    Buffer text;
    uint32_t depth;
    bool empty; /* nothing has been put in the innermost object or array */
} Json;

/* `bracket` is { or [, and then } or ]. */
void json_open(Json *json, const char *key, char bracket);
void json_close(Json *json, char bracket);
/* Null gives null. Bytes that are not UTF-8 give U+FFFD. */
void json_string(Json *json, const char *key, const char *value);
void json_number(Json *json, const char *key, int64_t value);
void json_boolean(Json *json, const char *key, bool value);
/* Milliseconds, as a number of seconds. */
void json_seconds(Json *json, const char *key, int64_t milliseconds);
/* Milliseconds since 1970, as RFC 3339 in UTC; 0 gives null. */
void json_time(Json *json, const char *key, int64_t milliseconds);

#endif
