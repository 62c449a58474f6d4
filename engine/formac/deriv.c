/* DERIV, DRV and DIFF. */
#include "engine/formac/routines.h"

typedef struct {
    Formac *f;
    Expr *variable;
    Map done; /* kept from one order to the next, which meets the same factors again */
} Derivation;

static Expr *derive(Derivation *work, Expr *e);

/* ---- Built-in functions ---- */

static Expr *square(Formac *f, Expr *e) {
    return fm_power(f, e, fm_integer(f, 2));
}

/* The derivative of a call by one of its arguments. */
static Expr *slope(Formac *f, const Expr *call, size_t position) {
    Expr *x = call->args[0];
    switch ((Function)call->small) {
    case FUNCTION_SIN:
        return fm_call1(f, FUNCTION_COS, x);
    case FUNCTION_COS:
        return fm_negate(f, fm_call1(f, FUNCTION_SIN, x));
    case FUNCTION_SINH:
        return fm_call1(f, FUNCTION_COSH, x);
    case FUNCTION_COSH:
        return fm_call1(f, FUNCTION_SINH, x);
    case FUNCTION_ATAN:
        return fm_divide(f, f->one, fm_add(f, f->one, square(f, x)));
    case FUNCTION_ATANH:
        return fm_divide(f, f->one, fm_subtract(f, f->one, square(f, x)));
    case FUNCTION_ATAN2:
        return fm_divide(f, position == 0 ? call->args[1] : fm_negate(f, x),
                         fm_add(f, square(f, x), square(f, call->args[1])));
    case FUNCTION_LOG:
        return fm_divide(f, f->one, x);
    case FUNCTION_LOG10:
    case FUNCTION_LOG2: {
        Expr *radix = fm_integer(f, call->small == FUNCTION_LOG2 ? 2 : 10);
        return fm_divide(f, f->one, fm_multiply(f, x, fm_call1(f, FUNCTION_LOG, radix)));
    }
    case FUNCTION_ERF: {
        Expr *bell = fm_power(f, f->constants[CONSTANT_E], fm_negate(f, square(f, x)));
        Expr *scale = fm_power(f, f->constants[CONSTANT_PI], fm_ratio(f, -1, 2));
        return fm_product(f, (Expr *[]){fm_integer(f, 2), scale, bell}, 3);
    }
    case FUNCTION_STEP:
        return f->zero;
    default:
        fm_fail(f, FORMAC_DENSEM, "%s has no derivative", fm_functions[call->small].name);
    }
}

/* ---- Function variables ---- */

static Expr *with_argument(Formac *f, const Expr *e, size_t position, Expr *argument) {
    Exprs args = {0};
    fm_append(f, &args, e->args, e->count);
    args.items[position] = argument;
    Expr *changed = fm_node(f, e->kind, e->small, args.items, args.count);
    fm_drop(f, &args);
    return changed;
}

/* The derivative by one of its arguments: what DIFF says, or else one more order. */
static Expr *partial(Formac *f, const Expr *apply, size_t position) {
    const Expr *defined = fm_get(&f->partials, apply->args[APPLY_NAME]), *orders = apply->args[APPLY_ORDERS];
    if (defined != NULL && position < defined->count && defined->args[position] != fm_parameter(f, 0)) {
        Expr *body = fm_deriv_by_orders(f, defined->args[position], orders);
        return fm_instantiate(f, body, apply->args + APPLY_ARGUMENTS, orders->count);
    }
    Expr *higher = with_argument(f, orders, position, fm_add_numbers(f, orders->args[position], f->one));
    return with_argument(f, apply, APPLY_ORDERS, higher);
}

/* ---- The rules ---- */

static Expr *chain_rule(Derivation *work, const Expr *e) {
    Formac *f = work->f;
    Expr *sum = f->zero;
    for (size_t first = e->kind == EXPR_APPLY ? APPLY_ARGUMENTS : 0, i = first; i < e->count; i++) {
        Expr *inner = derive(work, e->args[i]);
        if (inner != f->zero) {
            sum = fm_add(f, sum, fm_multiply(f, inner, (e->kind == EXPR_APPLY ? partial : slope)(f, e, i - first)));
        }
    }
    return sum;
}

static Expr *power_rule(Derivation *work, Expr *power) {
    Formac *f = work->f;
    Expr *base = power->args[0], *exponent = power->args[1];
    Expr *by_base = derive(work, base), *by_exponent = derive(work, exponent);
    if (by_base != f->zero) {
        Expr *lower = fm_power(f, base, fm_add(f, exponent, f->minus_one));
        by_base = fm_product(f, (Expr *[]){exponent, lower, by_base}, 3);
    }
    if (by_exponent == f->zero) {
        return by_base;
    }
    return fm_add(f, by_base, fm_product(f, (Expr *[]){power, fm_call1(f, FUNCTION_LOG, base), by_exponent}, 3));
}

/* Of each term of a sum, or of a product alone. */
static Expr *product_rule(Derivation *work, Terms terms) {
    Formac *f = work->f;
    Tally *tally = fm_tally_begin(f);
    Exprs others = {0};
    fm_tally_expect(tally, terms.count);
    for (size_t i = 0; i < terms.count; i++) {
        Term term = fm_term_at(f, &terms.items[i]);
        for (size_t j = 0; j < term.count; j++) {
            Expr *changed = derive(work, term.factors[j]);
            if (changed != f->zero) {
                others.count = 0;
                fm_append(f, &others, term.factors, j);
                fm_append(f, &others, term.factors + j + 1, term.count - j - 1);
                fm_tally_add_product(tally, (Term){term.coefficient, others.items, others.count},
                                     fm_term_at(f, &changed));
            }
        }
    }
    fm_drop(f, &others);
    return fm_tally_end(tally);
}

static Expr *derive_part(void *context, Expr *e) {
    return derive(context, e);
}

static Expr *derive(Derivation *work, Expr *e) {
    Formac *f = work->f;
    if (e->kind < EXPR_CALL || (e->kind != EXPR_CHAIN && !fm_may_hold(e, work->variable))) {
        return e == work->variable ? f->one : f->zero;
    }
    Expr *result = fm_get(&work->done, e);
    if (result != NULL) {
        return result;
    }
    fm_check_stack(f);
    switch (e->kind) {
    case EXPR_CALL:
    case EXPR_APPLY:
        result = chain_rule(work, e);
        break;
    case EXPR_POWER:
        result = power_rule(work, e);
        break;
    case EXPR_CHAIN:
        result = fm_rewrite_operands(f, e, derive_part, work);
        break;
    default:
        result = product_rule(work, fm_terms_at(&e));
    }
    return fm_put(f, &work->done, e, result);
}

Expr *fm_deriv(Formac *f, Expr *e, Expr *variable, int64_t order) {
    Derivation work = {.f = f, .variable = variable};
    for (; order > 0 && e != f->zero; order--) {
        e = derive(&work, e);
    }
    fm_forget(f, &work.done);
    return e;
}

Expr *fm_deriv_by_orders(Formac *f, Expr *body, const Expr *orders) {
    for (size_t i = 0; i < orders->count; i++) {
        body = fm_deriv(f, body, fm_parameter(f, (int64_t)i + 1), orders->args[i]->small);
    }
    return body;
}
