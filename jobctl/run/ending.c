#include "jobctl/run/ending.h"

#include "engine/module/tools.h"
#include "jobctl/run/runner.h"
#include "jobctl/wording.h"
#include "spool/order.h"

#include <inttypes.h>

/* The job's words reach the command only as its environment, so that no shell reads them. */
static void run_command(Home *home, int64_t id) {
    enum { WALL_SECONDS = 60 };
    Arena arena = {0};
    JobRow job = queue_get(&home->store, id, &arena);
    const JobClass *class = job.id != 0 ? site_class(&home->site, job.class) : NULL;
    if (class != NULL && class->on_end != NULL) {
        const char *const *command = (const char *const[]){
            "/usr/bin/env",
            arena_printf(&arena, "JOBCTL_HOME=%s", home->path),
            arena_printf(&arena, "JOBCTL_JOB=%" PRId64, job.id),
            arena_printf(&arena, "JOBCTL_SNUMB=%s", job.snumb),
            arena_printf(&arena, "JOBCTL_CLASS=%s", job.class),
            arena_printf(&arena, "JOBCTL_STATE=%s", queue_state_name(job.state)),
            arena_printf(&arena, "JOBCTL_CAUSE=%s", job.progress.cause),
            "/bin/sh",
            "-c",
            class->on_end,
            NULL,
        };
        Buffer output = {0};
        ToolRules before = tools_set_rules((ToolRules){.wall_seconds = WALL_SECONDS});
        if (!tools_run(&command, 1, 1, home->path, &output)) {
            buffer_truncate(&output, output.length - (output.length > 0 && output.bytes[output.length - 1] == '\n'));
            wording_complain("job %" PRId64 ": the on_end command failed%s%s", id, output.length > 0 ? ": " : "",
                             buffer_text(&output));
        }
        tools_set_rules(before);
        buffer_free(&output);
    }
    arena_free(&arena);
}

bool ending_tie_up(Home *home, void (*tell)(int64_t job)) {
    Store *store = &home->store;
    while (order_has_loose_ends(store)) {
        store_begin(store);
        int64_t doomed = order_claim_doomed(store), ended = doomed == 0 ? order_claim_notice(store) : 0;
        if (store_commit(store) && doomed != 0) {
            runner_run(home, doomed);
            if (tell != NULL && problem_none(&home->problem)) {
                tell(doomed);
            }
        } else if (ended != 0) {
            run_command(home, ended);
            order_drop_notice(store, ended);
        }
    }
    return problem_none(&home->problem);
}
