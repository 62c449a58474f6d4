/* The reserved names, and how each takes its arguments. */
#include "engine/formac/routines.h"

#include "fileio/base/memory.h"

#include <math.h>
#include <string.h>

/* ---- Functions, and those that are translated into others ---- */

static Expr *function(Invocation call) {
    return fm_call(call.f, (Function)call.routine->detail, call.args, call.count);
}

static Expr *arctangent(Invocation call) {
    return fm_call(call.f, call.count == 1 ? FUNCTION_ATAN : FUNCTION_ATAN2, call.args, call.count);
}

static Expr *exponential(Invocation call) {
    return fm_power(call.f, call.f->constants[CONSTANT_E], call.args[0]);
}

static Expr *square_root(Invocation call) {
    return fm_power(call.f, call.args[0], fm_ratio(call.f, 1, 2));
}

static Expr *tangent(Invocation call) {
    bool hyperbolic = call.routine->detail == FUNCTION_SINH;
    return fm_divide(call.f, function(call), fm_call1(call.f, hyperbolic ? FUNCTION_COSH : FUNCTION_COS, call.args[0]));
}

/* A float of degrees needs a float of #P, or TRANS would never see a number. */
static Expr *degree(Formac *f, const Expr *angle) {
    if (angle->kind == EXPR_FLOAT && f->settings.trans) {
        return fm_float(f, M_PI / 180);
    }
    return fm_multiply(f, fm_ratio(f, 1, 180), f->constants[CONSTANT_PI]);
}

static Expr *function_of_degrees(Invocation call) {
    Expr *radians = fm_multiply(call.f, call.args[0], degree(call.f, call.args[0]));
    return function((Invocation){call.f, call.routine, &radians, 1});
}

static Expr *tangent_of_degrees(Invocation call) {
    Expr *radians = fm_multiply(call.f, call.args[0], degree(call.f, call.args[0]));
    return tangent((Invocation){call.f, call.routine, &radians, 1});
}

static Expr *arctangent_in_degrees(Invocation call) {
    Expr *radians = arctangent(call);
    return fm_divide(call.f, radians, degree(call.f, radians));
}

static Expr *complement(Invocation call) {
    return fm_subtract(call.f, call.f->one, function(call));
}

/* ---- Routines ---- */

static Expr *chain(Invocation call) {
    return fm_node(call.f, EXPR_CHAIN, 0, call.args, call.count);
}

static Expr *expand(Invocation call) {
    return fm_expand(call.f, call.args[0], (Laws)call.routine->detail);
}

static Expr *codem(Invocation call) {
    return fm_codem(call.f, call.args[0]);
}

static Expr *fractn(Invocation call) {
    return fm_fractn(call.f, call.args[0]);
}

static Expr *substitute(Invocation call) {
    if (call.count % 2 == 0) {
        fm_fail(call.f, FORMAC_DENSEM, "%s takes an expression and then pairs, but the last pair lacks its value",
                call.routine->name);
    }
    return (call.routine->detail ? fm_eval : fm_replace)(call.f, call.args[0], call.args + 1, call.count - 1);
}

/* Goes through the arguments after the first: variables, each with an order or none. */
static Expr *differentiate(Invocation call, Expr *e, bool by_position) {
    for (size_t i = 1; i < call.count; i++) {
        Expr *variable = call.args[i];
        if (variable->kind != EXPR_PARAMETER && (by_position || !fm_is_variable(variable))) {
            fm_fail(call.f, FORMAC_DENSEM, "argument %zu of %s must be %s", i + 1, call.routine->name,
                    by_position ? "a position such as $(1)" : "an atomic variable; ATOMIZE one that has a value");
        }
        int64_t order = 1;
        if (i + 1 < call.count && fm_is_number(call.args[i + 1])) {
            order = fm_whole(call.f, call.args[++i], 0, INT32_MAX, "the order of a derivative");
        }
        e = fm_deriv(call.f, e, variable, order);
    }
    return e;
}

static Expr *deriv(Invocation call) {
    return differentiate(call, call.args[0], false);
}

/* Differentiates the function of $(1), $(2) and so on, and then gives it its arguments back. */
static Expr *drv(Invocation call) {
    Formac *f = call.f;
    const Expr *e = call.args[0];
    if (e->kind != EXPR_APPLY && e->kind != EXPR_CALL) {
        fm_fail(f, FORMAC_DENSEM, "the first argument of DRV must be a function, such as F.(X,Y)");
    }
    size_t count = (size_t)fm_nargs(f, e), first = e->count - count;
    for (size_t i = 1; i < call.count; i++) {
        if (call.args[i]->kind == EXPR_PARAMETER) {
            fm_whole(f, fm_integer(f, call.args[i]->small), 1, (int64_t)count, "a position in DRV");
        }
    }
    Exprs parts = {0};
    fm_append(f, &parts, e->args, first);
    for (size_t i = 1; i <= count; i++) {
        fm_push(f, &parts, fm_parameter(f, (int64_t)i));
    }
    Expr *general = fm_node(f, e->kind, e->small, parts.items, parts.count);
    fm_drop(f, &parts);
    return fm_instantiate(f, differentiate(call, general, true), e->args + first, count);
}

static Expr *coeff(Invocation call) {
    fm_check_operand(call.f, call.args[0]);
    return fm_coeff(call.f, call.args[0], call.args[1]);
}

static Expr *extreme_power(Invocation call) {
    return fm_extreme_power(call.f, call.args[0], call.args[1], call.routine->detail);
}

static Expr *side(Invocation call) {
    return (call.routine->detail ? fm_denom : fm_num)(call.f, call.args[0]);
}

static Expr *arg(Invocation call) {
    int64_t position = fm_whole(call.f, call.args[0], 0, fm_nargs(call.f, call.args[1]), "the position in ARG");
    return fm_arg(call.f, call.args[1], (int32_t)position);
}

static Expr *structure(Invocation call) {
    return fm_integer(call.f, (call.routine->detail ? fm_nargs : fm_lop)(call.f, call.args[0]));
}

static const Routine routines[] = {
    {"ARG", 2, 2, 2, arg, 0},
    {"ATAN", 1, 2, 0, arctangent, 0},
    {"ATAND", 1, 2, 0, arctangent_in_degrees, 0},
    {"ATANH", 1, 1, 0, function, FUNCTION_ATANH},
    {"CHAIN", 1, ANY_NUMBER, 0, chain, 0},
    {"CODEM", 1, 1, 1, codem, 0},
    {"COEFF", 2, 2, 0, coeff, 0},
    {"COMB", 2, ANY_NUMBER, 0, function, FUNCTION_COMB},
    {"COS", 1, 1, 0, function, FUNCTION_COS},
    {"COSD", 1, 1, 0, function_of_degrees, FUNCTION_COS},
    {"COSH", 1, 1, 0, function, FUNCTION_COSH},
    {"DENOM", 1, 1, 0, side, true},
    {"DERIV", 2, ANY_NUMBER, 1, deriv, 0},
    {"DIST", 1, 1, 1, expand, EXPAND_DIST},
    {"DRV", 2, ANY_NUMBER, 0, drv, 0},
    {"ERF", 1, 1, 0, function, FUNCTION_ERF},
    {"ERFC", 1, 1, 0, complement, FUNCTION_ERF},
    {"EVAL", 3, ANY_NUMBER, 1, substitute, true},
    {"EXP", 1, 1, 0, exponential, 0},
    {"EXPAND", 1, 1, 1, expand, EXPAND_ALL},
    {"FAC", 1, 1, 0, function, FUNCTION_FAC},
    {"FRACTN", 1, 1, 0, fractn, 0},
    {"HIGHPOW", 2, 2, 0, extreme_power, 1},
    {"LOG", 1, 1, 0, function, FUNCTION_LOG},
    {"LOG10", 1, 1, 0, function, FUNCTION_LOG10},
    {"LOG2", 1, 1, 0, function, FUNCTION_LOG2},
    {"LOP", 1, 1, 1, structure, false},
    {"LOWPOW", 2, 2, 0, extreme_power, -1},
    {"MULT", 1, 1, 1, expand, EXPAND_MULT},
    {"NARGS", 1, 1, 1, structure, true},
    {"NUM", 1, 1, 0, side, false},
    {"REPLACE", 3, ANY_NUMBER, 1, substitute, false},
    {"SIN", 1, 1, 0, function, FUNCTION_SIN},
    {"SIND", 1, 1, 0, function_of_degrees, FUNCTION_SIN},
    {"SINH", 1, 1, 0, function, FUNCTION_SINH},
    {"SQRT", 1, 1, 0, square_root, 0},
    {"STEP", 3, 3, 0, function, FUNCTION_STEP},
    {"TAN", 1, 1, 0, tangent, FUNCTION_SIN},
    {"TAND", 1, 1, 0, tangent_of_degrees, FUNCTION_SIN},
    {"TANH", 1, 1, 0, tangent, FUNCTION_SINH},
};

const Routine *fm_routine_named(const char *name) {
    for (size_t i = 0; i < COUNT_OF(routines); i++) {
        if (strcmp(routines[i].name, name) == 0) {
            return &routines[i];
        }
    }
    return NULL;
}
