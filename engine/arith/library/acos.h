/* What HEX and BIN define alike, each after its own prelude. */
#ifndef ENGINE_ARITH_LIBRARY_ACOS_H
#define ENGINE_ARITH_LIBRARY_ACOS_H

#include "engine/arith/acos.h"
#include "engine/arith/library/library.h"

#include "engine/arith/inline/acos.h"

#define MACHINE (*(DIGIT_BITS == 4 ? &machine_hex : &machine_bin))
#define pack_result MACHINE.pack

static double double_from_r4(R4 a) {
    Parts parts = parts_r4(a);
    return (double)parts.mantissa * host_power_of_two(parts.scale - 63);
}

static inline Float float_from_r8(R8 a) {
    Parts parts = parts_r8(a);
    return (Float){.significand = magnitude(parts.mantissa),
                   .exponent = (int32_t)parts.scale - 63,
                   .negative = parts.mantissa < 0};
}

static inline bool r4_from_split(Split a, R4 *result) {
    int64_t mantissa = (int64_t)(a.bits >> 8);
    return round_r4(a.negative ? -mantissa : mantissa, a.scale + 7, result);
}

static inline bool r8_from_split(Split a, R8 *result) {
    return round_magnitude_r8(a.bits, a.negative, a.scale, result);
}

R4 general_r4_from_r8(R8 a) {
    R4 result;
    arith_raise(MACHINE.convert(TYPE_R4, &result, TYPE_R8, &a), RETURN_ADDRESS);
    return result;
}

DEFINE_GENERAL_PATHS(R4, r4, C8, c8)
DEFINE_GENERAL_PATHS(R8, r8, C16, c16)
DEFINE_FUNCTIONS
DEFINE_ARITHMETIC(R4, r4, DIGIT_BITS == 4 ? LANES_HEX_SINGLE : LANES_BIN_SINGLE)
DEFINE_ARITHMETIC(R8, r8, DIGIT_BITS == 4 ? LANES_HEX_DOUBLE : LANES_BIN_DOUBLE)

#endif
