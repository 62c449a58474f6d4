/* The operators, with the rules that give each result its precision. */
#include "engine/pli/generator.h"

#include <inttypes.h>

enum { NARROW_DIGITS = 18, WIDE_DIGITS = 38 };

static const char *const c_operators[] = {
    [OP_OR] = "|",       [OP_XOR] = "^",      [OP_AND] = "&",          [OP_EQUAL] = "==",    [OP_UNEQUAL] = "!=",
    [OP_LESS] = "<",     [OP_GREATER] = ">",  [OP_NOT_GREATER] = "<=", [OP_NOT_LESS] = ">=", [OP_ADD] = "+",
    [OP_SUBTRACT] = "-", [OP_MULTIPLY] = "*", [OP_DIVIDE] = "/"};

static int32_t greater(int32_t a, int32_t b) {
    return a > b ? a : b;
}

static int32_t greatest_precision(PlType left, PlType right) {
    int32_t usual = left.binary ? BINARY_USUAL : DECIMAL_USUAL;
    return greater(left.precision, right.precision) <= usual ? usual : left.binary ? BINARY_MOST : DECIMAL_MOST;
}

PlType pli_bounded(PlType type, PlType left, PlType right) {
    int32_t most = greatest_precision(left, right);
    type.precision = type.precision > most ? most : greater(type.precision, 1);
    type.is_unsigned = false;
    return type;
}

/* A decimal fraction would lose digits in binary, so it takes the other operand to decimal instead. */
static bool stays_decimal(PlType type) {
    return !type.binary && (type.scale != 0 || pli_is_wide(type));
}

static Value in_base(Generator *g, Value value, bool binary) {
    PlType type = pli_fixed_type(value.type, binary);
    if (type.binary != value.type.binary && !type.complex && (type.scale != 0 || pli_is_wide(type))) {
        return pli_convert(g, value, type);
    }
    value.type = type;
    return value;
}

PlType pli_unify(Generator *g, Value *left, Value *right) {
    PlType a = left->type, b = right->type;
    bool binary = a.binary || b.binary;
    if (a.kind == PL_FLOAT || b.kind == PL_FLOAT) {
        PlType type = pli_float_type(a, binary);
        type.precision = greater(type.precision, pli_float_type(b, binary).precision);
        type.complex = a.complex;
        *left = pli_convert(g, *left, type);
        type.complex = b.complex;
        *right = pli_convert(g, *right, type);
        type.complex = a.complex || b.complex;
        return type;
    }
    binary = binary && !stays_decimal(a) && !stays_decimal(b);
    *left = in_base(g, *left, binary);
    *right = in_base(g, *right, binary);
    a = left->type;
    b = right->type;
    PlType type = {
        .kind = PL_FIXED, .binary = binary, .complex = a.complex || b.complex, .scale = greater(a.scale, b.scale)};
    type.precision = greater(a.precision - a.scale, b.precision - b.scale) + type.scale;
    return type;
}

/* ---- Fixed point ---- */

static const char *shifted(Generator *g, Value value, int32_t places, bool *wide) {
    return pli_scaled(g, value, value.type.binary ? places : 0, value.type.binary ? 0 : places, wide);
}

/* `digits` is how many the result may really have. */
static Value checked(Generator *g, const char *code, bool wide, int32_t digits, PlType type) {
    if (digits > type.precision && pli_enabled(g, PL_FIXEDOVERFLOW)) {
        if (type.binary && type.precision == BINARY_MOST) {
            return pli_value(g, type, pli_code(g, "pl_double_word(%s, HERE)", code));
        }
        code = type.binary && type.precision == BINARY_USUAL && !wide
                   ? pli_code(g, "pl_word(%s, HERE)", code)
                   : pli_code(g, "pl_within%s(%s, %s, PL_FIXEDOVERFLOW, HERE)", wide ? "w" : "", code,
                              pli_power_code(g, type.binary, type.precision));
    }
    return pli_value(g, type, wide == pli_is_wide(type) ? code : pli_code(g, "(%s)%s", pli_value_type(g, type), code));
}

static const char *divisor(Generator *g, Value value, const char *code, bool wide) {
    return value.known && value.constant != 0 ? code : pli_code(g, "pl_divisor%s(%s, HERE)", wide ? "w" : "", code);
}

Value pli_fixed_operation(Generator *g, Operator operation, Value left, Value right, PlType type) {
    PlType a = left.type, b = right.type, exact = type;
    int32_t left_places = 0, right_places = 0;
    if (operation == OP_DIVIDE) {
        left_places = type.scale - a.scale + b.scale;
        exact.precision = a.precision + left_places;
    } else if (operation == OP_MULTIPLY) {
        exact.scale = a.scale + b.scale;
        exact.precision = a.precision + b.precision;
    } else {
        exact.scale = greater(a.scale, b.scale);
        left_places = exact.scale - a.scale;
        right_places = exact.scale - b.scale;
        exact.precision = 1 + greater(a.precision + left_places, b.precision + right_places);
    }
    bool wide = exact.precision > (type.binary ? BINARY_MOST : NARROW_DIGITS) || pli_is_wide(type) || pli_is_wide(b);
    const char *x = shifted(g, left, left_places, &wide), *y = shifted(g, right, right_places, &wide);
    const char *code = NULL;
    if (operation == OP_MULTIPLY && !type.binary && exact.precision > WIDE_DIGITS) {
        code = pli_code(g, "pl_multiplyw(%s, %s, HERE)", x, y);
    } else {
        code = pli_code(g, "(%s%s %s %s)", left.known && !wide ? "(int64_t)" : "", x, c_operators[operation],
                        operation == OP_DIVIDE ? divisor(g, right, y, wide) : y);
    }
    int32_t places = type.scale - exact.scale;
    if (places != 0) {
        code = pli_code(g, "jrt_pli_rescale(%s, %" PRId32 ", %" PRId32 ")", code, type.binary ? places : 0,
                        type.binary ? 0 : places);
    }
    return checked(g, code, wide || places != 0, exact.precision + places, type);
}

static PlType fixed_result(Operator operation, PlType common, PlType a, PlType b) {
    if (operation == OP_MULTIPLY) {
        common.precision = a.precision + b.precision + 1;
        common.scale = a.scale + b.scale;
    } else if (operation == OP_DIVIDE) {
        common.precision = greatest_precision(a, b);
        common.scale = common.precision - a.precision + a.scale - b.scale;
    } else {
        common.precision++;
    }
    return pli_bounded(common, a, b);
}

/* ---- Floating point ---- */

static bool is_watched(const Generator *g, PlCondition condition) {
    uint32_t named = g->program->handled | (g->statement != NULL ? g->statement->prefixes.named : 0);
    return (named >> condition & 1) != 0 && pli_enabled(g, condition);
}

/* A test after each operation would stop loops from using vectors, so only a program that asks gets one. */
Value pli_guarded(Generator *g, Value value) {
    if (!value.type.complex && is_watched(g, PL_OVERFLOW)) {
        value.code = pli_code(g, "pl_finite%s(%s, HERE)", pli_float_suffix(value.type), value.code);
    }
    return value;
}

static Value float_operation(Generator *g, Operator operation, Value left, Value right, PlType type, bool nonzero) {
    const char *suffix = pli_float_suffix(type);
    bool underflows =
        (operation == OP_MULTIPLY || operation == OP_DIVIDE) && !type.complex && is_watched(g, PL_UNDERFLOW);
    size_t start = pli_begin_inline(g);
    if (operation == OP_DIVIDE && !nonzero && pli_enabled(g, PL_ZERODIVIDE)) {
        right.code =
            pli_code(g, "pl_%s_divisor%s(%s, HERE)", right.type.complex ? "complex" : "real", suffix, right.code);
    }
    if (underflows) {
        left = pli_hold(g, left);
        right = pli_hold(g, right);
    }
    const char *code = pli_code(g, "(%s %s %s)", left.code, c_operators[operation], right.code);
    code = underflows ? pli_code(g, "pl_normal%s(%s, %s, %s, HERE)", suffix, code, left.code, right.code) : code;
    return pli_guarded(g, pli_value(g, type, pli_end_inline(g, start, code)));
}

static Value arithmetic(Generator *g, Operator operation, Value left, Value right) {
    bool nonzero = right.known && right.constant != 0;
    PlType type = pli_unify(g, &left, &right);
    if (type.kind == PL_FLOAT) {
        return float_operation(g, operation, left, right, type, nonzero);
    }
    type = fixed_result(operation, type, left.type, right.type);
    if (type.scale < -SCALE_LIMIT || type.scale > SCALE_LIMIT) {
        return pli_fault(g, "this result would have a scale factor of %" PRId32 "; use FLOAT, or DIVIDE", type.scale);
    }
    if (!type.complex) {
        return pli_fixed_operation(g, operation, left, right, type);
    }
    PlType longest = {.kind = PL_FLOAT, .complex = true, .precision = NARROW_DIGITS};
    return pli_convert(
        g,
        float_operation(g, operation, pli_convert(g, left, longest), pli_convert(g, right, longest), longest, nonzero),
        type);
}

static Value power(Generator *g, Value base, Value exponent) {
    PlType type = base.type;
    bool whole = exponent.type.kind == PL_FIXED && exponent.type.scale == 0 && !exponent.type.complex;
    if (type.kind == PL_FIXED && whole && exponent.known && exponent.constant > 0 && exponent.constant <= BINARY_MOST) {
        int32_t count = (int32_t)exponent.constant;
        type.precision = (type.precision + 1) * count - 1;
        type.scale *= count;
        type.is_unsigned = false;
        if (type.precision <= greatest_precision(base.type, base.type) && !type.complex && type.scale >= -SCALE_LIMIT &&
            type.scale <= SCALE_LIMIT) {
            return pli_value(
                g, type, pli_code(g, "pl_power%s(%s, %" PRId32 ")", pli_is_wide(type) ? "w" : "", base.code, count));
        }
    }
    bool binary = base.type.binary || (exponent.type.binary && !(whole && base.type.kind == PL_FLOAT));
    type = pli_float_type(base.type, binary);
    if (!whole || base.type.kind == PL_FIXED) {
        type.precision = greater(type.precision, pli_float_type(exponent.type, binary).precision);
    }
    type.complex = type.complex || exponent.type.complex;
    const char *suffix = pli_float_suffix(type), *x = pli_convert(g, base, type).code;
    const char *code = NULL;
    if (whole) {
        code = pli_code(g, "pl_%s_raised%s(%s, %s, HERE)", type.complex ? "complex" : "real", suffix, x,
                        pli_integer(g, exponent));
    } else {
        code = pli_code(g, type.complex ? "__builtin_cpow%s(%s, %s)" : "pl_real_power%s(%s, %s, HERE)", suffix, x,
                        pli_convert(g, exponent, type).code);
    }
    return pli_guarded(g, pli_value(g, type, code));
}

/* ---- Comparison ---- */

/* Both sides are brought to a common unit, which is exact whatever their bases. */
static Value compare_fixed(Generator *g, Operator operation, Value left, Value right) {
    int32_t twos = (right.type.binary ? right.type.scale : 0) - (left.type.binary ? left.type.scale : 0);
    int32_t tens = (right.type.binary ? 0 : right.type.scale) - (left.type.binary ? 0 : left.type.scale);
    bool wide = false;
    const char *x = pli_scaled(g, left, greater(twos, 0), greater(tens, 0), &wide);
    const char *y = pli_scaled(g, right, greater(-twos, 0), greater(-tens, 0), &wide);
    return pli_truth_value(pli_code(g, "(%s %s %s)", x, c_operators[operation], y));
}

static Value compare_numbers(Generator *g, Operator operation, Value left, Value right) {
    bool complex = left.type.complex || right.type.complex;
    if (complex && operation != OP_EQUAL && operation != OP_UNEQUAL) {
        return pli_fault(g, "complex values have no order; they can only be equal or not");
    }
    if (left.type.kind == PL_FIXED && right.type.kind == PL_FIXED && !complex) {
        return compare_fixed(g, operation, left, right);
    }
    if (left.type.kind == PL_FIXED && right.type.kind == PL_FIXED) {
        left = pli_convert(g, left, (PlType){.kind = PL_FLOAT, .complex = true, .precision = NARROW_DIGITS});
    }
    pli_unify(g, &left, &right);
    return pli_truth_value(pli_code(g, "(%s %s %s)", left.code, c_operators[operation], right.code));
}

static Value compare_controls(Generator *g, Operator operation, Value left, Value right) {
    if (left.type.kind != right.type.kind || (operation != OP_EQUAL && operation != OP_UNEQUAL)) {
        return pli_fault(g, "%s and %s cannot be compared in this way", pli_type_words(&g->arena, left.type),
                         pli_type_words(&g->arena, right.type));
    }
    if (left.type.kind == PL_LABEL || left.type.kind == PL_ENTRY) {
        const char *type = pli_value_type(g, left.type);
        return pli_truth_value(pli_code(g, "(__builtin_memcmp((%s[]){%s}, (%s[]){%s}, sizeof(%s)) %s 0)", type,
                                        left.code, type, right.code, type, c_operators[operation]));
    }
    return pli_truth_value(pli_code(g, "(%s %s %s)", left.code, c_operators[operation], right.code));
}

static Value compare(Generator *g, Operator operation, Value left, Value right) {
    PlKind a = left.type.kind, b = right.type.kind;
    if (a > PL_BIT || b > PL_BIT) {
        return compare_controls(g, operation, left, right);
    }
    if (a <= PL_PICTURE || b <= PL_PICTURE) {
        return compare_numbers(g, operation, pli_arithmetic(g, left), pli_arithmetic(g, right));
    }
    if (left.truth && right.truth) {
        return pli_truth_value(pli_code(g, "(%s %s %s)", left.code, c_operators[operation], right.code));
    }
    bool bits = a == PL_BIT && b == PL_BIT;
    return pli_truth_value(
        pli_code(g, "(pl_compare(%s, %s, %s) %s 0)", bits ? pli_bits(g, left) : pli_characters(g, left),
                 bits ? pli_bits(g, right) : pli_characters(g, right), bits ? "0" : "' '", c_operators[operation]));
}

/* ---- Strings ---- */

/* A test such as I <= N & A(I) > 0 stops early, as the language allows; but not if that would leave out a call. */
static Value logical(Generator *g, Operator operation, Value left, Value right) {
    static const int32_t tables[] = {[OP_OR] = 7, [OP_XOR] = 6, [OP_AND] = 1};
    static const char *const tests[] = {[OP_OR] = "||", [OP_XOR] = "^", [OP_AND] = "&&"};
    if (left.truth && right.truth) {
        return pli_truth_value(
            pli_code(g, "(%s %s %s)", left.code, right.calls ? c_operators[operation] : tests[operation], right.code));
    }
    return pli_value(
        g, pli_bit_type,
        pli_code(g, "jrt_pli_bool(%s, %s, %" PRId32 ")", pli_bits(g, left), pli_bits(g, right), tables[operation]));
}

static Value join(Generator *g, Value left, Value right) {
    bool bits = left.type.kind == PL_BIT && right.type.kind == PL_BIT;
    return pli_value(g, bits ? pli_bit_type : pli_character_type,
                     pli_code(g, "jrt_pli_join(%s, %s)", bits ? pli_bits(g, left) : pli_characters(g, left),
                              bits ? pli_bits(g, right) : pli_characters(g, right)));
}

Value pli_infix(Generator *g, Operator operation, Value left, Value right) {
    if (operation >= OP_ADD) {
        left = pli_arithmetic(g, left);
        right = pli_arithmetic(g, right);
    }
    if (left.type.kind == PL_NOTHING || right.type.kind == PL_NOTHING) {
        return (Value){.code = "0"};
    }
    return operation <= OP_AND     ? logical(g, operation, left, right)
           : operation < OP_JOIN   ? compare(g, operation, left, right)
           : operation == OP_JOIN  ? join(g, left, right)
           : operation == OP_POWER ? power(g, left, right)
                                   : arithmetic(g, operation, left, right);
}

Value pli_prefix(Generator *g, Operator operation, Value operand) {
    if (operation == OP_NOT) {
        return operand.truth ? pli_truth_value(pli_code(g, "(!%s)", operand.code))
                             : pli_value(g, pli_bit_type,
                                         pli_code(g, "jrt_pli_bool(%s, PL_TEXT(\"\"), 12)", pli_bits(g, operand)));
    }
    operand = pli_arithmetic(g, operand);
    if (operation == OP_ADD || operand.type.kind == PL_NOTHING) {
        return operand;
    }
    operand.type = operand.type.is_unsigned ? pli_bounded(operand.type, operand.type, operand.type) : operand.type;
    Value negative = operand.known ? pli_fixed_constant(g, operand.type, -operand.constant)
                                   : pli_value(g, operand.type, pli_code(g, "(- %s)", operand.code));
    negative.digits = operand.digits != NULL ? pli_code(g, "- %s", operand.digits) : NULL;
    return negative;
}
