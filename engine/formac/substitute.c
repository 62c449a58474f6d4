/* EVAL, REPLACE, and the arguments of a function into its body. */
#include "engine/formac/routines.h"

#include <inttypes.h>

static Expr *rebuild(Formac *f, const Expr *e, Expr *const *args) {
    switch (e->kind) {
    case EXPR_INDEXED:
        return fm_indexed(f, args, e->count);
    case EXPR_CALL:
        return fm_call(f, (Function)e->small, args, e->count);
    case EXPR_POWER:
        return fm_power(f, args[0], args[1]);
    case EXPR_PRODUCT:
        return fm_product(f, args, e->count);
    case EXPR_SUM:
        return fm_sum(f, args, e->count);
    default:
        return fm_node(f, e->kind, e->small, args, e->count);
    }
}

/* Names, orders of derivative, a coefficient of 1 and settled subscripts are not operands. */
static size_t first_operand(const Formac *f, const Expr *e) {
    switch (e->kind) {
    case EXPR_INDEXED:
        return (e->summary.has & HAS_PARAMETER) != 0 ? 1 : e->count;
    case EXPR_APPLY:
        return APPLY_ARGUMENTS;
    default:
        return e->kind == EXPR_PRODUCT && e->args[0] == f->one;
    }
}

Expr *fm_rewrite_operands(Formac *f, Expr *e, Rewriter *rewrite, void *context) {
    Exprs args = {0};
    bool changed = false;
    fm_append(f, &args, e->args, e->count);
    for (size_t i = first_operand(f, e); i < e->count; i++) {
        args.items[i] = rewrite(context, e->args[i]);
        changed = changed || args.items[i] != e->args[i];
    }
    e = changed ? rebuild(f, e, args.items) : e;
    fm_drop(f, &args);
    return e;
}

/* A function variable under another name; as it was, if what is offered is no name. */
static Expr *renamed(Formac *f, Expr *apply, Expr *name) {
    if (name == NULL || name == apply->args[APPLY_NAME] || !fm_is_variable(name)) {
        return apply;
    }
    Exprs args = {0};
    fm_append(f, &args, apply->args, apply->count);
    args.items[APPLY_NAME] = name;
    apply = fm_node(f, EXPR_APPLY, 0, args.items, args.count);
    fm_drop(f, &args);
    return apply;
}

/* ---- Arguments ---- */

typedef struct {
    Formac *f;
    Terms args;
    Map done;
} Instance;

static Expr *instantiate(void *context, Expr *e) {
    Instance *work = context;
    Formac *f = work->f;
    if (e->kind == EXPR_PARAMETER && e->small != 0) {
        if ((size_t)e->small > work->args.count) {
            fm_fail(f, FORMAC_DENSEM, "a definition uses $(%" PRId64 "), but the function is given only %zu argument%s",
                    e->small, work->args.count, work->args.count == 1 ? "" : "s");
        }
        return work->args.items[e->small - 1];
    }
    Expr *result = (e->summary.has & HAS_PARAMETER) == 0 ? e : fm_get(&work->done, e);
    if (result != NULL) {
        return result;
    }
    result = fm_rewrite_operands(f, e, instantiate, work);
    if (e->kind == EXPR_APPLY) {
        result = renamed(f, result, instantiate(work, e->args[APPLY_NAME]));
    }
    return fm_put(f, &work->done, e, result);
}

Expr *fm_instantiate(Formac *f, Expr *body, Expr *const *args, size_t count) {
    Instance work = {.f = f, .args = {args, count}};
    body = instantiate(&work, body);
    fm_forget(f, &work.done);
    return body;
}

/* ---- EVAL ---- */

typedef struct {
    Formac *f;
    Map values;   /* by variable or constant */
    Map patterns; /* by function_key; the pattern's body is in `values` */
    uint32_t variables;
    Map done;
} Evaluation;

static Terms arguments_of(const Expr *function) {
    size_t first = function->kind == EXPR_APPLY ? APPLY_ARGUMENTS : 0;
    return (Terms){function->args + first, function->count - first};
}

static Expr *function_key(Formac *f, const Expr *function) {
    return function->kind == EXPR_APPLY ? function->args[APPLY_NAME] : fm_integer(f, function->small);
}

/* F.($) or F.($(1),...,$(n)), or the same of a built-in function. */
static bool is_function_pattern(const Formac *f, const Expr *e) {
    if (e->kind != EXPR_APPLY && e->kind != EXPR_CALL) {
        return false;
    }
    Terms args = arguments_of(e);
    for (size_t i = 0; i < args.count; i++) {
        const Expr *arg = args.items[i];
        if (arg->kind != EXPR_PARAMETER || (arg->small != (int64_t)i + 1 && (arg->small != 0 || args.count != 1)) ||
            (e->kind == EXPR_APPLY && e->args[APPLY_ORDERS]->args[i] != f->zero)) {
            return false;
        }
    }
    return true;
}

static Expr *evaluate(void *context, Expr *e);

static Expr *evaluate_function(Evaluation *work, Expr *e) {
    Formac *f = work->f;
    Expr *pattern = fm_get(&work->patterns, function_key(f, e));
    if (pattern == NULL || (pattern->count != e->count && arguments_of(pattern).items[0]->small != 0)) {
        Expr *result = fm_rewrite_operands(f, e, evaluate, work);
        return e->kind == EXPR_APPLY ? renamed(f, result, fm_get(&work->values, e->args[APPLY_NAME])) : result;
    }
    Expr *body = fm_get(&work->values, pattern);
    if (e->kind == EXPR_APPLY) {
        body = fm_deriv_by_orders(f, body, e->args[APPLY_ORDERS]);
    }
    Exprs args = {0};
    for (size_t i = 0; i < arguments_of(e).count; i++) {
        fm_push(f, &args, evaluate(work, arguments_of(e).items[i]));
    }
    body = fm_instantiate(f, body, args.items, args.count);
    fm_drop(f, &args);
    return body;
}

static Expr *evaluate(void *context, Expr *e) {
    Evaluation *work = context;
    if (work->patterns.count == 0 && (e->summary.variables & work->variables) == 0) {
        return e;
    }
    if (e->kind < EXPR_CALL) {
        Expr *value = fm_get(&work->values, e);
        return value != NULL ? value : e;
    }
    Expr *result = fm_get(&work->done, e);
    if (result != NULL) {
        return result;
    }
    bool function = e->kind == EXPR_CALL || e->kind == EXPR_APPLY;
    result = function ? evaluate_function(work, e) : fm_rewrite_operands(work->f, e, evaluate, work);
    return fm_put(work->f, &work->done, e, result);
}

Expr *fm_eval(Formac *f, Expr *e, Expr *const *pairs, size_t count) {
    Evaluation work = {.f = f};
    for (size_t i = count; i >= 2; i -= 2) { /* backwards, so that the first of two for one variable holds */
        Expr *key = pairs[i - 2];
        if (is_function_pattern(f, key)) {
            fm_put(f, &work.patterns, function_key(f, key), key);
        } else if (key->kind < EXPR_CONSTANT || key->kind > EXPR_PARAMETER) {
            fm_fail(f, FORMAC_DENSEM,
                    "argument %zu of EVAL must be an atomic variable, a system constant or a function such as F.($); "
                    "ATOMIZE a variable that has a value, or use REPLACE",
                    i);
        }
        fm_put(f, &work.values, key, pairs[i - 1]);
        work.variables |= key->summary.variables;
    }
    e = evaluate(&work, e);
    fm_forget(f, &work.values);
    fm_forget(f, &work.patterns);
    fm_forget(f, &work.done);
    return e;
}

/* ---- REPLACE ---- */

typedef struct {
    Formac *f;
    Expr *pattern, *value;
    Map done;
} Replacement;

static Expr *replace(void *context, Expr *e);

/* Finds a sum among the terms of a sum, or a product among the factors of a product. Null if it is not there. */
static Expr *replace_among(Replacement *work, Expr *e) {
    Formac *f = work->f;
    Expr *pattern = work->pattern;
    Terms all = {e->args, e->count}, parts = {pattern->args, pattern->count};
    Exprs rest = {0};
    if (e->kind == EXPR_PRODUCT && (pattern->args[0] == f->one || pattern->args[0] == fm_negate(f, e->args[0]))) {
        fm_push(f, &rest, pattern->args[0] == f->one ? e->args[0] : f->minus_one);
        all = (Terms){all.items + 1, all.count - 1};
        parts = (Terms){parts.items + 1, parts.count - 1};
    }
    Expr *result = NULL;
    if (fm_take_away(f, all, parts, &rest)) {
        for (size_t i = 0; i < rest.count; i++) {
            rest.items[i] = replace(work, rest.items[i]);
        }
        fm_push(f, &rest, work->value);
        result = (e->kind == EXPR_SUM ? fm_sum : fm_product)(f, rest.items, rest.count);
    }
    fm_drop(f, &rest);
    return result;
}

static Expr *replace(void *context, Expr *e) {
    Replacement *work = context;
    if (e == work->pattern) {
        return work->value;
    }
    Expr *result = e->count == 0 || !fm_may_hold(e, work->pattern) ? e : fm_get(&work->done, e);
    if (result != NULL) {
        return result;
    }
    if (e->kind == work->pattern->kind && (e->kind == EXPR_SUM || e->kind == EXPR_PRODUCT)) {
        result = replace_among(work, e);
    }
    return fm_put(work->f, &work->done, e, result != NULL ? result : fm_rewrite_operands(work->f, e, replace, work));
}

Expr *fm_replace(Formac *f, Expr *e, Expr *const *pairs, size_t count) {
    for (size_t i = 0; i + 1 < count; i += 2) {
        Replacement work = {.f = f, .pattern = pairs[i], .value = pairs[i + 1]};
        e = is_function_pattern(f, pairs[i]) ? fm_eval(f, e, pairs + i, 2) : replace(&work, e);
        fm_forget(f, &work.done);
    }
    return e;
}
