#include "jobctl/queue/view.h"

#include "engine/runtime/stage.h"
#include "jobctl/queue/bell.h"
#include "jobctl/run/parcel.h"
#include "jobctl/wording.h"
#include "spool/order.h"

#include <inttypes.h>
#include <string.h>

static const char *reason_of_another_job(Store *store, const JobRow *job, Arena *arena) {
    JobRow other = queue_get(store, job->behind, arena);
    const char *note = other.state == JOB_HELD ? ", which is held," : "";
    const char *file = job->behind != job->after ? order_shared_file(store, job, arena) : NULL;
    return file != NULL ? arena_printf(arena, "job %" PRId64 "%s has the turn at %s", other.id, note, file)
                        : arena_printf(arena, "job %" PRId64 "%s must end first", other.id, note);
}

static const char *reason_to_wait(Home *home, const JobRow *job, Arena *arena) {
    const JobClass *class = site_class(&home->site, job->class);
    int64_t now = store_now();
    if (job->workspace != NULL && !job->queued) {
        return "the `jobctl run` that it was given to is at an earlier job";
    }
    if (job->not_before > now) {
        return arena_printf(arena, "not before %s", wording_time(job->not_before, arena));
    }
    if (job->behind != 0) {
        return reason_of_another_job(&home->store, job, arena);
    }
    if (class == NULL) {
        return arena_printf(arena, "site.yaml no longer has the class %s", job->class);
    }
    int64_t opening = hours_next_open(&class->hours, now);
    if (opening > now) {
        return arena_printf(arena, "the class %s is closed until %s", class->name, wording_time(opening, arena));
    }
    if (job->trouble != NULL) {
        return arena_printf(arena, "it is to be tried again: %s", job->trouble);
    }
    return bell_is_attended(home->path) ? arena_printf(arena, "no worker of the class %s is free", class->name)
                                        : "nothing is running the queue; start `jobctl drain` or `jobctl serve`";
}

const char *view_reason(Home *home, const JobRow *job, Arena *arena) {
    if (queue_is_over(job->state)) {
        return NULL;
    }
    if (job->fate_cause != NULL) {
        return arena_printf(arena, "it is being stopped: %s", job->fate_cause);
    }
    if (job->state == JOB_RUNNING) {
        return arena_printf(arena, "activity %zu%s%s", queue_activities(&home->store, job->id, arena).count + 1,
                            job->remote_state != NULL ? ": " : "", job->remote_state != NULL ? job->remote_state : "");
    }
    return job->state == JOB_HELD ? arena_printf(arena, "held until `jobctl release %" PRId64 "`", job->id)
                                  : reason_to_wait(home, job, arena);
}

void view_job_fields(Home *home, const JobRow *job, Json *json) {
    Arena arena = {0};
    json_number(json, "id", job->id);
    json_string(json, "snumb", job->snumb);
    json_string(json, "state", queue_state_name(job->state));
    json_string(json, "reason", view_reason(home, job, &arena));
    json_string(json, "class", job->class);
    json_number(json, "urgency", job->urgency);
    json_string(json, "account", job->account);
    json_string(json, "deck", job->origin);
    json_time(json, "submitted", job->submitted);
    json_time(json, "not_before", job->not_before);
    if (job->after != 0) {
        json_number(json, "after", job->after);
    } else {
        json_string(json, "after", NULL);
    }
    json_time(json, "started", job->started);
    json_time(json, "ended", job->ended);
    json_string(json, "cause", job->progress.cause[0] != '\0' ? job->progress.cause : NULL);
    arena_free(&arena);
}

void view_jobs_as_json(Home *home, const char *key, JobRows jobs, Json *json) {
    json_open(json, key, '[');
    for (size_t i = 0; i < jobs.count; i++) {
        json_open(json, NULL, '{');
        view_job_fields(home, &jobs.items[i], json);
        json_close(json, '}');
    }
    json_close(json, ']');
}

LivePrint view_live_print(Home *home, int64_t job, Arena *arena) {
    store_begin_reading(&home->store);
    JobRow row = queue_get(&home->store, job, arena);
    LivePrint live = {.activity = (int64_t)queue_activities(&home->store, job, arena).count + 1,
                      .code = row.progress.code != CODE_NONE ? row.progress.code : CODE_UTF8};
    store_end_reading(&home->store);
    if (row.id == 0 || row.state != JOB_RUNNING) {
        return live;
    }
    const char *stage = row.remote != NULL ? arena_printf(arena, "%s/" PARCEL_STAGE, row.remote)
                                           : arena_printf(arena, "%s/work/%s", home->path, row.workspace);
    StagePlan plan;
    bool planned = stage_read_plan(stage, arena, &plan);
    for (size_t i = 0; planned && i < plan.files.count; i++) {
        const StageFile *file = &plan.files.items[i];
        if (strcmp(file->code, "P*") == 0 && strchr(file->path, '/') == NULL) {
            live.path = arena_printf(arena, "%s/%s", stage, file->path);
        }
    }
    return live;
}
