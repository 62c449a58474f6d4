/* Arithmetic on Floats, apart from any machine.
 *
 * Operands are finite and exact, with at most 124 significant bits. A result is exact, or else cut toward zero to at
 * least 126 bits and marked inexact, so that any machine can round or truncate it as if it had all of it. With
 * longer operands, such as earlier results, a result is only good to about 126 bits of the operands.
 *
 * All of it is inline because a Float is passed in memory, which costs more than most of these operations do. */
#ifndef ENGINE_ARITH_EXACT_H
#define ENGINE_ARITH_EXACT_H

#include "engine/arith/machine.h"

typedef enum {
    ROUND_TO_NEAREST, /* ties go away from zero */
    ROUND_TOWARD_ZERO
} Rounding;

/* A magnitude in a base of 2^digit_bits: fraction / 2^fraction_bits * base^exponent, with a first digit that is not 0.
 */
typedef struct {
    Uint128 fraction;
    int64_t exponent;
} Digits;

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

static inline Uint128 exact_shift_down(Uint128 bits, int64_t count) {
    return count < 128 ? bits >> count : 0;
}

/* The same value with a significand of exactly `length` bits, unless it is zero. */
static inline __attribute__((always_inline)) Float exact_widen(Float a, int32_t length) {
    int32_t shift = length - exact_bit_length(a.significand | 1);
    a.significand = shift >= 0 ? a.significand << shift : a.significand >> -shift;
    a.exponent -= shift;
    return a;
}

/* Both are widened to the same length. */
static inline bool exact_is_smaller(Float a, Float b) {
    return a.exponent != b.exponent ? a.exponent < b.exponent : a.significand < b.significand;
}

/* 127 bits leave room for a carry, and three spare places below. Bits fall off only in a longer shift than that, after
 * which a difference cancels one bit at most. */
static inline __attribute__((always_inline)) Float exact_add(Float a, Float b) {
    if (a.significand == 0 || b.significand == 0) {
        return a.significand == 0 ? b : a;
    }
    a = exact_widen(a, 127);
    b = exact_widen(b, 127);
    bool swap = exact_is_smaller(a, b);
    Float sum = swap ? b : a;
    Float small = swap ? a : b;
    int64_t shift = (int64_t)sum.exponent - small.exponent;
    Uint128 aligned = exact_shift_down(small.significand, shift);
    sum.inexact = shift >= 128 || aligned << shift != small.significand;
    sum.significand += a.negative == b.negative ? aligned : 0 - aligned - sum.inexact;
    return sum;
}

static inline __attribute__((always_inline)) Float exact_multiply(Float a, Float b) {
    if (a.significand == 0 || b.significand == 0) {
        return (Float){0};
    }
    a = exact_widen(a, 128);
    b = exact_widen(b, 128);
    uint64_t a_high = (uint64_t)(a.significand >> 64);
    uint64_t b_high = (uint64_t)(b.significand >> 64);
    Uint128 low = (Uint128)(uint64_t)a.significand * (uint64_t)b.significand;
    Uint128 first = (Uint128)a_high * (uint64_t)b.significand + (uint64_t)(low >> 64);
    Uint128 second = (Uint128)b_high * (uint64_t)a.significand + (uint64_t)first;
    return (Float){.significand = (Uint128)a_high * b_high + (first >> 64) + (second >> 64),
                   .exponent = a.exponent + b.exponent + 128,
                   .negative = a.negative != b.negative,
                   .inexact = ((uint64_t)second | (uint64_t)low) != 0};
}

/* One step of long division in base 2^64 (Knuth's algorithm D): divides *rest * 2^64 by a divisor that is greater than
 * *rest and has its top bit set, and leaves the remainder in *rest. */
static inline uint64_t exact_divide_step(Uint128 *rest, Uint128 divisor) {
    uint64_t high = (uint64_t)(divisor >> 64);
    uint64_t low = (uint64_t)divisor;
    /* NOLINTNEXTLINE(clang-analyzer-core.DivideZero): the top bit is set */
    uint64_t digit = (uint64_t)(*rest >> 64) >= high ? UINT64_MAX : (uint64_t)(*rest / high);
    Uint128 left = *rest - (Uint128)digit * high;
    while (left >> 64 == 0 && (Uint128)digit * low > left << 64) {
        digit--;
        left += high;
    }
    *rest = (left << 64) - (Uint128)digit * low;
    return digit;
}

/* The divisor is not zero. */
static inline Float exact_divide(Float a, Float b) {
    if (a.significand == 0) {
        return a;
    }
    a = exact_widen(a, 127);
    b = exact_widen(b, 128);
    Uint128 rest = a.significand;
    uint64_t high = exact_divide_step(&rest, b.significand);
    uint64_t low = exact_divide_step(&rest, b.significand);
    return (Float){.significand = (Uint128)high << 64 | low,
                   .exponent = a.exponent - b.exponent - 128,
                   .negative = a.negative != b.negative,
                   .inexact = rest != 0};
}

static inline Float exact_operate(ArithOperation operation, Float a, Float b) {
    if (operation == ARITH_ADD || operation == ARITH_SUBTRACT) {
        return exact_add(a, operation == ARITH_ADD ? b : exact_negate(b));
    }
    return operation == ARITH_MULTIPLY ? exact_multiply(a, b) : exact_divide(a, b);
}

/* What is left of `a` after taking out the whole multiples of `b`, which is not zero. It has the sign of `a`. */
static inline Float exact_remainder(Float a, Float b) {
    if (a.significand == 0) {
        return a;
    }
    a = exact_widen(a, 127);
    b = exact_widen(b, 127);
    if (exact_is_smaller(a, b)) {
        return a;
    }
    a.significand -= a.significand >= b.significand ? b.significand : 0;
    for (; a.exponent > b.exponent; a.exponent--) {
        a.significand <<= 1;
        a.significand -= a.significand >= b.significand ? b.significand : 0;
    }
    return a;
}

/* Negative, zero or positive as `a` is less than, equal to or greater than `b`. */
static inline int exact_compare(Float a, Float b) {
    Float difference = exact_add(a, exact_negate(b));
    return difference.significand == 0 ? 0 : difference.negative ? -1 : 1;
}

/* The significand without its last `count` bits. A tie goes the way of anything above it, so `inexact` is no matter. */
static inline Uint128 exact_drop_bits(Uint128 significand, int64_t count, Rounding rounding) {
    if (count <= 0) {
        return significand << -count;
    }
    Uint128 with_half = exact_shift_down(significand, count - 1);
    return (with_half >> 1) + (rounding == ROUND_TO_NEAREST ? with_half & 1 : 0);
}

/* A whole number. */
static inline Float exact_whole(Float a, Rounding rounding) {
    if (a.exponent >= 0) {
        return a;
    }
    return (Float){.significand = exact_drop_bits(a.significand, -(int64_t)a.exponent, rounding),
                   .negative = a.negative};
}

static inline Float exact_from_integer(int64_t value) {
    return (Float){.significand = value < 0 ? 0 - (uint64_t)value : (uint64_t)value, .negative = value < 0};
}

/* The low 64 bits of the whole part, in two's complement. */
static inline int64_t exact_to_integer(Float a) {
    a = exact_whole(a, ROUND_TOWARD_ZERO);
    uint64_t magnitude = a.exponent < 64 ? (uint64_t)a.significand << a.exponent : 0;
    return (int64_t)(a.negative ? 0 - magnitude : magnitude);
}

/* `a` is not zero, and may be inexact. */
static inline Digits exact_digits(Float a, int32_t digit_bits, int32_t fraction_bits, Rounding rounding) {
    int64_t top = (int64_t)a.exponent + exact_bit_length(a.significand);
    Digits digits = {.exponent = (top + digit_bits - 1) >> __builtin_ctz((unsigned)digit_bits)};
    digits.fraction =
        exact_drop_bits(a.significand, digits.exponent * digit_bits - fraction_bits - a.exponent, rounding);
    if (digits.fraction >> fraction_bits != 0) {
        digits.fraction >>= digit_bits;
        digits.exponent++;
    }
    return digits;
}

#endif
