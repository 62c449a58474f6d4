/* Slurm's commands: sbatch, squeue and scancel. A Slurm job is known by a name that jobctl chose beforehand, so it can
 * be found again even if sbatch's answer was lost. Accounting is not needed. */
#ifndef JOBCTL_RUN_SLURM_H
#define JOBCTL_RUN_SLURM_H

#include "jobctl/site.h"

typedef enum {
    SLURM_SILENT,  /* the controller did not answer */
    SLURM_UNKNOWN, /* it never had the job, or has forgotten it */
    SLURM_ACTIVE,
    SLURM_EXITED, /* with any status */
    SLURM_CANCELLED,
    SLURM_TIMED_OUT,
    SLURM_OUT_OF_MEMORY,
    SLURM_LOST /* through no fault of the job's */
} SlurmPhase;

typedef struct {
    SlurmPhase phase;
    char words[200]; /* for the user: its number, state, and node or reason to wait */
} SlurmJob;

typedef struct {
    const char *name;
    const char *folder;          /* that it starts in. Its script and its own output are kept there. */
    const char *const *command;  /* up to a null */
    uint64_t minutes, megabytes; /* 0 leaves either to the partition */
    SiteWords options;
} SlurmRequest;

#define SLURM_OUTPUT "output"

/* The phase of a state as squeue's %T gives it. */
SlurmPhase slurm_phase(const char *state);

/* Returns whether Slurm took the job. If not, and there is no problem, it was out of reach, and may even have. */
bool slurm_submit(const SlurmRequest *request, Problem *problem);
/* It is a problem only that Slurm's commands are missing. */
SlurmJob slurm_look(const char *name, Problem *problem);
bool slurm_cancel(const char *name);

#endif
