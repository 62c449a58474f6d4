#include "jobctl/run/slurm.h"

#include "engine/module/tools.h"
#include "fileio/base/memory.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* JOB STATE CODES in squeue(1). In each of the others, the job has yet to run or has processes left. */
static const struct {
    const char *state;
    SlurmPhase phase;
} final_states[] = {
    {"COMPLETED", SLURM_EXITED},  {"FAILED", SLURM_EXITED},      {"CANCELLED", SLURM_CANCELLED},
    {"TIMEOUT", SLURM_TIMED_OUT}, {"DEADLINE", SLURM_TIMED_OUT}, {"OUT_OF_MEMORY", SLURM_OUT_OF_MEMORY},
    {"NODE_FAIL", SLURM_LOST},    {"BOOT_FAIL", SLURM_LOST},     {"PREEMPTED", SLURM_LOST},
    {"SPECIAL_EXIT", SLURM_LOST},
};

/* sbatch has one exit status for all failures, so only its words tell those that will pass. */
static const char *const passing_failures[] = {"Unable to contact slurm controller",
                                               "Socket timed out",
                                               "Zero Bytes were transmitted",
                                               "temporarily",
                                               "MaxSubmitJob",
                                               "standby mode",
                                               "it was stopped after"};

SlurmPhase slurm_phase(const char *state) {
    for (size_t i = 0; i < COUNT_OF(final_states); i++) {
        if (strcmp(final_states[i].state, state) == 0) {
            return final_states[i].phase;
        }
    }
    return SLURM_ACTIVE;
}

/* The first word is the command's name. It is replaced by the path. */
static bool run(const char **words, const char *folder, Buffer *output, Problem *problem) {
    enum { WALL_SECONDS = 120 };
    /* A user's habits for looking at Slurm must not hide our job. */
    static const char *const filters[] = {"SQUEUE_ACCOUNT", "SQUEUE_LICENSES", "SQUEUE_PARTITION",
                                          "SQUEUE_QOS",     "SQUEUE_USERS",    "SCANCEL_ACCOUNT",
                                          "SCANCEL_QOS",    "SCANCEL_STATE",   "SCANCEL_PARTITION",
                                          "SCANCEL_USER",   "SBATCH_WAIT",     "SCANCEL_INTERACTIVE"};
    for (size_t i = 0; i < COUNT_OF(filters); i++) {
        unsetenv(filters[i]);
    }
    Buffer path = {0};
    bool found = tool_find(words[0], &path) ||
                 problem_system(problem, "the job's class runs on Slurm, and %s is not on the PATH", words[0]);
    words[0] = path.bytes;
    ToolRules before = tools_set_rules((ToolRules){.wall_seconds = WALL_SECONDS});
    bool succeeded = found && tools_run(&(const char *const *){words}, 1, 1, folder, output);
    tools_set_rules(before);
    buffer_free(&path);
    return succeeded;
}

/* The script holds nothing of the job's, so nothing needs quoting. */
static bool write_script(const char *path, Problem *problem) {
    FILE *script = fopen(path, "we");
    bool written = script != NULL && fputs("#!/bin/sh\nexec \"$@\"\n", script) >= 0;
    return (script != NULL && fclose(script) == 0 && written) || problem_errno(problem, "cannot write %s", path);
}

static bool will_pass(const char *words) {
    for (size_t i = 0; i < COUNT_OF(passing_failures); i++) {
        if (strstr(words, passing_failures[i]) != NULL) {
            return true;
        }
    }
    return false;
}

/* The site's options come after the limits, which they may change, and before those that jobctl depends on. A job is
 * never requeued by Slurm, since it would find its files half changed. */
bool slurm_submit(const SlurmRequest *request, Problem *problem) {
    Arena arena = {0};
    const char *script = arena_printf(&arena, "%s/script", request->folder);
    SiteWords words = {0};
    LIST_ADD(&arena, words, "sbatch");
    if (request->minutes != 0) {
        LIST_ADD(&arena, words, arena_printf(&arena, "--time=%" PRIu64, request->minutes));
    }
    if (request->megabytes != 0) {
        LIST_ADD(&arena, words, arena_printf(&arena, "--mem=%" PRIu64 "M", request->megabytes));
    }
    for (size_t i = 0; i < request->options.count; i++) {
        LIST_ADD(&arena, words, request->options.items[i]);
    }
    const char *const own[] = {"--no-requeue",
                               "--ntasks=1",
                               arena_printf(&arena, "--output=%s", SLURM_OUTPUT),
                               arena_printf(&arena, "--chdir=%s", request->folder),
                               arena_printf(&arena, "--job-name=%s", request->name),
                               script};
    for (size_t i = 0; i < COUNT_OF(own); i++) {
        LIST_ADD(&arena, words, own[i]);
    }
    for (size_t i = 0; i == 0 || request->command[i - 1] != NULL; i++) {
        LIST_ADD(&arena, words, request->command[i]);
    }
    Buffer output = {0};
    bool taken = write_script(script, problem) && run(words.items, request->folder, &output, problem);
    if (!taken && !will_pass(buffer_text(&output))) {
        problem_system(problem, "Slurm refused the activity: %.*s", (int)output.length - (output.length > 0),
                       buffer_text(&output));
    }
    buffer_free(&output);
    arena_free(&arena);
    return taken;
}

SlurmJob slurm_look(const char *name, Problem *problem) {
    const char *words[] = {"squeue", "--noheader", "--all", "--states=all", "--format=job=%i %T %R",
                           "--name", name,         NULL};
    Buffer output = {0};
    SlurmJob job = {SLURM_SILENT, "Slurm does not answer"};
    if (run(words, "/", &output, problem)) {
        const char *line = strstr(buffer_text(&output), "job=");
        char number[32] = "", state[32] = "", where[100] = "";
        job = (SlurmJob){SLURM_UNKNOWN, "Slurm has no record of the job"};
        if (line != NULL && sscanf(line, "job=%31s %31s%99[^\n]", number, state, where) >= 2) {
            job.phase = slurm_phase(state);
            snprintf(job.words, sizeof job.words, "Slurm job %s %s%s", number, state, where);
        }
    }
    buffer_free(&output);
    return job;
}

bool slurm_cancel(const char *name) {
    Buffer output = {0};
    bool done = run((const char *[]){"scancel", "--quiet", "--name", name, NULL}, "/", &output, &(Problem){0});
    buffer_free(&output);
    return done;
}
