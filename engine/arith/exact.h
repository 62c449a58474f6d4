/* Arithmetic on Floats, apart from any machine.
 *
 * Operands are finite and exact, with at most 124 significant bits. A result is exact, or else cut toward zero to at
 * least 126 bits and marked inexact, so that any machine can round or truncate it as if it had all of it. With
 * longer operands, such as earlier results, a result is only good to about 126 bits of the operands. */
#ifndef ENGINE_ARITH_EXACT_H
#define ENGINE_ARITH_EXACT_H

#include "engine/arith/machine.h"

Float exact_add(Float a, Float b);
Float exact_multiply(Float a, Float b);
/* The divisor is not zero. */
Float exact_divide(Float a, Float b);
Float exact_operate(ArithOperation operation, Float a, Float b);
/* What is left of `a` after taking out the whole multiples of `b`, which is not zero. It has the sign of `a`. */
Float exact_remainder(Float a, Float b);
/* Negative, zero or positive as `a` is less than, equal to or greater than `b`. */
int exact_compare(Float a, Float b);

typedef enum {
    ROUND_TO_NEAREST, /* ties go away from zero */
    ROUND_TOWARD_ZERO
} Rounding;

/* A whole number. */
Float exact_whole(Float a, Rounding rounding);
Float exact_from_integer(int64_t value);
/* The low 64 bits of the whole part, in two's complement. */
int64_t exact_to_integer(Float a);

/* A magnitude in a base of 2^digit_bits: fraction / 2^fraction_bits * base^exponent, with a first digit that is not 0.
 */
typedef struct {
    Uint128 fraction;
    int64_t exponent;
} Digits;

/* `a` is not zero, and may be inexact. */
Digits exact_digits(Float a, int32_t digit_bits, int32_t fraction_bits, Rounding rounding);

static inline Float exact_negate(Float a) {
    a.negative = !a.negative;
    return a;
}

static inline Float exact_magnitude(Float a) {
    a.negative = false;
    return a;
}

static inline Float exact_scale(Float a, int32_t power_of_two) {
    a.exponent += power_of_two;
    return a;
}

static inline int32_t exact_bit_length(Uint128 bits) {
    uint64_t high = (uint64_t)(bits >> 64);
    return high != 0 ? 128 - __builtin_clzll(high) : bits != 0 ? 64 - __builtin_clzll((uint64_t)bits) : 0;
}

/* The least n for which the magnitude is below 2^n, or INT32_MIN for zero. */
static inline int32_t exact_order(Float a) {
    return a.significand != 0 ? a.exponent + exact_bit_length(a.significand) : INT32_MIN;
}

#endif
