/* The built-in functions, as rows. */
#ifndef ENGINE_FORTRAN_INTRINSIC_TABLE_H
#define ENGINE_FORTRAN_INTRINSIC_TABLE_H

#include "engine/arith/machine.h"

/* How a call becomes an expression. */
typedef enum {
    SHAPE_OPERATION, /* the operation on arguments of one type; more than two are taken in a chain */
    SHAPE_CONVERT,
    SHAPE_PART, /* a real that is taken from a complex number, or from any number as if it were complex */
    SHAPE_COMPLEX,
    SHAPE_BITS,      /* an integer, then counts of bits */
    SHAPE_WORDS,     /* a chain over the storage of arguments of any type; typeless */
    SHAPE_WORD_BITS, /* the storage of the first argument, then counts of bits; typeless */
    SHAPE_FIELD,     /* FLD: the same with the word last */
    SHAPE_TEXT,
    SHAPE_ADDRESS,
    SHAPE_LARGEST,
    SHAPE_LIBRARY, /* a function of the built-in library, one for each type of the first argument */
    SHAPE_SERVICE
} CallShape;

/* A program's own function of the same name is meant, without EXTERNAL, unless the rules in force had the intrinsic. */
typedef enum { SINCE_66, SINCE_77, EXTENSION } Vintage;

enum { ANY_NUMBER = 255 };

/* A type is a letter: I, R, C and L for the default types, D and Q for the long reals, Z and W for the long complex
 * types, S for CHARACTER, and J for INTEGER*4. */
typedef struct {
    const char *name;
    CallShape shape;
    const char *operation;
    uint8_t least, most; /* arguments */
    const char *generic; /* classes of argument taken as they are: i, r, c; or "" */
    char argument;       /* the type of the specific function's arguments; 0 if there is none */
    char result;         /* 0 for the type that the shape gives */
    Vintage vintage;
} Intrinsic;

const Intrinsic *intrinsic_find(const char *name);
Type intrinsic_type(const Machine *machine, char letter);

#endif
