/* Having Slurm run an activity's process.
 *
 * The stage is made here as for any activity, and a copy goes out in a parcel, whose path is in the job's row before it
 * exists. A process that takes up the job after a crash makes the stage again. If the parcel holds the same, it goes on
 * waiting for the same Slurm job; if a permanent file has changed meanwhile, it sends another. */
#include "jobctl/run/task.h"

#include "jobctl/run/parcel.h"
#include "jobctl/run/slurm.h"

#include <inttypes.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <unistd.h>

enum {
    MOST_ATTEMPTS = 3,
    NAP_MILLISECONDS = 100,
    LONGEST_INTERVAL_MILLISECONDS = 30 * 1000, /* between questions to Slurm */
    CANCEL_MILLISECONDS = 60 * 1000,           /* that Slurm is given to stop a job */
    LATE_END_MILLISECONDS = 5 * 1000           /* that a network file system is given to show the end */
};

static const char *name_of(const char *parcel) {
    return strrchr(parcel, '/') + 1;
}

static bool has_ended(const char *parcel) {
    bool interrupted = false;
    return parcel_read_end(parcel, &(ChildEnd){0}, &interrupted);
}

void remote_withdraw(Run *run) {
    if (run->row.remote != NULL) {
        slurm_cancel(name_of(run->row.remote));
        parcel_remove(run->row.remote);
        run->row.remote = NULL;
    }
}

/* If this cannot be stored, only `jobctl queue` is the worse for it; the Slurm job must still be followed. */
static void show_state(Run *run, const char *words) {
    if (run->row.remote_state == NULL || strcmp(run->row.remote_state, words) != 0) {
        run->row.remote_state = arena_printf(&run->arena, "%s", words);
        if (problem_none(run->store->problem) && !queue_set_remote(run->store, run->row.id, run->row.remote, words)) {
            problem_clear(run->store->problem);
        }
    }
}

/* The wait is a tenth of the time so far, so Slurm is asked seldom about a long job. It ends early on any news. */
static void wait_a_while(const char *parcel, int64_t began) {
    int64_t now = child_clock(), interval = (now - began) / 10 + NAP_MILLISECONDS;
    int64_t until = now + (interval < LONGEST_INTERVAL_MILLISECONDS ? interval : LONGEST_INTERVAL_MILLISECONDS);
    bool ended = has_ended(parcel), cancelled = child_cancelled();
    do {
        poll(NULL, 0, NAP_MILLISECONDS);
    } while (child_clock() < until && has_ended(parcel) == ended && child_cancelled() == cancelled);
}

/* Follows the Slurm job until it is over; or, once it has been cancelled, until patience runs out. */
static SlurmJob follow(Task *task) {
    const char *parcel = task->run->row.remote;
    int64_t began = child_clock(), deadline = INT64_MAX;
    for (bool told = false, ended = false;; wait_a_while(parcel, began)) {
        if (child_cancelled() && !told) {
            told = slurm_cancel(name_of(parcel));
            began = child_clock();
            deadline = deadline == INT64_MAX ? began + CANCEL_MILLISECONDS : deadline;
        }
        if (!ended && has_ended(parcel)) {
            ended = true;
            began = child_clock();
        }
        SlurmJob job = slurm_look(name_of(parcel), task->problem);
        if ((job.phase != SLURM_ACTIVE && job.phase != SLURM_SILENT) || !problem_none(task->problem) ||
            child_clock() > deadline) {
            return job;
        }
        show_state(task->run, job.words);
    }
}

static bool pack(Task *task, const ParcelContents *contents) {
    Run *run = task->run;
    uint64_t nonce = (uint64_t)store_now();
    if (getrandom(&nonce, sizeof nonce, 0) < 0) {
        nonce ^= (uint64_t)getpid() << 44;
    }
    run->row.remote =
        arena_printf(&run->arena, "%s/jobctl-%" PRId64 "-%016" PRIx64, run->class->slurm_staging, run->row.id, nonce);
    run->row.remote_state = NULL;
    return queue_set_remote(run->store, run->row.id, run->row.remote, NULL) &&
           parcel_pack(run->row.remote, contents, task->problem);
}

/* Slurm's limits stand a little beyond jobctl's own, which end an activity with its output and its place. */
static bool submit(Task *task, uint64_t wall_milliseconds) {
    enum { SPARE_MINUTES = 2, SPARE_MEGABYTES = 128, MILLISECONDS_A_MINUTE = 60 * 1000 };
    const JobClass *class = task->run->class;
    const char *parcel = task->run->row.remote;
    char *own = realpath("/proc/self/exe", NULL);
    const char *program = class->slurm_program != NULL ? class->slurm_program : own != NULL ? own : "jobctl";
    uint64_t asked = class->wall_seconds != 0 ? wall_milliseconds : 2 * task_limits(task).cpu_milliseconds;
    SlurmRequest request = {
        .name = name_of(parcel),
        .folder = parcel,
        .command = (const char *[]){program, PARCEL_COMMAND, parcel,
                                    arena_printf(&task->arena, "%" PRIu64, wall_milliseconds), NULL},
        .minutes = asked / MILLISECONDS_A_MINUTE + SPARE_MINUTES,
        .megabytes = class->memory_bytes != SITE_USUAL_MEMORY ? (class->memory_bytes >> 20) + SPARE_MEGABYTES : 0,
        .options = class->slurm_options};
    bool taken = slurm_submit(&request, task->problem);
    free(own);
    return taken;
}

/* Sends the parcel, unless the job's row names one that is under way already, and gives the Slurm job's last state. */
static SlurmJob attempt(Task *task, const ParcelContents *contents, uint64_t wall_milliseconds) {
    Run *run = task->run;
    if (run->row.remote != NULL && parcel_holds(run->row.remote, contents)) {
        SlurmJob job = follow(task);
        if (job.phase != SLURM_UNKNOWN || has_ended(run->row.remote)) {
            return job;
        }
    }
    for (int64_t began = child_clock(); problem_none(task->problem) && !child_cancelled();) {
        remote_withdraw(run);
        if (pack(task, contents) && submit(task, wall_milliseconds)) {
            return follow(task);
        }
        if (problem_none(task->problem)) {
            show_state(run, "Slurm takes no job now");
            wait_a_while(run->row.remote, began - LONGEST_INTERVAL_MILLISECONDS);
        }
    }
    return (SlurmJob){SLURM_UNKNOWN, ""};
}

static void quote_output(Task *task) {
    char line[256];
    FILE *output = fopen(arena_printf(&task->arena, "%s/" SLURM_OUTPUT, task->run->row.remote), "re");
    for (int count = 0; output != NULL && count < 5 && fgets(line, sizeof line, output) != NULL; count++) {
        task_note(task, "%.*s", (int)strcspn(line, "\n"), line);
    }
    if (output != NULL) {
        fclose(output);
    }
}

typedef enum { VERDICT_RAN, VERDICT_NEVER_RAN, VERDICT_LOST } Verdict;

static Verdict judge(Task *task, const SlurmJob *job, ChildEnd *end) {
    const char *parcel = task->run->row.remote;
    for (int waited = 0; job->phase == SLURM_EXITED && !has_ended(parcel) && waited < LATE_END_MILLISECONDS;
         waited += NAP_MILLISECONDS) {
        poll(NULL, 0, NAP_MILLISECONDS);
    }
    bool interrupted = false, ended = parcel_read_end(parcel, end, &interrupted);
    task_note(task, "%s", job->words);
    if (job->phase == SLURM_OUT_OF_MEMORY) {
        task_abort(task, "M>", "the activity went past the memory that Slurm gave it");
    } else if (ended && !interrupted && (job->phase == SLURM_EXITED || job->phase == SLURM_UNKNOWN)) {
        return VERDICT_RAN;
    } else if (child_cancelled()) {
        task_abort(task, "X2", "the job was cancelled");
    } else if (job->phase == SLURM_TIMED_OUT) {
        task_abort(task, "I8", "the activity went past the time that Slurm gave it");
    } else if (job->phase == SLURM_CANCELLED) {
        task_abort(task, "X2", "the activity was cancelled in Slurm");
    } else {
        quote_output(task);
        return VERDICT_LOST;
    }
    return ended ? VERDICT_RAN : VERDICT_NEVER_RAN;
}

bool remote_run(Task *task, const char *module, uint64_t wall_milliseconds, ChildEnd *end) {
    Run *run = task->run;
    ParcelContents contents = {.stage = task->stage, .module = module};
    Verdict verdict = VERDICT_LOST;
    parcel_weigh(&contents, task->problem);
    for (int count = 1; verdict == VERDICT_LOST && problem_none(task->problem); count++) {
        SlurmJob job = attempt(task, &contents, wall_milliseconds);
        if (run->row.remote == NULL) {
            return task_abort(task, "X2", "the job was cancelled");
        }
        verdict = problem_none(task->problem) ? judge(task, &job, end) : VERDICT_NEVER_RAN;
        if (verdict == VERDICT_LOST && count == MOST_ATTEMPTS) {
            problem_system(task->problem, "Slurm lost the activity %d times; do the nodes have jobctl, and %s?", count,
                           run->class->slurm_staging);
        } else if (verdict == VERDICT_LOST) {
            task_note(task, "That attempt left no result, so the activity is sent again.");
            remote_withdraw(run);
        }
    }
    if (verdict != VERDICT_RAN || !parcel_unpack(run->row.remote, task->stage, task->problem)) {
        return false;
    }
    parcel_remove(run->row.remote);
    run->row.remote = NULL;
    return true;
}
