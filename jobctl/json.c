#include "jobctl/json.h"

#include "fileio/code.h"

#include <inttypes.h>
#include <string.h>
#include <time.h>

static void new_line(Json *json) {
    buffer_putc(&json->text, '\n');
    buffer_fill(&json->text, ' ', 2 * (size_t)json->depth);
}

static void begin_value(Json *json, const char *key) {
    if (json->depth > 0) {
        buffer_puts(&json->text, json->empty ? "" : ",");
        new_line(json);
    }
    if (key != NULL) {
        buffer_printf(&json->text, "\"%s\": ", key);
    }
    json->empty = false;
}

void json_open(Json *json, const char *key, char bracket) {
    begin_value(json, key);
    buffer_putc(&json->text, bracket);
    json->depth++;
    json->empty = true;
}

void json_close(Json *json, char bracket) {
    json->depth--;
    if (!json->empty) {
        new_line(json);
    }
    buffer_printf(&json->text, "%c%s", bracket, json->depth == 0 ? "\n" : "");
    json->empty = false;
}

void json_string(Json *json, const char *key, const char *value) {
    begin_value(json, key);
    if (value == NULL) {
        buffer_puts(&json->text, "null");
        return;
    }
    buffer_putc(&json->text, '"');
    for (Span text = {value, strlen(value)}; text.length > 0;) {
        uint32_t character = code_take(CODE_UTF8, &text);
        if (character == '"' || character == '\\') {
            buffer_printf(&json->text, "\\%c", (char)character);
        } else if (character_shown(character) != character) {
            buffer_printf(&json->text, "\\u%04x", character == CHARACTER_INVALID ? 0xFFFD : character);
        } else {
            character_append(character, &json->text);
        }
    }
    buffer_putc(&json->text, '"');
}

void json_number(Json *json, const char *key, int64_t value) {
    begin_value(json, key);
    buffer_printf(&json->text, "%" PRId64, value);
}

void json_boolean(Json *json, const char *key, bool value) {
    begin_value(json, key);
    buffer_puts(&json->text, value ? "true" : "false");
}

void json_seconds(Json *json, const char *key, int64_t milliseconds) {
    begin_value(json, key);
    buffer_printf(&json->text, "%.3f", (double)milliseconds / 1000);
}

void json_time(Json *json, const char *key, int64_t milliseconds) {
    time_t seconds = (time_t)(milliseconds / 1000);
    struct tm utc = {0};
    char text[64];
    gmtime_r(&seconds, &utc);
    strftime(text, sizeof text, "%Y-%m-%dT%H:%M:%SZ", &utc);
    json_string(json, key, milliseconds != 0 ? text : NULL);
}
