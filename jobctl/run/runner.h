/* Running a job that is in the store. The runner knows the job only from there, so it does not matter whether the job
 * is new or was left between two activities by a process that died. */
#ifndef JOBCTL_RUN_RUNNER_H
#define JOBCTL_RUN_RUNNER_H

#include "jobctl/home.h"

/* Runs a job that this process has claimed to its end, each activity ending in one transaction. If the store fails,
 * the home has the problem and the job stays where the last transaction left it. */
Status runner_run(Home *home, int64_t job);

#endif
