/* What went wrong in a running program's arithmetic. An event sets its indicator and is told to the watcher, and the
 * run goes on. NATIVE has no events. */
#ifndef ENGINE_ARITH_EVENTS_H
#define ENGINE_ARITH_EVENTS_H

#include "engine/arith/machine.h"

/* Whether there has been such an event since the last call. */
bool arith_take_indicator(ArithStatus which);
/* `code_address` is a return address in the load module, within the code of the statement at fault. A null watcher is
 * none. */
void arith_watch(void (*watcher)(ArithStatus status, const void *code_address));
/* Records an event. ARITH_OK is not one. */
void arith_raise(ArithStatus status, const void *code_address);

#endif
