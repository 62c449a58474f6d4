/* What the queue looks like: why each job waits, and what a running one has printed. The store must be open; call
 * queue_recover first, or the jobs of a dead process will seem to run. Nothing is left in the home's arena. */
#ifndef JOBCTL_QUEUE_VIEW_H
#define JOBCTL_QUEUE_VIEW_H

#include "jobctl/home.h"
#include "jobctl/json.h"
#include "spool/queue.h"

/* Why a job is held or waits, or what a running one is doing, in one line. Null for a job that is over. */
const char *view_reason(Home *home, const JobRow *job, Arena *arena);
/* Adds a job's facts, `reason` among them, to an open object. */
void view_job_fields(Home *home, const JobRow *job, Json *json);
/* An array of the jobs, each an object of those facts. */
void view_jobs_as_json(Home *home, const char *key, JobRows jobs, Json *json);

typedef struct {
    const char *path; /* null unless a program is running */
    int64_t activity;
    Code code;
} LivePrint;

/* The print file of the job's running activity: lines in `code`, with carriage control in column 1. It only grows, and
 * it goes when the activity ends; what it held is then in the spool. Open it with O_NOFOLLOW. */
LivePrint view_live_print(Home *home, int64_t job, Arena *arena);

#endif
