/* Types, and the conversions between them. */
#include "engine/pli/generator.h"
#include "engine/runtime/pli/number.h"
#include "engine/runtime/pli/picture.h"

#include <inttypes.h>
#include <string.h>

enum { NARROW_DIGITS = 18, NARROW_BITS = 63, WIDE_BITS = 126, DOUBLE_BITS = 53, DOUBLE_DIGITS = 16 };

const PlType pli_integer_type = {.kind = PL_FIXED, .binary = true, .precision = BINARY_USUAL};
const PlType pli_character_type = {.kind = PL_CHARACTER};
const PlType pli_bit_type = {.kind = PL_BIT};

bool pli_is_arithmetic(PlType type) {
    return type.kind == PL_FIXED || type.kind == PL_FLOAT;
}

bool pli_is_string(PlType type) {
    return type.kind == PL_CHARACTER || type.kind == PL_BIT || type.kind == PL_PICTURE;
}

bool pli_is_wide(PlType type) {
    return !type.binary && type.precision > NARROW_DIGITS;
}

const char *pli_float_suffix(PlType type) {
    int32_t size = pl_part_size(&type);
    return size == sizeof(float) ? "f" : size == sizeof(double) ? "" : "l";
}

const char *pli_storage_type(Generator *g, PlType type) {
    static const char *const names[] = {
        [PL_POINTER] = "pl_pointer", [PL_LABEL] = "pl_label", [PL_ENTRY] = "pl_entry", [PL_FILE] = "pl_file"};
    if (type.kind == PL_FIXED && !type.complex) {
        return pli_code(g, "pl_%c%" PRId32, type.is_unsigned ? 'u' : 'i', pl_part_size(&type));
    }
    if (pli_is_arithmetic(type)) {
        return pli_code(g, "pl_%c%s", type.complex ? 'c' : 'r', pli_float_suffix(type));
    }
    return type.kind >= PL_POINTER && type.kind <= PL_FILE ? names[type.kind] : "char";
}

const char *pli_value_type(Generator *g, PlType type) {
    if (type.kind == PL_FIXED && !type.complex) {
        return pli_is_wide(type) ? "PlWide" : "int64_t";
    }
    return pli_is_string(type) ? "PlText" : pli_storage_type(g, type);
}

const char *pli_type_address(Generator *g, PlType type) {
    const char *fields = pli_code(g, "%d, %d, %d, %d, %d, %" PRId32 ", %" PRId32 ", %s, %d", type.kind, type.binary,
                                  type.complex, type.varying, type.is_unsigned, type.precision, type.scale,
                                  type.picture != NULL ? pli_quote_name(g, type.picture) : "0", type.in_transit);
    const char *address = table_get(&g->types, fields, strlen(fields));
    if (address == NULL) {
        const char *name = pli_fresh(g, "type");
        address = pli_code(g, "&%s", name);
        table_put(&g->types, &g->arena, fields, strlen(fields), (void *)address);
        buffer_printf(&g->prototypes, "static const PlType %s = {%s};\n", name, fields);
    }
    return address;
}

/* ---- Values ---- */

Value pli_value(Generator *g, PlType type, const char *code) {
    if (pli_is_string(type)) {
        pli_use_scratch(g);
    }
    type.varying = false;
    return (Value){.type = type, .code = code};
}

Value pli_truth_value(const char *code) {
    return (Value){.type = pli_bit_type, .code = code, .truth = true};
}

static const char *constant_code(Generator *g, PlWide constant) {
    const PlWide unit = pl_power_of_ten(NARROW_DIGITS);
    if (constant > -INT64_MAX && constant < INT64_MAX) {
        return pli_number(g, (int64_t)constant);
    }
    return pli_code(g, "PL_WIDE(%s, %" PRId64 ")", constant_code(g, constant / unit), (int64_t)(constant % unit));
}

Value pli_fixed_constant(Generator *g, PlType type, PlWide constant) {
    return (Value){.type = type, .code = constant_code(g, constant), .known = true, .constant = constant};
}

const char *pli_power_code(Generator *g, bool binary, int32_t exponent) {
    return constant_code(g, jrt_pli_rescale(1, binary ? exponent : 0, binary ? 0 : exponent));
}

Value pli_hold(Generator *g, Value value) {
    if (value.known || value.digits != NULL || value.type.kind == PL_NOTHING) {
        return value;
    }
    const char *name = pli_fresh(g, "held");
    pli_emit(g, "%s %s = %s;", value.truth ? "int32_t" : pli_value_type(g, value.type), name, value.code);
    value.code = name;
    return value;
}

/* ---- Fixed point ---- */

static int32_t positive(int32_t number) {
    return number > 0 ? number : 0;
}

static int32_t bits_of(int32_t twos, int32_t tens) {
    return positive(twos) + (positive(tens) * 3322 + 999) / 1000;
}

const char *pli_scaled(Generator *g, Value value, int32_t twos, int32_t tens, bool *wide) {
    int32_t precision = value.type.precision < NARROW_BITS ? value.type.precision : NARROW_BITS;
    int32_t up = bits_of(twos, tens) + (value.type.binary ? precision : bits_of(0, precision));
    int32_t down = bits_of(-twos, -tens);
    *wide = *wide || pli_is_wide(value.type) || up > NARROW_BITS || down >= NARROW_BITS;
    if (value.known) {
        PlWide constant = jrt_pli_rescale(value.constant, twos, tens);
        return *wide ? pli_code(g, "(PlWide)%s", constant_code(g, constant)) : constant_code(g, constant);
    }
    if (up > WIDE_BITS || down > WIDE_BITS) {
        return pli_code(g, "jrt_pli_rescale(%s, %" PRId32 ", %" PRId32 ")", value.code, twos, tens);
    }
    const char *code = *wide ? pli_code(g, "(PlWide)%s", value.code) : value.code;
    if (twos > 0 || tens > 0) {
        code = pli_code(g, "(%s * %s)", code, constant_code(g, jrt_pli_rescale(1, positive(twos), positive(tens))));
    }
    if (down > 0) {
        code = pli_code(g, "(%s / %s)", code, constant_code(g, jrt_pli_rescale(1, positive(-twos), positive(-tens))));
    }
    return code;
}

/* The digits before the point, in the base of `other`. */
static int32_t whole_digits(PlType type, PlType other) {
    int32_t digits = type.precision - type.scale;
    return type.binary == other.binary ? digits : other.binary ? bits_of(0, digits) : pl_decimal_digits(digits) + 1;
}

/* With SIZE disabled, a decimal target loses its high digits as packed decimal does, which has an odd number. */
static Value fitted(Generator *g, const char *code, bool wide, bool may_not_fit, PlType type) {
    wide = wide || pli_is_wide(type) || (may_not_fit && type.precision >= (type.binary ? NARROW_BITS : NARROW_DIGITS));
    const char *w = wide ? "w" : "";
    if (may_not_fit && pli_enabled(g, PL_SIZE)) {
        code =
            pli_code(g, "pl_within%s(%s, %s, PL_SIZE, HERE)", w, code, pli_power_code(g, type.binary, type.precision));
    } else if (may_not_fit && !type.binary) {
        int32_t kept = type.precision == NARROW_DIGITS ? NARROW_DIGITS : type.precision | 1;
        code = pli_code(g, "pl_low_digits%s(%s, %s)", w, code, pli_power_code(g, false, kept));
    }
    return pli_value(g, type, wide && !pli_is_wide(type) ? pli_code(g, "(int64_t)%s", code) : code);
}

static Value fixed_of_fixed(Generator *g, Value value, PlType type) {
    PlType from = value.type;
    int32_t twos = (type.binary ? type.scale : 0) - (from.binary ? from.scale : 0);
    int32_t tens = (type.binary ? 0 : type.scale) - (from.binary ? 0 : from.scale);
    if (value.known) {
        PlWide constant = jrt_pli_rescale(value.constant, twos, tens);
        PlWide limit = jrt_pli_rescale(1, type.binary ? type.precision : 0, type.binary ? 0 : type.precision);
        if (constant < limit && constant > -limit) {
            return pli_fixed_constant(g, type, constant);
        }
    }
    bool wide = false;
    const char *code = pli_scaled(g, value, twos, tens, &wide);
    return fitted(g, code, wide, whole_digits(from, type) > type.precision - type.scale, type);
}

static const char *float_power(Generator *g, PlType type, int32_t exponent, const char *suffix) {
    return pli_code(g, type.binary ? "0x1p%" PRId32 "%s" : "1e%" PRId32 "%s", exponent, suffix);
}

static Value fixed_of_float(Generator *g, Value value, PlType type) {
    const char *code = value.code;
    const char *suffix = pli_float_suffix(value.type)[0] == 'l' ? "l" : "";
    bool wide = type.precision > (type.binary ? BINARY_USUAL : DECIMAL_USUAL);
    if (value.digits != NULL) {
        code = pli_code(g, "(%s%s)", value.digits, suffix);
    }
    if (type.scale != 0) {
        code = pli_code(g, "(%s * %s)", code, float_power(g, type, type.scale, suffix));
    }
    if (pli_enabled(g, PL_SIZE)) {
        code = pli_code(g, "pl_real_within(%s, %s, HERE)", code, float_power(g, type, type.precision, "l"));
    }
    return fitted(g, pli_code(g, "(%s)%s", wide ? "PlWide" : "int64_t", code), wide, true, type);
}

/* ---- Floating point ---- */

PlType pli_float_type(PlType type, bool binary) {
    PlType result = {.kind = PL_FLOAT, .binary = binary, .complex = type.complex, .precision = type.precision};
    if (binary && !type.binary) {
        result.precision = type.precision == DOUBLE_DIGITS ? DOUBLE_BITS : pl_binary_digits(type.precision);
    } else if (!binary && type.binary) {
        result.precision = pl_decimal_digits(type.precision);
    }
    return result;
}

PlType pli_fixed_type(PlType type, bool binary) {
    if (binary && !type.binary) {
        type.precision = 1 + pl_binary_digits(type.precision);
        type.precision = type.precision < BINARY_MOST ? type.precision : BINARY_MOST;
        type.scale = pl_binary_digits(type.scale);
        type.binary = true;
    }
    return binary ? type : pl_decimal_type(&type);
}

static Value float_of(Generator *g, Value value, PlType type) {
    const char *suffix = pli_float_suffix(type);
    const char *c_type = pli_storage_type(g, type);
    PlType from = value.type;
    const char *code = value.code;
    if (value.digits != NULL) {
        code = pli_code(g, "(%s%s)", value.digits, suffix);
    } else if (from.kind == PL_FIXED && !from.complex && from.scale != 0) {
        const char *working = suffix[0] == 'l' || pli_is_wide(from) ? "l" : "";
        code = pli_code(g, "((pl_r%s)%s / %s)", working, code, float_power(g, from, from.scale, working));
    }
    if (from.kind != PL_FLOAT || from.complex != type.complex || pl_part_size(&from) != pl_part_size(&type)) {
        code = pli_code(g, "(%s)%s", c_type, code);
    }
    if (type.kind == PL_FIXED) {
        code = pli_code(g, "pl_complex_fixed(%s, %s)", code, float_power(g, type, type.scale, "l"));
    }
    return pli_value(g, type, code);
}

/* ---- Strings ---- */

static Value mismatch(Generator *g, Value value, PlType type) {
    if (value.type.kind == PL_NOTHING || type.kind == PL_NOTHING) {
        return (Value){.code = "0"};
    }
    return pli_fault(g, "%s cannot be converted to %s", pli_type_words(&g->arena, value.type),
                     pli_type_words(&g->arena, type));
}

static Value parsed(Generator *g, Value value, PlType type) {
    size_t start = pli_begin_inline(g);
    const char *name = pli_fresh(g, "parsed");
    pli_emit(g, "%s %s; jrt_pli_from_characters((PlItem){%s, &%s}, %s, HERE);", pli_storage_type(g, type), name,
             pli_type_address(g, type), name, value.code);
    pli_use_scratch(g);
    return pli_value(g, type, pli_end_inline(g, start, pli_code(g, "(%s)%s", pli_value_type(g, type), name)));
}

/* To or from a floating-point picture. */
static Value by_digits(Generator *g, Value value, PlType type) {
    const char *source = pli_item_of_value(g, value), *target = pli_type_address(g, type);
    pli_use_scratch(g);
    if (type.kind == PL_PICTURE) {
        int64_t length = pl_picture_length(type.picture);
        return pli_value(g, type,
                         pli_code(g,
                                  "({ PlText edited = {pl_scratch(%" PRId64 "), %" PRId64
                                  "}; jrt_pli_assign_number(pl_text_item(%s, edited), %s, HERE); edited; })",
                                  length, length, target, source));
    }
    return pli_value(g, type,
                     pli_code(g, "({ %s number; jrt_pli_assign_number((PlItem){%s, &number}, %s, HERE); number; })",
                              pli_storage_type(g, type), target, source));
}

Value pli_arithmetic(Generator *g, Value value) {
    PlType type = {.kind = PL_FIXED, .precision = value.type.precision, .scale = value.type.scale};
    switch (value.type.kind) {
    case PL_FIXED:
    case PL_FLOAT:
        return value;
    case PL_PICTURE:
        if (pl_picture_exponent(value.type.picture) != NULL) {
            return by_digits(g, value, pli_float_type(type, false));
        }
        return pli_value(g, type,
                         pli_code(g, "(%s)jrt_pli_picture_value(%s, %s.at, HERE)", pli_value_type(g, type),
                                  pli_quote_name(g, value.type.picture), value.code));
    case PL_CHARACTER:
        return parsed(g, value, (PlType){.kind = PL_FIXED, .precision = DECIMAL_USUAL});
    case PL_BIT:
        type = pli_integer_type;
        type.precision = value.truth ? 1 : type.precision;
        return pli_value(g, type, pli_code(g, value.truth ? "(int64_t)%s" : "jrt_pli_integer_of_bits(%s)", value.code));
    default:
        return mismatch(g, value, pli_integer_type);
    }
}

PlType pli_in_transit(PlType type) {
    type.in_transit = type.kind == PL_FIXED && type.binary && !type.complex;
    return type;
}

const char *pli_item_of_value(Generator *g, Value value) {
    value.type = pli_in_transit(value.type);
    if (!pli_is_string(value.type)) {
        return pli_code(g, "(PlItem){%s, &(%s){%s}}", pli_type_address(g, value.type), pli_storage_type(g, value.type),
                        value.code);
    }
    return pli_code(g, "pl_text_item(%s, %s)", pli_type_address(g, value.type),
                    value.truth ? pli_bits(g, value) : value.code);
}

const char *pli_item_of_ref(Generator *g, const Ref *ref) {
    return pli_code(g, "(PlItem){%s, %s, %s}", pli_type_address(g, ref->symbol->type), pli_address(g, ref),
                    pli_length(g, ref, ref->symbol));
}

static Value characters_of(Generator *g, Value value, PlType type) {
    const char *code = value.code;
    if (value.type.kind != PL_CHARACTER && value.type.kind != PL_PICTURE) {
        code = pli_code(g, "jrt_pli_characters(%s, HERE)", pli_item_of_value(g, value));
    }
    if (type.picture != NULL) {
        code = pli_code(g, "jrt_pli_picture_check(%s, %s, HERE)", pli_quote_name(g, type.picture), code);
    }
    return pli_value(g, type, code);
}

static Value bits_of_value(Generator *g, Value value) {
    if (value.type.kind == PL_BIT) {
        return value;
    }
    if (value.type.kind == PL_CHARACTER) {
        return pli_value(g, pli_bit_type, pli_code(g, "jrt_pli_bits_of_characters(%s, HERE)", value.code));
    }
    value = pli_arithmetic(g, value);
    int32_t digits = positive(value.type.precision - value.type.scale);
    PlType whole = {.kind = PL_FIXED, .precision = DECIMAL_MOST};
    return pli_value(g, pli_bit_type,
                     pli_code(g, "jrt_pli_bits_of_integer(%s, %" PRId32 ")", pli_convert(g, value, whole).code,
                              value.type.binary ? digits : pl_binary_digits(digits)));
}

static Value arithmetic_of(Generator *g, Value value, PlType type) {
    if (value.type.kind == PL_CHARACTER) {
        return parsed(g, value, type);
    }
    value = pli_arithmetic(g, value);
    if (value.type.complex && !type.complex) {
        PlType part = value.type.kind == PL_FLOAT ? value.type : (PlType){.kind = PL_FLOAT, .precision = NARROW_DIGITS};
        const char *nudge = value.type.kind == PL_FIXED && type.kind == PL_FIXED ? " * (1 + 8 * __LDBL_EPSILON__)" : "";
        part.complex = false;
        value = pli_value(g, part, pli_code(g, "(__real__ %s%s)", value.code, nudge));
    }
    if (type.kind == PL_FLOAT || type.complex) {
        return float_of(g, value, type);
    }
    return value.type.kind == PL_FLOAT ? fixed_of_float(g, value, type) : fixed_of_fixed(g, value, type);
}

Value pli_convert(Generator *g, Value value, PlType type) {
    if (!(pli_is_arithmetic(value.type) || pli_is_string(value.type)) ||
        !(pli_is_arithmetic(type) || pli_is_string(type))) {
        return value.type.kind == type.kind ? value : mismatch(g, value, type);
    }
    if (type.kind == PL_PICTURE && pl_picture_exponent(type.picture) != NULL) {
        return by_digits(g, value, type);
    }
    if (type.kind == PL_PICTURE) {
        value = arithmetic_of(g, value, (PlType){.kind = PL_FIXED, .precision = type.precision, .scale = type.scale});
        return pli_value(g, type,
                         pli_code(g, "jrt_pli_picture_text(%s, %s)", pli_quote_name(g, type.picture), value.code));
    }
    return type.kind == PL_CHARACTER ? characters_of(g, value, type)
           : type.kind == PL_BIT     ? bits_of_value(g, value)
                                     : arithmetic_of(g, value, type);
}

const char *pli_integer(Generator *g, Value value) {
    return pli_convert(g, value, (PlType){.kind = PL_FIXED, .binary = true, .precision = BINARY_MOST}).code;
}

const char *pli_characters(Generator *g, Value value) {
    return pli_convert(g, value, pli_character_type).code;
}

const char *pli_bits(Generator *g, Value value) {
    value = pli_convert(g, value, pli_bit_type);
    return value.truth ? pli_code(g, "pl_one(%s)", value.code) : value.code;
}

const char *pli_test(Generator *g, Value value) {
    value = pli_convert(g, value, pli_bit_type);
    return value.truth ? value.code : pli_code(g, "pl_any(%s)", value.code);
}
