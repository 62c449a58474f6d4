/* STOP, PAUSE, and what generated code calls when a program breaks a rule. */
#include "engine/runtime/activity.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

enum { PRINTER_UNIT = 6 };

static int shown(int64_t length) {
    return length < ACTIVITY_TEXT_SIZE ? (int)length : ACTIVITY_TEXT_SIZE;
}

void jrt_stop(const char *text, int64_t length, uint32_t site) {
    if (length > 0) {
        activity_last_note((StagePlace){.site = site}, "STOP %.*s", shown(length), text);
    }
    activity_end();
}

void jrt_pause(const char *text, int64_t length, uint32_t site) {
    activity_note((StagePlace){.site = site}, "PAUSE%s%.*s", length > 0 ? " " : "", shown(length),
                  length > 0 ? text : "");
}

void jrt_divide_check(uint32_t site) {
    activity_abort_now(ABORT_DIVIDE_CHECK, (StagePlace){.site = site}, "divide check: an integer was divided by zero");
}

void jrt_fail(uint32_t site, const char *format, ...) {
    char message[ACTIVITY_TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    activity_abort_now(ABORT_LANGUAGE_RULE, (StagePlace){.site = site}, message);
}

void jrt_subscript_range(const char *name, int32_t dimension, int64_t subscript, int64_t lower, int64_t upper,
                         uint32_t site) {
    static JrtFormat format = {"(1X,A)", 6, NULL};
    char words[ACTIVITY_TEXT_SIZE];
    int length = snprintf(words, sizeof words,
                          "SUBCHK: subscript %" PRId32 " of %.100s is %" PRId64 ", outside %" PRId64 " to %" PRId64,
                          dimension, name, subscript, lower, upper);
    if (activity_first_time((StagePlace){.site = site})) {
        activity_note((StagePlace){.site = site}, "%s", words);
    }
    /* Twice the bytes, for a machine that keeps four characters in eight. */
    uint64_t storage[2 * sizeof words / sizeof(uint64_t)] = {0};
    activity_machine()->store_text(storage, words, (size_t)length);
    JrtTransfer transfer = {.site = site,
                            .flags = JRT_WRITE | JRT_HANDLES_ERROR,
                            .form = JRT_FORMATTED,
                            .unit = PRINTER_UNIT,
                            .format = &format};
    jrt_begin(&transfer);
    jrt_item(TYPE_CHARACTER, storage, 1, length);
    jrt_end();
}
