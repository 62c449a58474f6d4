/* The routines that take an expression apart as it is written, and those that put it over one denominator. */
#include "engine/formac/routines.h"

#include <stdlib.h>

/* ---- Fractions ---- */

bool fm_is_divisor(const Expr *factor) {
    return factor->kind == EXPR_POWER && fm_is_negative(factor->args[1]);
}

static Expr *factors_on_side(Formac *f, Expr *e, bool below) {
    Term term = fm_term_at(f, &e);
    Exprs kept = {0};
    fm_push(f, &kept, below ? f->one : term.coefficient);
    for (size_t i = 0; i < term.count; i++) {
        if (fm_is_divisor(term.factors[i]) == below) {
            fm_push(f, &kept, below ? fm_power(f, term.factors[i], f->minus_one) : term.factors[i]);
        }
    }
    Expr *side = fm_product(f, kept.items, kept.count);
    fm_drop(f, &kept);
    return side;
}

Expr *fm_num(Formac *f, Expr *e) {
    return factors_on_side(f, e, false);
}

Expr *fm_denom(Formac *f, Expr *e) {
    return factors_on_side(f, e, true);
}

/* The least common multiple of the denominators, factor by factor as they are written. */
static Expr *common_denominator(Formac *f, const Expr *sum) {
    Map highest = {0};
    Exprs bases = {0};
    for (size_t i = 0; i < sum->count; i++) {
        Term term = fm_term_at(f, &sum->args[i]);
        for (size_t j = 0; j < term.count; j++) {
            if (!fm_is_divisor(term.factors[j])) {
                continue;
            }
            /* X**(-2*N) counts as X**N, twice. */
            Term exponent = fm_term_at(f, &term.factors[j]->args[1]);
            Expr *times = fm_negate(f, exponent.coefficient);
            exponent.coefficient = f->one;
            Expr *key = fm_node(f, EXPR_CHAIN, 0, (Expr *[]){term.factors[j]->args[0], fm_from_term(f, exponent)}, 2);
            Expr *before = fm_get(&highest, key);
            if (before == NULL) {
                fm_push(f, &bases, key);
            }
            fm_put(f, &highest, key, before == NULL || fm_compare_numbers(times, before) > 0 ? times : before);
        }
    }
    for (size_t i = 0; i < bases.count; i++) {
        const Expr *key = bases.items[i];
        bases.items[i] = fm_power(f, key->args[0], fm_multiply(f, key->args[1], fm_get(&highest, key)));
    }
    Expr *denominator = fm_product(f, bases.items, bases.count);
    fm_drop(f, &bases);
    fm_forget(f, &highest);
    return denominator;
}

Expr *fm_fractn(Formac *f, Expr *e) {
    Expr *denominator = e->kind == EXPR_SUM ? common_denominator(f, e) : f->one;
    if (denominator == f->one) {
        return e;
    }
    Tally *tally = fm_tally_begin(f);
    for (size_t i = 0; i < e->count; i++) {
        fm_tally_add_product(tally, fm_term_at(f, &e->args[i]), fm_term_at(f, &denominator));
    }
    return fm_divide(f, fm_tally_end(tally), denominator);
}

typedef struct {
    Formac *f;
    Map done;
} Gathering;

static Expr *codem(void *context, Expr *e) {
    Gathering *work = context;
    Expr *result = (e->summary.has & HAS_DENOMINATOR) == 0 ? e : fm_get(&work->done, e);
    if (result != NULL) {
        return result;
    }
    return fm_put(work->f, &work->done, e, fm_fractn(work->f, fm_rewrite_operands(work->f, e, codem, work)));
}

Expr *fm_codem(Formac *f, Expr *e) {
    Gathering work = {.f = f};
    e = codem(&work, e);
    fm_forget(f, &work.done);
    return e;
}

/* ---- Coefficients and powers ---- */

bool fm_take_away(Formac *f, Terms all, Terms parts, Exprs *rest) {
    size_t found = 0, before = rest->count;
    for (size_t i = 0; i < all.count; i++) {
        if (found < parts.count && all.items[i] == parts.items[found]) {
            found++;
        } else {
            fm_push(f, rest, all.items[i]);
        }
    }
    rest->count = found == parts.count ? rest->count : before;
    return found == parts.count;
}

Expr *fm_coeff(Formac *f, Expr *e, Expr *part) {
    if (e == part && e != f->zero) {
        return f->one;
    }
    Term wanted = fm_term_at(f, &part);
    Term scale = {fm_power(f, wanted.coefficient, f->minus_one), wanted.factors, 0};
    Terms terms = fm_terms_at(&e);
    Tally *tally = fm_tally_begin(f);
    Exprs rest = {0};
    for (size_t i = 0; i < terms.count; i++) {
        Term term = fm_term_at(f, &terms.items[i]);
        rest.count = 0;
        if ((wanted.count != 0 || term.count == 0) &&
            fm_take_away(f, (Terms){term.factors, term.count}, (Terms){wanted.factors, wanted.count}, &rest)) {
            fm_tally_add_product(tally, (Term){term.coefficient, rest.items, rest.count}, scale);
        }
    }
    fm_drop(f, &rest);
    return fm_tally_end(tally);
}

Expr *fm_extreme_power(Formac *f, Expr *e, Expr *part, int direction) {
    Expr *extreme = e == part ? f->one : NULL;
    Terms terms = fm_terms_at(&e);
    for (size_t i = 0; i < terms.count; i++) {
        Term term = fm_term_at(f, &terms.items[i]);
        for (size_t j = 0; j < term.count; j++) {
            Expr *factor = term.factors[j];
            if (factor != part && fm_base(factor) != part) {
                continue;
            }
            Expr *exponent = factor == part ? f->one : factor->args[1];
            Expr *excess = extreme != NULL ? fm_subtract(f, exponent, extreme) : f->zero;
            if (!fm_is_number(excess)) {
                fm_fail(f, FORMAC_DENSEM, "%s cannot compare exponents that do not differ by a number",
                        direction > 0 ? "HIGHPOW" : "LOWPOW");
            }
            extreme = extreme == NULL || fm_sign(excess) == direction ? exponent : extreme;
        }
    }
    return extreme != NULL ? extreme : f->zero;
}

/* ---- Lead operators ---- */

enum {
    LOP_CHAIN = 11,
    LOP_DERIV = 12,
    LOP_FNC = 21,
    LOP_PLUS = 24,
    LOP_MINUS = 25,
    LOP_TIMES = 26,
    LOP_EXPON = 31,
    LOP_NEGATIVE = 32, /* rational, long integer, float, short integer */
    LOP_ZERO = 36,
    LOP_POSITIVE = 37, /* the same four */
    LOP_PI = 41,
    LOP_E = 42,
    LOP_I = 43,
    LOP_VAR = 44,
    LOP_BVAR = 45
};

static int32_t number_lop(const Expr *number) {
    bool is_short = number->kind == EXPR_INTEGER && llabs(number->small) <= INT32_MAX;
    int32_t sort = is_short ? 3 : number->kind == EXPR_FLOAT ? 2 : fm_is_integer(number) ? 1 : 0;
    return fm_sign(number) == 0 ? LOP_ZERO : (fm_sign(number) < 0 ? LOP_NEGATIVE : LOP_POSITIVE) + sort;
}

int32_t fm_lop(const Formac *f, const Expr *e) {
    static const int32_t of_constant[] = {[CONSTANT_E] = LOP_E, [CONSTANT_I] = LOP_I, [CONSTANT_PI] = LOP_PI};
    static const int32_t of_kind[] = {
        [EXPR_SYMBOL] = LOP_VAR,  [EXPR_INDEXED] = LOP_VAR, [EXPR_PARAMETER] = LOP_BVAR,
        [EXPR_POWER] = LOP_EXPON, [EXPR_SUM] = LOP_PLUS,    [EXPR_CHAIN] = LOP_CHAIN,
    };
    switch (e->kind) {
    case EXPR_CONSTANT:
        return of_constant[e->small];
    case EXPR_CALL:
        return fm_functions[e->small].lead_operator;
    case EXPR_APPLY:
        return fm_total_order(e) != 0 ? LOP_DERIV : LOP_FNC;
    case EXPR_PRODUCT:
        return e->args[0] == f->minus_one ? LOP_MINUS : LOP_TIMES;
    default:
        return fm_is_number(e) ? number_lop(e) : of_kind[e->kind];
    }
}

int32_t fm_nargs(const Formac *f, const Expr *e) {
    switch (e->kind) {
    case EXPR_INDEXED:
        return 0;
    case EXPR_APPLY:
        return (int32_t)e->count - APPLY_ARGUMENTS;
    case EXPR_PRODUCT:
        return e->args[0] == f->minus_one ? 1 : (int32_t)e->count - (e->args[0] == f->one);
    default:
        return (int32_t)e->count;
    }
}

Expr *fm_arg(Formac *f, Expr *e, int32_t position) {
    if (position == 0) {
        return e;
    }
    return fm_lop(f, e) == LOP_MINUS ? fm_negate(f, e) : e->args[(int32_t)e->count - fm_nargs(f, e) + position - 1];
}
