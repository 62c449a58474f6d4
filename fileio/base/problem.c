#include "fileio/base/problem.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

__attribute__((format(printf, 4, 0))) static void note(Problem *problem, ProblemKind kind, const char *cause,
                                                       const char *format, va_list arguments) {
    if (!problem_none(problem)) {
        return;
    }
    problem->kind = kind;
    vsnprintf(problem->message, sizeof problem->message, format, arguments);
    if (cause != NULL) {
        size_t length = strlen(problem->message);
        snprintf(problem->message + length, sizeof problem->message - length, ": %s", cause);
    }
}

bool problem_input(Problem *problem, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    note(problem, PROBLEM_INPUT, NULL, format, arguments);
    va_end(arguments);
    return false;
}

bool problem_system(Problem *problem, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    note(problem, PROBLEM_SYSTEM, NULL, format, arguments);
    va_end(arguments);
    return false;
}

bool problem_errno(Problem *problem, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    note(problem, PROBLEM_SYSTEM, strerror(errno), format, arguments);
    va_end(arguments);
    return false;
}
