/* The functions that stay in an expression as calls, and the values of theirs that are known. */
#include "engine/formac/algebra.h"

#include <math.h>
#include <stdlib.h>

const FunctionInfo fm_functions[FUNCTION_COUNT] = {
    [FUNCTION_ATAN] = {"ATAN", "\\arctan", 6, -1, atan},
    [FUNCTION_ATAN2] = {"ATAN", "\\operatorname{atan2}", 7, 0, NULL},
    [FUNCTION_ATANH] = {"ATANH", "\\operatorname{artanh}", 10, -1, atanh},
    [FUNCTION_COMB] = {"COMB", "\\binom", 15, 0, NULL},
    [FUNCTION_COS] = {"COS", "\\cos", 5, 1, cos},
    [FUNCTION_COSH] = {"COSH", "\\cosh", 9, 1, cosh},
    [FUNCTION_ERF] = {"ERF", "\\operatorname{erf}", 0, -1, erf},
    [FUNCTION_FAC] = {"FAC", "", 16, 0, NULL},
    [FUNCTION_LOG] = {"LOG", "\\ln", 1, 0, log},
    [FUNCTION_LOG10] = {"LOG10", "\\log_{10}", 2, 0, log10},
    [FUNCTION_LOG2] = {"LOG2", "\\log_{2}", 3, 0, log2},
    [FUNCTION_SIN] = {"SIN", "\\sin", 4, -1, sin},
    [FUNCTION_SINH] = {"SINH", "\\sinh", 8, -1, sinh},
    [FUNCTION_STEP] = {"STEP", "\\operatorname{step}", 19, 0, NULL},
};

/* ---- Integer-valued functions, of numbers ---- */

static Expr *factorial(Formac *f, Expr *number) {
    int64_t n = fm_whole(f, number, 0, INT32_MAX, "the argument of FAC");
    fm_need_bits(f, (double)n * log2((double)n + 1));
    mpz_fac_ui(mpq_numref(f->work), (uint64_t)n);
    return fm_big_integer(f, mpq_numref(f->work));
}

static Expr *combinations(Formac *f, Expr *const *args, size_t count) {
    Expr *result = f->one;
    int64_t left = fm_whole(f, args[0], -(INT64_MAX / 2), INT64_MAX / 2, "the first argument of COMB");
    for (size_t i = 1; i < count; i++) {
        int64_t taken = fm_whole(f, args[i], 0, INT32_MAX, "a later argument of COMB");
        double span = fabs((double)left) + (double)taken + 1;
        fm_need_bits(f, fmin(span, (double)taken * log2(span)));
        mpz_set_si(mpq_numref(f->work), left);
        mpz_bin_ui(mpq_numref(f->work), mpq_numref(f->work), (uint64_t)taken);
        result = fm_multiply_numbers(f, result, fm_big_integer(f, mpq_numref(f->work)));
        left -= taken;
    }
    return result;
}

static Expr *step(Formac *f, Expr *const *args) {
    int first = fm_compare_numbers(args[0], args[1]);
    return first <= 0 && first == fm_compare_numbers(args[1], args[2]) ? f->one : f->zero;
}

/* ---- Elementary functions ---- */

/* The sine of a multiple of 30 or 45 degrees, `shift` twelfths of #P further on; otherwise null. */
static Expr *exact_sine(Formac *f, Expr *angle, int64_t shift) {
    static const int square_of_double[] = {0, -1, 1, 2, 3, -1, 4}; /* from 0 to 90 degrees; -1 is not simple */
    Term term = fm_term_at(f, &angle);
    if (term.count != 1 || term.factors[0] != f->constants[CONSTANT_PI] || !fm_is_exact(term.coefficient)) {
        return NULL;
    }
    Expr *twelfths = fm_multiply_numbers(f, term.coefficient, fm_integer(f, 12));
    if (twelfths->kind != EXPR_INTEGER) {
        return NULL;
    }
    int64_t turn = (twelfths->small % 24 + 24 + shift) % 24;
    int square = square_of_double[6 - llabs(turn % 12 - 6)];
    if (square < 0) {
        return NULL;
    }
    return fm_multiply(f, fm_ratio(f, turn < 12 ? 1 : -1, 2), fm_power(f, fm_integer(f, square), fm_ratio(f, 1, 2)));
}

static Expr *known_value(Formac *f, Function function, Expr *x) {
    int parity = fm_functions[function].parity;
    if (parity != 0 && x == f->zero) {
        return fm_integer(f, parity > 0);
    }
    if (parity == 0 && (x == f->one || x == f->zero)) {
        if (x == f->zero) {
            fm_fail(f, FORMAC_DENSEM, "%s of zero has no value", fm_functions[function].name);
        }
        return f->zero;
    }
    if (function == FUNCTION_LOG && fm_base(x) == f->constants[CONSTANT_E]) {
        return fm_exponent(f, x);
    }
    if (function == FUNCTION_SIN || function == FUNCTION_COS) {
        return exact_sine(f, x, function == FUNCTION_COS ? 6 : 0);
    }
    return NULL;
}

static double numeric_value(Formac *f, const FunctionInfo *info, double x) {
    double value = info->numeric(x);
    if (isnan(value) || (isinf(value) && fabs(x) <= 1)) {
        fm_fail(f, FORMAC_DENSEM, "%s(%.9G) has no real value", info->name, x);
    }
    return value;
}

static double angle_of(Formac *f, double y, double x) {
    if (x == 0 && y == 0) {
        fm_fail(f, FORMAC_DENSEM, "ATAN(0,0) has no value");
    }
    return atan2(y, x);
}

static bool every_term_is_negative(Expr *e) {
    Terms terms = fm_terms_at(&e);
    for (size_t i = 0; i < terms.count; i++) {
        if (!fm_is_negative(terms.items[i])) {
            return false;
        }
    }
    return true;
}

static Expr *elementary(Formac *f, Function function, Expr *x) {
    const FunctionInfo *info = &fm_functions[function];
    Expr *value = known_value(f, function, x);
    if (value != NULL) {
        return value;
    }
    if (fm_is_number(x) && f->settings.trans) {
        return fm_float(f, numeric_value(f, info, fm_to_double(x)));
    }
    if (info->parity != 0 && every_term_is_negative(x)) {
        value = elementary(f, function, fm_negate(f, x));
        return info->parity < 0 ? fm_negate(f, value) : value;
    }
    return fm_node(f, EXPR_CALL, function, &x, 1);
}

Expr *fm_call(Formac *f, Function function, Expr *const *args, size_t count) {
    bool numbers = true;
    for (size_t i = 0; i < count; i++) {
        fm_check_operand(f, args[i]);
        numbers = numbers && fm_is_number(args[i]);
    }
    if (fm_functions[function].numeric != NULL) {
        return elementary(f, function, args[0]);
    }
    if (!numbers || !(function == FUNCTION_ATAN2 ? f->settings.trans : f->settings.integers)) {
        return fm_node(f, EXPR_CALL, function, args, count);
    }
    switch (function) {
    case FUNCTION_ATAN2:
        return fm_float(f, angle_of(f, fm_to_double(args[0]), fm_to_double(args[1])));
    case FUNCTION_FAC:
        return factorial(f, args[0]);
    case FUNCTION_COMB:
        return combinations(f, args, count);
    default:
        return step(f, args);
    }
}

Expr *fm_call1(Formac *f, Function function, Expr *argument) {
    return fm_call(f, function, &argument, 1);
}

/* ---- Function variables and subscripts ---- */

Expr *fm_apply(Formac *f, Expr *name, Expr *const *args, size_t count) {
    Exprs parts = {0};
    for (size_t i = 0; i < count; i++) {
        fm_push(f, &parts, f->zero);
    }
    Expr *orders = fm_node(f, EXPR_CHAIN, 0, parts.items, count);
    parts.count = 0;
    fm_append(f, &parts, (Expr *[]){name, orders}, APPLY_ARGUMENTS);
    fm_append(f, &parts, args, count);
    Expr *apply = fm_node(f, EXPR_APPLY, 0, parts.items, parts.count);
    fm_drop(f, &parts);
    return apply;
}

int64_t fm_total_order(const Expr *apply) {
    int64_t total = 0;
    for (size_t i = 0; i < apply->args[APPLY_ORDERS]->count; i++) {
        total += apply->args[APPLY_ORDERS]->args[i]->small;
    }
    return total;
}

Expr *fm_indexed(Formac *f, Expr *const *args, size_t count) {
    Exprs parts = {0};
    fm_append(f, &parts, args, count);
    for (size_t i = 1; i < count; i++) {
        if ((args[i]->summary.has & HAS_PARAMETER) == 0) {
            parts.items[i] = fm_integer(f, fm_whole(f, args[i], -INT32_MAX, INT32_MAX, "a subscript"));
        }
    }
    Expr *variable = fm_node(f, EXPR_INDEXED, 0, parts.items, count);
    fm_drop(f, &parts);
    return variable;
}

/* ---- Approximation ---- */

typedef struct {
    Formac *f;
    Map done;
} Approximation;

static Expr *approximate(void *context, Expr *e) {
    Approximation *work = context;
    Formac *f = work->f;
    if (e->kind == EXPR_CONSTANT && e->small != CONSTANT_I) {
        return fm_float(f, e->small == CONSTANT_E ? M_E : M_PI);
    }
    Expr *value = e->count == 0 ? e : fm_get(&work->done, e);
    if (value != NULL) {
        return value;
    }
    value = fm_rewrite_operands(f, e, approximate, work);
    if (value->kind == EXPR_POWER && fm_is_number(value->args[0])) {
        value = fm_power(f, fm_float(f, fm_to_double(value->args[0])), value->args[1]);
    } else if (value->kind == EXPR_CALL) {
        value = fm_call(f, (Function)value->small, value->args, value->count);
    }
    return fm_put(f, &work->done, e, value != e ? approximate(work, value) : e);
}

double fm_approximate(Formac *f, Expr *e, const char *what) {
    Approximation work = {.f = f};
    f->settings.trans = f->settings.integers = true; /* formac_run puts them back, however the clause ends */
    e = approximate(&work, e);
    fm_forget(f, &work.done);
    if (!fm_is_number(e)) {
        fm_fail(f, FORMAC_DENSEM, "%s must be a real constant; give its variables values with EVAL", what);
    }
    return fm_float(f, fm_to_double(e)) == f->zero ? 0 : fm_to_double(e);
}
