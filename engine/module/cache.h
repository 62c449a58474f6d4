/* The folder of load modules. All of it can be made again, so it may be emptied at any time. */
#ifndef ENGINE_MODULE_CACHE_H
#define ENGINE_MODULE_CACHE_H

#include "fileio/base/buffer.h"

#include <stdbool.h>
#include <stdint.h>

/* A digest of the engine's sources, which the build defines. A load module made by another engine is never reused. */
extern const char engine_stamp[];

/* Appends the path of the C compiler: $JOBCTL_CC, or `cc`. If there is none, appends the words to `fault`. */
bool cache_compiler(Buffer *path, Buffer *fault);
/* Makes a new folder in the cache to build in, and appends its path. Gives a descriptor that keeps it from being swept
 * away; or -1, with errno set. */
int cache_make_workshop(const char *cache_folder, Buffer *path);
void cache_remove_workshop(const char *path);
/* Removes the workshops that killed processes left. */
void cache_sweep(const char *cache_folder);
/* Removes the modules that were used longest ago until the rest take at most `limit` bytes, and any workshop that a
 * killed process left. Nothing that was used in the last hour goes, as a job may be about to load it. */
void cache_prune(const char *cache_folder, uint64_t limit);

#endif
