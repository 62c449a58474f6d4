/* The limits that the kernel enforces on the activity's process, and the signals that end it with an outcome. */
#ifndef ENGINE_RUNTIME_SIGNALS_H
#define ENGINE_RUNTIME_SIGNALS_H

#include "engine/runtime/stage.h"

/* From now on a fault, a limit or a request to stop aborts the activity with its code. What has been printed is also
 * saved ten times a second, against a kill that gives no warning. */
void signals_guard(const StagePlan *plan);
/* The plan's limit on memory, in bytes; 0 is none. */
uint64_t signals_memory_limit(void);

#endif
