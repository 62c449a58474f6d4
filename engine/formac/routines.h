/* The routines of the language. Each takes canonical expressions and gives one. */
#ifndef ENGINE_FORMAC_ROUTINES_H
#define ENGINE_FORMAC_ROUTINES_H

#include "engine/formac/algebra.h"

/* ---- Expansion (expand.c, flint.c) ---- */

typedef enum { EXPAND_DIST = HAS_SUM_FACTOR, EXPAND_MULT = HAS_SUM_POWER, EXPAND_ALL = EXPAND_DIST | EXPAND_MULT } Laws;

/* Applies the laws at every level. A sum to a negative power is left as it is. */
Expr *fm_expand(Formac *f, Expr *e, Laws laws);
/* Adds the product of each term of one with each of the other. */
void fm_multiply_into(Formac *f, Tally *tally, Terms a, Terms b);

/* Each adds its result to the tally, or does nothing and returns false: when FLINT is missing, or the work is too small
 * to pay for it, or might not fit in memory, or has floats. */
bool fm_flint_multiply(Formac *f, Tally *tally, Terms a, Terms b);
bool fm_flint_raise(Formac *f, Tally *tally, Terms base, int64_t exponent);

/* ---- Substitution (substitute.c) ---- */

/* `pairs` is what to look for and what to put there, by turns. */
Expr *fm_eval(Formac *f, Expr *e, Expr *const *pairs, size_t count);
Expr *fm_replace(Formac *f, Expr *e, Expr *const *pairs, size_t count);
/* Puts the arguments for $(1), $(2) and so on. */
Expr *fm_instantiate(Formac *f, Expr *body, Expr *const *args, size_t count);

/* ---- Differentiation (deriv.c) ---- */

/* By a variable or a parameter. */
Expr *fm_deriv(Formac *f, Expr *e, Expr *variable, int64_t order);
/* Of a body, by each $(n) as often as the chain of orders says. */
Expr *fm_deriv_by_orders(Formac *f, Expr *body, const Expr *orders);

/* ---- Fractions and structure (analysis.c) ---- */

Expr *fm_fractn(Formac *f, Expr *e);
Expr *fm_codem(Formac *f, Expr *e);
/* Whether the factor has an exponent with a minus sign. */
bool fm_is_divisor(const Expr *factor);
Expr *fm_num(Formac *f, Expr *e);
Expr *fm_denom(Formac *f, Expr *e);
Expr *fm_coeff(Formac *f, Expr *e, Expr *part);
/* HIGHPOW if `direction` is 1, and LOWPOW if it is -1. */
Expr *fm_extreme_power(Formac *f, Expr *e, Expr *part, int direction);
int32_t fm_lop(const Formac *f, const Expr *e);
int32_t fm_nargs(const Formac *f, const Expr *e);
Expr *fm_arg(Formac *f, Expr *e, int32_t position);
/* If every one of `parts` is among `all`, which are in the same order, appends the others to `rest`. */
bool fm_take_away(Formac *f, Terms all, Terms parts, Exprs *rest);

/* ---- By name (routines.c) ---- */

enum { ANY_NUMBER = INT32_MAX };

typedef struct Routine Routine;

typedef struct {
    Formac *f;
    const Routine *routine;
    Expr *const *args;
    size_t count;
} Invocation;

struct Routine {
    const char *name;
    size_t least, most; /* arguments */
    size_t whole;       /* the argument, from 1, that is not spread out if it is a chain; or 0 */
    Expr *(*run)(Invocation call);
    int detail; /* tells apart those that share a `run` */
};

/* Null if the name is not reserved. */
const Routine *fm_routine_named(const char *name);

#endif
