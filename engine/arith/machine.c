#include "engine/arith/machine.h"

#include "engine/arith/native.h"
#include "fileio/base/memory.h"

#include <string.h>

static const Machine *const machines[] = {&machine_native, &machine_native_i8};

const Machine *machine_find(const char *name) {
    for (size_t i = 0; i < COUNT_OF(machines); i++) {
        if (strcmp(machines[i]->name, name) == 0) {
            return machines[i];
        }
    }
    return NULL;
}
