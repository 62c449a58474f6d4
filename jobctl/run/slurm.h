/* Running an activity's process on a Slurm node. */
#ifndef JOBCTL_RUN_SLURM_H
#define JOBCTL_RUN_SLURM_H

/* The stage, within a job's folder in the shared staging folder. */
#define SLURM_STAGE "stage"

#endif
