#include "engine/formac/algebra.h"

#include <math.h>
#include <stdlib.h>

void fm_check_operand(Formac *f, const Expr *e) {
    if (e->kind == EXPR_CHAIN) {
        fm_fail(f, FORMAC_DENSEM, "a chain cannot be used in arithmetic; take one of its parts with ARG");
    }
}

/* ---- Products ---- */

static Expr *negate_terms(Formac *f, const Expr *sum) {
    Exprs terms = {0};
    for (size_t i = 0; i < sum->count; i++) {
        fm_push(f, &terms, fm_negate(f, sum->args[i]));
    }
    Expr *negated = fm_node(f, EXPR_SUM, 0, terms.items, terms.count);
    fm_drop(f, &terms);
    return negated;
}

Expr *fm_from_term(Formac *f, Term term) {
    if (term.count == 0 || term.coefficient == f->zero) {
        return term.coefficient;
    }
    if (term.count == 1 && term.coefficient == f->one) {
        return term.factors[0];
    }
    if (term.count == 1 && term.coefficient == f->minus_one && term.factors[0]->kind == EXPR_SUM) {
        return negate_terms(f, term.factors[0]);
    }
    Exprs args = {0};
    fm_push(f, &args, term.coefficient);
    fm_append(f, &args, term.factors, term.count);
    Expr *product = fm_node(f, EXPR_PRODUCT, 0, args.items, args.count);
    fm_drop(f, &args);
    return product;
}

/* Joins neighbours that have one base. Returns false if that made something other than a factor with the same base. */
static bool gather_bases(Formac *f, Exprs *factors) {
    bool settled = true;
    size_t kept = 0;
    Exprs exponents = {0};
    for (size_t i = 0; i < factors->count; i += exponents.count) {
        Expr *factor = factors->items[i], *base = fm_base(factor);
        exponents.count = 0;
        for (size_t j = i; j < factors->count && fm_base(factors->items[j]) == base; j++) {
            fm_push(f, &exponents, fm_exponent(f, factors->items[j]));
        }
        if (exponents.count > 1) {
            factor = fm_power(f, base, fm_sum(f, exponents.items, exponents.count));
            settled = settled && (factor == f->one ||
                                  (fm_base(factor) == base && !fm_is_number(factor) && factor->kind != EXPR_PRODUCT));
        }
        if (factor != f->one) {
            factors->items[kept++] = factor;
        }
    }
    fm_drop(f, &exponents);
    factors->count = kept;
    return settled;
}

Expr *fm_product(Formac *f, Expr *const *items, size_t count) {
    Expr *coefficient = f->one, *product;
    Exprs factors = {0};
    for (size_t i = 0; i < count; i++) {
        fm_check_operand(f, items[i]);
        Term term = fm_term_at(f, &items[i]);
        coefficient = fm_multiply_numbers(f, coefficient, term.coefficient);
        fm_append(f, &factors, term.factors, term.count);
    }
    fm_sort_by_base(f, factors.items, factors.count);
    if (gather_bases(f, &factors)) {
        product = fm_from_term(f, (Term){coefficient, factors.items, factors.count});
    } else {
        fm_push(f, &factors, coefficient);
        product = fm_product(f, factors.items, factors.count);
    }
    fm_drop(f, &factors);
    return product;
}

Expr *fm_multiply(Formac *f, Expr *a, Expr *b) {
    return fm_product(f, (Expr *[]){a, b}, 2);
}

Expr *fm_divide(Formac *f, Expr *a, Expr *b) {
    if (fm_is_number(a) && fm_is_number(b) && b != f->zero && !(fm_is_exact(a) && fm_is_exact(b))) {
        return fm_float(f, fm_to_double(a) / fm_to_double(b)); /* with one rounding */
    }
    return fm_multiply(f, a, fm_power(f, b, f->minus_one));
}

Expr *fm_negate(Formac *f, Expr *e) {
    fm_check_operand(f, e);
    Term term = fm_term_at(f, &e);
    term.coefficient = fm_multiply_numbers(f, term.coefficient, f->minus_one);
    return fm_from_term(f, term);
}

/* ---- Powers of numbers ---- */

static Expr *power_node(Formac *f, Expr *base, Expr *exponent) {
    return fm_node(f, EXPR_POWER, 0, (Expr *[]){base, exponent}, 2);
}

/* Splits a positive integer into outside**degree * inside, by its small factors and by an exact root of the rest. */
static Expr *take_out_root(Formac *f, Expr **inside, uint64_t degree) {
    enum { TRIAL_LIMIT = 100 };
    NumberView view;
    mpz_ptr rest = mpq_numref(f->term), root = mpq_denref(f->term);
    Expr *outside = f->one;
    mpz_set(rest, mpq_numref(fm_view(*inside, &view)));
    for (int64_t trial = 2; trial < TRIAL_LIMIT; trial++) {
        mpz_set_si(root, trial);
        uint64_t times = mpz_remove(rest, rest, root) / degree;
        if (times != 0) {
            outside = fm_multiply_numbers(f, outside, fm_raise_number(f, fm_integer(f, trial), (int64_t)times));
        }
    }
    if (mpz_root(root, rest, degree) != 0) {
        outside = fm_multiply_numbers(f, outside, fm_big_integer(f, root));
    }
    *inside = fm_multiply_numbers(f, *inside, fm_raise_number(f, outside, -(int64_t)degree));
    return outside;
}

/* An exact number other than 0 and 1, to a fraction. What stays under the radical is an integer, to a power between 0
 * and 1. Roots are principal, so of those of negative numbers only the square root simplifies. */
static Expr *radical(Formac *f, Expr *base, Expr *exponent) {
    NumberView view;
    mpq_srcptr fraction = fm_view(exponent, &view);
    Expr *above = fm_big_integer(f, mpq_numref(fraction)), *below = fm_big_integer(f, mpq_denref(fraction));
    if (above->kind != EXPR_INTEGER || below->kind != EXPR_INTEGER || (fm_sign(base) < 0 && below->small != 2)) {
        return power_node(f, base, exponent);
    }
    if (fm_sign(base) < 0) {
        Expr *unit = fm_power(f, f->constants[CONSTANT_I], above);
        return fm_multiply(f, unit, fm_power(f, fm_negate(f, base), exponent));
    }
    if (!fm_is_integer(base)) {
        mpq_srcptr value = fm_view(base, &view);
        Expr *top = fm_big_integer(f, mpq_numref(value)), *bottom = fm_big_integer(f, mpq_denref(value));
        return fm_divide(f, fm_power(f, top, exponent), fm_power(f, bottom, exponent));
    }
    int64_t whole = above->small / below->small - (above->small < 0), part = above->small % below->small;
    part += part < 0 ? below->small : 0;
    Expr *inside = base, *outside = take_out_root(f, &inside, (uint64_t)below->small);
    Expr *coefficient = fm_multiply_numbers(f, fm_raise_number(f, base, whole), fm_raise_number(f, outside, part));
    if (inside == f->one) {
        return coefficient;
    }
    Expr *factor = power_node(f, inside, fm_ratio(f, part, below->small));
    return fm_from_term(f, (Term){coefficient, &factor, 1});
}

static Expr *number_to_number(Formac *f, Expr *base, Expr *exponent) {
    if (exponent->kind == EXPR_INTEGER || base == f->zero) {
        return fm_raise_number(f, base, exponent->kind == EXPR_INTEGER ? exponent->small : fm_sign(exponent));
    }
    if (fm_is_exact(base) && fm_is_exact(exponent)) {
        return radical(f, base, exponent);
    }
    double x = fm_to_double(base), y = fm_to_double(exponent);
    if (x > 0 || y == floor(y)) {
        return fm_float(f, pow(x, y));
    }
    if (2 * y != floor(2 * y)) {
        return power_node(f, base, exponent);
    }
    Expr *unit = fm_power(f, f->constants[CONSTANT_I], fm_integer(f, (int64_t)fmod(2 * y, 4)));
    return fm_multiply(f, fm_float(f, pow(-x, y)), unit);
}

/* ---- Powers ---- */

/* #E**LOG(X) is X, and so #E**(2*LOG(X)) is X**2. */
static Expr *exponential(Formac *f, Expr *exponent) {
    if (exponent->kind == EXPR_FLOAT && f->settings.trans) {
        return fm_float(f, exp(exponent->real));
    }
    Term term = fm_term_at(f, &exponent);
    if (term.count == 1 && term.factors[0]->kind == EXPR_CALL && term.factors[0]->small == FUNCTION_LOG) {
        return fm_power(f, term.factors[0]->args[0], term.coefficient);
    }
    return power_node(f, f->constants[CONSTANT_E], exponent);
}

static Expr *raise_factors(Formac *f, const Expr *product, Expr *exponent) {
    Exprs factors = {0};
    for (size_t i = 0; i < product->count; i++) {
        fm_push(f, &factors, fm_power(f, product->args[i], exponent));
    }
    Expr *result = fm_product(f, factors.items, factors.count);
    fm_drop(f, &factors);
    return result;
}

/* Whether (a**b)**c is a**(b*c) for any c. It is not for X**2, whose square root need not be X. */
static bool keeps_branch(const Formac *f, const Expr *power) {
    Expr *base = power->args[0], *exponent = power->args[1];
    return base == f->constants[CONSTANT_E] || (fm_is_number(exponent) && fabs(fm_to_double(exponent)) < 1);
}

Expr *fm_power(Formac *f, Expr *base, Expr *exponent) {
    fm_check_operand(f, base);
    fm_check_operand(f, exponent);
    if (exponent == f->zero || base == f->one || exponent == f->one) {
        return exponent == f->one ? base : f->one;
    }
    bool whole = exponent->kind == EXPR_INTEGER;
    if (!whole && fm_is_integer(exponent)) {
        fm_fail(f, FORMAC_DENSEM, "exponent overflow: an integer exponent must be less than 2**63 in size");
    }
    if (fm_is_number(base) && fm_is_number(exponent)) {
        return number_to_number(f, base, exponent);
    }
    if (base == f->constants[CONSTANT_E]) {
        return exponential(f, exponent);
    }
    if (base == f->constants[CONSTANT_I] && whole) {
        Expr *unit = (exponent->small & 1) != 0 ? base : f->one;
        return (exponent->small & 2) != 0 ? fm_negate(f, unit) : unit;
    }
    if (base->kind == EXPR_POWER && (whole || keeps_branch(f, base))) {
        return fm_power(f, base->args[0], fm_multiply(f, base->args[1], exponent));
    }
    return base->kind == EXPR_PRODUCT && whole ? raise_factors(f, base, exponent) : power_node(f, base, exponent);
}
