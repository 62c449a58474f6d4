/* The functions that modules for HEX call. */
#define FAMILY hex
#define DIGIT_BITS 4
#include "engine/arith/library/acos.h"

static int compare(Type type, const void *a, const void *b) {
    return exact_compare(MACHINE.unpack(type, a), MACHINE.unpack(type, b));
}

DEFINE_QUADRUPLE
