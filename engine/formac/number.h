/* Numbers: integers and rationals of any size, and floats. A float makes every result that it enters a float. */
#ifndef ENGINE_FORMAC_NUMBER_H
#define ENGINE_FORMAC_NUMBER_H

#include "engine/formac/expr.h"

static inline bool fm_is_number(const Expr *e) {
    return e->kind <= EXPR_FLOAT;
}

static inline bool fm_is_exact(const Expr *e) {
    return e->kind <= EXPR_RATIONAL;
}

static inline bool fm_is_integer(const Expr *e) {
    return e->kind == EXPR_INTEGER || (e->kind == EXPR_RATIONAL && e->limbs.below == 0);
}

Expr *fm_integer(Formac *f, int64_t value);
Expr *fm_big_integer(Formac *f, mpz_srcptr value);
/* The value is in lowest terms. */
Expr *fm_rational(Formac *f, mpq_srcptr value);
Expr *fm_ratio(Formac *f, int64_t above, int64_t below);
/* Zero is always the exact zero. What is not finite raises DENSEM. */
Expr *fm_float(Formac *f, double value);
/* From digits, with a point or an exponent if it is a float. */
Expr *fm_read_number(Formac *f, const char *text);

/* Lets GMP read an exact number where it lies. The result lasts as long as the view. */
typedef struct {
    mpq_t value;
    mp_limb_t limb;
} NumberView;
mpq_srcptr fm_view(const Expr *exact, NumberView *view);

int fm_sign(const Expr *number);
/* By value alone. */
int fm_compare_numbers(const Expr *a, const Expr *b);
/* The nearest double, which may be infinite. */
double fm_to_double(const Expr *number);
/* The nearest integer, with halves away from zero. */
Expr *fm_round(Formac *f, Expr *number);
/* The same, of anything that should be a number from `least` to `most`; otherwise DENSEM, about `what`. */
int64_t fm_whole(Formac *f, Expr *e, int64_t least, int64_t most, const char *what);

Expr *fm_add_numbers(Formac *f, Expr *a, Expr *b);
Expr *fm_multiply_numbers(Formac *f, Expr *a, Expr *b);
Expr *fm_raise_number(Formac *f, Expr *base, int64_t exponent);
/* Raises DENSIZE unless GMP has room to work out a number of so many bits. */
void fm_need_bits(Formac *f, double bits);

/* A running total, which stores nothing until it is read. Zeroed, it is 0. Its value is the sum of its parts. */
typedef struct {
    int64_t small;
    double real;
    mpq_t big;
    uint32_t charged; /* the limbs of `big` that have been counted against the limit */
    bool has_big, has_real;
} Total;

/* Adds a * b. */
void fm_total_add(Formac *f, Total *total, const Expr *a, const Expr *b);
void fm_total_add_rational(Formac *f, Total *total, mpq_srcptr value);
Expr *fm_total(Formac *f, const Total *total);
void fm_total_clear(Formac *f, Total *total);

#endif
