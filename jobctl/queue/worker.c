#include "jobctl/queue/worker.h"

#include "jobctl/run/ending.h"
#include "jobctl/run/runner.h"
#include "spool/order.h"

#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

int64_t worker_next_job(Home *home, uint64_t width) {
    Candidate best = {0};
    int64_t now = store_now();
    for (size_t i = 0; i < home->site.classes.count; i++) {
        const JobClass *class = &home->site.classes.items[i];
        Candidate first = order_first(&home->store, class->name);
        bool better = best.id == 0 || first.rank < best.rank || (first.rank == best.rank && first.id < best.id);
        if (first.id != 0 && better && hours_next_open(&class->hours, now) == now &&
            order_running(&home->store, class->name) < (class->workers != 0 ? class->workers : width)) {
            best = first;
        }
    }
    return best.id;
}

/* A claim need not reach the disk: after a crash it would only be taken back. */
static int64_t claim_next_job(Home *home, uint64_t width) {
    Store *store = &home->store;
    store_set_durable(store, false);
    store_begin(store);
    order_pass_time(store, store_now());
    int64_t job = worker_next_job(home, width);
    if (job != 0) {
        queue_claim(store, job);
    }
    store_commit(store);
    return store_set_durable(store, true) ? job : 0;
}

static void tell(News news) {
    send(STDIN_FILENO, &news, sizeof news, MSG_NOSIGNAL);
}

static void tell_of_end(int64_t job) {
    tell((News){.kind = NEWS_OVER, .job = job});
}

/* Gives the job that was running when a problem came, or 0. */
static int64_t run_ready_jobs(Home *home, uint64_t width) {
    home_reread_site(home, &(Problem){0}); /* the scheduler says what is wrong with it */
    for (int64_t job; ending_tie_up(home, tell_of_end) && (job = claim_next_job(home, width)) != 0;) {
        tell((News){.kind = NEWS_STARTED, .job = job});
        runner_run(home, job);
        if (!problem_none(&home->problem)) {
            return job;
        }
        tell_of_end(job);
        home_reread_site(home, &(Problem){0});
    }
    return 0;
}

Status worker_main(const char *home_path, uint64_t width) {
    Home home;
    int64_t job = 0;
    if (home_locate(&home, home_path)) {
        home.unattended = true;
        home_enter(&home);
    }
    for (char word; problem_none(&home.problem) && read(STDIN_FILENO, &word, 1) == 1;) {
        job = run_ready_jobs(&home, width);
        if (problem_none(&home.problem)) {
            tell((News){.kind = NEWS_IDLE});
        }
    }
    bool well = problem_none(&home.problem);
    if (!well) {
        News fault = {.kind = NEWS_FAULT, .job = job};
        snprintf(fault.trouble, sizeof fault.trouble, "%.255s", home.problem.message);
        tell(fault);
    }
    home_close(&home);
    return well ? STATUS_OK : STATUS_FAULT;
}
