/* The part of a job's spool that a user asks for, in the format asked for: what `spool show` and a download share. */
#ifndef JOBCTL_SELECTION_H
#define JOBCTL_SELECTION_H

#include "spool/queue.h"
#include "spool/render.h"

/* As the user gave them; each may be null. */
typedef struct {
    const char *format, *paper, *pages, *code;
    const char *path; /* whose ending names the format, if `format` does not */
    int64_t activity;
    bool sysprint;
} SelectionWords;

typedef struct {
    ListingFormat format;
    Paper paper;
    uint64_t first_page, last_page;
    const char *code;
    int64_t activity;
    bool sysprint;
} Selection;

bool selection_read(Selection *selection, SelectionWords words, Problem *problem);
bool selection_has(const Selection *selection, const Section *section, Arena *arena);
/* Renders sections that the selection has. Of the renderer, set the store, the sink and what describes that. */
bool selection_render(const Selection *selection, const JobRow *job, Sections sections, Renderer *renderer);
/* Renders all that is selected, in a read transaction of the caller's. That there is no such output is a problem. */
bool selection_show(const Selection *selection, const JobRow *job, Renderer *renderer, Arena *arena);

#endif
