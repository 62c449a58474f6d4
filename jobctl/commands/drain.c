/* drain: runs all that may run now. */
#include "jobctl/commands/commands.h"

#include "jobctl/progress.h"
#include "jobctl/queue/scheduler.h"
#include "jobctl/queue/view.h"
#include "jobctl/run/child.h"
#include "jobctl/wording.h"

#include <inttypes.h>
#include <unistd.h>

enum { PROGRESS_MILLISECONDS = 250 };

typedef struct {
    bool as_json;
    Json json;
    uint64_t ended, others;
    int64_t next_progress;
} Tally;

static void count_job(Home *home, const JobRow *job, void *context) {
    Tally *tally = context;
    ++*(job->state == JOB_ENDED ? &tally->ended : &tally->others);
    if (tally->as_json) {
        json_open(&tally->json, NULL, '{');
        view_job_fields(home, job, &tally->json);
        json_close(&tally->json, '}');
    }
    if (job->progress.cause[0] != '\0') {
        wording_complain("job %" PRId64 " (%s): %s", job->id, job->snumb, job->progress.cause);
    }
}

static void show_progress(Home *home, Tally *tally, size_t busy) {
    if (child_clock() >= tally->next_progress && isatty(STDERR_FILENO)) {
        tally->next_progress = child_clock() + PROGRESS_MILLISECONDS;
        progress_show("%" PRIu64 " ended, %" PRIu64 " failed, %zu running, %" PRId64 " waiting", tally->ended,
                      tally->others, busy, queue_count(&home->store, JOB_WAITING));
    }
}

static void sum_up(Home *home, const Tally *tally) {
    int64_t left = queue_count(&home->store, JOB_WAITING) + queue_count(&home->store, JOB_HELD);
    const char *rest = left == 0 ? "" : arena_printf(&home->arena, ", %" PRId64 " left; `jobctl queue` says why", left);
    wording_complain("%s ended, %" PRIu64 " failed%s", wording_count(tally->ended, "job", &home->arena), tally->others,
                     rest);
}

Status command_drain(Home *home, const Arguments *arguments) {
    Tally tally = {.as_json = arguments_last(arguments, FLAG_JSON) != NULL};
    SchedulerSettings settings = {.workers = (uint64_t)arguments_number(arguments, FLAG_WORKERS, &home->problem),
                                  .over = count_job,
                                  .context = &tally};
    Scheduler *scheduler = scheduler_start(home, settings);
    if (scheduler == NULL) {
        return STATUS_FAULT;
    }
    json_open(&tally.json, NULL, '[');
    SchedulerState state = scheduler_turn(scheduler);
    for (; state.busy > 0 && !state.stopped; state = scheduler_turn(scheduler)) {
        show_progress(home, &tally, state.busy);
        scheduler_sleep(scheduler, NULL, 0, PROGRESS_MILLISECONDS);
    }
    scheduler_stop(scheduler);
    json_close(&tally.json, ']');
    if (state.stopped) {
        wording_complain("stopped; the jobs that were running will go on at their interrupted activities");
    } else if (isatty(STDERR_FILENO)) {
        sum_up(home, &tally);
    }
    if (tally.as_json) {
        command_print(home, &tally.json.text);
    }
    buffer_free(&tally.json.text);
    return state.faulted ? STATUS_FAULT : state.stopped ? STATUS_FAILED : STATUS_OK;
}
