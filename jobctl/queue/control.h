/* What a user may do with the queue, for the commands and the web console alike.
 *
 * Each function makes its own transaction. If it returns false or nothing, the home has the problem; one of kind
 * PROBLEM_INPUT is a refusal in plain words, which a server clears with problem_clear. Nothing is left in the home's
 * arena, so a server may call these without end. */
#ifndef JOBCTL_QUEUE_CONTROL_H
#define JOBCTL_QUEUE_CONTROL_H

#include "jobctl/commands/submission.h"

/* Queues the jobs of a deck, or a bare source if `name` ends as one does. The bytes may be in any form that a deck's
 * file may have. Errors and warnings are appended to `diagnostics`, as a terminal would show them; after an error there
 * are no jobs, and no problem either. The numbers live in `arena`. */
JobIds control_submit(Home *home, const char *name, Span deck, const Terms *terms, Buffer *diagnostics, Arena *arena);
/* The same, for a submission that has been read. */
JobIds control_admit(Submission *submission, const Terms *terms, Buffer *diagnostics, Arena *arena);

bool control_hold(Home *home, int64_t job);
bool control_release(Home *home, int64_t job);
/* A job that is not running is cancelled before this returns; one that is stops within a moment. */
bool control_cancel(Home *home, int64_t job);
/* Queues a job that is over as a new one, with the deck, options and host files that it was submitted with, and gives
 * the new number. With null terms, or no class in them, it keeps its class. */
int64_t control_rerun(Home *home, int64_t job, const Terms *terms);
/* Removes a job that is over, with its listing. */
bool control_purge(Home *home, int64_t job);
/* Removes the jobs that were over before that time, of one class or with a null of all. Gives how many. */
int64_t control_purge_old(Home *home, const char *class, int64_t before);

#endif
