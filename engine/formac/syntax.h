/* FORMAC text as a tree, and its evaluation. */
#ifndef ENGINE_FORMAC_SYNTAX_H
#define ENGINE_FORMAC_SYNTAX_H

#include "engine/formac/routines.h"

typedef enum {
    SYNTAX_NUMBER,    /* text */
    SYNTAX_NAME,      /* text */
    SYNTAX_CONSTANT,  /* index */
    SYNTAX_SPLICE,    /* index */
    SYNTAX_PARAMETER, /* the position, or no operand for a bare $ */
    SYNTAX_INDEXED,   /* a name or splice, then subscripts; or the arguments of an FNC, which look the same */
    SYNTAX_APPLY,     /* a variable, then arguments */
    SYNTAX_ROUTINE,   /* routine, and arguments */
    SYNTAX_SUM,
    SYNTAX_PRODUCT, /* `negative` changes its sign, and each operand may be a `divisor` */
    SYNTAX_POWER,
    SYNTAX_FNC, /* of a variable, on the left of an assignment */
    SYNTAX_DIFF,
    SYNTAX_OPTION /* option */
} SyntaxKind;

typedef struct {
    const char *name;
    enum { OPTION_SWITCH, OPTION_NUMBER, OPTION_FILE } form;
    size_t offset; /* of an int in Settings */
    int value;
} Option;

struct FormacSyntax {
    SyntaxKind kind;
    bool negative, divisor;
    FormacSyntax *first, *next; /* its operands, and its neighbour among those of its parent */
    const char *text;           /* in upper case */
    size_t index;
    const Routine *routine;
    const Option *option;
    Expr *made;       /* from the text; it may have been freed ... */
    uint64_t made_at; /* ... unless this is still the number of collections */
};

/* ---- parse.c ---- */

/* What a splice holds: one expression, with no splices of its own. Null after an error. */
FormacSyntax *fm_parse_expression(Arena *arena, FormacText text, FormacSyntaxError *error);
bool fm_names_variable(const FormacSyntax *syntax);

/* ---- evaluate.c ---- */

Expr *fm_evaluate(Formac *f, FormacSyntax *syntax);
/* The variable itself, not its value. */
Expr *fm_evaluate_variable(Formac *f, FormacSyntax *syntax);
/* Whether the text of the splice is a variable's name. */
bool fm_splice_names_variable(Formac *f, const FormacSyntax *splice);

/* ---- Variables (store.c) ---- */

/* Null if the variable is atomic. A value that was saved comes back into memory. */
Expr *fm_value_of(Formac *f, Expr *variable);
/* A null value makes the variable atomic. */
void fm_assign(Formac *f, Expr *variable, Expr *value);
void fm_save(Formac *f, Expr *variable);

#endif
