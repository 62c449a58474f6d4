/* A worker: a process that takes queued jobs and runs them, one after another, for the scheduler that started it.
 *
 * Its standard input is a socket to the scheduler. For each byte that comes, it runs jobs until none is ready, and it
 * sends news of each. It leads a process group of its own, and dies with the scheduler. */
#ifndef JOBCTL_QUEUE_WORKER_H
#define JOBCTL_QUEUE_WORKER_H

#include "jobctl/home.h"

/* The hidden command that a worker is started with. Its operands are the home, and `width` as below. */
#define WORKER_COMMAND "--worker"

typedef struct {
    enum { NEWS_STARTED, NEWS_OVER, NEWS_IDLE, NEWS_FAULT } kind;
    int64_t job;
    char trouble[256]; /* of a fault, after which the worker exits */
} News;

Status worker_main(const char *home_path, uint64_t width);

/* The ready job of least rank among the classes that are open and have a worker free; or 0. A class for which the site
 * file gives no number of workers has `width`. */
int64_t worker_next_job(Home *home, uint64_t width);

#endif
