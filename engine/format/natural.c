#include "engine/format/natural.h"

#include <assert.h>
#include <string.h>

enum { FIVES_IN_A_LIMB = 27 };

static void trim(Natural *number) {
    while (number->count > 0 && number->limbs[number->count - 1] == 0) {
        number->count--;
    }
}

void natural_set(Natural *number, Uint128 value) {
    number->limbs[0] = (uint64_t)value;
    number->limbs[1] = (uint64_t)(value >> 64);
    number->count = 2;
    trim(number);
}

int32_t natural_bit_length(const Natural *number) {
    return number->count == 0 ? 0 : (int32_t)number->count * 64 - __builtin_clzll(number->limbs[number->count - 1]);
}

void natural_multiply_add(Natural *number, uint64_t factor, uint64_t addend) {
    uint64_t carry = addend;
    for (size_t i = 0; i < number->count; i++) {
        Uint128 product = (Uint128)number->limbs[i] * factor + carry;
        number->limbs[i] = (uint64_t)product;
        carry = (uint64_t)(product >> 64);
    }
    if (carry != 0) {
        assert(number->count < NATURAL_LIMBS);
        number->limbs[number->count++] = carry;
    }
}

uint64_t natural_divide(Natural *number, uint64_t divisor) {
    uint64_t remainder = 0;
    for (size_t i = number->count; i-- > 0;) {
        uint64_t quotient = (uint64_t)(((Uint128)remainder << 64 | number->limbs[i]) / divisor);
        remainder = number->limbs[i] - quotient * divisor;
        number->limbs[i] = quotient;
    }
    trim(number);
    return remainder;
}

static void shift_left(Natural *number, uint32_t bits) {
    size_t limbs = bits / 64;
    natural_multiply_add(number, (uint64_t)1 << bits % 64, 0);
    assert(number->count + limbs <= NATURAL_LIMBS);
    memmove(number->limbs + limbs, number->limbs, number->count * sizeof(uint64_t));
    memset(number->limbs, 0, limbs * sizeof(uint64_t));
    number->count += limbs;
    trim(number);
}

static bool shift_right(Natural *number, uint32_t bits) {
    size_t limbs = bits / 64;
    if (limbs >= number->count) {
        bool lost = number->count > 0;
        number->count = 0;
        return lost;
    }
    uint64_t lost = number->limbs[limbs] & (((uint64_t)1 << bits % 64) - 1);
    for (size_t i = 0; i < limbs; i++) {
        lost |= number->limbs[i];
    }
    for (size_t i = limbs; i < number->count; i++) {
        Uint128 above = i + 1 < number->count ? number->limbs[i + 1] : 0;
        number->limbs[i - limbs] = (uint64_t)((above << 64 | number->limbs[i]) >> bits % 64);
    }
    number->count -= limbs;
    trim(number);
    return lost != 0;
}

/* 5^count, or the greatest power that fits a limb. */
static uint64_t some_fives(int32_t count) {
    uint64_t power = 1;
    for (int32_t i = 0; i < count && i < FIVES_IN_A_LIMB; i++) {
        power *= 5;
    }
    return power;
}

/* Whole parts can be taken step by step, provided that all the multiplying comes first. */
bool natural_scale(Natural *number, int32_t twos, int32_t fives) {
    bool fraction = false;
    for (int32_t left = fives; left > 0; left -= FIVES_IN_A_LIMB) {
        natural_multiply_add(number, some_fives(left), 0);
    }
    if (twos > 0) {
        shift_left(number, (uint32_t)twos);
    } else {
        fraction = shift_right(number, (uint32_t)-twos);
    }
    for (int32_t left = -fives; left > 0 && number->count > 0; left -= FIVES_IN_A_LIMB) {
        fraction |= natural_divide(number, some_fives(left)) != 0;
    }
    return fraction;
}

Float natural_to_float(Natural *number, int32_t tens) {
    /* log2(5) is 2.32193, and the spare bits cover the error of the estimate. */
    int32_t twos = 128 + 8 - natural_bit_length(number) - (int32_t)((int64_t)tens * 232193 / 100000);
    bool inexact = natural_scale(number, twos, tens);
    int32_t excess = natural_bit_length(number) - 128;
    assert(excess >= 0);
    inexact |= shift_right(number, (uint32_t)excess);
    return (Float){.significand = (Uint128)number->limbs[1] << 64 | number->limbs[0],
                   .exponent = tens - twos + excess,
                   .inexact = inexact};
}
