#include "engine/arith/machine.h"

#include "engine/arith/acos.h"
#include "engine/arith/native.h"
#include "engine/arith/s360.h"
#include "fileio/base/memory.h"

#include <string.h>

static const Machine *const machines[] = {&machine_native,  &machine_native_i8, &machine_hex,
                                          &machine_hex_bcd, &machine_bin,       &machine_bin_bcd,
                                          &machine_hfp,     &machine_hfp_jis,   &machine_ros};

const Machine *machine_find(const char *name) {
    for (size_t i = 0; i < COUNT_OF(machines); i++) {
        if (strcmp(machines[i]->name, name) == 0) {
            return machines[i];
        }
    }
    return NULL;
}
