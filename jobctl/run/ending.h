/* What follows from the end of a job. It is all in the store, so if one process dies another does it. */
#ifndef JOBCTL_RUN_ENDING_H
#define JOBCTL_RUN_ENDING_H

#include "jobctl/home.h"

/* Ends each doomed job that is not running, with a listing, and runs the site's command for each job that is owed it.
 * The home has been entered. `tell`, unless it is null, is called for each job that this ends. */
bool ending_tie_up(Home *home, void (*tell)(int64_t job));

#endif
