#include "jobctl/queue/control.h"

#include "jobctl/queue/bell.h"
#include "jobctl/run/ending.h"
#include "jobctl/wording.h"
#include "spool/order.h"

#include <inttypes.h>

JobIds control_admit(Submission *submission, const Terms *terms, Buffer *diagnostics, Arena *arena) {
    bool admitted = submission_set_terms(submission, terms, true) && submission_parse(submission, "");
    for (size_t i = 0; i < submission->jobs.count; i++) {
        wording_diagnostics(&submission->jobs.items[i].job->diagnostics, CODE_UTF8, diagnostics);
    }
    JobIds jobs = admitted ? submission_queue(submission, arena) : (JobIds){0};
    if (jobs.count > 0) {
        bell_ring(submission->home->path);
    }
    return jobs;
}

JobIds control_submit(Home *home, const char *name, Span deck, const Terms *terms, Buffer *diagnostics, Arena *arena) {
    Submission submission;
    Source source = source_of_memory(deck.bytes, deck.length, name, &home->problem);
    JobIds jobs = submission_read_source(&submission, home, &source)
                      ? control_admit(&submission, terms, diagnostics, arena)
                      : (JobIds){0};
    submission_free(&submission);
    return jobs;
}

static bool refuse(Home *home, int64_t id, const char *rule) {
    Arena arena = {0};
    JobRow job = queue_get(&home->store, id, &arena);
    if (job.id == 0) {
        problem_input(&home->problem, "there is no job %" PRId64, id);
    }
    bool reserved = job.state == JOB_WAITING && job.workspace != NULL && !job.queued;
    problem_input(&home->problem, "job %" PRId64 " %s %s%s; %s", id,
                  job.state == JOB_ENDED || job.state == JOB_FAILED ? "has" : "is", queue_state_name(job.state),
                  reserved ? " for the `jobctl run` that it was given to" : "", rule);
    arena_free(&arena);
    return false;
}

static bool change(Home *home, int64_t job, bool (*apply)(Store *store, int64_t job), const char *rule) {
    if (!home_enter(home) || !queue_recover(&home->store)) {
        return false;
    }
    store_begin(&home->store);
    if (!apply(&home->store, job)) {
        refuse(home, job, rule);
    }
    bool changed = store_commit(&home->store);
    bell_ring(home->path);
    return changed;
}

bool control_hold(Home *home, int64_t job) {
    return change(home, job, order_hold, "only a job that waits in the queue can be held");
}

bool control_release(Home *home, int64_t job) {
    return change(home, job, order_release, "only a held job can be released");
}

static bool doom(Store *store, int64_t job) {
    return order_doom(store, job, JOB_CANCELLED, "the job was cancelled");
}

bool control_cancel(Home *home, int64_t job) {
    return change(home, job, doom, "there is nothing left to cancel") && ending_tie_up(home, NULL);
}

bool control_purge(Home *home, int64_t job) {
    return change(home, job, order_purge, "cancel it before you purge it") && store_shrink(&home->store);
}

int64_t control_purge_old(Home *home, const char *class, int64_t before) {
    enum { JOBS_A_TRANSACTION = 500 };
    int64_t total = 0;
    for (int64_t count = JOBS_A_TRANSACTION; count == JOBS_A_TRANSACTION && home_open(home);) {
        store_begin(&home->store);
        count = order_purge_old(&home->store, class, before, JOBS_A_TRANSACTION);
        total += store_commit(&home->store) ? count : 0;
    }
    store_shrink(&home->store);
    return total;
}

int64_t control_rerun(Home *home, int64_t job, const Terms *terms) {
    if (!home_enter(home)) {
        return 0;
    }
    Arena arena = {0};
    JobRow old = queue_get(&home->store, job, &arena);
    JobIds jobs = {0};
    if (old.id == 0 || !queue_is_over(old.state)) {
        refuse(home, job, "only a job that is over can be run again");
    } else if (old.files_dropped || old.trial != 0) {
        problem_input(&home->problem, "job %" PRId64 " %s; give the same command again", job,
                      old.trial != 0 ? "was part of a `jobctl compare`" : "had host files, which `run` does not keep");
    } else {
        Terms own = terms != NULL ? *terms : (Terms){0};
        own.class = own.class != NULL ? own.class : old.class;
        Submission submission;
        Buffer diagnostics = {0};
        if (submission_read_job(&submission, home, &old)) {
            jobs = control_admit(&submission, &own, &diagnostics, &arena);
        }
        if (jobs.count == 0 && submission.jobs.count > 0 && problem_none(&home->problem)) {
            problem_input(&home->problem, "the deck of job %" PRId64 " is refused: %s", job,
                          wording_first_error(&submission.jobs.items[0].job->diagnostics, CODE_UTF8, &arena));
        }
        submission_free(&submission);
        buffer_free(&diagnostics);
    }
    int64_t new_job = jobs.count > 0 ? jobs.items[0] : 0;
    arena_free(&arena);
    return new_job;
}
