#include "jobctl/progress.h"

#include "jobctl/wording.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool shown;

static bool has_the_terminal(void) {
    const char *kind = getenv("TERM");
    return tcgetpgrp(STDERR_FILENO) == getpgrp() && (kind == NULL || strcmp(kind, "dumb") != 0);
}

void progress_show(const char *format, ...) {
    if (!has_the_terminal()) {
        return;
    }
    Buffer text = {0};
    Arena arena = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    /* With wrapping off, a line that is too long is cut instead of leaving a row behind. */
    fprintf(stderr, "\r\033[K\033[?7l%s\033[?7h", wording_shown(CODE_UTF8, buffer_text(&text), &arena));
    shown = true;
    arena_free(&arena);
    buffer_free(&text);
}

void progress_clear(void) {
    if (shown) {
        fputs("\r\033[K", stderr);
    }
    shown = false;
}
