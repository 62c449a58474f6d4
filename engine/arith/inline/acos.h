/* The numbers of ACOS-6, whose formats engine/arith/acos.h describes. A prelude defines FAMILY and DIGIT_BITS, which is
 * 4 for HEX and 1 for BIN. */
#ifndef ENGINE_ARITH_INLINE_ACOS_H
#define ENGINE_ARITH_INLINE_ACOS_H

#include "engine/arith/inline/period.h"

typedef int64_t I4, L4, R4;
typedef struct {
    int64_t high, low;
} R8;

#define STORED_R4(...) ((R4)EIGHT_BYTES(__VA_ARGS__))
#define STORED_R8(...) ((R8){SIXTEEN_BYTES(__VA_ARGS__)})

enum { BITS_i4 = 36 };

PRIMITIVE I4 wrap_i4(uint64_t bits) {
    return (int64_t)(bits << 28) >> 28;
}

#define get_i4(stored) ((I4)(stored))
#define put_i4(value) ((I4)(value))
#define get_l4(stored) ((L4)(stored))
#define put_l4(value) ((L4)(value))

INTEGER_OPERATIONS(I4, i4, uint64_t)

/* ---- Taking reals apart and putting them together ---- */

#define ZERO_WORD (-(INT64_C(1) << 35))
/* The least positive mantissa that is normalised, 1/base. Its negative is not. */
#define LEAST_MANTISSA (INT64_C(1) << (63 - DIGIT_BITS))

/* mantissa / 2^63 * 2^scale. */
typedef struct {
    int64_t mantissa, scale;
} Parts;

PRIMITIVE Parts parts_r4(R4 a) {
    return (Parts){(int64_t)((uint64_t)a << 36), (a >> 28) * DIGIT_BITS};
}

PRIMITIVE Parts parts_r8(R8 a) {
    Parts parts = parts_r4(a.high);
    parts.mantissa |= a.low & ((INT64_C(1) << 36) - 1);
    return parts;
}

PRIMITIVE R4 join_r4(int64_t exponent, uint64_t mantissa) {
    return (int64_t)((uint64_t)exponent << 28 | mantissa >> 36);
}

PRIMITIVE R8 join_r8(int64_t exponent, uint64_t mantissa) {
    return (R8){join_r4(exponent, mantissa), wrap_i4(mantissa)};
}

/* The left shift that normalises a mantissa, and leaves its scale a whole number of digits. It may be negative. */
PRIMITIVE int64_t normal_shift(int64_t mantissa, int64_t scale) {
    int64_t sign_copies = __builtin_clzll(((uint64_t)mantissa ^ (uint64_t)mantissa << 1) | 1);
    int64_t odd_bits = scale & (DIGIT_BITS - 1);
    return ((sign_copies - odd_bits) & -DIGIT_BITS) + odd_bits;
}

PRIMITIVE int64_t exponent_of(int64_t scale) {
    return scale >> __builtin_ctz(DIGIT_BITS);
}

PRIMITIVE int out_of_range(int64_t exponent) {
    return (uint64_t)(exponent + 128) > 255;
}

/* Rounding can leave a mantissa unnormalised only by a carry into its first digit. */
PRIMITIVE int first_digit_differs(uint64_t mantissa, uint64_t rounded) {
    return (mantissa ^ rounded) >= LEAST_MANTISSA;
}

/* Normalises and rounds. It declines to shift so far that the lowest bit, which may stand for others that were lost,
 * would decide the rounding by itself. In two's complement a negative tie goes away from zero by not carrying. */
PRIMITIVE int round_r4(int64_t mantissa, int64_t scale, R4 *result) {
    int64_t shift = normal_shift(mantissa, scale);
    int64_t exponent = exponent_of(scale - shift);
    if (RARELY((uint64_t)shift > 34 || out_of_range(exponent))) {
        *result = ZERO_WORD;
        return mantissa == 0;
    }
    uint64_t normal = (uint64_t)mantissa << shift;
    uint64_t rounded = normal + (UINT64_C(1) << 35) - (normal >> 63);
    if (RARELY(first_digit_differs(normal, rounded))) {
        return 0;
    }
    *result = join_r4(exponent, rounded);
    return 1;
}

/* The same for a mantissa of 128 bits, whose bit 4 may stand for lost ones. */
PRIMITIVE int round_r8(int64_t high, uint64_t low, int64_t scale, R8 *result) {
    int64_t shift = normal_shift(high, scale);
    int64_t exponent = exponent_of(scale - shift);
    if (RARELY((uint64_t)shift > 58 || out_of_range(exponent))) {
        *result = (R8){ZERO_WORD, 0};
        return high == 0 && low == 0;
    }
    uint64_t normal = (uint64_t)high << shift | low >> 1 >> (~shift & 63);
    uint64_t rounded = normal + (low << shift > INT64_MAX + ((uint64_t)high >> 63));
    if (RARELY(first_digit_differs(normal, rounded))) {
        return 0;
    }
    *result = join_r8(exponent, rounded);
    return 1;
}

/* The same for bits / 2^64 * 2^scale, with a sign. */
PRIMITIVE int round_magnitude_r8(uint64_t bits, int negative, int64_t scale, R8 *result) {
    UnsignedPair sign = (UnsignedPair)(SignedPair)-negative;
    UnsignedPair mantissa = ((UnsignedPair)bits << 56 ^ sign) - sign;
    return round_r8((int64_t)(mantissa >> 64), (uint64_t)mantissa, scale + 7, result);
}

/* Shifts right, and sets the lowest bit if any were lost. */
PRIMITIVE int64_t shift_sticky(int64_t mantissa, int64_t count) {
    if (count > 63) {
        return mantissa >> 63 | (mantissa != 0);
    }
    return mantissa >> count | ((uint64_t)mantissa << 1 << (63 - count) != 0);
}

/* ---- Arithmetic ---- */

/* A sum has a scale one digit above its greater term's, to make room for a carry. */
PRIMITIVE int sum_r4(Parts a, Parts b, int subtract, R4 *result) {
    int64_t scale = greater(a.scale, b.scale) + DIGIT_BITS;
    int64_t a_shift = scale - a.scale;
    int64_t b_shift = scale - b.scale;
    if (RARELY(a_shift + b_shift > 36 + DIGIT_BITS)) {
        a.mantissa = shift_sticky(a.mantissa, a_shift);
        b.mantissa = shift_sticky(b.mantissa, b_shift);
    } else {
        a.mantissa >>= a_shift;
        b.mantissa >>= b_shift;
    }
    return round_r4(
        (int64_t)(subtract ? (uint64_t)a.mantissa - (uint64_t)b.mantissa : (uint64_t)a.mantissa + (uint64_t)b.mantissa),
        scale, result);
}

PRIMITIVE int sum_r8(Parts a, Parts b, int subtract, R8 *result) {
    int64_t scale = greater(a.scale, b.scale) + DIGIT_BITS;
    int64_t a_shift = scale - a.scale;
    int64_t b_shift = scale - b.scale;
    if (RARELY(a_shift + b_shift > 60 + DIGIT_BITS)) {
        if (a_shift > 60) {
            a.mantissa = shift_sticky(a.mantissa, a_shift - 60);
            a_shift = 60;
        } else {
            b.mantissa = shift_sticky(b.mantissa, b_shift - 60);
            b_shift = 60;
        }
    }
    uint64_t a_low = (uint64_t)a.mantissa << (-a_shift & 63);
    uint64_t b_low = (uint64_t)b.mantissa << (-b_shift & 63);
    uint64_t a_high = (uint64_t)(a.mantissa >> a_shift);
    uint64_t b_high = (uint64_t)(b.mantissa >> b_shift);
    uint64_t low = subtract ? a_low - b_low : a_low + b_low;
    uint64_t high = subtract ? a_high - b_high - (a_low < b_low) : a_high + b_high + (low < a_low);
    return round_r8((int64_t)high, low, scale, result);
}

PRIMITIVE int fast_add_r4(R4 a, R4 b, R4 *result) {
    return sum_r4(parts_r4(a), parts_r4(b), 0, result);
}

PRIMITIVE int fast_sub_r4(R4 a, R4 b, R4 *result) {
    return sum_r4(parts_r4(a), parts_r4(b), 1, result);
}

PRIMITIVE int fast_add_r8(R8 a, R8 b, R8 *result) {
    return sum_r8(parts_r8(a), parts_r8(b), 0, result);
}

PRIMITIVE int fast_sub_r8(R8 a, R8 b, R8 *result) {
    return sum_r8(parts_r8(a), parts_r8(b), 1, result);
}

PRIMITIVE int fast_mul_r4(R4 left, R4 right, R4 *result) {
    Parts a = parts_r4(left);
    Parts b = parts_r4(right);
    return round_r4((a.mantissa >> 36) * (b.mantissa >> 36), a.scale + b.scale + 9, result);
}

PRIMITIVE int fast_mul_r8(R8 left, R8 right, R8 *result) {
    Parts a = parts_r8(left);
    Parts b = parts_r8(right);
    SignedPair product = (SignedPair)a.mantissa * b.mantissa;
    return round_r8((int64_t)(product >> 64), (uint64_t)product, a.scale + b.scale + 1, result);
}

/* A quotient cut toward zero rounds as the whole one does, because ties go the way of what lies above them. */
PRIMITIVE int fast_div_r4(R4 left, R4 right, R4 *result) {
    Parts a = parts_r4(left);
    Parts b = parts_r4(right);
    return !RARELY(b.mantissa == 0) && round_r4((a.mantissa >> 1) / (b.mantissa >> 36), a.scale - b.scale + 28, result);
}

PRIMITIVE uint64_t magnitude(int64_t mantissa) {
    return mantissa < 0 ? 0 - (uint64_t)mantissa : (uint64_t)mantissa;
}

PRIMITIVE int fast_div_r8(R8 left, R8 right, R8 *result) {
    Parts a = parts_r8(left);
    Parts b = parts_r8(right);
    if (RARELY(a.mantissa == 0 || b.mantissa == 0)) {
        *result = (R8){ZERO_WORD, 0};
        return b.mantissa != 0;
    }
    int64_t a_zeros = __builtin_clzll(magnitude(a.mantissa));
    int64_t b_zeros = __builtin_clzll(magnitude(b.mantissa));
    uint64_t dividend = magnitude(a.mantissa) << a_zeros;
    uint64_t divisor = magnitude(b.mantissa) << b_zeros;
    /* The last bit of a dividend so shifted is 0, so halving loses nothing, and the quotient has all of 64 bits. */
    int64_t halved = dividend >= divisor;
    return round_magnitude_r8(divide_pair(dividend >> halved, 0, divisor), (a.mantissa ^ b.mantissa) < 0,
                              a.scale - a_zeros - b.scale + b_zeros + halved, result);
}

GENERAL_PATHS(R4, r4, __attribute__((cold)))
GENERAL_PATHS(R8, r8, __attribute__((cold)))
ARITHMETIC_OPERATIONS(R4, r4)
ARITHMETIC_OPERATIONS(R8, r8)

/* ---- Signs and comparisons ---- */

/* Only a power of the base changes its exponent with its sign, and at the ends of the range that is an event. */
#define SIGN_OPERATIONS(T, t, zero)                                                                     \
    PRIMITIVE int fast_neg_##t(T a, T *result) { /* NOLINT(bugprone-macro-parentheses): a declarator */ \
        Parts parts = parts_##t(a);                                                                     \
        int64_t exponent = exponent_of(parts.scale);                                                    \
        if (RARELY(parts.mantissa == INT64_MIN || parts.mantissa == LEAST_MANTISSA)) {                  \
            exponent += parts.mantissa < 0 ? 1 : -1;                                                    \
            *result = join_##t(exponent, (uint64_t)(parts.mantissa ^ INT64_MIN ^ LEAST_MANTISSA));      \
            return !out_of_range(exponent);                                                             \
        }                                                                                               \
        *result = join_##t(exponent, 0 - (uint64_t)parts.mantissa);                                     \
        return 1;                                                                                       \
    }                                                                                                   \
    PRIMITIVE T neg_##t(T a) {                                                                          \
        T result;                                                                                       \
        return RARELY(!fast_neg_##t(a, &result)) ? operate_##t(ARITH_SUBTRACT, zero, a, 0) : result;    \
    }                                                                                                   \
    PRIMITIVE T abs_##t(T a) {                                                                          \
        Parts parts = parts_##t(a);                                                                     \
        T result = join_##t(exponent_of(parts.scale), magnitude(parts.mantissa));                       \
        return RARELY(parts.mantissa == INT64_MIN && !fast_neg_##t(a, &result))                         \
                   ? operate_##t(ARITH_SUBTRACT, zero, a, 0)                                            \
                   : result;                                                                            \
    }

SIGN_OPERATIONS(R4, r4, ZERO_WORD)
SIGN_OPERATIONS(R8, r8, ((R8){ZERO_WORD, 0}))

#define SIGNED_PART(T, t)                                       \
    PRIMITIVE int64_t signed_part_##t(T a) {                    \
        return parts_##t(a).mantissa;                           \
    }                                                           \
    PRIMITIVE int is_constant_zero_##t(T a) {                   \
        int64_t mantissa = signed_part_##t(a);                  \
        return __builtin_constant_p(mantissa) && mantissa == 0; \
    }

SIGNED_PART(R4, r4)
SIGNED_PART(R8, r8)

/* A shift of 36 loses no bit, and is enough to put a single below any other that is not zero. */
PRIMITIVE Comparable comparable_r4(R4 left, R4 right) {
    Parts a = parts_r4(left);
    Parts b = parts_r4(right);
    if (is_constant_zero_r4(left) || is_constant_zero_r4(right)) {
        return (Comparable){a.mantissa, b.mantissa};
    }
    int64_t scale = greater(a.scale, b.scale);
    return (Comparable){a.mantissa >> lesser(scale - a.scale, 36), b.mantissa >> lesser(scale - b.scale, 36)};
}

PRIMITIVE int loses_bits(int64_t mantissa, int64_t count) {
    return (count > 63 ? (uint64_t)mantissa : (uint64_t)mantissa << 1 << (63 - count)) != 0;
}

PRIMITIVE Comparable comparable_r8(R8 left, R8 right) {
    Parts a = parts_r8(left);
    Parts b = parts_r8(right);
    if (is_constant_zero_r8(left) || is_constant_zero_r8(right)) {
        return (Comparable){a.mantissa, b.mantissa};
    }
    int64_t scale = greater(a.scale, b.scale);
    Comparable pair = {a.mantissa >> lesser(scale - a.scale, 63), b.mantissa >> lesser(scale - b.scale, 63)};
    if (RARELY(pair.left == pair.right)) {
        return (Comparable){loses_bits(a.mantissa, scale - a.scale), loses_bits(b.mantissa, scale - b.scale)};
    }
    return pair;
}

COMPARISONS(R4, r4)
COMPARISONS(R8, r8)

/* ---- Conversions ---- */

PRIMITIVE R8 r8_from_r4(R4 a) {
    return (R8){a, 0};
}

LINKED(R4, general_r4_from_r8, (R8 a)) __attribute__((cold));

PRIMITIVE R4 r4_from_r8(R8 a) {
    Parts parts = parts_r8(a);
    R4 result;
    return RARELY(!round_r4(parts.mantissa, parts.scale, &result)) ? general_r4_from_r8(a) : result;
}

/* An integer has no lost bits, so it is shifted here further than round_r4 would go. */
PRIMITIVE R4 r4_from_int(int64_t a) {
    int64_t shift = greater(normal_shift(a, 63), 0);
    R4 result;
    return RARELY(!round_r4((int64_t)((uint64_t)a << shift), 63 - shift, &result)) ? general_r4_from_int(a) : result;
}

PRIMITIVE R8 r8_from_int(int64_t a) {
    int64_t shift = normal_shift(a, 63);
    if (RARELY(shift < 0)) {
        return general_r8_from_int(a);
    }
    return join_r8(a != 0 ? exponent_of(63 - shift) : -128, (uint64_t)a << shift);
}

#define INTEGER_CONVERSION(T, t)                                                                          \
    PRIMITIVE int64_t int_from_##t(T a) {                                                                 \
        Parts parts = parts_##t(a);                                                                       \
        if (RARELY(parts.scale > 62)) {                                                                   \
            return general_int_from_##t(a);                                                               \
        }                                                                                                 \
        int64_t whole = parts.scale < 0 ? 0 : (int64_t)(magnitude(parts.mantissa) >> (63 - parts.scale)); \
        return parts.mantissa < 0 ? -whole : whole;                                                       \
    }

INTEGER_CONVERSION(R4, r4)
INTEGER_CONVERSION(R8, r8)

PERIOD_REAL(R4, r4, C8, c8)
PERIOD_REAL(R8, r8, C16, c16)

#if DIGIT_BITS == 4
typedef struct {
    int64_t words[4];
} R16;

#define STORED_R16(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, ...) \
    ((R16){{SIXTEEN_BYTES(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p), SIXTEEN_BYTES(__VA_ARGS__)}})

QUADRUPLE_OPERATIONS

PRIMITIVE R16 neg_r16(R16 a) {
    return sub_r16((R16){{ZERO_WORD}}, a);
}

PRIMITIVE R16 abs_r16(R16 a) {
    return parts_r4(a.words[0]).mantissa < 0 ? neg_r16(a) : a;
}

PERIOD_REAL(R16, r16, C32, c32)
#endif

#endif
