/* The arithmetic and mathematical built-in functions. */
#include "engine/pli/builtins.h"

#include <inttypes.h>
#include <string.h>

enum { LONGEST_DIGITS = 18, FLOAT_MOST = 113, ONCODE_DOMAIN = 1500 };

static const Value failed = {.code = "0"};

static Value number_at(Generator *g, const Invocation *call, size_t index) {
    return pli_arithmetic(g, pli_evaluate(g, call->arguments[index]));
}

static const char *name_of(const Invocation *call) {
    return call->reference->parts.items[0].name;
}

static Value real_at(Generator *g, const Invocation *call, size_t index) {
    Value value = number_at(g, call, index);
    return value.type.complex ? pli_fault(g, "%s does not take a complex value", name_of(call)) : value;
}

static bool constant_at(Generator *g, const Invocation *call, size_t index, int32_t least, int32_t most,
                        int32_t *number) {
    int64_t value = 0;
    g->place = call->arguments[index]->place;
    if (!pli_constant(g, call->arguments[index], g->scope, &value) || value < least || value > most) {
        pli_fault(g, "this argument of %s must be a constant from %" PRId32 " to %" PRId32, name_of(call), least, most);
        return false;
    }
    *number = (int32_t)value;
    return true;
}

static const char *width_of(PlType type) {
    return pli_is_wide(type) ? "w" : "";
}

/* The real type of the parts of a complex one. */
static Value real_result(Generator *g, PlType complex, const char *code) {
    PlType type = complex;
    type.complex = false;
    if (type.kind == PL_FLOAT) {
        return pli_value(g, type, code);
    }
    return pli_convert(g, pli_value(g, complex, pli_code(g, "(pl_cl)%s", code)), type);
}

Value pli_complex_part(Generator *g, Value value, bool imaginary) {
    if (!value.type.complex) {
        return imaginary ? pli_convert(g, pli_fixed_constant(g, pli_integer_type, 0), value.type) : value;
    }
    return real_result(g, value.type, pli_code(g, "(%s %s)", imaginary ? "__imag__" : "__real__", value.code));
}

Value pli_builtin_part(Generator *g, const Invocation *call) {
    return pli_complex_part(g, number_at(g, call, 0), call->builtin->code[0] == 'i');
}

Value pli_builtin_complex(Generator *g, const Invocation *call) {
    Value real = real_at(g, call, 0), imaginary = real_at(g, call, 1);
    if (real.type.kind == PL_NOTHING || imaginary.type.kind == PL_NOTHING) {
        return failed;
    }
    PlType type = pli_unify(g, &real, &imaginary);
    PlType part = type.kind == PL_FLOAT ? type : (PlType){.kind = PL_FLOAT, .precision = LONGEST_DIGITS};
    type = type.kind == PL_FIXED ? pli_bounded(type, real.type, imaginary.type) : type;
    type.complex = true;
    return pli_value(g, type,
                     pli_code(g, "__builtin_complex(%s, %s)", pli_convert(g, real, part).code,
                              pli_convert(g, imaginary, part).code));
}

Value pli_builtin_conjg(Generator *g, const Invocation *call) {
    Value value = number_at(g, call, 0);
    return value.type.complex
               ? pli_value(g, value.type, pli_code(g, "__builtin_conj%s(%s)", pli_float_suffix(value.type), value.code))
               : value;
}

Value pli_builtin_abs(Generator *g, const Invocation *call) {
    Value value = number_at(g, call, 0);
    PlType type = value.type;
    if (type.complex) {
        const char *code = pli_code(g, "__builtin_cabs%s(%s)", pli_float_suffix(type), value.code);
        type.precision += type.kind == PL_FIXED;
        return real_result(g, type.kind == PL_FIXED ? pli_bounded(type, value.type, value.type) : type, code);
    }
    return pli_value(g, type,
                     type.kind == PL_FLOAT ? pli_code(g, "__builtin_fabs%s(%s)", pli_float_suffix(type), value.code)
                                           : pli_code(g, "pl_abs%s(%s)", width_of(type), value.code));
}

Value pli_builtin_sign(Generator *g, const Invocation *call) {
    const char *x = pli_hold(g, real_at(g, call, 0)).code;
    return pli_value(g, (PlType){.kind = PL_FIXED, .binary = true, .precision = 15},
                     pli_code(g, "(int64_t)((%s > 0) - (%s < 0))", x, x));
}

/* Converts both to the type that covers them, which has no more than the greatest precision. */
static PlType align(Generator *g, Value *left, Value *right) {
    PlType type = pli_unify(g, left, right);
    if (type.kind == PL_FIXED) {
        type.precision = type.precision < (type.binary ? BINARY_MOST : DECIMAL_MOST) ? type.precision
                         : type.binary                                               ? BINARY_MOST
                                                                                     : DECIMAL_MOST;
        *left = pli_convert(g, *left, type);
        *right = pli_convert(g, *right, type);
    }
    return type;
}

Value pli_builtin_extreme(Generator *g, const Invocation *call) {
    Value best = real_at(g, call, 0);
    for (size_t i = 1; i < call->count; i++) {
        Value next = real_at(g, call, i);
        if (best.type.kind == PL_NOTHING || next.type.kind == PL_NOTHING) {
            return failed;
        }
        PlType type = align(g, &best, &next);
        const char *a = pli_hold(g, best).code, *b = pli_hold(g, next).code;
        best = pli_value(
            g, type,
            pli_code(g, "((%s)(%s %s %s ? %s : %s))", pli_value_type(g, type), a, call->builtin->code, b, a, b));
    }
    return best;
}

Value pli_builtin_mod(Generator *g, const Invocation *call) {
    Value left = real_at(g, call, 0), right = real_at(g, call, 1);
    if (left.type.kind == PL_NOTHING || right.type.kind == PL_NOTHING) {
        return failed;
    }
    bool mod = call->builtin->code[0] == 'm';
    Value divisor = right, dividend = left;
    PlType type = align(g, &left, &right);
    if (type.kind == PL_FLOAT) {
        const char *suffix = pli_float_suffix(type);
        return pli_value(g, type,
                         pli_code(g, "%s%s(%s, pl_real_divisor%s(%s, HERE))", mod ? "pl_real_mod" : "__builtin_fmod",
                                  suffix, left.code, suffix, right.code));
    }
    pli_unify(g, &dividend, &divisor);
    PlType result = type;
    result.precision = divisor.type.precision - divisor.type.scale + type.scale;
    result = pli_bounded(result, type, type);
    const char *w = width_of(type);
    const char *by = pli_code(g, "pl_divisor%s(%s, HERE)", w, right.code);
    return pli_value(
        g, result,
        pli_code(g, "((%s)%s)", pli_value_type(g, result),
                 mod ? pli_code(g, "pl_mod%s(%s, %s)", w, left.code, by) : pli_code(g, "(%s %% %s)", left.code, by)));
}

/* Takes a FIXED value to fewer places, by pl_floor or the like. */
static Value shortened(Generator *g, Value value, int32_t scale, const char *function) {
    PlType type = value.type;
    int32_t dropped = type.scale - scale;
    type.precision += 1 - dropped;
    type.scale = scale;
    type = pli_bounded(type, value.type, value.type);
    if (dropped <= 0) {
        return pli_convert(g, value, type);
    }
    bool wide = pli_is_wide(value.type) || dropped > (type.binary ? BINARY_MOST - 2 : LONGEST_DIGITS - 1);
    int32_t most = type.binary ? 2 * BINARY_MOST : DECIMAL_MOST + 2;
    return pli_value(g, type,
                     pli_code(g, "((%s)pl_%s%s(%s, %s))", pli_value_type(g, type), function, wide ? "w" : "",
                              value.code, pli_power_code(g, type.binary, dropped < most ? dropped : most)));
}

Value pli_builtin_whole(Generator *g, const Invocation *call) {
    Value value = real_at(g, call, 0);
    if (value.type.kind == PL_FIXED) {
        return shortened(g, value, 0, call->builtin->code);
    }
    return pli_value(g, value.type,
                     pli_code(g, "__builtin_%s%s(%s)", call->builtin->code, pli_float_suffix(value.type), value.code));
}

Value pli_builtin_round(Generator *g, const Invocation *call) {
    Value value = real_at(g, call, 0);
    int32_t places = 0;
    if (call->count == 2 && !constant_at(g, call, 1, -SCALE_LIMIT, SCALE_LIMIT, &places)) {
        return failed;
    }
    if (value.type.kind == PL_FIXED) {
        return shortened(g, value, places, "round");
    }
    return pli_value(g, value.type,
                     pli_code(g, "((%s)(__builtin_roundl(%s * 1e%" PRId32 "l) / 1e%" PRId32 "l))",
                              pli_value_type(g, value.type), value.code, places, places));
}

/* Takes the precision and the scale from the arguments that begin at `first`, if there are any. */
static bool take_precision(Generator *g, const Invocation *call, size_t first, PlType *type) {
    int32_t most = type->kind == PL_FLOAT ? FLOAT_MOST : type->binary ? BINARY_MOST : DECIMAL_MOST;
    type->is_unsigned = false;
    if (call->count <= first) {
        type->precision = type->precision < most ? type->precision : most;
        return true;
    }
    type->scale = 0;
    return constant_at(g, call, first, 1, most, &type->precision) &&
           (call->count == first + 1 || type->kind == PL_FLOAT ||
            constant_at(g, call, first + 1, -SCALE_LIMIT, SCALE_LIMIT, &type->scale));
}

/* ADD, SUBTRACT, MULTIPLY and DIVIDE */
Value pli_builtin_operation(Generator *g, const Invocation *call) {
    static const char signs[] = "+-*/";
    Operator operation = (Operator)(OP_ADD + (strchr(signs, call->builtin->code[0]) - signs));
    Value left = number_at(g, call, 0), right = number_at(g, call, 1);
    if (left.type.kind == PL_NOTHING || right.type.kind == PL_NOTHING) {
        return failed;
    }
    PlType type = pli_unify(g, &left, &right);
    if (!take_precision(g, call, 2, &type)) {
        return failed;
    }
    return type.kind == PL_FIXED && !type.complex ? pli_fixed_operation(g, operation, left, right, type)
                                                  : pli_convert(g, pli_infix(g, operation, left, right), type);
}

/* FIXED, FLOAT, BINARY, DECIMAL and PRECISION */
Value pli_builtin_retype(Generator *g, const Invocation *call) {
    Value value = pli_evaluate(g, call->arguments[0]);
    PlType type = pli_arithmetic(g, value).type;
    char letter = call->builtin->code[0];
    if (type.kind == PL_NOTHING) {
        return failed;
    }
    if (letter == 'x' && type.kind == PL_FLOAT) {
        type.kind = PL_FIXED;
        type.precision = type.binary ? BINARY_USUAL : DECIMAL_USUAL;
    } else if (letter == 'x' && call->count == 1) {
        /* The default precision, or more if the whole part needs it. */
        int32_t usual = type.binary ? 15 : 5, whole = type.precision - type.scale;
        type.precision = whole > usual ? whole : usual;
        type.scale = 0;
    } else if (letter == 'f') {
        type = pli_float_type(type, type.binary);
        int32_t usual = type.binary ? 21 : 6;
        type.precision = type.precision > usual ? type.precision : usual;
    } else if (letter == 'b' || letter == 'd') {
        type = type.kind == PL_FLOAT ? pli_float_type(type, letter == 'b') : pli_fixed_type(type, letter == 'b');
    }
    return take_precision(g, call, 1, &type) ? pli_convert(g, value, type) : failed;
}

static Value two_argument_atan(Generator *g, const Invocation *call, Value y) {
    Value x = real_at(g, call, 1);
    if (x.type.kind == PL_NOTHING || y.type.complex) {
        return y.type.complex ? pli_fault(g, "%s of two arguments does not take a complex value", name_of(call))
                              : failed;
    }
    PlType type = pli_unify(g, &y, &x);
    x = pli_hold(g, x);
    pli_emit(g, "if (PL_RARELY(%s == 0 && %s == 0)) jrt_pli_error(%d, HERE, \"%s(0, 0) has no value\");", y.code,
             x.code, ONCODE_DOMAIN, name_of(call));
    return pli_value(g, type, pli_code(g, "__builtin_atan2%s(%s, %s)", pli_float_suffix(type), y.code, x.code));
}

Value pli_builtin_function(Generator *g, const Invocation *call) {
    char form = call->builtin->code[0];
    const char *function = call->builtin->code + 1;
    Value value = form == 'c' ? number_at(g, call, 0) : real_at(g, call, 0);
    if (value.type.kind == PL_NOTHING) {
        return failed;
    }
    PlType type = pli_float_type(value.type, value.type.binary);
    /* A short constant has a short result, but not one of a single digit. */
    type.precision = value.type.kind == PL_FIXED && !type.binary && type.precision < 6 ? 6 : type.precision;
    value = pli_convert(g, value, type);
    const char *suffix = pli_float_suffix(type), *x = pli_hold(g, value).code;
    if (call->builtin->detail != NULL && !type.complex) {
        pli_emit(g,
                 "{ %s x = %s; if (PL_RARELY(!(%s))) jrt_pli_error(%d, HERE, \"%s of %%Lg has no real value\", (long "
                 "double)x); }",
                 pli_value_type(g, type), x, call->builtin->detail, ONCODE_DOMAIN, name_of(call));
    }
    if (call->count == 2) {
        value = two_argument_atan(g, call, pli_value(g, type, x));
    } else if (form == '>') {
        value.code = pli_code(g, "(%s)pl_%sd(%s)", pli_value_type(g, type), function, x);
    } else {
        value.code = pli_code(g, "__builtin_%s%s%s(%s)", type.complex ? "c" : "", function, suffix, x);
    }
    value.code =
        form == '<' ? pli_code(g, "(%s)(%s / PL_DEGREE)", pli_value_type(g, value.type), value.code) : value.code;
    return pli_guarded(g, value);
}

/* IAND and the like work on a word, or on a double word if an argument is one. */
Value pli_builtin_bitwise(Generator *g, const Invocation *call) {
    char operation = call->builtin->code[0];
    Value first = real_at(g, call, 0);
    PlType type = pli_integer_type;
    const char *code = pli_integer(g, first);
    bool doubled = first.type.binary && first.type.precision > BINARY_USUAL + first.type.is_unsigned;
    for (size_t i = 1; i < call->count; i++) {
        Value next = real_at(g, call, i);
        const char *operand = pli_integer(g, next);
        if (operation == '<' || operation == '>') {
            code = pli_code(g, "pl_shift_%s(%s%s, %s)", operation == '<' ? "left" : "right",
                            doubled ? "" : "(uint32_t)", code, operand);
        } else {
            doubled = doubled || (next.type.binary && next.type.precision > BINARY_USUAL + next.type.is_unsigned);
            code = pli_code(g, "(%s %c %s)", code, operation, operand);
        }
    }
    type.is_unsigned = first.type.is_unsigned;
    type.precision = (doubled ? BINARY_MOST : BINARY_USUAL) + type.is_unsigned;
    return pli_value(g, type,
                     pli_code(g, "((int64_t)(%s)%s%s)", pli_storage_type(g, type), operation == '~' ? "~" : "", code));
}

/* HUGE, TINY and EPSILON */
Value pli_builtin_model(Generator *g, const Invocation *call) {
    PlType type = real_at(g, call, 0).type;
    if (type.kind != PL_FLOAT) {
        return type.kind == PL_NOTHING ? failed : pli_fault(g, "%s takes a FLOAT value", name_of(call));
    }
    char suffix = pli_float_suffix(type)[0];
    return pli_value(g, type,
                     pli_code(g, "__%s_%s__",
                              suffix == 'f'   ? "FLT"
                              : suffix == 'l' ? "LDBL"
                                              : "DBL",
                              call->builtin->code));
}
