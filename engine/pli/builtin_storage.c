/* The built-in functions that take whole arrays and structures, or look at storage. */
#include "engine/pli/builtins.h"

#include <inttypes.h>

static const Value failed = {.code = "0"};

static const char *name_of(const Invocation *call) {
    return call->reference->parts.items[0].name;
}

static Ref array_at(Generator *g, const Invocation *call, size_t index) {
    const Expr *leader = pli_leader(g, call->arguments[index]);
    Ref ref = leader != NULL ? pli_locate(g, leader) : (Ref){0};
    if (leader == NULL || (ref.symbol != NULL && ref.rank == 0)) {
        g->place = call->arguments[index]->place;
        pli_fault(g, "%s takes an array", name_of(call));
        return (Ref){0};
    }
    return ref;
}

static const char *bound_of(Generator *g, char letter, Axis axis) {
    return letter == 'l' ? axis.lower : letter == 'h' ? axis.upper : pli_axis_count(g, axis);
}

/* LBOUND, HBOUND and DIM */
Value pli_builtin_bound(Generator *g, const Invocation *call) {
    Ref ref = array_at(g, call, 0);
    char letter = call->builtin->code[0];
    int64_t dimension = 1;
    if (ref.symbol == NULL) {
        return failed;
    }
    if (call->count == 1 || pli_constant(g, call->arguments[1], g->scope, &dimension)) {
        if (dimension < 1 || dimension > ref.rank) {
            return pli_fault(g, "%s has no dimension %" PRId64, ref.symbol->name, dimension);
        }
        return pli_value(g, pli_integer_type,
                         pli_code(g, "((int64_t)%s)", bound_of(g, letter, ref.axes[dimension - 1])));
    }
    const char *bounds = "0";
    for (int32_t i = 0; i < ref.rank; i++) {
        bounds = pli_code(g, "%s, %s", bounds, bound_of(g, letter, ref.axes[i]));
    }
    return pli_value(g, pli_integer_type,
                     pli_code(g, "((const int64_t[]){%s}[pl_subscript(%s, 1, %" PRId32 ", \"the dimensions\", HERE)])",
                              bounds, pli_integer(g, pli_scalar(g, call->arguments[1])), ref.rank));
}

/* ---- Reductions ---- */

typedef struct {
    const Expr *source;
    Operator operation;
    Value total;
    bool seen;
} Reduction;

static void find_type(Generator *g, Ref element, void *context) {
    (void)element;
    Reduction *reduction = context;
    Value value = pli_evaluate(g, reduction->source);
    bool bits = value.type.kind == PL_BIT && (!reduction->seen || reduction->total.type.kind == PL_BIT);
    reduction->total = value;
    reduction->total.type = reduction->operation == OP_JOIN ? (bits ? pli_bit_type : pli_character_type) : value.type;
    reduction->seen = true;
}

/* The type of an element is wanted before the loop that holds its code. */
static Reduction begin_reduction(Generator *g, const Expr *source, Operator operation) {
    Reduction reduction = {source, operation, failed, false};
    size_t start = pli_begin_inline(g);
    pli_walk_expression(g, source, find_type, &reduction);
    pli_end_inline(g, start, "0");
    return reduction;
}

static void accumulate(Generator *g, Ref element, void *context) {
    (void)element;
    const Reduction *reduction = context;
    Value total = reduction->total, value = pli_evaluate(g, reduction->source);
    if (reduction->operation == OP_AND && !total.truth) {
        pli_emit(g, "{ PlText bits = %s; %s = %s.at ? jrt_pli_bool(%s, bits, 1) : bits; }", pli_bits(g, value),
                 total.code, total.code, total.code);
        return;
    }
    if (reduction->operation == OP_JOIN) {
        pli_emit(g, "%s = jrt_pli_extend(%s, %s);", total.code, total.code,
                 total.type.kind == PL_BIT ? pli_bits(g, value) : pli_characters(g, value));
        return;
    }
    value = pli_convert(g, pli_infix(g, reduction->operation, total, value), total.type);
    pli_emit(g, "%s = %s;", total.code, value.code);
}

static Value finish_reduction(Generator *g, Reduction *reduction, Value start) {
    start.known = false;
    start.digits = NULL;
    reduction->total = pli_hold(g, start);
    pli_walk_expression(g, reduction->source, accumulate, reduction);
    return reduction->total;
}

/* SUM, PROD, ALL and ANY */
Value pli_builtin_reduce(Generator *g, const Invocation *call) {
    char sign = call->builtin->code[0];
    Operator operation = sign == '+' ? OP_ADD : sign == '*' ? OP_MULTIPLY : sign == '&' ? OP_AND : OP_OR;
    if (pli_leader(g, call->arguments[0]) == NULL && operation >= OP_ADD) {
        return pli_fault(g, "%s takes an array", name_of(call));
    }
    Reduction reduction = begin_reduction(g, call->arguments[0], operation);
    if (operation < OP_ADD) {
        return finish_reduction(
            g, &reduction,
            reduction.total.truth ? pli_truth_value(operation == OP_AND ? "1" : "0")
                                  : pli_value(g, pli_bit_type, operation == OP_AND ? "(PlText){0}" : "PL_TEXT(\"\")"));
    }
    PlType type = pli_arithmetic(g, reduction.total).type;
    if (type.kind == PL_FIXED && operation == OP_MULTIPLY && type.scale != 0) {
        type = pli_float_type(type, type.binary);
        type.precision = type.binary ? 53 : DECIMAL_USUAL;
    } else if (type.kind == PL_FIXED) {
        PlType element = type;
        type.precision = BINARY_MOST;
        type = pli_bounded(type, element, element);
    }
    Value unit = pli_fixed_constant(g, (PlType){.kind = PL_FIXED, .precision = 1}, operation == OP_MULTIPLY);
    return finish_reduction(g, &reduction, pli_convert(g, unit, type));
}

Value pli_builtin_string(Generator *g, const Invocation *call) {
    Reduction reduction = begin_reduction(g, call->arguments[0], OP_JOIN);
    if (reduction.total.type.kind == PL_NOTHING) {
        return failed;
    }
    return finish_reduction(g, &reduction, pli_value(g, reduction.total.type, "PL_TEXT(\"\")"));
}

/* A(m) + A(m+1) * X(p) + A(m+2) * X(p) * X(p+1) ..., by Horner's rule. X may be a scalar, and its last element repeats.
 */
Value pli_builtin_poly(Generator *g, const Invocation *call) {
    Ref a = pli_locate(g, call->arguments[0]);
    Ref xs = pli_leader(g, call->arguments[1]) != NULL ? pli_locate(g, call->arguments[1]) : (Ref){0};
    if (a.symbol == NULL || a.rank != 1 || a.symbol->members.count > 0 ||
        (xs.symbol != NULL && (xs.rank != 1 || xs.symbol->members.count > 0))) {
        return pli_fault(g, "POLY takes an array of one dimension, and a scalar or another such array");
    }
    const char *at = pli_fresh(g, "at");
    Value coefficient = pli_arithmetic(g, pli_load(g, pli_element(g, a, 0, at)));
    Value x = xs.symbol == NULL ? pli_hold(g, pli_arithmetic(g, pli_scalar(g, call->arguments[1])))
                                : pli_arithmetic(g, pli_load(g, pli_element(g, xs, 0,
                                                                            pli_code(g, "(%s < %s ? %s : %s - 1)", at,
                                                                                     pli_axis_count(g, xs.axes[0]), at,
                                                                                     pli_axis_count(g, xs.axes[0])))));
    if (coefficient.type.kind == PL_NOTHING || x.type.kind == PL_NOTHING) {
        return failed;
    }
    coefficient = pli_convert(g, coefficient, pli_float_type(coefficient.type, coefficient.type.binary));
    PlType type = pli_unify(g, &coefficient, &x);
    Value total = pli_hold(g, pli_value(g, type, "0"));
    pli_emit(g, "for (int64_t %s = %s; %s-- > 0;) %s = %s * %s + %s;", at, pli_axis_count(g, a.axes[0]), at, total.code,
             total.code, x.code, coefficient.code);
    return total;
}

/* ---- Storage ---- */

Value pli_builtin_unspec(Generator *g, const Invocation *call) {
    Value value = pli_evaluate(g, call->arguments[0]);
    if (value.type.kind == PL_BIT || value.type.kind == PL_NOTHING) {
        return value;
    }
    if (pli_is_string(value.type)) {
        const char *text = pli_hold(g, value).code;
        return pli_value(g, pli_bit_type, pli_code(g, "jrt_pli_unspec(%s.at, %s.length, false)", text, text));
    }
    const char *type = pli_storage_type(g, value.type);
    return pli_value(g, pli_bit_type,
                     pli_code(g, "jrt_pli_unspec((%s[]){%s}, sizeof(%s), true)", type, value.code, type));
}

Value pli_builtin_addr(Generator *g, const Invocation *call) {
    Symbol *symbol = pli_variable_of(g, call->arguments[0]);
    Ref ref = pli_locate(g, call->arguments[0]);
    if (ref.symbol == NULL) {
        return failed;
    }
    const char *code = pli_code(g, "((char *)%s)", pli_address(g, &ref));
    if (symbol != NULL && pli_root(symbol)->storage == STORAGE_CONTROLLED) {
        code = pli_code(g, "(%s ? %s : 0)", pli_newest(g, pli_root(symbol)), code);
    }
    return pli_value(g, (PlType){.kind = PL_POINTER}, code);
}

Value pli_builtin_allocation(Generator *g, const Invocation *call) {
    Symbol *symbol = pli_variable_of(g, call->arguments[0]);
    if (symbol == NULL || pli_root(symbol)->storage != STORAGE_CONTROLLED) {
        return pli_fault(g, "%s takes a CONTROLLED variable", name_of(call));
    }
    return pli_value(g, pli_integer_type, pli_code(g, "jrt_pli_allocation(%s)", pli_newest(g, pli_root(symbol))));
}

/* STORAGE and MAXLENGTH */
Value pli_builtin_storage(Generator *g, const Invocation *call) {
    Ref ref = pli_locate(g, call->arguments[0]);
    if (ref.symbol == NULL) {
        return failed;
    }
    return pli_value(g, pli_integer_type,
                     pli_code(g, "((int64_t)%s)",
                              call->builtin->code[0] == 's' ? pli_size(g, &ref) : pli_length(g, &ref, ref.symbol)));
}
