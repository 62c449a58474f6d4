/* The routes that show the queue and change it. */
#include "jobctl/calendar.h"
#include "jobctl/commands/commands.h"
#include "jobctl/queue/control.h"
#include "jobctl/queue/view.h"
#include "jobctl/web/routes.h"

#include <string.h>

enum { USUAL_HOURS = 24, MOST_HOURS = 1000000, USUAL_LIMIT = 100, HOUR = 3600 * 1000, STATES = JOB_CANCELLED + 1 };

static bool mentions(const JobRow *job, const char *text) {
    return text == NULL || strcasestr(job->snumb, text) != NULL || strcasestr(job->account, text) != NULL ||
           strcasestr(job->origin, text) != NULL;
}

void route_queue(Exchange *exchange) {
    Home *home = exchange->home;
    Json *json = &exchange->json;
    int64_t hours = exchange_number(exchange, "hours", USUAL_HOURS), now = store_now();
    int64_t limit = exchange_number(exchange, "limit", USUAL_LIMIT), counts[STATES] = {0};
    const char *text = exchange_text(exchange, "find");
    JobRows all =
        queue_list_since(&home->store, hours > 0 && hours < MOST_HOURS ? now - hours * HOUR : 0, &exchange->arena);
    JobRows shown = {0};
    /* Of what is to come the oldest matter most, and of what is over the newest. */
    for (size_t i = 0; i < 2 * all.count; i++) {
        const JobRow *job = &all.items[i < all.count ? i : 2 * all.count - 1 - i];
        if (queue_is_over(job->state) == (i >= all.count) && mentions(job, text) && counts[job->state]++ < limit) {
            LIST_ADD(&exchange->arena, shown, *job);
        }
    }
    json_open(json, NULL, '{');
    json_open(json, "classes", '[');
    for (size_t i = 0; i < home->site.classes.count; i++) {
        json_string(json, NULL, home->site.classes.items[i].name);
    }
    json_close(json, ']');
    json_open(json, "counts", '{');
    for (size_t state = 0; state < STATES; state++) {
        json_number(json, queue_state_name((JobState)state), counts[state]);
    }
    json_close(json, '}');
    view_jobs_as_json(home, "jobs", shown, json);
    json_close(json, '}');
}

void route_job(Exchange *exchange) {
    JobRow job = exchange_job(exchange);
    if (job.id != 0) {
        spool_job_as_json(exchange->home, &job, &exchange->json);
    }
}

static bool read_terms(Exchange *exchange, Terms *terms) {
    const char *at = exchange_text(exchange, "at"), *after = exchange_text(exchange, "after");
    *terms = (Terms){.class = exchange_text(exchange, "class"), .hold = exchange_number(exchange, "hold", 0) != 0};
    if (at != NULL && !calendar_moment(at, store_now(), &terms->not_before)) {
        return exchange_refuse(exchange, HTTP_BAD_REQUEST,
                               "a time to start is like 22:00, 2026-12-21 22:00 or +2h, not '%s'", at);
    }
    terms->after = after != NULL ? queue_find(&exchange->home->store, after, &exchange->arena).id : 0;
    return problem_none(&exchange->home->problem);
}

void route_submit(Exchange *exchange) {
    const char *name = exchange_text(exchange, "name");
    Json *json = &exchange->json;
    Terms terms;
    if (!read_terms(exchange, &terms)) {
        return;
    }
    Buffer diagnostics = {0};
    JobIds jobs = control_submit(exchange->home, name != NULL ? name : "console.jcl", exchange->body, &terms,
                                 &diagnostics, &exchange->arena);
    exchange->status = jobs.count > 0 ? HTTP_CREATED : HTTP_UNPROCESSABLE;
    json_open(json, NULL, '{');
    if (jobs.count == 0) {
        json_string(json, "error", "the deck was refused, and nothing was queued");
    }
    json_open(json, "jobs", '[');
    for (size_t i = 0; i < jobs.count; i++) {
        json_number(json, NULL, jobs.items[i]);
    }
    json_close(json, ']');
    json_string(json, "diagnostics", buffer_text(&diagnostics));
    json_close(json, '}');
    buffer_free(&diagnostics);
}

/* Answers with the job as it now is. If there is none, that is because its state forbade the change. */
static void answer_change(Exchange *exchange, int64_t id) {
    if (id == 0) {
        exchange->status = exchange->status != 0 ? exchange->status : HTTP_CONFLICT;
        return;
    }
    JobRow job = queue_get(&exchange->home->store, id, &exchange->arena);
    if (job.id != 0 || exchange_refuse(exchange, HTTP_NOT_FOUND, "the job has been purged")) {
        spool_job_as_json(exchange->home, &job, &exchange->json);
    }
}

static void change(Exchange *exchange, bool (*control)(Home *home, int64_t job)) {
    int64_t job = exchange_job(exchange).id;
    answer_change(exchange, job != 0 && control(exchange->home, job) ? job : 0);
}

void route_hold(Exchange *exchange) {
    change(exchange, control_hold);
}

void route_release(Exchange *exchange) {
    change(exchange, control_release);
}

void route_cancel(Exchange *exchange) {
    change(exchange, control_cancel);
}

void route_rerun(Exchange *exchange) {
    int64_t job = exchange_job(exchange).id;
    Terms terms;
    if (job != 0 && read_terms(exchange, &terms)) {
        answer_change(exchange, control_rerun(exchange->home, job, &terms));
    }
}
