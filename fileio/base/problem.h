/* Why something could not be done, and whose fault it was. A zeroed Problem is none.
 *
 * The first problem stands: what fails after it is only its consequence. */
#ifndef FILEIO_BASE_PROBLEM_H
#define FILEIO_BASE_PROBLEM_H

#include <stdbool.h>

typedef enum {
    PROBLEM_NONE,
    PROBLEM_INPUT, /* the user can mend it: a deck, a file or a command is wrong */
    PROBLEM_SYSTEM /* the disk, the database or the host failed */
} ProblemKind;

typedef struct {
    ProblemKind kind;
    char message[2048]; /* UTF-8; it may quote a user's text, control characters and all */
} Problem;

/* Each notes the problem, unless there is one already, and returns false. */
bool problem_input(Problem *problem, const char *format, ...) __attribute__((format(printf, 2, 3)));
bool problem_system(Problem *problem, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* A problem of the system, with the words for errno after it. */
bool problem_errno(Problem *problem, const char *format, ...) __attribute__((format(printf, 2, 3)));

static inline bool problem_none(const Problem *problem) {
    return problem->kind == PROBLEM_NONE;
}

/* Forgets a problem that has been dealt with. Its message stays until the next one. */
static inline void problem_clear(Problem *problem) {
    problem->kind = PROBLEM_NONE;
}

#endif
