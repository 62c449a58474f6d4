#include "engine/arith/events.h"

/* These belong to the process, as they did to the processor: a process runs one program. */
static uint32_t indicators;
static void (*current_watcher)(ArithStatus status, const void *code_address);

bool arith_take_indicator(ArithStatus which) {
    bool set = (indicators >> which & 1) != 0;
    indicators &= ~(UINT32_C(1) << which);
    return set;
}

void arith_watch(void (*watcher)(ArithStatus status, const void *code_address)) {
    current_watcher = watcher;
}

void arith_raise(ArithStatus status, const void *code_address) {
    if (status == ARITH_OK) {
        return;
    }
    indicators |= UINT32_C(1) << status;
    if (current_watcher != NULL) {
        current_watcher(status, code_address);
    }
}
