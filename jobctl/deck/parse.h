/* From cards to jobs. */
#ifndef JOBCTL_DECK_PARSE_H
#define JOBCTL_DECK_PARSE_H

#include "jobctl/deck/job.h"

typedef enum { SELECT_FOUND, SELECT_LATER, SELECT_FAILED } SelectResult;

typedef struct {
    const char *options;    /* for every compiler, after those of its card */
    const char *parameters; /* they win over PARAM */
    /* Adds the cards of a catalog file to `deck`, or appends the reason that it cannot to `why`. */
    SelectResult (*select)(void *context, const char *name, Deck *deck, Buffer *why);
    void *context;
} ParseSettings;

typedef struct Parser Parser;

/* The parser and its jobs live in the arena. */
Parser *parser_start(const Deck *deck, ParseSettings settings, Arena *arena);
/* The next job, with all that is wrong with it in its diagnostics; null after the last. Release it with job_free.
 * Parsing a job's own deck again, with the same options and parameters, gives the same job. */
Job *parser_next_job(Parser *parser);

/* The SNUMB that is supplied for a file that has none. */
const char *parser_snumb_for(const char *path, Arena *arena);

#endif
