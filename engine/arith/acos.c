#include "engine/arith/acos.h"

#include "engine/arith/characters.h"
#include "engine/arith/exact.h"

#include <string.h>

enum { WORD_BITS = 36, WORD_SIZE = 8, LEAST_EXPONENT = -128, GREATEST_EXPONENT = 127 };
#define WORD_MASK ((UINT64_C(1) << WORD_BITS) - 1)

/* ---- Words ---- */

static uint64_t load_word(const void *address, size_t index) {
    uint64_t word = 0;
    memcpy(&word, (const char *)address + index * WORD_SIZE, sizeof word);
    return word & WORD_MASK;
}

static int64_t sign_extend(uint64_t bits) {
    return (int64_t)(bits << (64 - WORD_BITS)) >> (64 - WORD_BITS);
}

static void store_word(void *address, size_t index, uint64_t bits) {
    int64_t word = sign_extend(bits);
    memcpy((char *)address + index * WORD_SIZE, &word, sizeof word);
}

static size_t word_count(Type type) {
    return machine_hex.types[type].bits / WORD_BITS;
}

static int64_t load_integer(Type type, const void *address) {
    (void)type;
    return sign_extend(load_word(address, 0));
}

static void store_integer(Type type, void *address, int64_t value) {
    (void)type;
    store_word(address, 0, (uint64_t)value);
}

static uint64_t load_bits(Type type, const void *address, unsigned shift) {
    size_t count = word_count(type);
    uint64_t bits = 0;
    for (size_t i = 0; i < count; i++) {
        int64_t place = (int64_t)(i * WORD_BITS) - shift;
        uint64_t word = load_word(address, count - 1 - i);
        bits |= place <= -WORD_BITS || place >= 64 ? 0 : place < 0 ? word >> -place : word << place;
    }
    return bits;
}

static void store_bits(Type type, void *address, const uint64_t *bits) {
    size_t count = word_count(type);
    for (size_t i = 0; i < count; i++) {
        size_t place = i * WORD_BITS;
        Uint128 window = (Uint128)bits[place / 64 + 1] << 64 | bits[place / 64];
        store_word(address, count - 1 - i, (uint64_t)(window >> place % 64));
    }
}

/* ---- Reals ---- */

/* A real of any precision. The mantissa is left-justified: its sign is bit 127. */
typedef struct {
    int32_t exponent;
    Uint128 mantissa;
} Fields;

static Fields load_fields(Type type, const void *address) {
    uint64_t first = load_word(address, 0);
    Fields fields = {(int32_t)(sign_extend(first) >> 28), (Uint128)first << 100};
    if (type != TYPE_R4) {
        fields.mantissa |= (Uint128)load_word(address, 1) << 64;
    }
    if (type == TYPE_R16) {
        fields.mantissa |= load_word(address, 2) << 40 | load_word(address, 3) << 4;
    }
    return fields;
}

static void store_fields(Type type, void *address, Fields fields) {
    store_word(address, 0, (uint64_t)fields.exponent << 28 | (uint64_t)(fields.mantissa >> 100));
    if (type != TYPE_R4) {
        store_word(address, 1, (uint64_t)(fields.mantissa >> 64));
    }
    if (type == TYPE_R16) {
        int32_t low_exponent = fields.exponent - 15 >= LEAST_EXPONENT ? fields.exponent - 15 : 0;
        store_word(address, 2, (uint64_t)low_exponent << 28 | (uint64_t)fields.mantissa >> 40);
        store_word(address, 3, (uint64_t)fields.mantissa >> 4);
    }
}

static Float unpack(int32_t digit_bits, Type type, const void *address) {
    Fields fields = load_fields(type, address);
    int32_t precision = machine_hex.types[type].precision;
    bool negative = fields.mantissa >> 127 != 0;
    return (Float){.significand = (negative ? 0 - fields.mantissa : fields.mantissa) >> (127 - precision),
                   .exponent = fields.exponent * digit_bits - precision,
                   .negative = negative};
}

static void store_largest(Type type, void *address, bool negative) {
    Uint128 largest = ((Uint128)1 << 127) - ((Uint128)1 << (127 - machine_hex.types[type].precision));
    store_fields(type, address, (Fields){GREATEST_EXPONENT, negative ? 0 - largest : largest});
}

static ArithStatus pack(int32_t digit_bits, Type type, void *address, Float value) {
    static const Fields zero = {LEAST_EXPONENT, 0};
    if (value.kind == FLOAT_INFINITE) {
        store_largest(type, address, value.negative);
        return ARITH_OVERFLOW;
    }
    if (value.kind == FLOAT_NAN || value.significand == 0) {
        store_fields(type, address, zero);
        return value.kind == FLOAT_NAN ? ARITH_INVALID_ARGUMENT : ARITH_OK;
    }
    int32_t precision = machine_hex.types[type].precision;
    Digits digits = exact_digits(value, digit_bits, precision, ROUND_TO_NEAREST);
    /* A negative mantissa lies in [-1, -1/base), so a negative power of the base has the exponent below. */
    if (value.negative && digits.fraction == (Uint128)1 << (precision - digit_bits)) {
        digits = (Digits){(Uint128)1 << precision, digits.exponent - 1};
    }
    if (digits.exponent > GREATEST_EXPONENT) {
        store_largest(type, address, value.negative);
        return ARITH_OVERFLOW;
    }
    if (digits.exponent < LEAST_EXPONENT) {
        store_fields(type, address, zero);
        return ARITH_UNDERFLOW;
    }
    Uint128 magnitude = digits.fraction << (127 - precision);
    store_fields(type, address, (Fields){(int32_t)digits.exponent, value.negative ? 0 - magnitude : magnitude});
    return ARITH_OK;
}

static ArithStatus operate(int32_t digit_bits, ArithOperation operation, Type type, void *result, const void *left,
                           const void *right) {
    Float a = unpack(digit_bits, type, left);
    Float b = unpack(digit_bits, type, right);
    if (operation == ARITH_DIVIDE && b.significand == 0) {
        store_largest(type, result, a.negative);
        return ARITH_DIVIDE_CHECK;
    }
    return pack(digit_bits, type, result, exact_operate(operation, a, b));
}

/* Widening is a load and a store, which do not normalise. */
static ArithStatus convert(int32_t digit_bits, Type to, void *result, Type from, const void *value) {
    if (to < from) {
        return pack(digit_bits, to, result, unpack(digit_bits, from, value));
    }
    store_fields(to, result, load_fields(from, value));
    return ARITH_OK;
}

#define MODE(mode, digit_bits)                                                                                    \
    static Float unpack_##mode(Type type, const void *address) {                                                  \
        return unpack(digit_bits, type, address);                                                                 \
    }                                                                                                             \
    static ArithStatus pack_##mode(Type type, void *address, Float value) {                                       \
        return pack(digit_bits, type, address, value);                                                            \
    }                                                                                                             \
    __attribute__((flatten)) static ArithStatus operate_##mode(ArithOperation operation, Type type, void *result, \
                                                               const void *left, const void *right) {             \
        return operate(digit_bits, operation, type, result, left, right);                                         \
    }                                                                                                             \
    static ArithStatus convert_##mode(Type to, void *result, Type from, const void *value) {                      \
        return convert(digit_bits, to, result, from, value);                                                      \
    }

MODE(hex, 4)
MODE(bin, 1)

/* ---- Characters, the first at the left of its word ---- */

static int32_t load_character(const Machine *machine, const void *address, size_t index) {
    const char *at = machine_character_at(machine, (void *)address, (int64_t)index);
    size_t place = (uintptr_t)at % WORD_SIZE;
    size_t bits = WORD_BITS / machine->word_characters;
    return (int32_t)(load_word(at - place, 0) >> (WORD_BITS - bits * (place + 1))) & ((1 << bits) - 1);
}

static void store_character(const Machine *machine, void *address, size_t index, uint8_t code) {
    char *at = machine_character_at(machine, address, (int64_t)index);
    size_t place = (uintptr_t)at % WORD_SIZE;
    size_t bits = WORD_BITS / machine->word_characters;
    size_t shift = WORD_BITS - bits * (place + 1);
    uint64_t mask = ((UINT64_C(1) << bits) - 1) << shift;
    store_word(at - place, 0, (load_word(at - place, 0) & ~mask) | (uint64_t)code << shift);
}

static int32_t character_code_jis(const void *address) {
    return load_character(&machine_hex, address, 0);
}

static void load_text_jis(const void *address, char *text, size_t count) {
    for (size_t i = 0; i < count; i++) {
        text[i] = (char)load_character(&machine_hex, address, i);
    }
}

static void store_text_jis(void *address, const char *text, size_t count) {
    for (size_t i = 0; i < count; i++) {
        store_character(&machine_hex, address, i, (uint8_t)text[i]);
    }
}

static int32_t character_code_bcd(const void *address) {
    return load_character(&machine_hex_bcd, address, 0);
}

static void load_text_bcd(const void *address, char *text, size_t count) {
    for (size_t i = 0; i < count; i++) {
        text[i] = jrt_jis_from_gbcd[load_character(&machine_hex_bcd, address, i)];
    }
}

static void store_text_bcd(void *address, const char *text, size_t count) {
    for (size_t i = 0; i < count; i++) {
        store_character(&machine_hex_bcd, address, i, gbcd_from_jis((uint8_t)text[i]));
    }
}

/* ---- The rows ---- */

/* What takes more than a word starts at an even one. `n` characters go in a word. */
#define BIN_TYPES(n)                                                                                 \
    [TYPE_I4] = {8, 8, 36, (n), 0}, [TYPE_L4] = {8, 8, 36, (n), 0}, [TYPE_R4] = {8, 8, 36, (n), 27}, \
    [TYPE_R8] = {16, 16, 72, 2 * (n), 63}, [TYPE_C8] = {16, 16, 36, 2 * (n), 27},                    \
    [TYPE_C16] = {32, 16, 72, 4 * (n), 63}
#define HEX_TYPES(n) BIN_TYPES(n), [TYPE_R16] = {32, 16, 144, 4 * (n), 123}, [TYPE_C32] = {64, 16, 144, 8 * (n), 123}

#define ROW(mode, TYPES, code, n)                                                                                    \
    .types = {TYPES(n)}, .integer = TYPE_I4, .logical = TYPE_L4, .real = TYPE_R4, .complex = TYPE_C8,                \
    .word_size = WORD_SIZE, .word_characters = (n), .load_integer = load_integer, .store_integer = store_integer,    \
    .true_value = 1, .load_bits = load_bits, .store_bits = store_bits, .unpack = unpack_##mode, .pack = pack_##mode, \
    .operate = operate_##mode, .convert = convert_##mode, .load_text = load_text_##code,                             \
    .store_text = store_text_##code, .character_code = character_code_##code, .io = IO_ACOS

const Machine machine_hex = {.name = "HEX", .prelude = "engine/arith/inline/hex.h", ROW(hex, HEX_TYPES, jis, 4)};
const Machine machine_bin = {.name = "BIN", .prelude = "engine/arith/inline/bin.h", ROW(bin, BIN_TYPES, jis, 4)};
const Machine machine_hex_bcd = {
    .name = "HEX,BCD", .prelude = "engine/arith/inline/hex_bcd.h", ROW(hex, HEX_TYPES, bcd, 6)};
const Machine machine_bin_bcd = {
    .name = "BIN,BCD", .prelude = "engine/arith/inline/bin_bcd.h", ROW(bin, BIN_TYPES, bcd, 6)};
