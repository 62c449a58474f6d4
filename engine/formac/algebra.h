/* Automatic simplification: every function here takes canonical expressions and gives one.
 *
 * Numbers are combined, like terms and like bases are gathered, and an integer power goes to each factor of a product.
 * Nothing is distributed over a sum but a change of sign. */
#ifndef ENGINE_FORMAC_ALGEBRA_H
#define ENGINE_FORMAC_ALGEBRA_H

#include "engine/formac/number.h"

/* ---- Views ---- */

/* An expression seen as a number times factors. */
typedef struct {
    Expr *coefficient;
    Expr *const *factors;
    size_t count;
} Term;

/* The view may point at `place`, where the expression is kept. */
static inline Term fm_term_at(const Formac *f, Expr *const *place) {
    Expr *e = *place;
    if (e->kind == EXPR_PRODUCT) {
        return (Term){e->args[0], e->args + 1, e->count - 1U};
    }
    return fm_is_number(e) ? (Term){e, place, 0} : (Term){f->one, place, 1};
}

/* An expression seen as terms. */
typedef struct {
    Expr *const *items;
    size_t count;
} Terms;

static inline Terms fm_terms_at(Expr *const *place) {
    return (*place)->kind == EXPR_SUM ? (Terms){(*place)->args, (*place)->count} : (Terms){place, 1};
}

static inline Expr *fm_base(Expr *factor) {
    return factor->kind == EXPR_POWER ? factor->args[0] : factor;
}

static inline Expr *fm_exponent(const Formac *f, const Expr *factor) {
    return factor->kind == EXPR_POWER ? factor->args[1] : f->one;
}

/* Whether it is written with a minus sign before it: a negative number, or a product that has one. */
static inline bool fm_is_negative(const Expr *e) {
    const Expr *number = e->kind == EXPR_PRODUCT ? e->args[0] : e;
    return fm_is_number(number) && fm_sign(number) < 0;
}

/* Whether its integer powers, other than 0 and 1, never simplify. */
static inline bool fm_is_plain_base(const Expr *e) {
    return e->kind == EXPR_CONSTANT ? e->small == CONSTANT_PI
                                    : (e->kind >= EXPR_SYMBOL && e->kind <= EXPR_APPLY) || e->kind == EXPR_SUM;
}

/* ---- Order (order.c). It depends on the expressions alone. ---- */

int fm_compare(const Formac *f, Expr *a, Expr *b);
/* Ignores the coefficients. Higher powers of earlier bases come first, and so the constant comes last. */
int fm_compare_terms(const Formac *f, Term a, Term b);
void fm_sort_terms(Formac *f, Expr **terms, size_t count);
void fm_sort_by_base(Formac *f, Expr **factors, size_t count);

/* ---- Sums (sum.c) ---- */

Expr *fm_sum(Formac *f, Expr *const *items, size_t count);
Expr *fm_add(Formac *f, Expr *a, Expr *b);
Expr *fm_subtract(Formac *f, Expr *a, Expr *b);

/* A sum in the making, in scratch memory. It stores no expression for what cancels or combines on the way. */
typedef struct Tally Tally;

Tally *fm_tally_begin(Formac *f);
/* Makes room at once for so many terms in all. */
void fm_tally_expect(Tally *tally, size_t terms);
void fm_tally_add(Tally *tally, Expr *e);
/* Adds a * b, with no distribution. */
void fm_tally_add_product(Tally *tally, Term a, Term b);
/* The running coefficient of the factors, which are as in a product. It lasts until the tally is next used. */
Total *fm_tally_total(Tally *tally, Expr *const *factors, size_t count);
/* If the tally is empty, a list for terms that are known to be unlike, which need no search unless more are added in
 * another way. Otherwise null. */
Exprs *fm_tally_unlike(Tally *tally);
/* Gives the sum, and frees the tally. */
Expr *fm_tally_end(Tally *tally);

/* ---- Products and powers (product.c) ---- */

Expr *fm_product(Formac *f, Expr *const *items, size_t count);
Expr *fm_multiply(Formac *f, Expr *a, Expr *b);
Expr *fm_divide(Formac *f, Expr *a, Expr *b);
Expr *fm_negate(Formac *f, Expr *e) __attribute__((returns_nonnull));
/* The factors are as in a product. */
Expr *fm_from_term(Formac *f, Term term);
Expr *fm_power(Formac *f, Expr *base, Expr *exponent);
/* Raises DENSEM if it is a chain. */
void fm_check_operand(Formac *f, const Expr *e);

/* ---- Functions (functions.c) ---- */

typedef enum {
    FUNCTION_ATAN,
    FUNCTION_ATAN2,
    FUNCTION_ATANH,
    FUNCTION_COMB,
    FUNCTION_COS,
    FUNCTION_COSH,
    FUNCTION_ERF,
    FUNCTION_FAC,
    FUNCTION_LOG,
    FUNCTION_LOG10,
    FUNCTION_LOG2,
    FUNCTION_SIN,
    FUNCTION_SINH,
    FUNCTION_STEP,
    FUNCTION_COUNT
} Function;

typedef struct {
    const char *name, *latex;
    int lead_operator;
    int parity;                /* 1 if even, -1 if odd */
    double (*numeric)(double); /* of those with one argument that TRANS governs */
} FunctionInfo;

extern const FunctionInfo fm_functions[FUNCTION_COUNT];

Expr *fm_call(Formac *f, Function function, Expr *const *args, size_t count);
Expr *fm_call1(Formac *f, Function function, Expr *argument);
/* A function variable of arguments, not differentiated. */
Expr *fm_apply(Formac *f, Expr *name, Expr *const *args, size_t count);
/* How often a function variable has been differentiated. */
int64_t fm_total_order(const Expr *apply);
/* A symbol, then subscripts, which are rounded. */
Expr *fm_indexed(Formac *f, Expr *const *args, size_t count);
/* The value of an expression that has no variables; otherwise DENSEM, about `what`. */
double fm_approximate(Formac *f, Expr *e, const char *what);

/* ---- Walking (substitute.c) ---- */

typedef Expr *Rewriter(void *context, Expr *e);
/* The same operation on rewritten operands, simplified. */
Expr *fm_rewrite_operands(Formac *f, Expr *e, Rewriter *rewrite, void *context);

#endif
