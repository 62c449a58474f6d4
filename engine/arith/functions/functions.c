#include "engine/arith/functions/functions.h"

#include "engine/arith/exact.h"
#include "engine/arith/functions/multiple.h"
#include "engine/arith/functions/wide.h"
#include "engine/arith/native.h"

#include <complex.h>
#include <math.h>

/* The greatest precisions that each means serves. */
enum { SINGLE_PRECISION = 27, DOUBLE_PRECISION = 63 };

static const Float ONE = {.significand = 1};
static const Float ENDLESS = {.kind = FLOAT_INFINITE};

/* ---- The host's library ---- */

#if __LDBL_MANT_DIG__ == 113
typedef long double Quad;
#else
__extension__ typedef __float128 Quad;
#endif

/* The C library declares its quadruple functions only to gcc, so they are declared here. */
// clang-format off
#define HOST_UNARY(X)                                                                                            \
    X(AINT, trunc) X(ANINT, round) X(SQRT, sqrt) X(CBRT, cbrt) X(EXP, exp) X(EXP2, exp2) X(EXP10, exp10)         \
    X(LOG, log) X(LOG2, log2) X(LOG10, log10) X(SIN, sin) X(COS, cos) X(TAN, tan)                                \
    X(ASIN, asin) X(ACOS, acos) X(ATAN, atan) X(SINH, sinh) X(COSH, cosh) X(TANH, tanh)                          \
    X(ASINH, asinh) X(ACOSH, acosh) X(ATANH, atanh) X(ERF, erf) X(ERFC, erfc) X(GAMMA, tgamma) X(LGAMMA, lgamma)
#define HOST_BINARY(X) X(POW, pow) X(MOD, fmod) X(ATAN2, atan2) X(HYPOT, hypot)
// clang-format on

#define DECLARE_QUAD(NAME, name) Quad quad_##name(Quad a) __asm__(#name "f128");
HOST_UNARY(DECLARE_QUAD)

#define DOUBLE_ROW(NAME, name) [FUNCTION_##NAME] = (name),
#define QUAD_ROW(NAME, name) [FUNCTION_##NAME] = quad_##name,

double function_in_doubles(ArithFunction function, double a, double b) {
    static double (*const unary[FUNCTION_COUNT])(double) = {HOST_UNARY(DOUBLE_ROW)};
    static double (*const binary[FUNCTION_COUNT])(double, double) = {HOST_BINARY(DOUBLE_ROW)};
    if (function == FUNCTION_COTAN) {
        return 1 / tan(a);
    }
    return function < FUNCTION_FIRST_BINARY ? unary[function](a) : binary[function](a, b);
}

static double to_double(Float a) {
    double host = 0;
    machine_native.pack(TYPE_R8, &host, a);
    return host;
}

static Float from_double(double host) {
    return machine_native.unpack(TYPE_R8, &host);
}

/* Of one argument: wide.h declines no other. */
static Float in_quads(ArithFunction function, Float a) {
    static Quad (*const unary[FUNCTION_COUNT])(Quad) = {HOST_UNARY(QUAD_ROW)};
    Quad host = 0;
    machine_native.pack(TYPE_R16, &host, a);
    /* NOLINTNEXTLINE(clang-analyzer-core.CallAndMessage): every other function of one argument has its row */
    host = function == FUNCTION_COTAN ? 1 / quad_tan(host) : unary[function](host);
    return machine_native.unpack(TYPE_R16, &host);
}

static Complex in_complex_doubles(ArithFunction function, Complex a, Complex b) {
    static double complex (*const unary[FUNCTION_COUNT])(double complex) = {[FUNCTION_SQRT] = csqrt,
                                                                            [FUNCTION_EXP] = cexp,
                                                                            [FUNCTION_LOG] = clog,
                                                                            [FUNCTION_SIN] = csin,
                                                                            [FUNCTION_COS] = ccos};
    double complex z = __builtin_complex(to_double(a.re), to_double(a.im));
    z = function == FUNCTION_POW ? cpow(z, __builtin_complex(to_double(b.re), to_double(b.im))) : unary[function](z);
    return (Complex){from_double(creal(z)), from_double(cimag(z))};
}

/* ---- Domains ---- */

static bool is_zero(Float a) {
    return a.kind == FLOAT_FINITE && a.significand == 0;
}

static bool is_whole(Float a) {
    return exact_compare(a, exact_whole(a, ROUND_TOWARD_ZERO)) == 0;
}

static bool is_outside_domain(ArithFunction function, Float a, Float b) {
    switch (function) {
    case FUNCTION_SQRT:
    case FUNCTION_LOG:
    case FUNCTION_LOG2:
    case FUNCTION_LOG10:
        return a.negative;
    case FUNCTION_POW:
        return a.negative && !is_whole(b);
    case FUNCTION_ASIN:
    case FUNCTION_ACOS:
        return exact_order(a) > 0 && exact_compare(exact_magnitude(a), ONE) > 0;
    case FUNCTION_ACOSH:
        return exact_compare(a, ONE) < 0;
    default:
        return false;
    }
}

/* The period libraries reported such an argument, and went on with one that would do. */
static Float corrected_argument(ArithFunction function, Float a) {
    if (function == FUNCTION_ASIN || function == FUNCTION_ACOS) {
        return a.negative ? exact_negate(ONE) : ONE;
    }
    return function == FUNCTION_ACOSH ? ONE : exact_magnitude(a);
}

/* The status at a point where the function has no value, with what stands in for one; otherwise ARITH_OK. */
static ArithStatus singularity(ArithFunction function, Float a, Float b, Float *result) {
    *result = ENDLESS;
    switch (function) {
    case FUNCTION_LOG:
    case FUNCTION_LOG2:
    case FUNCTION_LOG10:
        result->negative = true;
        return is_zero(a) ? ARITH_INVALID_ARGUMENT : ARITH_OK;
    case FUNCTION_COTAN:
        return is_zero(a) ? ARITH_INVALID_ARGUMENT : ARITH_OK;
    case FUNCTION_ATANH:
        result->negative = a.negative;
        return exact_order(a) > 0 ? ARITH_INVALID_ARGUMENT : ARITH_OK;
    case FUNCTION_GAMMA:
    case FUNCTION_LGAMMA:
        return is_zero(a) || (a.negative && is_whole(a)) ? ARITH_INVALID_ARGUMENT : ARITH_OK;
    case FUNCTION_POW:
        return is_zero(a) && b.negative ? ARITH_DIVIDE_CHECK : ARITH_OK;
    case FUNCTION_MOD:
        *result = a;
        return is_zero(b) ? ARITH_DIVIDE_CHECK : ARITH_OK;
    case FUNCTION_ATAN2:
        *result = a;
        return is_zero(a) && is_zero(b) ? ARITH_INVALID_ARGUMENT : ARITH_OK;
    default:
        return ARITH_OK;
    }
}

/* Whether a result of zero can only have been an underflow. */
static bool is_never_zero(ArithFunction function, bool zero_argument) {
    return function == FUNCTION_EXP || function == FUNCTION_EXP2 || function == FUNCTION_EXP10 ||
           function == FUNCTION_ERFC || function == FUNCTION_GAMMA || (function == FUNCTION_POW && !zero_argument);
}

/* ---- Choosing the means ---- */

static void approximate(ArithFunction function, int32_t precision, const Float *a, const Float *b, Float *result) {
    if (function == FUNCTION_AINT || function == FUNCTION_ANINT) {
        *result = exact_whole(*a, function == FUNCTION_AINT ? ROUND_TOWARD_ZERO : ROUND_TO_NEAREST);
    } else if (function == FUNCTION_MOD) {
        *result = exact_remainder(*a, *b);
    } else if (precision <= SINGLE_PRECISION) {
        *result = from_double(function_in_doubles(function, to_double(*a), to_double(*b)));
    } else if (precision > DOUBLE_PRECISION) {
        *result = multiple_real(function, *a, *b);
    } else if (!wide_real(function, a, b, result)) {
        *result = in_quads(function, *a);
    }
}

ArithStatus function_real(ArithFunction function, int32_t precision, const Float *a, const Float *b, Float *result) {
    Float corrected;
    bool outside = is_outside_domain(function, *a, *b);
    if (outside) {
        corrected = corrected_argument(function, *a);
        a = &corrected;
    }
    ArithStatus status = singularity(function, *a, *b, result);
    if (status != ARITH_OK) {
        return status;
    }
    approximate(function, precision, a, b, result);
    if (is_zero(*result) && is_never_zero(function, is_zero(*a))) {
        *result = function_tiny();
    }
    return outside ? ARITH_INVALID_ARGUMENT : ARITH_OK;
}

static Complex approximate_complex(ArithFunction function, int32_t precision, Complex a, Complex b) {
    /* A power loses as many bits as the product of its exponent and the logarithm has before the point. */
    bool lossy = function == FUNCTION_POW && (exact_order(b.re) > 10 || exact_order(b.im) > 10);
    if (precision <= SINGLE_PRECISION && !lossy) {
        return in_complex_doubles(function, a, b);
    }
    Complex result;
    return precision <= DOUBLE_PRECISION && wide_complex(function, a, b, &result) ? result
                                                                                  : multiple_complex(function, a, b);
}

ArithStatus function_complex(ArithFunction function, int32_t precision, Complex a, Complex b, Complex *result) {
    if (is_zero(a.re) && is_zero(a.im) && (function == FUNCTION_LOG || function == FUNCTION_POW)) {
        bool imaginary_power = function == FUNCTION_POW && is_zero(b.re) && !is_zero(b.im);
        result->im = (Float){0};
        b.re = imaginary_power ? exact_negate(ONE) : b.re;
        return function_real(function, precision, &a.re, &b.re, &result->re);
    }
    *result = approximate_complex(function, precision, a, b);
    if (is_zero(result->re) && is_zero(result->im) && is_never_zero(function, false)) {
        result->re = function_tiny();
    }
    return ARITH_OK;
}
