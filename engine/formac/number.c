#include "engine/formac/number.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

_Static_assert(GMP_NUMB_BITS == 64 && sizeof(long) == sizeof(int64_t), "a small integer is one limb, and a long");

/* GMP counts limbs in an int, and works in a few times the space of its result. */
static const double most_bits = 0x1p35, work_bytes_per_bit = 1;

/* ---- Making ---- */

Expr *fm_integer(Formac *f, int64_t value) {
    uint64_t place = (uint64_t)value - (uint64_t)LEAST_KEPT_INTEGER;
    if (place < KEPT_INTEGERS && f->integers[place] != NULL) {
        return f->integers[place];
    }
    if (value == INT64_MIN) {
        return fm_leaf(f, &(Expr){.kind = EXPR_RATIONAL, .limbs.above = -1}, &(mp_limb_t){(mp_limb_t)1 << 63});
    }
    return fm_leaf(f, &(Expr){.kind = EXPR_INTEGER, .small = value}, NULL);
}

Expr *fm_big_integer(Formac *f, mpz_srcptr value) {
    if (mpz_size(value) <= 1 && mpz_getlimbn(value, 0) <= INT64_MAX) {
        return fm_integer(f, mpz_sgn(value) * (int64_t)mpz_getlimbn(value, 0));
    }
    Expr model = {.kind = EXPR_RATIONAL, .limbs.above = mpz_sgn(value) * (int32_t)mpz_size(value)};
    return fm_leaf(f, &model, mpz_limbs_read(value));
}

static bool is_whole(mpq_srcptr value) {
    return mpz_size(mpq_denref(value)) == 1 && mpz_getlimbn(mpq_denref(value), 0) == 1;
}

Expr *fm_rational(Formac *f, mpq_srcptr value) {
    if (is_whole(value)) {
        return fm_big_integer(f, mpq_numref(value));
    }
    size_t above = mpz_size(mpq_numref(value)), below = mpz_size(mpq_denref(value));
    mp_limb_t *limbs = fm_scratch(f, NULL, (above + below) * sizeof *limbs);
    memcpy(limbs, mpz_limbs_read(mpq_numref(value)), above * sizeof *limbs);
    memcpy(limbs + above, mpz_limbs_read(mpq_denref(value)), below * sizeof *limbs);
    Expr model = {.kind = EXPR_RATIONAL, .limbs = {mpq_sgn(value) * (int32_t)above, (int32_t)below}};
    Expr *number = fm_leaf(f, &model, limbs);
    fm_scratch_free(f, limbs);
    return number;
}

Expr *fm_ratio(Formac *f, int64_t above, int64_t below) {
    mpq_set_si(f->work, above, (uint64_t)below);
    mpq_canonicalize(f->work);
    return fm_rational(f, f->work);
}

Expr *fm_float(Formac *f, double value) {
    if (!isfinite(value)) {
        fm_fail(f, FORMAC_DENSEM, "exponent overflow: a floating-point number is beyond 1.8E308");
    }
    return value == 0 ? f->zero : fm_leaf(f, &(Expr){.kind = EXPR_FLOAT, .real = value}, NULL);
}

Expr *fm_read_number(Formac *f, const char *text) {
    if (strpbrk(text, ".E") != NULL) {
        return fm_float(f, strtod(text, NULL));
    }
    fm_need_bits(f, 4 * (double)strlen(text));
    mpz_set_str(mpq_numref(f->work), text, 10);
    return fm_big_integer(f, mpq_numref(f->work));
}

/* ---- Reading ---- */

mpq_srcptr fm_view(const Expr *exact, NumberView *view) {
    static const mp_limb_t one = 1;
    mp_limb_t *limbs = (mp_limb_t *)exact->args;
    int above = exact->limbs.above, below = exact->limbs.below;
    if (exact->kind == EXPR_INTEGER) {
        view->limb = (mp_limb_t)llabs(exact->small);
        limbs = &view->limb;
        above = (exact->small > 0) - (exact->small < 0);
        below = 0;
    }
    mpz_t numerator = MPZ_ROINIT_N(limbs, above);
    mpz_t denominator = MPZ_ROINIT_N(below != 0 ? limbs + abs(above) : (mp_limb_t *)&one, below != 0 ? below : 1);
    *mpq_numref(view->value) = *numerator;
    *mpq_denref(view->value) = *denominator;
    return view->value;
}

int fm_sign(const Expr *number) {
    if (number->kind == EXPR_INTEGER) {
        return (number->small > 0) - (number->small < 0);
    }
    return (number->kind == EXPR_FLOAT ? number->real > 0 : number->limbs.above > 0) ? 1 : -1;
}

int fm_compare_numbers(const Expr *a, const Expr *b) {
    if (a->kind == EXPR_INTEGER && b->kind == EXPR_INTEGER) {
        return (a->small > b->small) - (a->small < b->small);
    }
    if (a->kind == EXPR_FLOAT && b->kind == EXPR_FLOAT) {
        return (a->real > b->real) - (a->real < b->real);
    }
    if (a->kind == EXPR_FLOAT) {
        return -fm_compare_numbers(b, a);
    }
    NumberView left, right;
    int order;
    if (b->kind == EXPR_FLOAT) {
        mpq_t exactly;
        mpq_init(exactly);
        mpq_set_d(exactly, b->real);
        order = mpq_cmp(fm_view(a, &left), exactly);
        mpq_clear(exactly);
    } else {
        order = mpq_cmp(fm_view(a, &left), fm_view(b, &right));
    }
    return (order > 0) - (order < 0);
}

/* GMP's own conversion truncates. This takes 63 or 64 bits of the quotient, with a last one that stands for the rest.
 */
static double nearest_double(mpq_srcptr value) {
    long shift = 63 - ((long)mpz_sizeinbase(mpq_numref(value), 2) - (long)mpz_sizeinbase(mpq_denref(value), 2));
    if (labs(shift) > 2000) {
        return mpq_sgn(value) * (shift < 0 ? HUGE_VAL : 0);
    }
    mpz_t above, below;
    mpz_inits(above, below, NULL);
    mpz_mul_2exp(above, mpq_numref(value), shift > 0 ? (mp_bitcnt_t)shift : 0);
    mpz_mul_2exp(below, mpq_denref(value), shift < 0 ? (mp_bitcnt_t)-shift : 0);
    mpz_tdiv_qr(above, below, above, below);
    double magnitude = ldexp((double)(mpz_get_ui(above) | (mpz_sgn(below) != 0)), (int)-shift);
    mpz_clears(above, below, NULL);
    return mpq_sgn(value) * magnitude;
}

double fm_to_double(const Expr *number) {
    NumberView view;
    if (number->kind == EXPR_RATIONAL) {
        return nearest_double(fm_view(number, &view));
    }
    return number->kind == EXPR_FLOAT ? number->real : (double)number->small;
}

Expr *fm_round(Formac *f, Expr *number) {
    if (fm_is_integer(number)) {
        return number;
    }
    mpz_ptr whole = mpq_numref(f->work);
    if (number->kind == EXPR_FLOAT) {
        mpz_set_d(whole, round(number->real));
        return fm_big_integer(f, whole);
    }
    NumberView view;
    mpq_srcptr value = fm_view(number, &view);
    mpz_mul_si(whole, mpq_denref(value), mpq_sgn(value));
    mpz_addmul_ui(whole, mpq_numref(value), 2);
    mpz_tdiv_q(whole, whole, mpq_denref(value));
    mpz_tdiv_q_2exp(whole, whole, 1);
    return fm_big_integer(f, whole);
}

int64_t fm_whole(Formac *f, Expr *e, int64_t least, int64_t most, const char *what) {
    if (!fm_is_number(e)) {
        fm_fail(f, FORMAC_DENSEM, "%s must be a number%s%.40s%s", what, e->kind == EXPR_SYMBOL ? ", but " : "",
                e->kind == EXPR_SYMBOL ? fm_name(e) : "", e->kind == EXPR_SYMBOL ? " has no FORMAC value" : "");
    }
    e = fm_round(f, e);
    if (e->kind != EXPR_INTEGER || e->small < least || e->small > most) {
        fm_fail(f, FORMAC_DENSEM, "%s must be from %" PRId64 " to %" PRId64, what, least, most);
    }
    return e->small;
}

/* ---- Arithmetic ---- */

void fm_need_bits(Formac *f, double bits) {
    fm_need(f, bits > most_bits ? HUGE_VAL : bits * work_bytes_per_bit);
}

/* Works out a * b or a + b into `result`, by the integers' operation where that will do. */
static void operate(Formac *f, mpq_ptr result, const Expr *a, const Expr *b, bool multiply) {
    NumberView left, right;
    mpq_srcptr x = fm_view(a, &left), y = fm_view(b, &right);
    bool whole = is_whole(x) && is_whole(y);
    double bytes = (double)(fm_tail_size(a) + fm_tail_size(b));
    if ((whole && !multiply) || a->kind == EXPR_INTEGER || b->kind == EXPR_INTEGER) {
        fm_need(f, 2 * bytes); /* one pass over the limbs, with no work space */
    } else {
        fm_need_bits(f, 8 * bytes);
    }
    if (whole) {
        (multiply ? mpz_mul : mpz_add)(mpq_numref(result), mpq_numref(x), mpq_numref(y));
        mpz_set_ui(mpq_denref(result), 1);
    } else {
        (multiply ? mpq_mul : mpq_add)(result, x, y);
    }
}

Expr *fm_add_numbers(Formac *f, Expr *a, Expr *b) {
    int64_t sum;
    if (a->kind == EXPR_INTEGER && b->kind == EXPR_INTEGER && !__builtin_add_overflow(a->small, b->small, &sum)) {
        return fm_integer(f, sum);
    }
    if (a->kind == EXPR_FLOAT || b->kind == EXPR_FLOAT) {
        return fm_float(f, fm_to_double(a) + fm_to_double(b));
    }
    operate(f, f->work, a, b, false);
    return fm_rational(f, f->work);
}

Expr *fm_multiply_numbers(Formac *f, Expr *a, Expr *b) {
    int64_t product;
    if (a == f->one || b == f->one) {
        return a == f->one ? b : a;
    }
    if (a->kind == EXPR_INTEGER && b->kind == EXPR_INTEGER && !__builtin_mul_overflow(a->small, b->small, &product)) {
        return fm_integer(f, product);
    }
    if (a->kind == EXPR_FLOAT || b->kind == EXPR_FLOAT) {
        return fm_float(f, fm_to_double(a) * fm_to_double(b));
    }
    operate(f, f->work, a, b, true);
    return fm_rational(f, f->work);
}

Expr *fm_raise_number(Formac *f, Expr *base, int64_t exponent) {
    if (base == f->zero && exponent < 0) {
        fm_fail(f, FORMAC_DENSEM, "division by zero");
    }
    if (base->kind == EXPR_FLOAT) {
        return fm_float(f, pow(base->real, (double)exponent));
    }
    if (base->kind == EXPR_INTEGER && llabs(base->small) <= 1) {
        return exponent == 0 || (base == f->minus_one && exponent % 2 == 0) ? f->one : base;
    }
    uint64_t times = (uint64_t)llabs(exponent);
    if (times > INT32_MAX) {
        fm_fail(f, FORMAC_DENSEM, "exponent overflow: a number cannot be raised to the power %" PRId64, exponent);
    }
    NumberView view;
    mpq_srcptr value = fm_view(base, &view);
    size_t bits = mpz_sizeinbase(mpq_numref(value), 2) + mpz_sizeinbase(mpq_denref(value), 2) - 1;
    fm_need_bits(f, (double)times * (double)bits);
    mpz_pow_ui(mpq_numref(f->work), mpq_numref(value), times);
    mpz_pow_ui(mpq_denref(f->work), mpq_denref(value), times);
    if (exponent < 0) {
        mpq_inv(f->work, f->work);
    }
    return fm_rational(f, f->work);
}

/* ---- Totals ---- */

enum { BIG_OVERHEAD_LIMBS = 6 };

void fm_total_add_rational(Formac *f, Total *total, mpq_srcptr value) {
    mpz_ptr above = mpq_numref(total->big), below = mpq_denref(total->big);
    if (!total->has_big) {
        /* An integer total has no denominator, which spares it an allocation. */
        mpz_init(above);
        mpz_init(below);
        total->has_big = true;
    }
    if (mpz_sgn(below) == 0 && is_whole(value)) {
        mpz_add(above, above, mpq_numref(value));
    } else {
        if (mpz_sgn(below) == 0) {
            mpz_set_ui(below, 1);
        }
        mpq_add(total->big, total->big, value);
    }
    size_t limbs = mpz_size(above) + mpz_size(below) + BIG_OVERHEAD_LIMBS;
    if (limbs > total->charged) {
        fm_need(f, (double)(limbs * sizeof(mp_limb_t)));
        f->used += (limbs - total->charged) * sizeof(mp_limb_t);
        total->charged = (uint32_t)limbs;
    }
}

void fm_total_add(Formac *f, Total *total, const Expr *a, const Expr *b) {
    int64_t sum;
    NumberView view;
    if (a->kind == EXPR_INTEGER && b->kind == EXPR_INTEGER && !__builtin_mul_overflow(a->small, b->small, &sum) &&
        !__builtin_add_overflow(sum, total->small, &sum)) {
        total->small = sum;
    } else if (a->kind == EXPR_FLOAT || b->kind == EXPR_FLOAT) {
        total->real += fm_to_double(a) * fm_to_double(b);
        total->has_real = true;
    } else if (a == f->one || b == f->one) {
        fm_total_add_rational(f, total, fm_view(a == f->one ? b : a, &view));
    } else {
        operate(f, f->term, a, b, true);
        fm_total_add_rational(f, total, f->term);
    }
}

Expr *fm_total(Formac *f, const Total *total) {
    Expr *exact = fm_integer(f, total->small);
    if (total->has_big) {
        bool whole = mpz_sgn(mpq_denref(total->big)) == 0;
        Expr *big = whole ? fm_big_integer(f, mpq_numref(total->big)) : fm_rational(f, total->big);
        exact = exact == f->zero ? big : fm_add_numbers(f, exact, big);
    }
    return total->has_real ? fm_float(f, fm_to_double(exact) + total->real) : exact;
}

void fm_total_clear(Formac *f, Total *total) {
    if (total->has_big) {
        mpq_clear(total->big);
        f->used -= total->charged * sizeof(mp_limb_t);
    }
    *total = (Total){0};
}
