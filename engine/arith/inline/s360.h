/* The numbers of HFP and ROS, whose formats engine/arith/s360.h describes. */
#ifndef ENGINE_ARITH_INLINE_S360_H
#define ENGINE_ARITH_INLINE_S360_H

#define FAMILY s360
#include "engine/arith/inline/period.h"

/* NOALC and EQUIVALENCE may put a value on any byte. */
#define ON_ANY_BYTE __attribute__((aligned(1)))
typedef int8_t L1;
typedef int16_t ON_ANY_BYTE I2, L2;
typedef int32_t ON_ANY_BYTE I4, L4;
typedef uint32_t ON_ANY_BYTE R4;
typedef uint64_t ON_ANY_BYTE R8;
typedef struct {
    R8 high, low;
} R16;

#define STORED_R4(...) FOUR_BYTES(__VA_ARGS__)
#define STORED_R8(...) EIGHT_BYTES(__VA_ARGS__)
#define STORED_R16(...) ((R16){SIXTEEN_BYTES(__VA_ARGS__)})

enum { BITS_i2 = 16, BITS_i4 = 32 };
#define wrap_i2(value) ((I2)(value))
#define wrap_i4(value) ((I4)(value))

#define get_i2(stored) ((I2)__builtin_bswap16((uint16_t)(stored)))
#define get_i4(stored) ((I4)__builtin_bswap32((uint32_t)(stored)))
#define get_l1(stored) ((L1)(stored))
#define get_l2 get_i2
#define get_l4 get_i4
#define put_i2 get_i2
#define put_i4 get_i4
#define put_l1 get_l1
#define put_l2 get_l2
#define put_l4 get_l4

INTEGER_OPERATIONS(I2, i2, uint32_t)
INTEGER_OPERATIONS(I4, i4, uint32_t)

/* ---- Singles and doubles, both worked on as long numbers in the host's byte order ---- */

#define SIGN_BIT (UINT64_C(1) << 63)
enum { PRECISION_r4 = 24, PRECISION_r8 = 56 };

PRIMITIVE uint64_t long_from_r4(R4 a) {
    return (uint64_t)__builtin_bswap32(a) << 32;
}

PRIMITIVE uint64_t long_from_r8(R8 a) {
    return __builtin_bswap64(a);
}

PRIMITIVE R4 r4_from_long(uint64_t a) {
    return __builtin_bswap32((uint32_t)(a >> 32));
}

PRIMITIVE R8 r8_from_long(uint64_t a) {
    return __builtin_bswap64(a);
}

/* Four times the characteristic, which makes it a count of bits. */
PRIMITIVE int64_t scale_of(uint64_t a) {
    return (int64_t)(a >> 54 & 0x1FC);
}

/* Normalises and truncates a fraction of 64 bits. It declines to shift by more than `spare` bits, unless the result is
 * known to be `zero`. */
PRIMITIVE int normalise(uint64_t sign, int64_t scale, uint64_t fraction, int64_t spare, int zero, uint64_t *result) {
    if (!RARELY(fraction >> (60 - spare) == 0)) {
        uint64_t shift = (uint64_t)__builtin_clzll(fraction) & 60;
        if (!RARELY((uint64_t)scale - shift > 0x1FC)) {
            *result = (sign & SIGN_BIT) | ((uint64_t)scale - shift) << 54 | fraction << shift >> 8;
            return 1;
        }
    }
    *result = 0;
    return zero;
}

/* A fraction as the adder sees it: below a digit for the carry, shifted right, and cut after one guard digit. */
PRIMITIVE uint64_t addend(uint64_t a, int64_t shift, int precision) {
    return (a << 8 >> 4 >> lesser(shift, 60)) & ~UINT64_C(0) << (56 - precision);
}

/* The difference is negative only if the term with the greater characteristic is unnormalised. */
PRIMITIVE int long_add(uint64_t a, uint64_t b, int precision, uint64_t *result) {
    uint64_t exchange = (a ^ b) & (0 - (uint64_t)(a << 1 < b << 1));
    uint64_t large = a ^ exchange;
    uint64_t small = b ^ exchange;
    uint64_t opposite = (uint64_t)((int64_t)(a ^ b) >> 63);
    uint64_t term = addend(small, scale_of(large) - scale_of(small), precision);
    uint64_t sum = addend(large, 0, precision) + ((term ^ opposite) - opposite);
    if (RARELY((int64_t)sum < 0)) {
        return normalise(small, scale_of(large) + 4, 0 - sum, 60, 0, result);
    }
    return normalise(large, scale_of(large) + 4, sum, 60, sum == 0, result);
}

PRIMITIVE int long_sub(uint64_t a, uint64_t b, int precision, uint64_t *result) {
    return long_add(a, b ^ SIGN_BIT, precision, result);
}

PRIMITIVE int long_mul(uint64_t a, uint64_t b, int precision, uint64_t *result) {
    uint64_t product = precision == PRECISION_r4 ? (a << 8 >> 32) * (b << 8 >> 32)
                                                 : (uint64_t)((UnsignedPair)(a << 8) * (b << 8) >> 64);
    return normalise(a ^ b, scale_of(a) + scale_of(b) - 256, product, 8, a << 8 == 0 || b << 8 == 0, result);
}

PRIMITIVE int long_div(uint64_t a, uint64_t b, int precision, uint64_t *result) {
    if (RARELY(b << 8 >> 60 == 0)) {
        return 0;
    }
    int64_t scale = scale_of(a) - scale_of(b) + 260;
    if (precision == PRECISION_r4) {
        return normalise(a ^ b, scale, (a << 8) / (b << 8 >> 40) << 20, 20, a << 8 == 0, result);
    }
    return normalise(a ^ b, scale, divide_pair(a << 8 >> 4, 0, b << 8), 8, a << 8 == 0, result);
}

PRIMITIVE int64_t with_sign(uint64_t sign, uint64_t magnitude) {
    int64_t negative = (int64_t)sign >> 63;
    return ((int64_t)magnitude ^ negative) - negative;
}

/* The machine compares by subtracting, guard digit and all. */
PRIMITIVE Comparable long_comparable(uint64_t a, uint64_t b, int precision) {
    int64_t scale = greater(scale_of(a), scale_of(b));
    return (Comparable){with_sign(a, addend(a, scale - scale_of(a), precision)),
                        with_sign(b, addend(b, scale - scale_of(b), precision))};
}

/* No integer is out of range, so this never declines. */
PRIMITIVE uint64_t long_from_int(int64_t a) {
    uint64_t result;
    normalise((uint64_t)a, 256 + 64, a < 0 ? 0 - (uint64_t)a : (uint64_t)a, 60, a == 0, &result);
    return result;
}

#define FAST_PATH(name, T, t)                                                                                     \
    PRIMITIVE int fast_##name##_##t(T a, T b, T *result) { /* NOLINT(bugprone-macro-parentheses): a declarator */ \
        uint64_t bits = 0;                                                                                        \
        int taken = long_##name(long_from_##t(a), long_from_##t(b), PRECISION_##t, &bits);                        \
        *result = t##_from_long(bits);                                                                            \
        return taken;                                                                                             \
    }

/* The sign is the top bit of the first byte in storage. */
#define S360_REAL(T, t)                                                                                            \
    GENERAL_PATHS(T, t, __attribute__((cold)))                                                                     \
    FAST_PATH(add, T, t)                                                                                           \
    FAST_PATH(sub, T, t)                                                                                           \
    FAST_PATH(mul, T, t)                                                                                           \
    FAST_PATH(div, T, t)                                                                                           \
    ARITHMETIC_OPERATIONS(T, t)                                                                                    \
    PRIMITIVE T neg_##t(T a) {                                                                                     \
        return a ^ 0x80;                                                                                           \
    }                                                                                                              \
    PRIMITIVE int fast_neg_##t(T a, T *result) { /* NOLINT(bugprone-macro-parentheses): a declarator */            \
        *result = neg_##t(a);                                                                                      \
        return 1;                                                                                                  \
    }                                                                                                              \
    PRIMITIVE T abs_##t(T a) {                                                                                     \
        return a & ~(T)0x80;                                                                                       \
    }                                                                                                              \
    PRIMITIVE Comparable comparable_##t(T a, T b) {                                                                \
        return long_comparable(long_from_##t(a), long_from_##t(b), PRECISION_##t);                                 \
    }                                                                                                              \
    PRIMITIVE int64_t signed_part_##t(T a) {                                                                       \
        return with_sign(long_from_##t(a), long_from_##t(a) << 8 >> 8);                                            \
    }                                                                                                              \
    PRIMITIVE int is_constant_zero_##t(T a) {                                                                      \
        return __builtin_constant_p(a) && a == 0;                                                                  \
    }                                                                                                              \
    COMPARISONS(T, t)                                                                                              \
    PRIMITIVE T t##_from_int(int64_t a) {                                                                          \
        return t##_from_long(long_from_int(a));                                                                    \
    }                                                                                                              \
    PRIMITIVE int64_t int_from_##t(T a) {                                                                          \
        uint64_t bits = long_from_##t(a);                                                                          \
        int64_t shift = 256 + 56 - scale_of(bits);                                                                 \
        return RARELY(shift < 0) ? general_int_from_##t(a) : with_sign(bits, bits << 8 >> 8 >> lesser(shift, 56)); \
    }

S360_REAL(R4, r4)
S360_REAL(R8, r8)

PRIMITIVE R8 r8_from_r4(R4 a) {
    return a;
}

PRIMITIVE R4 r4_from_r8(R8 a) {
    return (R4)a;
}

QUADRUPLE_OPERATIONS

PRIMITIVE R16 neg_r16(R16 a) {
    return (R16){neg_r8(a.high), neg_r8(a.low)};
}

PRIMITIVE R16 abs_r16(R16 a) {
    return (R16){abs_r8(a.high), abs_r8(a.low)};
}

PERIOD_REAL(R4, r4, C8, c8)
PERIOD_REAL(R8, r8, C16, c16)
PERIOD_REAL(R16, r16, C32, c32)

#endif
