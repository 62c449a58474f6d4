/* The names of the real operations and library functions, as load modules and jobctl both know them. */
#ifndef ENGINE_ARITH_INLINE_OPERATIONS_H
#define ENGINE_ARITH_INLINE_OPERATIONS_H

typedef enum { ARITH_ADD, ARITH_SUBTRACT, ARITH_MULTIPLY, ARITH_DIVIDE } ArithOperation;

// clang-format off
/* Of a real or complex argument. POW takes complex ones too. */
#define COMPLEX_FUNCTIONS(X, T, t) \
    X(SQRT, sqrt, T, t) X(EXP, exp, T, t) X(LOG, log, T, t) X(SIN, sin, T, t) X(COS, cos, T, t)

#define UNARY_FUNCTIONS(X, T, t)                                                                    \
    COMPLEX_FUNCTIONS(X, T, t)                                                                      \
    X(AINT, aint, T, t)   X(ANINT, anint, T, t) X(CBRT, cbrt, T, t)                                 \
    X(EXP2, exp2, T, t)   X(EXP10, exp10, T, t) X(LOG2, log2, T, t)   X(LOG10, log10, T, t)         \
    X(TAN, tan, T, t)     X(COTAN, cotan, T, t)                                                     \
    X(ASIN, asin, T, t)   X(ACOS, acos, T, t)   X(ATAN, atan, T, t)                                 \
    X(SINH, sinh, T, t)   X(COSH, cosh, T, t)   X(TANH, tanh, T, t)                                 \
    X(ASINH, asinh, T, t) X(ACOSH, acosh, T, t) X(ATANH, atanh, T, t)                               \
    X(ERF, erf, T, t)     X(ERFC, erfc, T, t)   X(GAMMA, gamma, T, t) X(LGAMMA, lgamma, T, t)

#define BINARY_FUNCTIONS(X, T, t) X(POW, pow, T, t) X(MOD, mod, T, t) X(ATAN2, atan2, T, t) X(HYPOT, hypot, T, t)

#define FUNCTION_ENUMERATOR(NAME, name, T, t) FUNCTION_##NAME,
typedef enum {
    UNARY_FUNCTIONS(FUNCTION_ENUMERATOR, , )
    BINARY_FUNCTIONS(FUNCTION_ENUMERATOR, , )
    FUNCTION_COUNT,
    FUNCTION_FIRST_BINARY = FUNCTION_POW
} ArithFunction;
// clang-format on

#endif
