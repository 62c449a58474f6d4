#include "engine/arith/functions/multiple.h"

#include "engine/arith/exact.h"
#include "fileio/base/dynamic.h"
#include "fileio/base/memory.h"

#include <mpfr.h>
#include <string.h>

_Static_assert(MPFR_VERSION_MAJOR == 4 && GMP_NUMB_BITS == 64, "the library's name, and two limbs to a significand");
#define LIBRARY_NAME "libmpfr.so.6"

/* ---- Loading ---- */

// clang-format off
#define UNARY(X)                                                                                              \
    X(SQRT, sqrt) X(CBRT, cbrt) X(EXP, exp) X(EXP2, exp2) X(EXP10, exp10) X(LOG, log) X(LOG2, log2)           \
    X(LOG10, log10) X(SIN, sin) X(COS, cos) X(TAN, tan) X(COTAN, cot) X(ASIN, asin) X(ACOS, acos)             \
    X(ATAN, atan) X(SINH, sinh) X(COSH, cosh) X(TANH, tanh) X(ASINH, asinh) X(ACOSH, acosh) X(ATANH, atanh)   \
    X(ERF, erf) X(ERFC, erfc) X(GAMMA, gamma)
#define BINARY(X) X(POW, pow) X(ATAN2, atan2) X(HYPOT, hypot)
#define IMPORTS(X)                                                                                            \
    UNARY(X) BINARY(X) X(, lgamma) X(, log1p) X(, sin_cos) X(, add) X(, sub_ui) X(, mul) X(, div) X(, div_2ui) \
    X(, fma) X(, fmma) X(, fmms) X(, set4)
// clang-format on

#define POINTER(NAME, name) __typeof__(mpfr_##name) *name; /* NOLINT(bugprone-macro-parentheses): a declarator */
#define IMPORT(NAME, name) {"mpfr_" #name, &mp.name},
static struct { IMPORTS(POINTER) } mp;

static void load(void) {
    static const DynamicImport imports[] = {IMPORTS(IMPORT)};
    static bool loaded;
    static Problem problem;
    loaded = loaded || dynamic_load(LIBRARY_NAME, imports, COUNT_OF(imports), "this function", &problem);
    if (!loaded) {
        jrt_fail(0, "%s", problem.message);
    }
}

/* ---- Numbers, on the stack ---- */

/* Squares of arguments are exact in the working precision. A power adds the bits of its exponent, which are fewer than
 * 512 on every machine. */
enum { RESULT_BITS = 128, WORKING_BITS = 256, MOST_BITS = WORKING_BITS + 512 };

typedef struct {
    mpfr_t value;
    mp_limb_t limbs[MOST_BITS / GMP_NUMB_BITS];
} Number;

static mpfr_ptr fresh(Number *number, mpfr_prec_t precision) {
    mpfr_custom_init_set(number->value, MPFR_ZERO_KIND, 0, precision, number->limbs);
    return number->value;
}

static mpfr_ptr from_float(Number *number, Float a) {
    if (a.significand == 0) {
        return fresh(number, RESULT_BITS);
    }
    Uint128 normal = a.significand << (RESULT_BITS - exact_bit_length(a.significand));
    number->limbs[0] = (uint64_t)normal;
    number->limbs[1] = (uint64_t)(normal >> 64);
    int kind = a.negative ? -MPFR_REGULAR_KIND : MPFR_REGULAR_KIND;
    mpfr_custom_init_set(number->value, kind, exact_order(a), RESULT_BITS, number->limbs);
    return number->value;
}

/* The only NaN is an overflowed factor times an exact zero, which is zero. */
static Float to_float(mpfr_srcptr x) {
    if (!mpfr_regular_p(x)) {
        return mpfr_inf_p(x) ? (Float){.kind = FLOAT_INFINITE, .negative = mpfr_signbit(x)} : (Float){0};
    }
    const mp_limb_t *limbs = mpfr_custom_get_significand(x);
    mpfr_prec_t last = (mpfr_get_prec(x) - 1) / GMP_NUMB_BITS;
    return (Float){.significand = (Uint128)limbs[last] << 64 | limbs[last - 1],
                   .exponent = (int32_t)mpfr_custom_get_exp(x) - RESULT_BITS,
                   .negative = mpfr_signbit(x)};
}

/* ---- Real functions ---- */

#define UNARY_CASE(NAME, name)         \
    case FUNCTION_##NAME:              \
        mp.name(result, x, MPFR_RNDN); \
        break;
#define BINARY_CASE(NAME, name)                                    \
    case FUNCTION_##NAME:                                          \
        mp.name(result, x, from_float(&numbers[2], b), MPFR_RNDN); \
        break;

Float multiple_real(ArithFunction function, Float a, Float b) {
    load();
    Number numbers[3];
    mpfr_ptr result = fresh(&numbers[0], RESULT_BITS);
    mpfr_ptr x = from_float(&numbers[1], a);
    switch (function) {
        UNARY(UNARY_CASE)
        BINARY(BINARY_CASE)
    default:
        mp.lgamma(result, &(int){0}, x, MPFR_RNDN);
    }
    return to_float(result);
}

/* ---- Complex functions, by formulas in which nothing cancels ---- */

typedef struct {
    mpfr_ptr re, im;
} Pair;

static void set_magnitude(mpfr_ptr result, mpfr_srcptr x) {
    mp.set4(result, x, MPFR_RNDN, 1);
}

static void complex_root(Pair result, Pair z) {
    Number number;
    mpfr_ptr large = mpfr_signbit(z.re) ? result.im : result.re;
    mpfr_ptr small = mpfr_signbit(z.re) ? result.re : result.im;
    set_magnitude(fresh(&number, RESULT_BITS), z.re);
    mp.hypot(large, z.re, z.im, MPFR_RNDN);
    mp.add(large, large, number.value, MPFR_RNDN);
    mp.div_2ui(large, large, 1, MPFR_RNDN);
    mp.sqrt(large, large, MPFR_RNDN);
    mp.div(small, z.im, large, MPFR_RNDN);
    mp.div_2ui(small, small, 1, MPFR_RNDN);
    set_magnitude(result.re, result.re);
    mp.set4(result.im, result.im, MPFR_RNDN, mpfr_signbit(z.im) ? -1 : 1);
}

static void complex_exponential(Pair result, Pair z) {
    Number number;
    mpfr_ptr modulus = fresh(&number, WORKING_BITS);
    mp.exp(modulus, z.re, MPFR_RNDN);
    mp.sin_cos(result.im, result.re, z.im, MPFR_RNDN);
    mp.mul(result.re, result.re, modulus, MPFR_RNDN);
    mp.mul(result.im, result.im, modulus, MPFR_RNDN);
}

/* Near the unit circle, the greater part's square less 1 is exact. */
static void complex_logarithm(Pair result, Pair z) {
    mp.hypot(result.re, z.re, z.im, MPFR_RNDN);
    if (mpfr_custom_get_exp(result.re) == 0 || mpfr_custom_get_exp(result.re) == 1) {
        bool steep = exact_order(to_float(z.im)) > exact_order(to_float(z.re));
        mpfr_ptr large = steep ? z.im : z.re;
        mpfr_ptr small = steep ? z.re : z.im;
        mp.mul(result.re, large, large, MPFR_RNDN);
        mp.sub_ui(result.re, result.re, 1, MPFR_RNDN);
        mp.fma(result.re, small, small, result.re, MPFR_RNDN);
        mp.log1p(result.re, result.re, MPFR_RNDN);
        mp.div_2ui(result.re, result.re, 1, MPFR_RNDN);
    } else {
        mp.log(result.re, result.re, MPFR_RNDN);
    }
    mp.atan2(result.im, z.im, z.re, MPFR_RNDN);
}

static void complex_sine(Pair result, Pair z, bool cosine) {
    Number number;
    mpfr_ptr factor = fresh(&number, WORKING_BITS);
    mp.sin_cos(cosine ? result.im : result.re, cosine ? result.re : result.im, z.re, MPFR_RNDN);
    mp.cosh(factor, z.im, MPFR_RNDN);
    mp.mul(result.re, result.re, factor, MPFR_RNDN);
    mp.sinh(factor, z.im, MPFR_RNDN);
    mp.set4(factor, factor, MPFR_RNDN, mpfr_signbit(factor) != cosine ? -1 : 1);
    mp.mul(result.im, result.im, factor, MPFR_RNDN);
}

static void complex_power(Pair result, Pair z, Complex power) {
    int32_t order = exact_order(exact_add(exact_magnitude(power.re), exact_magnitude(power.im)));
    mpfr_prec_t precision = WORKING_BITS + (order > 0 ? order : 0);
    Number numbers[6];
    Pair w = {from_float(&numbers[0], power.re), from_float(&numbers[1], power.im)};
    Pair ln = {fresh(&numbers[2], precision), fresh(&numbers[3], precision)};
    Pair product = {fresh(&numbers[4], precision), fresh(&numbers[5], precision)};
    complex_logarithm(ln, z);
    mp.fmms(product.re, ln.re, w.re, ln.im, w.im, MPFR_RNDN);
    mp.fmma(product.im, ln.re, w.im, ln.im, w.re, MPFR_RNDN);
    complex_exponential(result, product);
}

Complex multiple_complex(ArithFunction function, Complex a, Complex b) {
    load();
    Number numbers[4];
    Pair z = {from_float(&numbers[0], a.re), from_float(&numbers[1], a.im)};
    Pair result = {fresh(&numbers[2], WORKING_BITS), fresh(&numbers[3], WORKING_BITS)};
    switch (function) {
    case FUNCTION_SQRT:
        complex_root(result, z);
        break;
    case FUNCTION_EXP:
        complex_exponential(result, z);
        break;
    case FUNCTION_LOG:
        complex_logarithm(result, z);
        break;
    case FUNCTION_POW:
        complex_power(result, z, b);
        break;
    default:
        complex_sine(result, z, function == FUNCTION_COS);
    }
    return (Complex){to_float(result.re), to_float(result.im)};
}
