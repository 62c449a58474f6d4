/* A job's output while it runs. */
#ifndef JOBCTL_FOLLOW_H
#define JOBCTL_FOLLOW_H

#include "jobctl/home.h"
#include "jobctl/selection.h"

/* Shows what is selected as it comes, until the job is over. The execution report comes last, when it is whole. Of the
 * renderer, set what selection_render needs. */
bool follow_job(Home *home, int64_t job, const Selection *selection, Renderer *renderer);

/* The print file of a job's running activity. */
typedef struct {
    Source source; /* as long as the file was when it was opened */
    int64_t activity;
    Code code;
} LiveFile;

/* False, with no problem, if no program is running. Otherwise close the source with host_close. */
bool follow_open(Home *home, int64_t job, LiveFile *live);

#endif
