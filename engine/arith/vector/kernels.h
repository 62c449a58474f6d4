/* The fast paths of inline/acos.h and inline/s360.h without a branch, for every width of vector. Those files give the
 * reasons for the steps. The file that includes this one defines:
 *
 *   LANES, Lanes, Signed        how many 64-bit lanes there are, and vectors of them without and with a sign
 *   TARGET                      the attribute that allows the instructions
 *   shift_left, shift_right, shift_signed      by a count for each lane, which may be 64 or more
 *   leading_zeros               exact if below 52, and otherwise any count above 51
 *   multiply_halves, multiply_signed_halves    of the low 32 bits
 *   larger                      of small signed numbers
 *   lanes_not_zero              a bit for each
 *   load_pairs, store_pairs, load_swapped_32, store_swapped_32, swap_bytes
 */
#ifndef ENGINE_ARITH_VECTOR_KERNELS_H
#define ENGINE_ARITH_VECTOR_KERNELS_H

#include "engine/arith/vector/vector.h"

#include <string.h>

#define LANEWISE static inline __attribute__((always_inline)) TARGET

/* A result that is not to be trusted has bits set in `doubt`. */
typedef struct {
    Lanes bits, scale, doubt;
} Result;

LANEWISE Lanes load_lanes(const char *address) {
    Lanes lanes;
    memcpy(&lanes, address, sizeof lanes);
    return lanes;
}

LANEWISE void store_lanes(char *address, Lanes lanes) {
    memcpy(address, &lanes, sizeof lanes);
}

/* All ones where the top bit is set. */
LANEWISE Lanes signs(Lanes a) {
    return (Lanes)((Signed)a < 0);
}

/* Not zero unless the shift is from 0 to `most`, which is below 64. */
LANEWISE Lanes beyond(Lanes shift, uint64_t most) {
    return (shift | (shift + (63 - most))) >> 6;
}

LANEWISE void multiply_whole(Lanes a, Lanes b, Lanes *high, Lanes *low) {
    Lanes bottom = multiply_halves(a, b);
    Lanes first = multiply_halves(a >> 32, b) + (bottom >> 32);
    Lanes second = multiply_halves(a, b >> 32) + (first & UINT32_MAX);
    *high = multiply_halves(a >> 32, b >> 32) + (first >> 32) + (second >> 32);
    *low = second << 32 | (bottom & UINT32_MAX);
}

/* ---- ACOS. A scale is here that of the exponent plus 128, so that it has no sign. ---- */

typedef struct {
    Lanes mantissa, scale;
} Parts;

#define WORD_SIGN (UINT64_C(1) << 35)

LANEWISE Parts acos_load(const char *address, uint64_t digit_bits, bool is_double) {
    Lanes high;
    Lanes low = {0};
    if (is_double) {
        load_pairs(address, &high, &low);
    } else {
        high = load_lanes(address);
    }
    return (Parts){high << 36 | (low & (2 * WORD_SIGN - 1)), ((high + WORD_SIGN) >> 28) * digit_bits};
}

LANEWISE void acos_store(char *address, Result result, uint64_t digit_bits, bool is_double) {
    Lanes high = (result.scale * ((UINT64_C(1) << 28) / digit_bits) | result.bits >> 36) - WORD_SIGN;
    if (is_double) {
        store_pairs(address, high, ((result.bits & (2 * WORD_SIGN - 1)) ^ WORD_SIGN) - WORD_SIGN);
    } else {
        store_lanes(address, high);
    }
}

/* `odd_bits` is what the scale has over a whole number of digits. A single has no low word. */
LANEWISE Result acos_round(Lanes high, Lanes low, Lanes scale, uint64_t odd_bits, uint64_t digit_bits, bool is_double) {
    odd_bits %= digit_bits;
    Lanes shift = ((leading_zeros(high ^ (high + high)) - odd_bits) & (0 - digit_bits)) + odd_bits;
    Lanes normal = shift_left(high, shift);
    Lanes rounded = normal + WORD_SIGN - (high >> 63);
    if (is_double) {
        Lanes rest = shift_left(low, shift);
        normal |= shift_right(low, 64 - shift);
        rounded = normal + ((rest & (rest - (high >> 63))) >> 63);
    }
    scale -= shift;
    Lanes doubt =
        beyond(shift, is_double ? 47 : 34) | scale / (256 * digit_bits) | (normal ^ rounded) >> (63 - digit_bits);
    Lanes is_zero = (Lanes)((high | low) == 0);
    return (Result){rounded, scale & ~is_zero, doubt & ~is_zero};
}

LANEWISE Lanes shift_sticky(Lanes mantissa, Lanes count) {
    Lanes kept = shift_signed(mantissa, count);
    return kept | (Lanes)(shift_left(kept, count) != mantissa) >> 63;
}

LANEWISE Result acos_sum(Parts a, Parts b, bool subtract, uint64_t digit_bits, bool is_double) {
    Lanes none = {0};
    Lanes scale = larger(a.scale, b.scale) + digit_bits;
    Lanes a_shift = scale - a.scale;
    Lanes b_shift = scale - b.scale;
    if (!is_double) {
        Lanes x = shift_sticky(a.mantissa, a_shift);
        Lanes y = shift_sticky(b.mantissa, b_shift);
        return acos_round(subtract ? x - y : x + y, none, scale, 0, digit_bits, false);
    }
    if (lanes_not_zero((a_shift + b_shift + (3 - digit_bits)) >> 6) != 0) {
        Lanes a_excess = larger(a_shift - 60, none);
        Lanes b_excess = larger(b_shift - 60, none);
        a.mantissa = shift_sticky(a.mantissa, a_excess);
        b.mantissa = shift_sticky(b.mantissa, b_excess);
        a_shift -= a_excess;
        b_shift -= b_excess;
    }
    /* The low words are added one place to the right, so that the carry lands in the top bit. */
    Lanes a_low = shift_left(a.mantissa, 64 - a_shift) >> 1;
    Lanes b_low = shift_left(b.mantissa, 64 - b_shift) >> 1;
    Lanes a_high = shift_signed(a.mantissa, a_shift);
    Lanes b_high = shift_signed(b.mantissa, b_shift);
    Lanes low = subtract ? a_low - b_low : a_low + b_low;
    Lanes high = subtract ? a_high - b_high - (low >> 63) : a_high + b_high + (low >> 63);
    return acos_round(high, low + low, scale, 0, digit_bits, true);
}

LANEWISE Result acos_product(Parts a, Parts b, uint64_t digit_bits, bool is_double) {
    Lanes scale = a.scale + b.scale - 128 * digit_bits + 1;
    Lanes high;
    Lanes low = {0};
    if (is_double) {
        multiply_whole(a.mantissa, b.mantissa, &high, &low);
        high -= (signs(a.mantissa) & b.mantissa) + (signs(b.mantissa) & a.mantissa);
    } else {
        high = multiply_signed_halves(a.mantissa >> 32, b.mantissa >> 32);
    }
    return acos_round(high, low, scale, 1, digit_bits, is_double);
}

LANEWISE Lanes acos_operate(ArithOperation operation, char *result, const char *left, const char *right,
                            uint64_t digit_bits, bool is_double) {
    Parts a = acos_load(left, digit_bits, is_double);
    Parts b = acos_load(right, digit_bits, is_double);
    Result value = operation == ARITH_MULTIPLY ? acos_product(a, b, digit_bits, is_double)
                                               : acos_sum(a, b, operation == ARITH_SUBTRACT, digit_bits, is_double);
    acos_store(result, value, digit_bits, is_double);
    return value.doubt;
}

/* ---- System/360 ---- */

#define SIGN_BIT (UINT64_C(1) << 63)

LANEWISE Lanes s360_scale(Lanes a) {
    return a >> 54 & 0x1FC;
}

LANEWISE Result s360_normalise(Lanes sign, Lanes scale, Lanes fraction, uint64_t spare, Lanes is_zero) {
    Lanes shift = leading_zeros(fraction) & ~UINT64_C(3);
    scale -= shift;
    Lanes bits = (sign & SIGN_BIT) | scale << 54 | shift_left(fraction, shift) >> 8;
    return (Result){.bits = bits & ~is_zero, .doubt = (beyond(shift, spare) | scale >> 9) & ~is_zero};
}

LANEWISE Lanes s360_addend(Lanes a, Lanes scale, bool is_double) {
    Lanes term = shift_right(a << 8, scale - s360_scale(a)) & ~UINT64_C(0) << (is_double ? 0 : 32);
    return (term ^ signs(a)) - signs(a);
}

LANEWISE Result s360_sum(Lanes a, Lanes b, bool is_double) {
    Lanes scale = larger(s360_scale(a), s360_scale(b)) + 4;
    Lanes sum = s360_addend(a, scale, is_double) + s360_addend(b, scale, is_double);
    return s360_normalise(sum, scale, (sum ^ signs(sum)) - signs(sum), 48, (Lanes)(sum == 0));
}

LANEWISE Result s360_product(Lanes a, Lanes b, bool is_double) {
    Lanes high = multiply_halves(a >> 24, b >> 24);
    Lanes low = {0};
    if (is_double) {
        multiply_whole(a << 8, b << 8, &high, &low);
    }
    return s360_normalise(a ^ b, s360_scale(a) + s360_scale(b) - 256, high, 8, (Lanes)((high | low) == 0));
}

LANEWISE Lanes s360_operate(ArithOperation operation, char *result, const char *left, const char *right,
                            bool is_double) {
    Lanes a = is_double ? swap_bytes(load_lanes(left)) : load_swapped_32(left);
    Lanes b = is_double ? swap_bytes(load_lanes(right)) : load_swapped_32(right);
    Result value = operation == ARITH_MULTIPLY ? s360_product(a, b, is_double)
                                               : s360_sum(a, operation == ARITH_SUBTRACT ? b ^ SIGN_BIT : b, is_double);
    if (is_double) {
        store_lanes(result, swap_bytes(value.bits));
    } else {
        store_swapped_32(result, value.bits);
    }
    return value.doubt;
}

/* ---- The set ---- */

#define KERNEL(name, operation, size, operate, ...)                                                                  \
    static TARGET uint64_t name(void *result, const void *left, const void *right, int64_t count) {                  \
        uint64_t missing = 0;                                                                                        \
        for (int64_t i = 0; i < count; i += LANES) {                                                                 \
            int64_t at = i * (size);                                                                                 \
            Lanes doubt = operate(operation, (char *)result + at, (const char *)left + at, (const char *)right + at, \
                                  __VA_ARGS__);                                                                      \
            missing |= lanes_not_zero(doubt) << i;                                                                   \
        }                                                                                                            \
        return missing;                                                                                              \
    }

#define KERNELS(format, ...)                               \
    KERNEL(format##_add, ARITH_ADD, __VA_ARGS__)           \
    KERNEL(format##_subtract, ARITH_SUBTRACT, __VA_ARGS__) \
    KERNEL(format##_multiply, ARITH_MULTIPLY, __VA_ARGS__)

KERNELS(hex_single, 8, acos_operate, 4, false)
KERNELS(hex_double, 16, acos_operate, 4, true)
KERNELS(bin_single, 8, acos_operate, 1, false)
KERNELS(bin_double, 16, acos_operate, 1, true)
KERNELS(s360_single, 4, s360_operate, false)
KERNELS(s360_double, 8, s360_operate, true)

static const LaneSet lane_set = {{
    [LANES_HEX_SINGLE] = {hex_single_add, hex_single_subtract, hex_single_multiply},
    [LANES_HEX_DOUBLE] = {hex_double_add, hex_double_subtract, hex_double_multiply},
    [LANES_BIN_SINGLE] = {bin_single_add, bin_single_subtract, bin_single_multiply},
    [LANES_BIN_DOUBLE] = {bin_double_add, bin_double_subtract, bin_double_multiply},
    [LANES_S360_SINGLE] = {s360_single_add, s360_single_subtract, s360_single_multiply},
    [LANES_S360_DOUBLE] = {s360_double_add, s360_double_subtract, s360_double_multiply},
}};

#endif
