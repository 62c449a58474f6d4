/* The built-in functions and pseudovariables, as one table. */
#ifndef ENGINE_PLI_BUILTINS_H
#define ENGINE_PLI_BUILTINS_H

#include "engine/pli/generator.h"

typedef struct Builtin Builtin;

/* A use of one, with a number of arguments that it allows. */
typedef struct {
    const Builtin *builtin;
    const Expr *reference;
    Expr *const *arguments;
    size_t count;
} Invocation;

/* What an evaluator emits becomes part of the expression that it gives. */
typedef Value Evaluator(Generator *g, const Invocation *call);
typedef void Assigner(Generator *g, const Expr *target, Value value);

struct Builtin {
    const char *names; /* with blanks between them */
    uint8_t least, most;
    Evaluator *evaluate;
    const char *code;      /* for the evaluator: a C function, a template, or a letter */
    const char *detail;    /* likewise: a template's signature, or a function's domain */
    Assigner *assign;      /* of a pseudovariable */
    bool takes_aggregates; /* whole; any other is applied to each element */
    bool stands_alone;     /* it needs neither parentheses nor a declaration */
    bool takes_raw;        /* only with FORMAC, and its parentheses hold text that is not PL/I: see Expr.raw */
};

/* builtins.c */
bool pli_builtin_takes_raw(const char *name);
bool pli_builtin_stands_alone(const char *name);
/* The C function behind a mathematical built-in one, such as "sin"; null for any other name. */
const char *pli_builtin_c_function(const char *name);
/* The built-in function that a reference names, or null. */
const Builtin *pli_builtin_of(Generator *g, const Expr *reference);
/* Whether it is given as many arguments as it takes. If not, reports that. */
bool pli_check_arguments(Generator *g, const Builtin *builtin, const Expr *reference);
Value pli_call_builtin(Generator *g, const Builtin *builtin, const Expr *reference);
/* SUBSTR, as the text where it lies even if that is a single bit. */
Value pli_substring(Generator *g, const Expr *reference);

/* builtin_arithmetic.c */
Evaluator pli_builtin_abs, pli_builtin_sign, pli_builtin_extreme, pli_builtin_mod, pli_builtin_whole, pli_builtin_round,
    pli_builtin_operation, pli_builtin_retype, pli_builtin_part, pli_builtin_complex, pli_builtin_conjg,
    pli_builtin_function, pli_builtin_bitwise, pli_builtin_model;
Value pli_complex_part(Generator *g, Value value, bool imaginary);

/* builtin_storage.c */
Evaluator pli_builtin_bound, pli_builtin_reduce, pli_builtin_poly, pli_builtin_string, pli_builtin_unspec,
    pli_builtin_addr, pli_builtin_allocation, pli_builtin_storage;

/* assign.c */
Assigner pli_assign_in_place, pli_assign_real, pli_assign_imaginary, pli_assign_complex, pli_assign_unspec,
    pli_assign_string;

#endif
