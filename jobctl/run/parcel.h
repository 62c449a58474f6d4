/* A parcel: the folder, shared with a Slurm node, that carries one attempt at an activity there and back.
 *
 *     stage/      a copy of the stage
 *     module.so   the load module
 *     seal        a digest of both; written last, so the parcel is whole if it has one
 *     end         how the process ended; written by the node when the results are on the disk
 *
 * The activity's process reaches only stage/, so it cannot forge the rest. */
#ifndef JOBCTL_RUN_PARCEL_H
#define JOBCTL_RUN_PARCEL_H

#include "fileio/base/sha256.h"
#include "jobctl/run/child.h"

/* The hidden command that Slurm starts. Its operands are the parcel, and the limit by the clock in milliseconds. */
#define PARCEL_COMMAND "--node"
#define PARCEL_STAGE "stage"
/* The load module, as a plan in the parcel's stage must name it. */
#define PARCEL_MODULE "../module.so"

typedef struct {
    const char *stage;
    const char *module; /* or null */
    char seal[SHA256_HEX_SIZE];
} ParcelContents;

/* Works out the seal. */
bool parcel_weigh(ParcelContents *contents, Problem *problem);
bool parcel_pack(const char *parcel, const ParcelContents *contents, Problem *problem);
bool parcel_holds(const char *parcel, const ParcelContents *contents);
/* False if the node has left no end. `interrupted` says that a signal from outside stopped the process. */
bool parcel_read_end(const char *parcel, ChildEnd *end, bool *interrupted);
/* Makes the stage what the parcel's now is. */
bool parcel_unpack(const char *parcel, const char *stage, Problem *problem);
void parcel_remove(const char *parcel);

/* On the node: runs the activity's process, and writes the end. */
bool parcel_run(const char *parcel, uint64_t wall_milliseconds, Problem *problem);

#endif
