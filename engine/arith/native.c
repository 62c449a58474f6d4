#include "engine/arith/native.h"

#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "values are copied to and from the low bytes of wider ones");

#if __LDBL_MANT_DIG__ == 113
typedef long double Quad;
#else
__extension__ typedef __float128 Quad;
#endif

static const TypeLayout *layout(Type type) {
    return &machine_native.types[type];
}

static int64_t load_integer(Type type, const void *address) {
    uint64_t bits = 0;
    memcpy(&bits, address, layout(type)->size);
    unsigned spare = 64U - layout(type)->bits;
    return (int64_t)(bits << spare) >> spare;
}

static void store_integer(Type type, void *address, int64_t value) {
    memcpy(address, &value, layout(type)->size);
}

static Uint128 load_wide(Type type, const void *address) {
    Uint128 bits = 0;
    memcpy(&bits, address, layout(type)->size);
    return bits;
}

static uint64_t load_bits(Type type, const void *address, unsigned shift) {
    return shift < 128 ? (uint64_t)(load_wide(type, address) >> shift) : 0;
}

static void store_bits(Type type, void *address, const uint64_t *bits) {
    memcpy(address, bits, layout(type)->size);
}

/* An IEEE 754 binary format. */
typedef struct {
    int32_t fraction_bits;
    int32_t top_field;      /* the exponent field of infinities and NaNs */
    int32_t least_exponent; /* of the last bit of a subnormal number */
} Ieee;

static Ieee ieee(Type type) {
    int32_t fraction_bits = layout(type)->precision - 1;
    int32_t top_field = (1 << (layout(type)->bits - layout(type)->precision)) - 1;
    return (Ieee){fraction_bits, top_field, 1 - top_field / 2 - fraction_bits};
}

static Float unpack(Type type, const void *address) {
    Ieee format = ieee(type);
    Uint128 bits = load_wide(type, address);
    Uint128 hidden = (Uint128)1 << format.fraction_bits;
    int32_t field = (int32_t)(bits >> format.fraction_bits) & format.top_field;
    Float value = {.significand = bits & (hidden - 1),
                   .exponent = format.least_exponent,
                   .negative = (bits >> (layout(type)->bits - 1)) != 0};
    if (field == format.top_field) {
        value.kind = value.significand == 0 ? FLOAT_INFINITE : FLOAT_NAN;
    } else if (field != 0) {
        value.significand |= hidden;
        value.exponent += field - 1;
    }
    return value;
}

static int32_t bit_length(Uint128 value) {
    uint64_t high = (uint64_t)(value >> 64);
    return high != 0 ? 128 - __builtin_clzll(high) : 64 - __builtin_clzll((uint64_t)value);
}

/* The significand without its last `shift` bits, rounded to nearest with ties to even. */
static Uint128 round_off(Float value, int64_t shift) {
    if (shift <= 0) {
        return value.significand << -shift;
    }
    if (shift > 128) {
        return 0;
    }
    Uint128 half = (Uint128)1 << (shift - 1);
    Uint128 kept = value.significand >> (shift - 1) >> 1;
    bool above_half = (value.significand & (half - 1)) != 0 || value.inexact;
    return kept + ((value.significand & half) != 0 && (above_half || (kept & 1) != 0));
}

static ArithStatus pack(Type type, void *address, Float value) {
    Ieee format = ieee(type);
    Uint128 infinity = (Uint128)format.top_field << format.fraction_bits;
    Uint128 bits = 0;
    ArithStatus status = ARITH_OK;
    if (value.kind != FLOAT_FINITE) {
        bits = infinity | (Uint128)(value.kind == FLOAT_NAN) << (format.fraction_bits - 1);
    } else if (value.significand != 0) {
        int64_t last = (int64_t)value.exponent + bit_length(value.significand) - 1 - format.fraction_bits;
        last = last < format.least_exponent ? format.least_exponent : last;
        int64_t field = last - format.least_exponent;
        /* The hidden bit, and a carry out of the rounding, add to the exponent field. */
        bits = field >= format.top_field
                   ? infinity
                   : ((Uint128)field << format.fraction_bits) + round_off(value, last - value.exponent);
        status = bits >= infinity ? ARITH_OVERFLOW : bits == 0 ? ARITH_UNDERFLOW : ARITH_OK;
        bits = bits > infinity ? infinity : bits;
    }
    bits |= (Uint128)value.negative << (layout(type)->bits - 1);
    memcpy(address, &bits, layout(type)->size);
    return status;
}

static ArithStatus convert(Type to, void *result, Type from, const void *value) {
    return pack(to, result, unpack(from, value));
}

/* 113 bits are more than twice 53 and two, so a result that is rounded to them first still rounds correctly. */
static ArithStatus operate(ArithOperation operation, Type type, void *result, const void *left, const void *right) {
    Quad a = 0;
    Quad b = 0;
    convert(TYPE_R16, &a, type, left);
    convert(TYPE_R16, &b, type, right);
    Quad exact = operation == ARITH_ADD        ? a + b
                 : operation == ARITH_SUBTRACT ? a - b
                 : operation == ARITH_MULTIPLY ? a * b
                                               : a / b;
    ArithStatus status = convert(type, result, TYPE_R16, &exact);
    return operation == ARITH_DIVIDE && b == 0 ? ARITH_DIVIDE_CHECK : status;
}

static void load_text(const void *address, char *text, size_t count) {
    memcpy(text, address, count);
}

static void store_text(void *address, const char *text, size_t count) {
    memcpy(address, text, count);
}

static int32_t character_code(const void *address) {
    return *(const unsigned char *)address;
}

/* Nothing is aligned past four bytes, so COMMON has no gaps between numeric storage units, as the standard asks. */
#define NATIVE_ROW                                                                                                    \
    .prelude = "engine/arith/inline/native.h",                                                                        \
    .types = {[TYPE_I1] = {1, 1, 8, 1, 0},      [TYPE_I2] = {2, 2, 16, 2, 0},       [TYPE_I4] = {4, 4, 32, 4, 0},     \
              [TYPE_I8] = {8, 4, 64, 8, 0},     [TYPE_L1] = {1, 1, 8, 1, 0},        [TYPE_L2] = {2, 2, 16, 2, 0},     \
              [TYPE_L4] = {4, 4, 32, 4, 0},     [TYPE_L8] = {8, 4, 64, 8, 0},       [TYPE_R4] = {4, 4, 32, 4, 24},    \
              [TYPE_R8] = {8, 4, 64, 8, 53},    [TYPE_R16] = {16, 4, 128, 16, 113}, [TYPE_C8] = {8, 4, 32, 8, 24},    \
              [TYPE_C16] = {16, 4, 64, 16, 53}, [TYPE_C32] = {32, 4, 128, 32, 113}},                                  \
    .host = true, .word_size = 1, .word_characters = 1, .load_integer = load_integer, .store_integer = store_integer, \
    .true_value = 1, .load_bits = load_bits, .store_bits = store_bits, .unpack = unpack, .pack = pack,                \
    .operate = operate, .convert = convert, .load_text = load_text, .store_text = store_text,                         \
    .character_code = character_code

const Machine machine_native = {
    .name = "NATIVE", .integer = TYPE_I4, .logical = TYPE_L4, .real = TYPE_R4, .complex = TYPE_C8, NATIVE_ROW};

const Machine machine_native_i8 = {
    .name = "NATIVE,I8", .integer = TYPE_I8, .logical = TYPE_L8, .real = TYPE_R8, .complex = TYPE_C16, NATIVE_ROW};
