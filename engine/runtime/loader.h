/* Brings a load module into the activity's process. */
#ifndef ENGINE_RUNTIME_LOADER_H
#define ENGINE_RUNTIME_LOADER_H

#include "engine/runtime/inline/abi.h"

/* Loads the module with nothing else mapped for a long way on either side, so that a subscript which leaves its storage
 * faults before it spoils the files' buffers; and tells the activity of it. Aborts the activity if it cannot. */
const JrtModule *loader_load(const char *path, uint64_t memory_limit);

#endif
