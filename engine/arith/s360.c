#include "engine/arith/s360.h"

#include "engine/arith/characters.h"
#include "engine/arith/exact.h"

#include <string.h>

enum { DIGIT_BITS = 4, EXCESS = 64, GREATEST_CHARACTERISTIC = 127, LONG_FRACTION_BITS = 56 };
#define LONG_FRACTION_MASK ((UINT64_C(1) << LONG_FRACTION_BITS) - 1)

/* ---- Bytes ---- */

/* Each machine lacks a type that the other has. */
static const TypeLayout *layout(Type type) {
    return type == TYPE_L2 ? &machine_ros.types[type] : &machine_hfp.types[type];
}

static uint64_t load_big_endian(const void *address, size_t size) {
    uint64_t bits = 0;
    for (size_t i = 0; i < size; i++) {
        bits = bits << 8 | ((const uint8_t *)address)[i];
    }
    return bits;
}

static void store_big_endian(void *address, size_t size, uint64_t bits) {
    for (size_t i = size; i > 0; i--, bits >>= 8) {
        ((uint8_t *)address)[i - 1] = (uint8_t)bits;
    }
}

static uint64_t load_long(const void *address) {
    uint64_t bits = 0;
    memcpy(&bits, address, sizeof bits);
    return __builtin_bswap64(bits);
}

static void store_long(void *address, uint64_t bits) {
    bits = __builtin_bswap64(bits);
    memcpy(address, &bits, sizeof bits);
}

static int64_t load_integer(Type type, const void *address) {
    unsigned spare = 64U - layout(type)->bits;
    return (int64_t)(load_big_endian(address, layout(type)->size) << spare) >> spare;
}

static void store_integer(Type type, void *address, int64_t value) {
    store_big_endian(address, layout(type)->size, (uint64_t)value);
}

static uint64_t load_bits(Type type, const void *address, unsigned shift) {
    Uint128 bits = type_part(type) == TYPE_R16
                       ? (Uint128)load_long(address) << 64 | load_long((const char *)address + 8)
                       : load_big_endian(address, layout(type)->bits / 8);
    return shift < 128 ? (uint64_t)(bits >> shift) : 0;
}

static void store_bits(Type type, void *address, const uint64_t *bits) {
    if (type_part(type) == TYPE_R16) {
        store_long(address, bits[1]);
        store_long((char *)address + 8, bits[0]);
    } else {
        store_big_endian(address, layout(type)->bits / 8, bits[0]);
    }
}

/* ---- Reals ---- */

typedef struct {
    Uint128 fraction; /* of as many bits as the type's precision */
    int32_t characteristic;
    bool negative;
} Fields;

static Fields load_fields(Type type, const void *address) {
    uint8_t first = *(const uint8_t *)address;
    Fields fields = {.characteristic = first & 0x7F, .negative = first >> 7 != 0};
    fields.fraction =
        type == TYPE_R4 ? load_big_endian((const char *)address + 1, 3) : load_long(address) & LONG_FRACTION_MASK;
    if (type == TYPE_R16) {
        fields.fraction =
            fields.fraction << LONG_FRACTION_BITS | (load_long((const char *)address + 8) & LONG_FRACTION_MASK);
    }
    return fields;
}

static uint64_t long_number(bool negative, int32_t characteristic, Uint128 fraction) {
    return (uint64_t)negative << 63 | (uint64_t)(characteristic & 0x7F) << LONG_FRACTION_BITS |
           ((uint64_t)fraction & LONG_FRACTION_MASK);
}

static void store_fields(Type type, void *address, Fields fields) {
    if (type == TYPE_R4) {
        store_big_endian(address, 4, long_number(fields.negative, fields.characteristic, fields.fraction << 32) >> 32);
    } else if (type == TYPE_R8) {
        store_long(address, long_number(fields.negative, fields.characteristic, fields.fraction));
    } else {
        bool zero = fields.fraction == 0 && fields.characteristic == 0;
        store_long(address, long_number(fields.negative, fields.characteristic, fields.fraction >> LONG_FRACTION_BITS));
        store_long((char *)address + 8,
                   long_number(fields.negative, zero ? 0 : fields.characteristic - 14, fields.fraction));
    }
}

static Float unpack(Type type, const void *address) {
    Fields fields = load_fields(type, address);
    return (Float){.significand = fields.fraction,
                   .exponent = (fields.characteristic - EXCESS) * DIGIT_BITS - layout(type)->precision,
                   .negative = fields.negative && fields.fraction != 0};
}

static void store_largest(Type type, void *address, bool negative) {
    store_fields(type, address,
                 (Fields){((Uint128)1 << layout(type)->precision) - 1, GREATEST_CHARACTERISTIC, negative});
}

static ArithStatus pack_with(Rounding rounding, Type type, void *address, Float value) {
    if (value.kind == FLOAT_INFINITE) {
        store_largest(type, address, value.negative);
        return ARITH_OVERFLOW;
    }
    if (value.kind == FLOAT_NAN || value.significand == 0) {
        store_fields(type, address, (Fields){0});
        return value.kind == FLOAT_NAN ? ARITH_INVALID_ARGUMENT : ARITH_OK;
    }
    Digits digits = exact_digits(value, DIGIT_BITS, layout(type)->precision, rounding);
    int64_t characteristic = digits.exponent + EXCESS;
    if (characteristic > GREATEST_CHARACTERISTIC) {
        store_largest(type, address, value.negative);
        return ARITH_OVERFLOW;
    }
    if (characteristic < 0) {
        store_fields(type, address, (Fields){0});
        return ARITH_UNDERFLOW;
    }
    store_fields(type, address, (Fields){digits.fraction, (int32_t)characteristic, value.negative});
    return ARITH_OK;
}

static ArithStatus pack(Type type, void *address, Float value) {
    return pack_with(ROUND_TO_NEAREST, type, address, value);
}

ArithStatus s360_pack_truncated(Type type, void *address, Float value) {
    return pack_with(ROUND_TOWARD_ZERO, type, address, value);
}

/* An addend as the adder sees it: not normalised, but shifted to the other's exponent if that is greater, and cut after
 * one guard digit. */
static Float addend(Float a, Float other) {
    int32_t shift = other.exponent - a.exponent - DIGIT_BITS;
    if (shift > 0) {
        a.significand = shift < 128 ? a.significand >> shift : 0;
        a.exponent += shift;
    }
    return a;
}

int s360_compare(Type type, const void *left, const void *right) {
    Float a = unpack(type, left);
    Float b = unpack(type, right);
    return exact_compare(addend(a, b), addend(b, a));
}

__attribute__((flatten)) static ArithStatus operate(ArithOperation operation, Type type, void *result, const void *left,
                                                    const void *right) {
    Float a = unpack(type, left);
    Float b = unpack(type, right);
    if (operation == ARITH_DIVIDE && b.significand == 0) {
        store_largest(type, result, a.negative);
        return ARITH_DIVIDE_CHECK;
    }
    bool adding = operation == ARITH_ADD || operation == ARITH_SUBTRACT;
    return s360_pack_truncated(type, result,
                               exact_operate(operation, adding ? addend(a, b) : a, adding ? addend(b, a) : b));
}

/* A load and a store: digits are dropped or zeros are added, and nothing is normalised. */
static ArithStatus convert(Type to, void *result, Type from, const void *value) {
    Fields fields = load_fields(from, value);
    int32_t more = layout(to)->precision - layout(from)->precision;
    fields.fraction = more >= 0 ? fields.fraction << more : fields.fraction >> -more;
    store_fields(to, result, fields);
    return ARITH_OK;
}

/* ---- Characters ---- */

static void load_text(const void *address, char *text, size_t count) {
    for (size_t i = 0; i < count; i++) {
        text[i] = (char)jrt_jis_from_ebcdic[((const uint8_t *)address)[i]];
    }
}

static void store_text(void *address, const char *text, size_t count) {
    for (size_t i = 0; i < count; i++) {
        ((uint8_t *)address)[i] = jrt_ebcdic_from_jis[(uint8_t)text[i]];
    }
}

static int32_t ebcdic_code(const void *address) {
    return *(const uint8_t *)address;
}

static int32_t jis_code(const void *address) {
    return jrt_jis_from_ebcdic[*(const uint8_t *)address];
}

/* ---- The rows ---- */

#define ROW                                                                                                           \
    .real = TYPE_R4, .complex = TYPE_C8, .word_size = 1, .word_characters = 1, .load_integer = load_integer,          \
    .store_integer = store_integer, .load_bits = load_bits, .store_bits = store_bits, .unpack = unpack, .pack = pack, \
    .operate = operate, .convert = convert, .load_text = load_text, .store_text = store_text

#define HFP_ROW                                                                                                    \
    .types = {[TYPE_I2] = {2, 2, 16, 2, 0},       [TYPE_I4] = {4, 4, 32, 4, 0},  [TYPE_L1] = {1, 1, 8, 1, 0},      \
              [TYPE_L4] = {4, 4, 32, 4, 0},       [TYPE_R4] = {4, 4, 32, 4, 24}, [TYPE_R8] = {8, 8, 64, 8, 56},    \
              [TYPE_R16] = {16, 8, 128, 16, 112}, [TYPE_C8] = {8, 4, 32, 8, 24}, [TYPE_C16] = {16, 8, 64, 16, 56}, \
              [TYPE_C32] = {32, 8, 128, 32, 112}},                                                                 \
    .integer = TYPE_I4, .logical = TYPE_L4, .true_value = -1, .io = IO_HFP, ROW

const Machine machine_hfp = {
    .name = "HFP", .prelude = "engine/arith/inline/hfp.h", .character_code = ebcdic_code, HFP_ROW};

const Machine machine_hfp_jis = {
    .name = "HFP,COLLATE=JIS", .prelude = "engine/arith/inline/hfp_jis.h", .character_code = jis_code, HFP_ROW};

const Machine machine_ros = {.name = "ROS",
                             .prelude = "engine/arith/inline/hfp.h",
                             .types = {[TYPE_I2] = {2, 2, 16, 2, 0},
                                       [TYPE_I4] = {4, 2, 32, 4, 0},
                                       [TYPE_L2] = {2, 2, 16, 2, 0},
                                       [TYPE_L4] = {4, 2, 32, 4, 0},
                                       [TYPE_R4] = {4, 2, 32, 4, 24},
                                       [TYPE_R8] = {8, 2, 64, 8, 56},
                                       [TYPE_C8] = {8, 2, 32, 8, 24},
                                       [TYPE_C16] = {16, 2, 64, 16, 56}},
                             .integer = TYPE_I2,
                             .logical = TYPE_L2,
                             .true_value = 1,
                             .io = IO_ROS,
                             .character_code = ebcdic_code,
                             ROW};
