# A site file. Copy it to site.yaml in $JOBCTL_HOME, and keep only what you change; docs/site.md has every key.
# A running `jobctl serve` takes up changes by itself.

versions: 5                  # kept of each permanent file
confinement: required        # run no program where the kernel cannot shut it in

libraries:                   # file codes for LIBRARY cards
  CH: SITE/NUMERICS

# What stands here holds for every class that does not say otherwise.
keep_days: 90                # then a job and its listing are purged
limits:                      # of each activity
  cpu_seconds: 3600          # unless a LIMITS card gives another
  lines: 1000000             # likewise
  memory: 4G
  file_size: 64G

classes:
  standard:                  # for jobs that name no class
    workers: 2
    limits:
      cpu_seconds: 600
    greatest:                # a deck whose LIMITS asks for more is refused
      cpu_seconds: 3600

  night:                     # jobctl submit --class night
    hours:                   # in which jobs start; one that has started runs to its end
      - Mon-Fri 19:00-07:00
      - Sat-Sun
    workers: 8
    limits:
      cpu_seconds: 28800
      memory: 16G
    on_end: echo "$(date '+%F %T') $JOBCTL_JOB $JOBCTL_SNUMB $JOBCTL_STATE $JOBCTL_CAUSE" >> night.log

  cluster:
    executor: slurm
    workers: 50              # jobs that are in Slurm's hands at once
    slurm:
      staging: /shared/jobctl          # the nodes see it under the same path
      program: /shared/bin/jobctl      # the same version as here
      options: [--partition=batch]     # for sbatch
