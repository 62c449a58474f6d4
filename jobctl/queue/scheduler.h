/* The scheduler of `drain` and `serve`: it keeps as many workers busy as there are jobs for, and clears up after one
 * that dies. It runs no job itself, so it is always quick to answer. Any number may share a home.
 *
 *     while (scheduler_turn(scheduler) is what you want to go on for)
 *         scheduler_sleep(scheduler, ...);
 */
#ifndef JOBCTL_QUEUE_SCHEDULER_H
#define JOBCTL_QUEUE_SCHEDULER_H

#include "jobctl/home.h"
#include "spool/queue.h"

#include <poll.h>

typedef struct Scheduler Scheduler;

typedef struct {
    uint64_t workers; /* at most this many at once; 0 for as many as the classes have between them */
    bool lasting;     /* it listens for new jobs, and after a fault of the system it waits and tries again */
    void (*over)(Home *home, const JobRow *job, void *context); /* called for each job that its workers end */
    void *context;
} SchedulerSettings;

typedef struct {
    size_t busy;  /* workers; 0 means that nothing may run now */
    bool stopped; /* by SIGINT, SIGTERM or SIGHUP */
    bool faulted; /* a job could not go on, and the user has been told why */
} SchedulerState;

/* Enters the home, and catches the signals that stop a scheduler. Null, with a problem, if it cannot. */
Scheduler *scheduler_start(Home *home, SchedulerSettings settings);
/* Takes the workers' news, and starts what may start. It never waits, and leaves no problem in the home. */
SchedulerState scheduler_turn(Scheduler *scheduler);
/* Waits until there may be something to do, a signal comes, one of the `others` is ready, or the time is up. */
void scheduler_sleep(Scheduler *scheduler, struct pollfd *others, size_t count, int most_milliseconds);
/* Ends the workers. Their jobs wait again, at the activities that they were in. */
void scheduler_stop(Scheduler *scheduler);

#endif
