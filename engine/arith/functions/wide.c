/* Each kernel reduces its argument, by a table where that pays, and sums a Taylor series in fixed point until the next
 * term is below 2^-80 of the first. The tables are made on first use, by the same series taken further. */
#include "engine/arith/functions/wide.h"

#include "engine/arith/exact.h"

#include <math.h>

__extension__ typedef __int128 Int128;

#define CONSTANT(high, low, power) \
    { .significand = (Uint128)UINT64_C(high) << 64 | UINT64_C(low), .exponent = (power) }
static const Float LN_2 = CONSTANT(0xB17217F7D1CF79AB, 0xC9E3B39803F2F6AF, -128);
static const Float LOG2_E = CONSTANT(0xB8AA3B295C17F0BB, 0xBE87FED0691D3E89, -127);
static const Float LOG2_10 = CONSTANT(0xD49A784BCD1B8AFE, 0x492BF6FF4DAFDB4D, -126);
static const Float LOG10_E = CONSTANT(0xDE5BD8A937287195, 0x355BAAAFAD33DC32, -129);
static const Float HALF_PI = CONSTANT(0xC90FDAA22168C234, 0xC4C6628B80DC1CD1, -127);
static const Float TWO_OVER_PI = CONSTANT(0xA2F9836E4E441529, 0xFC2757D1F534DDC1, -128);
static const Float ONE = {.significand = 1};

/* ---- Fixed point ---- */

/* Places after the point: of a series' variable, which is below 1; of its sum, which is below 2; and of a logarithm. */
enum { VARIABLE_POINT = 128, SUM_POINT = 127, LOG_POINT = 112 };
#define UNIT ((Uint128)1 << SUM_POINT)

/* The magnitude, which must fit. */
static Uint128 to_fixed(Float a, int32_t point) {
    int32_t shift = a.exponent + point;
    return shift <= -128 || shift >= 128 ? 0 : shift >= 0 ? a.significand << shift : a.significand >> -shift;
}

static Float from_fixed(Uint128 fixed, int32_t point) {
    return (Float){.significand = fixed, .exponent = -point};
}

static Float from_signed(Int128 fixed, int32_t point) {
    return (Float){.significand = (Uint128)(fixed < 0 ? -fixed : fixed), .exponent = -point, .negative = fixed < 0};
}

/* a * b / 2^128, low by at most 3. */
static Uint128 times(Uint128 a, Uint128 b) {
    uint64_t a_high = (uint64_t)(a >> 64);
    uint64_t b_high = (uint64_t)(b >> 64);
    return (Uint128)a_high * b_high + ((Uint128)a_high * (uint64_t)b >> 64) + ((Uint128)b_high * (uint64_t)a >> 64);
}

typedef struct {
    const Uint128 *coefficients;
    size_t stride, terms;
} Series;

/* The sum of c[k] * z^k, or of c[k] * (-z)^k. The terms shrink, so no partial sum is negative. */
static inline Uint128 sum_series(Series series, Uint128 z, bool alternating) {
    Uint128 sum = series.coefficients[(series.terms - 1) * series.stride];
    for (size_t k = series.terms - 1; k-- > 0;) {
        Uint128 coefficient = series.coefficients[k * series.stride];
        sum = alternating ? coefficient - times(sum, z) : coefficient + times(sum, z);
    }
    return sum;
}

/* x times a series in its square, for a magnitude below 1. */
static Float odd_series(Series series, Float x, bool alternating) {
    Uint128 fixed = to_fixed(x, VARIABLE_POINT);
    return exact_multiply(x, from_fixed(sum_series(series, times(fixed, fixed), alternating), SUM_POINT));
}

/* ---- Tables ---- */

enum { STEPS = 64, STEP_BITS = 6, FACTORIALS = 32, RECIPROCALS = 2 * STEPS };

static struct {
    bool made;
    Uint128 inverse_factorial[FACTORIALS]; /* 1 / k! */
    Uint128 reciprocal[RECIPROCALS];       /* 1 / k, from 1 */
    Uint128 power[STEPS];                  /* 2^(j/64) */
    Uint128 logarithm[STEPS];              /* ln(1 + j/64), at LOG_POINT */
    Float angle[STEPS + 1];                /* atan(j/64) */
} tables;

static Float ratio(int64_t numerator, int64_t denominator) {
    return exact_divide(exact_from_integer(numerator), exact_from_integer(denominator));
}

/* 1, 1/3, 1/5 ... */
static Series odd_reciprocals(size_t terms) {
    return (Series){tables.reciprocal + 1, 2, terms};
}

__attribute__((cold, noinline)) static void make_tables(void) {
    tables.inverse_factorial[0] = UNIT;
    for (size_t k = 1; k < FACTORIALS; k++) {
        tables.inverse_factorial[k] = tables.inverse_factorial[k - 1] / k;
    }
    for (size_t k = 1; k < RECIPROCALS; k++) {
        tables.reciprocal[k] = UNIT / k;
    }
    for (int64_t j = 0; j < STEPS; j++) {
        Uint128 r = (LN_2.significand >> STEP_BITS) * (Uint128)j;
        tables.power[j] = sum_series((Series){tables.inverse_factorial, 1, FACTORIALS}, r, false);
        /* ln(1 + t) = 2 atanh(t / (2 + t)), and the step from one angle to the next is a small one. */
        tables.logarithm[j] =
            to_fixed(odd_series(odd_reciprocals(40), ratio(j, RECIPROCALS + j), false), LOG_POINT + 1);
        Float step = odd_series(odd_reciprocals(12), ratio(STEPS, (int64_t)STEPS * STEPS + j * (j + 1)), true);
        tables.angle[j + 1] = exact_add(tables.angle[j], step);
    }
    tables.made = true;
}

/* ---- Kernels ---- */

static Float subtract(Float a, Float b) {
    return exact_add(a, exact_negate(b));
}

static Float signed_as(Float a, bool negative) {
    a.negative = negative;
    return a;
}

/* The host's root has 53 bits, and one step of Newton's method doubles them. */
static Float square_root(Float a) {
    if (a.significand == 0) {
        return a;
    }
    int32_t point = (126 - exact_order(a)) & ~1;
    Uint128 square = to_fixed(a, point);
    double estimate = sqrt((double)(int64_t)(square >> 64) * 0x1p64);
    uint64_t root = (uint64_t)estimate;
    int64_t excess = (int64_t)((Int128)(square - (Uint128)root * root) >> 20);
    int64_t correction = (int64_t)((double)excess * 0x1p59 / estimate);
    return from_fixed(((Uint128)root << 40) + (Uint128)(Int128)correction, point / 2 + 40);
}

static Float power_of_two(Float t) {
    enum { BEYOND_EVERY_RANGE = 12 };
    if (exact_order(t) > BEYOND_EVERY_RANGE) {
        return exact_scale(ONE, (t.negative ? -1 : 1) * (1 << BEYOND_EVERY_RANGE));
    }
    Uint128 fixed = t.negative ? 0 - to_fixed(t, LOG_POINT) : to_fixed(t, LOG_POINT);
    Uint128 fraction = fixed << (128 - LOG_POINT);
    Uint128 r = times(fraction << STEP_BITS >> STEP_BITS, LN_2.significand);
    Uint128 sum = sum_series((Series){tables.inverse_factorial, 1, 10}, r, false);
    return from_fixed(times(sum, tables.power[fraction >> (128 - STEP_BITS)]),
                      2 * SUM_POINT - 128 - (int32_t)((Int128)fixed >> LOG_POINT));
}

static Float exponential(Float a) {
    return power_of_two(exact_multiply(a, LOG2_E));
}

/* a = 2^n * (1 + j/64) * (1 + r), where |r| <= 1/128. */
static Float logarithm(Float a) {
    int32_t n = exact_order(a) - 1;
    Uint128 m = to_fixed(a, SUM_POINT - n);
    size_t j = (size_t)((m >> (SUM_POINT - STEP_BITS - 1)) + 1) / 2 - STEPS;
    if (j == STEPS) {
        j = 0;
        m >>= 1;
        n++;
    }
    Uint128 near_one = j == 0 ? m : times(m, tables.reciprocal[STEPS + j] << (STEP_BITS + 1));
    bool below = near_one < UNIT;
    Uint128 r = (below ? UNIT - near_one : near_one - UNIT) << 1;
    Uint128 sum = sum_series((Series){tables.reciprocal + 1, 1, 12}, r, !below);
    if (n == 0 && j == 0) {
        return signed_as(exact_multiply(from_fixed(r, VARIABLE_POINT), from_fixed(sum, SUM_POINT)), below);
    }
    Int128 last = (Int128)(times(sum, r) >> (SUM_POINT - LOG_POINT));
    Int128 whole = n * (Int128)to_fixed(LN_2, LOG_POINT) + (Int128)tables.logarithm[j];
    return from_signed(below ? whole - last : whole + last, LOG_POINT);
}

/* An angle as whole quarter turns and a rest of at most half of one. */
typedef struct {
    uint32_t quarters;
    Float rest;
} Angle;

/* False if the angle is so great, or so near an axis, that the rest would have fewer than 72 bits. */
static bool reduce_angle(Float a, Angle *angle) {
    enum { POINT = 96 };
    if (exact_order(a) < 0) {
        *angle = (Angle){0, a};
        return true;
    }
    if (exact_order(a) > 30) {
        return false;
    }
    Uint128 turns = to_fixed(exact_multiply(a, TWO_OVER_PI), POINT);
    turns = a.negative ? 0 - turns : turns;
    Uint128 quarters = (turns + ((Uint128)1 << (POINT - 1))) >> POINT;
    Float rest = from_signed((Int128)(turns - (quarters << POINT)), POINT);
    *angle = (Angle){(uint32_t)quarters, exact_multiply(rest, HALF_PI)};
    return exact_order(rest) > 74 - POINT;
}

static Float sine(Angle angle) {
    Float value;
    if (angle.quarters % 2 == 0) {
        value = odd_series((Series){tables.inverse_factorial + 1, 2, 11}, angle.rest, true);
    } else {
        Uint128 r = to_fixed(angle.rest, VARIABLE_POINT);
        value = from_fixed(sum_series((Series){tables.inverse_factorial, 2, 12}, times(r, r), true), SUM_POINT);
    }
    return angle.quarters % 4 >= 2 ? exact_negate(value) : value;
}

static Float cosine(Angle angle) {
    angle.quarters++;
    return sine(angle);
}

/* atan(y/x) for 0 <= y <= x, as the nearest angle in the table plus what the addition formula leaves. */
static Float small_arctangent(Float y, Float x) {
    int32_t point = 52 - exact_order(x);
    uint64_t top = (uint64_t)to_fixed(x, point);
    /* NOLINTNEXTLINE(clang-analyzer-core.DivideZero): it has 52 bits */
    uint64_t j = (((uint64_t)to_fixed(y, point) << STEP_BITS) + top / 2) / top;
    Float near = from_fixed(j, STEP_BITS);
    Float rest = exact_divide(subtract(y, exact_multiply(x, near)), exact_add(x, exact_multiply(y, near)));
    return exact_add(tables.angle[j], odd_series(odd_reciprocals(6), rest, true));
}

/* The point is not the origin. */
static Float arctangent(Float y, Float x) {
    Float rise = exact_magnitude(y);
    Float run = exact_magnitude(x);
    Float angle =
        exact_compare(rise, run) <= 0 ? small_arctangent(rise, run) : subtract(HALF_PI, small_arctangent(run, rise));
    return signed_as(x.negative ? subtract(exact_scale(HALF_PI, 1), angle) : angle, y.negative);
}

/* ---- What is made of the kernels ---- */

static Float norm(Float a, Float b) {
    return exact_add(exact_multiply(a, a), exact_multiply(b, b));
}

/* The other side of a right triangle whose hypotenuse is 1. */
static Float other_side(Float a) {
    return exact_magnitude(square_root(exact_multiply(subtract(ONE, a), exact_add(ONE, a))));
}

static Float hyperbolic_cosine(Float a) {
    return exact_scale(exact_add(exponential(a), exponential(exact_negate(a))), -1);
}

static Float hyperbolic_sine(Float a) {
    if (exact_order(a) < 0) {
        return odd_series((Series){tables.inverse_factorial + 1, 2, 10}, a, false);
    }
    return exact_scale(subtract(exponential(a), exponential(exact_negate(a))), -1);
}

/* A negative base has a whole exponent. */
static Float power(Float base, Float exponent) {
    if (base.significand == 0) {
        return exponent.significand == 0 ? ONE : base;
    }
    bool negative = base.negative && exact_to_integer(exponent) % 2 != 0;
    return signed_as(exponential(exact_multiply(logarithm(base), exponent)), negative);
}

static bool circular(ArithFunction function, Float a, Float *result) {
    Angle angle;
    if (!reduce_angle(a, &angle)) {
        return false;
    }
    *result = function == FUNCTION_SIN   ? sine(angle)
              : function == FUNCTION_COS ? cosine(angle)
              : function == FUNCTION_TAN ? exact_divide(sine(angle), cosine(angle))
                                         : exact_divide(cosine(angle), sine(angle));
    return true;
}

/* A NaN for a function that is not here. */
static Float elementary(ArithFunction function, Float a, Float b) {
    switch (function) {
    case FUNCTION_SQRT:
        return square_root(a);
    case FUNCTION_CBRT:
        return signed_as(power(exact_magnitude(a), ratio(1, 3)), a.negative);
    case FUNCTION_HYPOT:
        return square_root(norm(a, b));
    case FUNCTION_EXP:
        return exponential(a);
    case FUNCTION_EXP2:
        return power_of_two(a);
    case FUNCTION_EXP10:
        return power_of_two(exact_multiply(a, LOG2_10));
    case FUNCTION_POW:
        return power(a, b);
    case FUNCTION_LOG:
        return logarithm(a);
    case FUNCTION_LOG2:
        return exact_multiply(logarithm(a), LOG2_E);
    case FUNCTION_LOG10:
        return exact_multiply(logarithm(a), LOG10_E);
    case FUNCTION_ASIN:
        return arctangent(a, other_side(a));
    case FUNCTION_ACOS:
        return arctangent(other_side(a), a);
    case FUNCTION_ATAN:
        return arctangent(a, ONE);
    case FUNCTION_ATAN2:
        return arctangent(a, b);
    case FUNCTION_SINH:
        return hyperbolic_sine(a);
    case FUNCTION_COSH:
        return hyperbolic_cosine(a);
    case FUNCTION_TANH:
        return exact_divide(hyperbolic_sine(a), hyperbolic_cosine(a));
    default:
        return (Float){.kind = FLOAT_NAN};
    }
}

__attribute__((flatten)) bool wide_real(ArithFunction function, const Float *a, const Float *b, Float *result) {
    if (!tables.made) {
        make_tables();
    }
    if (function == FUNCTION_SIN || function == FUNCTION_COS || function == FUNCTION_TAN ||
        function == FUNCTION_COTAN) {
        return circular(function, *a, result);
    }
    *result = elementary(function, *a, *b);
    return result->kind != FLOAT_NAN;
}

/* ---- Complex functions ---- */

/* The greater part comes from a sum, so that nothing cancels. */
static Complex complex_root(Complex a) {
    Float large = square_root(exact_scale(exact_add(exact_magnitude(a.re), square_root(norm(a.re, a.im))), -1));
    if (large.significand == 0) {
        return a;
    }
    Float small = exact_divide(a.im, exact_scale(large, 1));
    return a.re.negative ? (Complex){exact_magnitude(small), signed_as(large, a.im.negative)} : (Complex){large, small};
}

static bool complex_exponential(Complex a, Complex *result) {
    Angle angle;
    if (!reduce_angle(a.im, &angle)) {
        return false;
    }
    Float modulus = exponential(a.re);
    *result = (Complex){exact_multiply(modulus, cosine(angle)), exact_multiply(modulus, sine(angle))};
    return true;
}

/* Near the unit circle, the bits that the norm has lost would count. */
static bool complex_logarithm(Complex a, Complex *result) {
    Float square = norm(a.re, a.im);
    *result = (Complex){exact_scale(logarithm(square), -1), arctangent(a.im, a.re)};
    return exact_order(result->re) > -50 || (!square.inexact && result->re.significand == 0);
}

/* A cosine is the sine of a quarter turn more. */
static bool complex_sine(Complex a, uint32_t more_quarters, Complex *result) {
    Angle angle;
    if (!reduce_angle(a.re, &angle)) {
        return false;
    }
    angle.quarters += more_quarters;
    *result = (Complex){exact_multiply(sine(angle), hyperbolic_cosine(a.im)),
                        exact_multiply(cosine(angle), hyperbolic_sine(a.im))};
    return true;
}

/* The bits that the terms of the exponent have before the point are lost to the result. */
static bool complex_power(Complex a, Complex b, Complex *result) {
    Complex ln;
    if (!complex_logarithm(a, &ln) || exact_order(exact_multiply(norm(ln.re, ln.im), norm(b.re, b.im))) > 2 * 10) {
        return false;
    }
    return complex_exponential((Complex){subtract(exact_multiply(ln.re, b.re), exact_multiply(ln.im, b.im)),
                                         exact_add(exact_multiply(ln.re, b.im), exact_multiply(ln.im, b.re))},
                               result);
}

bool wide_complex(ArithFunction function, Complex a, Complex b, Complex *result) {
    if (!tables.made) {
        make_tables();
    }
    switch (function) {
    case FUNCTION_SQRT:
        *result = complex_root(a);
        return true;
    case FUNCTION_EXP:
        return complex_exponential(a, result);
    case FUNCTION_LOG:
        return complex_logarithm(a, result);
    case FUNCTION_POW:
        return complex_power(a, b, result);
    default:
        return complex_sine(a, function == FUNCTION_COS, result);
    }
}
