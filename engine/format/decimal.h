/* Correctly rounded conversion between any machine's reals and decimal digits.
 *
 * Each direction first tries one multiplication by a power of ten cut to 128 bits, which also shows whether the cut
 * could have changed the result. Only then, or when there are more digits than a word holds, does it compute exactly.
 */
#ifndef ENGINE_FORMAT_DECIMAL_H
#define ENGINE_FORMAT_DECIMAL_H

#include "engine/format/value.h"

enum {
    DECIMAL_DIGITS = 11700, /* more than any real has, or any point half way between two */
    DECIMAL_SLACK = 64,     /* bytes that may be read after the digits */
    LEAST_POWER = -360,
    GREATEST_POWER = 360,
    GREATEST_EXACT_POWER = 27 /* that lies wholly in `high` */
};

/* 0.ddd * 10^exponent. The first digit is not 0, and those past `count` are. Zero has no digits and the exponent 0. */
typedef struct {
    int32_t count, exponent;
    char digits[DECIMAL_DIGITS + DECIMAL_SLACK];
} Decimal;

/* The magnitude of a finite value, rounded to `count` digits (at least 1), or to `places` after the point (any number).
 * A tie goes to even, or else away from zero. */
void decimal_significant(Float value, int32_t count, bool to_even, Decimal *decimal);
void decimal_fixed(Float value, int32_t places, bool to_even, Decimal *decimal);
/* The fewest digits that read back as the finite value at `address`, and of those the nearest to it. */
void decimal_shortest(const Machine *machine, Type type, const void *address, Decimal *decimal);

/* The value, ready for Machine.pack. `more` says that digits which are not all zeros were left off the end. */
Float decimal_to_float(const Decimal *decimal, bool more);

/* ---- The quick paths, which the fields use inline ---- */

/* (high * 2^64 + low) * 2^exponent, with the top bit set, and never above the true power. */
typedef struct {
    uint64_t high, low;
    int32_t exponent;
} PowerOfTen;

/* A row is worked out when it is first needed; until then it is zero. */
extern PowerOfTen decimal_powers[GREATEST_POWER - LEAST_POWER + 1];
void decimal_make_power(int32_t tens);

ALWAYS_INLINE const PowerOfTen *decimal_power(int32_t tens) {
    const PowerOfTen *power = &decimal_powers[tens - LEAST_POWER];
    if (UNLIKELY(power->high == 0)) {
        decimal_make_power(tens);
    }
    return power;
}

/* The top 128 bits of the product; the true ones are greater by less than 2. */
ALWAYS_INLINE Uint128 decimal_product(uint64_t factor, const PowerOfTen *power) {
    return (Uint128)factor * power->high + ((Uint128)factor * power->low >> 64);
}

/* The exponent of the Decimal of a value whose top bit is worth 2^top_bit is this, or one more. */
ALWAYS_INLINE int32_t decimal_least_exponent(int32_t top_bit) {
    return (int32_t)((int64_t)top_bit * 1292913986 >> 32) + 1;
}

ALWAYS_INLINE bool decimal_has_power(int64_t tens) {
    return LIKELY((uint64_t)(tens - LEAST_POWER) <= GREATEST_POWER - LEAST_POWER);
}

/* Rounds the magnitude of value * 10^tens to a whole number of at most 2^63, or gives false. */
ALWAYS_INLINE bool decimal_quick_fixed(Narrow value, int32_t tens, bool to_even, uint64_t *whole) {
    if (!decimal_has_power(tens)) {
        return false;
    }
    const PowerOfTen *power = decimal_power(tens);
    int32_t shift = -value.exponent - power->exponent - 128;
    Uint128 product = decimal_product(value.significand, power);
    uint64_t high = (uint64_t)(product >> 64);
    const uint64_t half = (uint64_t)1 << 63;
    if (UNLIKELY(shift < 1 || shift > 63)) {
        /* Less than 1, or too great. */
        *whole = shift == 64 && high >= half;
        return value.significand == 0 || shift > 65 || (shift == 65 && high != UINT64_MAX) ||
               (shift == 64 && high - (half - 1) > 1);
    }
    uint64_t fraction = high << (64 - shift) | (uint64_t)product >> shift;
    *whole = high >> shift;
    if (LIKELY(fraction - (half - 2) > 2)) {
        *whole += fraction >> 63;
        return true;
    }
    bool tie = (uint64_t)product << (64 - shift) == 0;
    *whole += fraction == half && !(tie && to_even && *whole % 2 == 0);
    return tens >= 0 && tens <= GREATEST_EXACT_POWER;
}

/* Rounds the magnitude of a value that is not zero to 0.whole * 10^exponent with `count` digits, or gives false. */
ALWAYS_INLINE bool decimal_quick_significant(Narrow value, int32_t count, bool to_even, uint64_t *whole,
                                             int32_t *exponent) {
    int32_t tens = decimal_least_exponent(value.exponent + 63);
    if (UNLIKELY(count >= WORD_DIGITS) || !decimal_has_power(tens)) {
        return false;
    }
    const PowerOfTen *power = decimal_power(tens);
    tens += (value.exponent == power->exponent + 64) & (value.significand >= power->high + (power->low != 0));
    if (UNLIKELY(!decimal_quick_fixed(value, count - tens, to_even, whole))) {
        return false;
    }
    *exponent = tens;
    if (UNLIKELY(*whole == small_powers_of_ten[count])) {
        *whole = small_powers_of_ten[count - 1];
        ++*exponent;
    }
    return true;
}

/* Gives digits * 10^tens with at least one bit more than `precision`, ready for Machine.pack; or false. */
ALWAYS_INLINE bool decimal_quick_to_float(uint64_t digits, int64_t tens, int32_t precision, Float *value) {
    *value = (Float){0};
    if (UNLIKELY(digits == 0 || precision > 64) || !decimal_has_power(tens)) {
        return digits == 0;
    }
    const PowerOfTen *power = decimal_power((int32_t)tens);
    int32_t zeros = __builtin_clzll(digits);
    Uint128 product = decimal_product(digits << zeros, power);
    int32_t cut = 128 - 2 - precision;
    Uint128 rest = product & (((Uint128)1 << cut) - 1);
    if (LIKELY((rest + 2) >> cut == 0)) {
        value->significand = product >> cut;
        value->exponent = power->exponent + 64 - zeros + cut;
        value->inexact = (rest != 0) | ((uint64_t)tens > GREATEST_EXACT_POWER);
        return true;
    }
    /* A carry is in doubt, as it is for every fraction that binary holds exactly, such as 12.5. */
    if (tens >= 0 || tens < -WORD_DIGITS || digits % (small_powers_of_ten[-tens] >> -tens) != 0) {
        return false;
    }
    value->significand = digits / (small_powers_of_ten[-tens] >> -tens);
    value->exponent = (int32_t)tens;
    return true;
}

#endif
