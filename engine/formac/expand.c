/* MULT, DIST and EXPAND. */
#include "engine/formac/routines.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    Formac *f;
    Laws laws;
    Map done;
} Expansion;

/* ---- Products of sums ---- */

void fm_multiply_into(Formac *f, Tally *tally, Terms a, Terms b) {
    if (fm_flint_multiply(f, tally, a, b)) {
        return;
    }
    for (size_t j = 0; j < b.count; j++) {
        for (size_t i = 0; i < a.count; i++) {
            fm_tally_add_product(tally, fm_term_at(f, &a.items[i]), fm_term_at(f, &b.items[j]));
        }
    }
}

static Expr *multiply_out(Formac *f, Expr *a, Expr *b) {
    Tally *tally = fm_tally_begin(f);
    fm_multiply_into(f, tally, fm_terms_at(&a), fm_terms_at(&b));
    return fm_tally_end(tally);
}

/* ---- Powers of sums ---- */

typedef struct {
    Formac *f;
    Tally *tally;
    const Expr *sum;
    int64_t exponent;
    Exprs shares; /* how much of the exponent each term that is in the product so far has taken */
} Multinomial;

static int compare_shares(const void *a, const void *b) {
    int64_t left = (*(Expr *const *)a)->small, right = (*(Expr *const *)b)->small;
    return (left > right) - (left < right);
}

/* For NOINT. The largest share goes unsaid, so that equal coefficients look alike. */
static Expr *symbolic_coefficient(Multinomial *work) {
    Formac *f = work->f;
    Exprs args = {0};
    fm_push(f, &args, fm_integer(f, work->exponent));
    fm_append(f, &args, work->shares.items, work->shares.count);
    qsort(args.items + 1, work->shares.count, sizeof(Expr *), compare_shares);
    Expr *coefficient = args.count > 2 ? fm_call(f, FUNCTION_COMB, args.items, args.count - 1) : f->one;
    fm_drop(f, &args);
    return coefficient;
}

/* Adds every way to share what is `left` of the exponent among the terms from `first` on, times `so_far`. */
static void share_out(Multinomial *work, size_t first, int64_t left, Expr *so_far) {
    Formac *f = work->f;
    fm_check_stack(f);
    for (size_t i = first; i < work->sum->count; i++) {
        Expr *ways = f->one;
        for (int64_t share = left; share > 0 && (share == left || i + 1 < work->sum->count); share--) {
            Expr *power = fm_power(f, work->sum->args[i], fm_integer(f, share));
            fm_push(f, &work->shares, fm_integer(f, share));
            if (share < left) {
                if (f->settings.integers) {
                    ways = fm_multiply_numbers(f, ways, fm_ratio(f, share + 1, left - share));
                }
                share_out(work, i + 1, left - share, fm_product(f, (Expr *[]){so_far, ways, power}, 3));
            } else {
                power = f->settings.integers ? power : fm_multiply(f, power, symbolic_coefficient(work));
                fm_tally_add_product(work->tally, fm_term_at(f, &so_far), fm_term_at(f, &power));
            }
            work->shares.count--;
        }
    }
}

/* Whether each term, but perhaps one, has a plain base that no other has. Then no terms of a power combine. */
static bool terms_are_independent(Formac *f, const Expr *sum) {
    Map owners = {0};
    for (size_t i = 0; i < sum->count; i++) {
        Term term = fm_term_at(f, &sum->args[i]);
        for (size_t j = 0; j < term.count; j++) {
            Expr *base = fm_base(term.factors[j]);
            fm_put(f, &owners, base, fm_get(&owners, base) == NULL && fm_is_plain_base(base) ? f->one : f->zero);
        }
    }
    size_t dependent = 0;
    for (size_t i = 0; i < sum->count; i++) {
        Term term = fm_term_at(f, &sum->args[i]);
        bool own = false;
        for (size_t j = 0; j < term.count; j++) {
            own = own || fm_get(&owners, fm_base(term.factors[j])) == f->one;
        }
        dependent += !own;
    }
    fm_forget(f, &owners);
    return dependent <= 1;
}

static Expr *raise_out(Formac *f, Expr *sum, int64_t exponent) {
    if (exponent > INT32_MAX) {
        fm_fail(f, FORMAC_DENSEM, "exponent overflow: a power above %d cannot be expanded", INT32_MAX);
    }
    double n = (double)exponent, m = sum->count;
    bool independent = terms_are_independent(f, sum);
    if (independent) {
        /* The size is known, so what cannot fit is refused at once. A coefficient has about n/2 bits or more. */
        fm_need(f, exp(lgamma(n + m) - lgamma(n + 1) - lgamma(m)) * (2 * sizeof(Expr) + n / 16));
    }
    Tally *tally = fm_tally_begin(f);
    if (f->settings.integers && fm_flint_raise(f, tally, fm_terms_at(&sum), exponent)) {
        return fm_tally_end(tally);
    }
    if (independent || sum->count == 2 || !f->settings.integers) {
        Multinomial work = {.f = f, .tally = tally, .sum = sum, .exponent = exponent};
        share_out(&work, 0, exponent, f->one);
        fm_drop(f, &work.shares);
    } else {
        Expr *power = sum;
        for (int64_t i = 2; i < exponent; i++) {
            power = multiply_out(f, power, sum);
        }
        fm_multiply_into(f, tally, fm_terms_at(&power), fm_terms_at(&sum));
    }
    return fm_tally_end(tally);
}

/* ---- The walk ---- */

static Expr *expand(void *context, Expr *e);

/* Takes the longest factor last, so that the most work is done in one multiplication, straight into the tally. */
static void distribute_into(Expansion *work, Tally *tally, const Expr *product) {
    Formac *f = work->f;
    Exprs sums = {0}, others = {0};
    Expr *last = f->one;
    for (size_t i = 0; i < product->count; i++) {
        Expr *factor = expand(work, product->args[i]);
        if (factor->kind == EXPR_SUM && factor->count > last->count) {
            Expr *shorter = last;
            last = factor;
            factor = shorter;
        }
        fm_push(f, factor->kind == EXPR_SUM ? &sums : &others, factor);
    }
    Expr *rest = fm_product(f, others.items, others.count);
    for (size_t i = 0; i < sums.count; i++) {
        rest = rest == f->one ? sums.items[i] : multiply_out(f, rest, sums.items[i]);
    }
    fm_multiply_into(f, tally, fm_terms_at(&last), fm_terms_at(&rest));
    fm_drop(f, &sums);
    fm_drop(f, &others);
}

static Expr *distribute(Expansion *work, Expr *e) {
    Tally *tally = fm_tally_begin(work->f);
    Terms terms = fm_terms_at(&e);
    for (size_t i = 0; i < terms.count; i++) {
        Expr *term = terms.items[i];
        if (term->kind == EXPR_PRODUCT && (term->summary.has & work->laws) != 0) {
            distribute_into(work, tally, term);
        } else {
            fm_tally_add(tally, expand(work, term));
        }
    }
    return fm_tally_end(tally);
}

static Expr *expand(void *context, Expr *e) {
    Expansion *work = context;
    Formac *f = work->f;
    Expr *result = (e->summary.has & work->laws) == 0 ? e : fm_get(&work->done, e);
    if (result != NULL) {
        return result;
    }
    fm_check_stack(f);
    if ((work->laws & EXPAND_DIST) != 0 && (e->kind == EXPR_SUM || e->kind == EXPR_PRODUCT)) {
        result = distribute(work, e);
    } else {
        result = fm_rewrite_operands(f, e, expand, work);
    }
    if ((work->laws & EXPAND_MULT) != 0 && result->kind == EXPR_POWER && result->args[0]->kind == EXPR_SUM &&
        result->args[1]->kind == EXPR_INTEGER && result->args[1]->small > 0) {
        result = raise_out(f, result->args[0], result->args[1]->small);
    }
    /* Multiplying can bring new sums to light, as when two square roots of one meet. */
    return fm_put(f, &work->done, e, result != e ? expand(work, result) : e);
}

Expr *fm_expand(Formac *f, Expr *e, Laws laws) {
    Expansion work = {.f = f, .laws = laws};
    e = expand(&work, e);
    fm_forget(f, &work.done);
    return e;
}
