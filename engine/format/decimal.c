#include "engine/format/decimal.h"

#include "engine/format/natural.h"

/* No machine has a real with a decimal exponent past this, in either direction. */
enum { EXPONENT_BOUND = 5000, CHUNK_DIGITS = 18 };

const uint64_t small_powers_of_ten[] = {1U,
                                        10U,
                                        100U,
                                        1000U,
                                        10000U,
                                        100000U,
                                        1000000U,
                                        10000000U,
                                        100000000U,
                                        1000000000U,
                                        10000000000U,
                                        100000000000U,
                                        1000000000000U,
                                        10000000000000U,
                                        100000000000000U,
                                        1000000000000000U,
                                        10000000000000000U,
                                        100000000000000000U,
                                        1000000000000000000U,
                                        10000000000000000000U};

PowerOfTen decimal_powers[GREATEST_POWER - LEAST_POWER + 1];

void decimal_make_power(int32_t tens) {
    Natural one;
    natural_set(&one, 1);
    Float power = natural_to_float(&one, tens);
    decimal_powers[tens - LEAST_POWER] =
        (PowerOfTen){(uint64_t)(power.significand >> 64), (uint64_t)power.significand, power.exponent};
}

static int32_t top_bit(Float value) {
    uint64_t high = (uint64_t)(value.significand >> 64);
    return value.exponent +
           (high != 0 ? 127 - __builtin_clzll(high) : 63 - __builtin_clzll((uint64_t)value.significand));
}

/* whole / 10^places */
static void set_whole(Decimal *decimal, uint64_t whole, int32_t places) {
    decimal->count = digits_count(whole);
    decimal->exponent = 0;
    if (whole != 0) {
        decimal->exponent = decimal->count - places;
        digits_write(decimal->digits, whole, decimal->count);
    }
}

/* The digits of the value down to `places` after the point. Returns whether any that follow are not zeros. */
static bool expand(Float value, int32_t places, Decimal *decimal) {
    /* A binary fraction has as many decimal places as binary ones. */
    int32_t all_places = value.exponent < 0 ? -value.exponent : 0;
    places = places < all_places ? places : all_places;
    Natural number;
    natural_set(&number, value.significand);
    bool more = natural_scale(&number, value.exponent + places, places);
    uint64_t chunks[DECIMAL_DIGITS / CHUNK_DIGITS + 1];
    size_t count = 0;
    do {
        chunks[count++] = natural_divide(&number, small_powers_of_ten[CHUNK_DIGITS]);
    } while (number.count > 0);
    set_whole(decimal, chunks[--count], 0);
    for (; count > 0; decimal->count += CHUNK_DIGITS) {
        digits_write(decimal->digits + decimal->count, chunks[--count], CHUNK_DIGITS);
    }
    decimal->exponent = decimal->count > 0 ? decimal->count - places : 0;
    return more;
}

static void add_last_unit(Decimal *decimal) {
    while (decimal->count > 0 && decimal->digits[decimal->count - 1] == '9') {
        decimal->count--;
    }
    if (decimal->count > 0) {
        decimal->digits[decimal->count - 1]++;
    } else {
        decimal->digits[decimal->count++] = '1';
        decimal->exponent++;
    }
}

static void round_off(Decimal *decimal, int32_t kept, bool more, bool to_even) {
    if (kept < 0 || kept >= decimal->count) {
        return;
    }
    for (int32_t i = kept + 1; i < decimal->count; i++) {
        more |= decimal->digits[i] != '0';
    }
    char next = decimal->digits[kept];
    bool odd = kept > 0 && decimal->digits[kept - 1] % 2 != 0;
    decimal->count = kept;
    if (next > '5' || (next == '5' && (more || odd || !to_even))) {
        add_last_unit(decimal);
    } else if (kept == 0) {
        decimal->exponent = 0;
    }
}

void decimal_significant(Float value, int32_t count, bool to_even, Decimal *decimal) {
    uint64_t whole = 0;
    Narrow narrow;
    if (value.significand == 0) {
        set_whole(decimal, 0, 0);
    } else if (value_narrow(value, &narrow) &&
               decimal_quick_significant(narrow, count, to_even, &whole, &decimal->exponent)) {
        digits_write(decimal->digits, whole, count);
        decimal->count = count;
    } else {
        bool more = expand(value, count + 1 - decimal_least_exponent(top_bit(value)), decimal);
        round_off(decimal, count, more, to_even);
    }
}

void decimal_fixed(Float value, int32_t places, bool to_even, Decimal *decimal) {
    uint64_t whole = 0;
    Narrow narrow;
    if (value.significand == 0 ||
        (value_narrow(value, &narrow) && decimal_quick_fixed(narrow, places, to_even, &whole))) {
        set_whole(decimal, whole, places);
    } else {
        bool more = expand(value, places + 1, decimal);
        round_off(decimal, decimal->exponent + places, more, to_even);
    }
}

Float decimal_to_float(const Decimal *decimal, bool more) {
    if (decimal->count == 0) {
        return (Float){0};
    }
    if (decimal->exponent > EXPONENT_BOUND || decimal->exponent < -EXPONENT_BOUND) {
        return (Float){.significand = (Uint128)1 << 127, .exponent = (decimal->exponent > 0 ? 4 : -4) * EXPONENT_BOUND};
    }
    Natural number;
    natural_set(&number, 0);
    for (int32_t at = 0; at < decimal->count; at += CHUNK_DIGITS) {
        int32_t count = decimal->count - at < CHUNK_DIGITS ? decimal->count - at : CHUNK_DIGITS;
        uint64_t chunk = 0;
        digits_read(decimal->digits + at, decimal->digits + at + count, &chunk);
        natural_multiply_add(&number, small_powers_of_ten[count], chunk);
    }
    Float value = natural_to_float(&number, decimal->exponent - decimal->count);
    value.inexact |= more;
    return value;
}

static bool reads_back(const Machine *machine, Type type, const void *wanted, const Decimal *decimal) {
    uint64_t digits = 0;
    digits_read(decimal->digits, decimal->digits + decimal->count, &digits);
    Float value;
    if (decimal->count > WORD_DIGITS ||
        !decimal_quick_to_float(digits, decimal->exponent - decimal->count, machine->types[type].precision, &value)) {
        value = decimal_to_float(decimal, false);
    }
    ValueRoom found = {0};
    return value_store_real(machine, type, &found, value) == ARITH_OK &&
           memcmp(&found, wanted, machine->types[type].size) == 0;
}

/* The value's neighbour below may be nearer than its neighbour above, so digits that were rounded down can miss where
 * the next ones up do not. At the top of the range it is the other way about. */
static bool neighbour_reads_back(const Machine *machine, Type type, const void *wanted, Decimal *decimal,
                                 int32_t count) {
    Float value = machine->unpack(type, wanted);
    Uint128 odd_part = value.significand / (value.significand & -value.significand);
    if ((odd_part & (odd_part + 1)) != 0) {
        return false;
    }
    int32_t exponent = decimal->exponent;
    expand(value, count - decimal_least_exponent(top_bit(value)), decimal);
    decimal->count = decimal->count < count ? decimal->count : count;
    if (odd_part == 1 && decimal->exponent == exponent) {
        add_last_unit(decimal);
    }
    return reads_back(machine, type, wanted, decimal);
}

/* Any number of up to `safe` digits survives the trip to the type and back, so if such a one reads back as the value,
 * it is what rounding to `safe` digits gives. Subnormal numbers have less precision, and no digits are safe. */
void decimal_shortest(const Machine *machine, Type type, const void *address, Decimal *decimal) {
    Float value = machine->unpack(type, address);
    value.negative = false;
    set_whole(decimal, 0, 0);
    if (value.significand == 0) {
        return;
    }
    ValueRoom wanted = {0};
    value_store_real(machine, type, &wanted, value);
    int32_t precision = machine->types[type].precision;
    int32_t safe = decimal_least_exponent(precision - (machine->host ? 1 : 4)) - 1;
    int32_t enough = decimal_least_exponent(precision) + 1;
    bool subnormal = machine->host && value.significand >> (precision - 1) == 0;
    for (int32_t count = subnormal ? 1 : safe; count <= enough + 1; count++) {
        decimal_significant(value, count, true, decimal);
        if (reads_back(machine, type, &wanted, decimal) ||
            (count <= enough && neighbour_reads_back(machine, type, &wanted, decimal, count))) {
            break;
        }
    }
    while (decimal->digits[decimal->count - 1] == '0') {
        decimal->count--;
    }
}
