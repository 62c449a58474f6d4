/* The events that an operation raised. */
#ifndef TESTS_ENGINE_ARITH_WATCH_H
#define TESTS_ENGINE_ARITH_WATCH_H

#include "engine/arith/events.h"

/* Clears every indicator, and gives the one that was set, or ARITH_OK. If several were, it gives their sum and 100. */
static inline ArithStatus take_event(void) {
    int found = ARITH_OK;
    for (int status = ARITH_OVERFLOW; status <= ARITH_INVALID_ARGUMENT; status++) {
        if (arith_take_indicator((ArithStatus)status)) {
            found += status + (found != ARITH_OK ? 100 : 0);
        }
    }
    return (ArithStatus)found;
}

#endif
