#include "engine/runtime/pli/number.h"

#include "engine/runtime/activity.h"
#include "engine/runtime/pli/conditions.h"
#include "engine/runtime/pli/picture.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { WIDE_DIGITS = 38 };

PlWide pl_power_of_ten(int32_t exponent) {
    PlWide power = 1;
    while (exponent-- > 0) {
        power *= 10;
    }
    return power;
}

/* The language defines both with the factor 3.32, rounding the magnitude up. */
int32_t pl_decimal_digits(int32_t bits) {
    return (bits * 100 + (bits < 0 ? -331 : 331)) / 332;
}

int32_t pl_binary_digits(int32_t digits) {
    return (digits * 332 + (digits < 0 ? -99 : 99)) / 100;
}

PlType pl_decimal_type(const PlType *type) {
    PlType decimal = *type;
    if (type->binary) {
        decimal.binary = decimal.is_unsigned = decimal.in_transit = false;
        decimal.precision = pl_decimal_digits(type->precision) + (type->kind == PL_FIXED);
        decimal.scale = pl_decimal_digits(type->scale);
    }
    return decimal;
}

/* The product may pass 128 bits before it is divided, so it is held in limbs, least significant first. */
PlWide jrt_pli_rescale(PlWide value, int32_t twos, int32_t tens) {
    enum { LIMBS = 12 };
    Uint128 magnitude = value < 0 ? -(Uint128)value : (Uint128)value;
    uint64_t limbs[LIMBS] = {(uint64_t)magnitude, (uint64_t)(magnitude >> 64)};
    while (twos != 0 || tens != 0) {
        bool growing = twos > 0 || tens > 0;
        uint64_t factor = 1;
        for (int32_t step = growing ? 1 : -1; factor < (uint64_t)1 << 60 && (twos * step > 0 || tens * step > 0);) {
            factor *= twos * step > 0 ? 2 : 10;
            *(twos * step > 0 ? &twos : &tens) -= step;
        }
        Uint128 carry = 0;
        for (int32_t i = 0; i < LIMBS; i++) {
            uint64_t *limb = &limbs[growing ? i : LIMBS - 1 - i];
            Uint128 total = growing ? (Uint128)*limb * factor + carry : carry << 64 | *limb;
            *limb = (uint64_t)(growing ? total : total / factor);
            carry = growing ? total >> 64 : total % factor;
        }
    }
    magnitude = (Uint128)limbs[1] << 64 | limbs[0];
    for (int32_t i = 2; i < LIMBS; i++) {
        magnitude = limbs[i] != 0 ? ~(Uint128)0 : magnitude;
    }
    magnitude = magnitude >> 127 != 0 ? ~(Uint128)0 >> 1 : magnitude;
    return value < 0 ? -(PlWide)magnitude : (PlWide)magnitude;
}

/* ---- Items ---- */

typedef union {
    uint8_t u1;
    uint16_t u2;
    uint32_t u4;
    uint64_t u8;
    int16_t i2;
    int32_t i4;
    int64_t i8;
    PlWide i16;
    float single;
    double twice;
    long double longest;
} Scalar;

static Scalar load(PlItem item) {
    Scalar scalar = {0};
    memcpy(&scalar, item.address, (size_t)pl_part_size(item.type));
    return scalar;
}

static PlWide load_fixed(PlItem item) {
    Scalar scalar = load(item);
    int32_t size = pl_part_size(item.type);
    if (item.type->is_unsigned) {
        return size == 1 ? scalar.u1 : size == 2 ? scalar.u2 : size == 4 ? scalar.u4 : scalar.u8;
    }
    return size == 2 ? scalar.i2 : size == 4 ? scalar.i4 : size == 8 ? scalar.i8 : scalar.i16;
}

static void store_fixed(PlItem item, PlWide value) {
    size_t size = (size_t)pl_part_size(item.type);
    memcpy(item.address, (char *)&value + (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? sizeof value - size : 0), size);
}

static long double load_float(PlItem item) {
    Scalar scalar = load(item);
    int32_t size = pl_part_size(item.type);
    return size == sizeof(float) ? scalar.single : size == sizeof(double) ? scalar.twice : scalar.longest;
}

PlText pl_item_text(PlItem item) {
    uint16_t length = 0;
    if (!item.type->varying) {
        return (PlText){item.address, item.length};
    }
    memcpy(&length, item.address, sizeof length);
    return (PlText){(char *)item.address + PL_VARYING_PREFIX, length};
}

void pl_store_text(PlItem target, PlText text) {
    size_t kept = (size_t)(text.length < target.length ? text.length : target.length);
    char *at = pl_item_text(target).at;
    memmove(at, text.at, kept);
    if (target.type->varying) {
        memcpy(target.address, &(uint16_t){(uint16_t)kept}, PL_VARYING_PREFIX);
    } else {
        memset(at + kept, target.type->kind == PL_BIT ? 0 : ' ', (size_t)target.length - kept);
    }
}

PlItem pl_item_part(PlItem item, bool imaginary, PlType *type) {
    static const PlType zero_type = {.kind = PL_FIXED, .precision = 1};
    static int32_t zero;
    if (!item.type->complex) {
        zero = 0;
        return imaginary ? (PlItem){&zero_type, &zero, 0} : item;
    }
    *type = item.type->kind == PL_FIXED ? (PlType){.kind = PL_FLOAT, .precision = 18} : *item.type;
    type->complex = false;
    return (PlItem){type, (char *)item.address + (imaginary ? pl_part_size(type) : 0), 0};
}

/* ---- Digits ---- */

static char digit_at(const PlNumber *number, int64_t place) {
    return (char)(place >= 0 && place < number->decimal.count ? number->decimal.digits[place] : '0');
}

void pl_number_of_fixed(PlWide value, int32_t scale, PlNumber *number) {
    char digits[WIDE_DIGITS + 2];
    char *end = digits + sizeof digits, *at = end;
    Uint128 rest = value < 0 ? -(Uint128)value : (Uint128)value;
    for (; rest > UINT64_MAX; rest /= 10) {
        *--at = (char)('0' + rest % 10);
    }
    for (uint64_t low = (uint64_t)rest; low != 0; low /= 10) {
        *--at = (char)('0' + low % 10);
    }
    number->negative = value < 0;
    number->decimal.count = (int32_t)(end - at);
    number->decimal.exponent = value != 0 ? number->decimal.count - scale : 0;
    memcpy(number->decimal.digits, at, (size_t)(end - at));
}

static void keep_digits(Decimal *decimal, int32_t kept) {
    if (kept >= decimal->count) {
        return;
    }
    bool up = kept >= 0 && decimal->digits[kept] >= '5';
    decimal->count = kept > 0 ? kept : 0;
    while (up && decimal->count > 0 && decimal->digits[decimal->count - 1] == '9') {
        decimal->count--;
    }
    if (up && decimal->count == 0) {
        decimal->digits[decimal->count++] = '0';
        decimal->exponent++;
    }
    if (up) {
        decimal->digits[decimal->count - 1]++;
    }
    decimal->exponent = decimal->count > 0 ? decimal->exponent : 0;
}

static void number_of_float(long double value, PlRounding rounding, int32_t count, PlNumber *number, uint32_t site) {
    if (!isfinite(value)) {
        pl_signal((PlSignal){.condition = PL_OVERFLOW, .site = site, .words = "a value has overflowed before this"});
        value = 0;
    }
    int exponent = 0;
    Float unpacked = {.significand = (uint64_t)(frexpl(fabsl(value), &exponent) * 0x1p64L)};
    unpacked.exponent = exponent - 64;
    number->negative = value < 0;
    if (rounding == ROUND_TO_DIGITS) {
        decimal_significant(unpacked, count, false, &number->decimal);
    } else {
        decimal_fixed(unpacked, count, false, &number->decimal);
    }
}

static char *mantissa_picture(const char *picture) {
    return jrt_pli_join((PlText){(char *)picture, pl_picture_exponent(picture) - picture}, (PlText){"", 1}).at;
}

static void number_of_picture(PlItem item, PlNumber *number, uint32_t site) {
    const char *picture = item.type->picture, *mark = pl_picture_exponent(picture);
    int32_t scale = item.type->scale;
    if (mark != NULL) {
        picture = mantissa_picture(picture);
        scale -= (int32_t)jrt_pli_picture_value(
            mark + 1, (char *)item.address + pl_picture_length(picture) + (*mark == 'E'), site);
    }
    pl_number_of_fixed(jrt_pli_picture_value(picture, item.address, site), scale, number);
}

void pl_number_of(PlItem item, PlRounding rounding, int32_t count, PlNumber *number, uint32_t site) {
    PlType part;
    item = pl_item_part(item, false, &part);
    const PlType *type = item.type;
    if (type->kind == PL_FLOAT) {
        number_of_float(load_float(item), rounding, count, number, site);
        return;
    }
    if (type->kind == PL_FIXED && type->binary && type->scale != 0) {
        number_of_float(ldexpl((long double)load_fixed(item), -type->scale), rounding, count, number, site);
        return;
    }
    if (type->kind == PL_FIXED) {
        pl_number_of_fixed(load_fixed(item), type->scale, number);
    } else if (type->kind == PL_PICTURE) {
        number_of_picture(item, number, site);
    } else if (type->kind == PL_BIT) {
        pl_number_of_fixed(jrt_pli_integer_of_bits(pl_item_text(item)), 0, number);
    } else {
        pl_number_read(pl_item_text(item), 0, number, site);
    }
    keep_digits(&number->decimal, rounding == ROUND_TO_DIGITS ? count : number->decimal.exponent + count);
}

/* The low digits of number * 10^scale, cut towards zero. */
static PlWide scaled(const PlNumber *number, int32_t scale, int32_t digits) {
    int64_t end = (int64_t)number->decimal.exponent + scale;
    PlWide value = 0;
    for (int64_t place = end > digits ? end - digits : 0; place < end; place++) {
        value = value * 10 + (digit_at(number, place) - '0');
    }
    return number->negative ? -value : value;
}

PlText pl_number_as_f(const PlNumber *number, int32_t places) {
    int32_t whole = number->decimal.exponent;
    PlText text = {pl_scratch((whole > 0 ? whole : 0) + (int64_t)places + 3), 0};
    if (number->negative && number->decimal.count > 0) {
        text.at[text.length++] = '-';
    }
    for (int32_t place = whole > 0 ? 0 : whole - 1; place < whole + places; place++) {
        if (place == whole) {
            text.at[text.length++] = '.';
        }
        text.at[text.length++] = digit_at(number, place);
    }
    return text;
}

PlText pl_number_as_e(const PlNumber *number, int32_t places, int32_t digits) {
    enum { EXPONENT_ROOM = 16 };
    int32_t whole = digits - places;
    PlText text = {pl_scratch((int64_t)digits + places + 3 + EXPONENT_ROOM), 0};
    bool zero = number->decimal.count == 0;
    if (number->negative && !zero) {
        text.at[text.length++] = '-';
    }
    for (int32_t place = whole > 0 && !zero ? 0 : whole - 1; place < digits; place++) {
        if (place == whole) {
            text.at[text.length++] = '.';
        }
        text.at[text.length++] = digit_at(number, place);
    }
    text.length +=
        snprintf(text.at + text.length, EXPONENT_ROOM, "E%+03d", zero ? 0 : number->decimal.exponent - whole);
    return text;
}

/* ---- To characters and bits ---- */

static PlText right_aligned(PlText text, int64_t width) {
    return text.length < width ? jrt_pli_justify(text, width, (PlText){0}, PL_RIGHT) : text;
}

/* `type` is the decimal form of the type that the item has, or that it is a part of. */
static PlText real_characters(PlItem item, const PlType *type, uint32_t site) {
    PlNumber number;
    if (type->kind == PL_FLOAT) {
        pl_number_of(item, ROUND_TO_DIGITS, type->precision, &number, site);
        return right_aligned(pl_number_as_e(&number, type->precision - 1, type->precision), type->precision + 6);
    }
    if (item.type->kind == PL_FIXED && item.type->binary && item.type->scale != 0) {
        pl_number_of_fixed(jrt_pli_rescale(load_fixed(item), -item.type->scale, type->scale), type->scale, &number);
    } else {
        pl_number_of(item, ROUND_TO_PLACES, type->scale, &number, site);
    }
    if (type->scale >= 0 && type->scale <= type->precision) {
        return right_aligned(pl_number_as_f(&number, type->scale), type->precision + 3);
    }
    char factor[16];
    int length = snprintf(factor, sizeof factor, "F%+d", -type->scale);
    number.decimal.exponent += number.decimal.count > 0 ? type->scale : 0;
    return jrt_pli_join(right_aligned(pl_number_as_f(&number, 0), type->precision + 1), (PlText){factor, length});
}

static PlText complex_characters(PlItem item, const PlType *type, uint32_t site) {
    PlType part;
    PlText real = real_characters(pl_item_part(item, false, &part), type, site);
    PlText imaginary =
        jrt_pli_trim(real_characters(pl_item_part(item, true, &part), type, site), (PlText){" ", 1}, (PlText){"", 0});
    PlText text = jrt_pli_join(jrt_pli_join(real, (PlText){"+", imaginary.at[0] != '-'}), imaginary);
    return right_aligned(jrt_pli_join(text, (PlText){"I", 1}), 2 * real.length + 1);
}

PlText jrt_pli_characters(PlItem item, uint32_t site) {
    if (item.type->kind == PL_FIXED || item.type->kind == PL_FLOAT) {
        PlType type = pl_decimal_type(item.type);
        return type.complex ? complex_characters(item, &type, site) : real_characters(item, &type, site);
    }
    PlText text = pl_item_text(item);
    return item.type->kind == PL_BIT ? jrt_pli_translate(text, (PlText){"01", 2}, (PlText){"\0\1", 2}) : text;
}

PlText jrt_pli_bits_of_characters(PlText text, uint32_t site) {
    for (int64_t fault; (fault = jrt_pli_search(text, (PlText){"01", 2}, 1, false)) != 0;) {
        text = pl_mend(text, fault - 1, "a string of bits", site);
    }
    return jrt_pli_translate(text, (PlText){"\0\1", 2}, (PlText){"01", 2});
}

PlText pl_bits_of(PlItem item, uint32_t site) {
    const PlType *type = item.type;
    if (type->kind == PL_BIT || type->kind == PL_CHARACTER) {
        return type->kind == PL_BIT ? pl_item_text(item) : jrt_pli_bits_of_characters(pl_item_text(item), site);
    }
    PlNumber number;
    int32_t whole = type->precision > type->scale ? type->precision - type->scale : 0;
    pl_number_of(item, ROUND_TO_PLACES, WIDE_DIGITS, &number, site);
    return jrt_pli_bits_of_integer(scaled(&number, 0, WIDE_DIGITS), type->binary ? whole : pl_binary_digits(whole));
}

/* ---- Storing ---- */

static void store_float(PlItem target, const PlNumber *number, uint32_t site) {
    int32_t size = pl_part_size(target.type);
    if (size > (int32_t)sizeof(double)) {
        PlText text = jrt_pli_join(pl_number_as_e(number, 0, number->decimal.count + 1), (PlText){"", 1});
        long double value = strtold(text.at, NULL);
        memcpy(target.address, &value, sizeof value);
    } else {
        Float value = decimal_to_float(&number->decimal, false);
        value.negative = number->negative;
        activity_machine()->pack(size == sizeof(float) ? TYPE_R4 : TYPE_R8, target.address, value);
    }
    if (isinf(load_float(target))) {
        jrt_pli_raise(PL_OVERFLOW, site);
    }
}

/* The mantissa is rounded, and its first digit is not 0. */
static PlText floating_picture_text(const PlType *type, PlNumber number) {
    const char *mark = pl_picture_exponent(type->picture);
    keep_digits(&number.decimal, type->precision);
    int32_t exponent = number.decimal.count > 0 ? number.decimal.exponent - (type->precision - type->scale) : 0;
    PlText mantissa =
        jrt_pli_picture_text(mantissa_picture(type->picture), scaled(&number, type->scale - exponent, type->precision));
    return jrt_pli_join(jrt_pli_join(mantissa, (PlText){"E", *mark == 'E'}), jrt_pli_picture_text(mark + 1, exponent));
}

void pl_number_store(PlItem target, const PlNumber *number, int32_t places, uint32_t site) {
    const PlType *type = target.type;
    PlType part;
    if (type->complex) {
        memset(pl_item_part(target, true, &part).address, 0, (size_t)pl_part_size(type));
        store_float(pl_item_part(target, false, &part), number, site);
    } else if (type->kind == PL_FLOAT) {
        store_float(target, number, site);
    } else if (type->kind == PL_FIXED && type->binary) {
        int32_t tens = type->scale > 0 ? WIDE_DIGITS / 2 : 0;
        store_fixed(target, jrt_pli_rescale(scaled(number, tens, WIDE_DIGITS), type->scale, -tens));
    } else if (type->kind == PL_FIXED) {
        store_fixed(target, scaled(number, type->scale, type->precision | 1));
    } else if (type->kind == PL_PICTURE && pl_picture_exponent(type->picture) != NULL) {
        pl_store_text(target, floating_picture_text(type, *number));
    } else if (type->kind == PL_PICTURE) {
        pl_store_text(target, jrt_pli_picture_text(type->picture, scaled(number, type->scale, type->precision)));
    } else if (type->kind == PL_BIT) {
        int32_t whole = number->decimal.exponent > 1 ? number->decimal.exponent : 1;
        pl_store_text(target, jrt_pli_bits_of_integer(scaled(number, 0, WIDE_DIGITS), pl_binary_digits(whole)));
    } else {
        pl_store_text(target, pl_number_as_f(number, places > 0 ? places : 0));
    }
}

/* A float counts for the digits of its precision, so that 0.7E0 is not cut to 0.6. */
void jrt_pli_assign_number(PlItem target, PlItem source, uint32_t site) {
    PlNumber number;
    bool inexact = source.type->kind == PL_FLOAT;
    pl_number_of(source, ROUND_TO_DIGITS, inexact ? pl_decimal_type(source.type).precision : WIDE_DIGITS, &number,
                 site);
    pl_number_store(target, &number, 0, site);
}

void pl_store_bits(PlItem target, PlText bits, uint32_t site) {
    static const PlType bit_type = {.kind = PL_BIT};
    PlNumber number;
    if (target.type->kind == PL_BIT) {
        pl_store_text(target, bits);
    } else if (target.type->kind == PL_CHARACTER) {
        pl_store_text(target, jrt_pli_characters((PlItem){&bit_type, bits.at, bits.length}, site));
    } else {
        pl_number_of_fixed(jrt_pli_integer_of_bits(bits), 0, &number);
        pl_number_store(target, &number, 0, site);
    }
}
