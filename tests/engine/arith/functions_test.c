/* The library functions against MPFR at a far greater precision. */
#include "fileio/base/memory.h"
#include "tests/engine/arith/oracle.h"
#include "tests/engine/arith/subjects/subject.h"
#include "tests/engine/arith/watch.h"
#include "tests/test.h"

#include <math.h>
#include <mpfr.h>
#include <stdlib.h>
#include <string.h>

enum { PRECISION = 192, TRIALS = 120 };

#define FUNCTION_NAME(NAME, name, T, t) #name,
static const char *const names[] = {UNARY_FUNCTIONS(FUNCTION_NAME, , ) BINARY_FUNCTIONS(FUNCTION_NAME, , )};

static void set_stored(mpfr_t x, const RealFormat *format, const void *storage) {
    mpq_t value;
    mpq_init(value);
    oracle_value(format, storage, value);
    mpfr_set_q(x, value, MPFR_RNDN);
    mpq_clear(value);
}

/* Stores what the machine should, with values far out of range first brought near to it. */
static ArithStatus store_nearest(const RealFormat *format, void *storage, mpfr_t x) {
    if (mpfr_inf_p(x) || (mpfr_regular_p(x) && labs(mpfr_get_exp(x)) > 1000)) {
        mpfr_set_si_2exp(x, mpfr_sgn(x), mpfr_inf_p(x) || mpfr_get_exp(x) > 0 ? 1000 : -1000, MPFR_RNDN);
    }
    mpq_t value;
    mpq_init(value);
    mpfr_get_q(value, x);
    ArithStatus status = oracle_store(format, storage, value, false);
    mpq_clear(value);
    return status;
}

static Stored stored_double(const RealFormat *format, double value) {
    MPFR_DECL_INIT(x, 53);
    mpfr_set_d(x, value, MPFR_RNDN);
    Stored stored = {0};
    store_nearest(format, &stored, x);
    return stored;
}

/* The distance of a result from the truth, in units in the last place of `size`. */
static double error_in_units(const RealFormat *format, const void *result, mpfr_t truth, mpfr_t size) {
    MPFR_DECL_INIT(error, PRECISION);
    set_stored(error, format, result);
    mpfr_sub(error, error, truth, MPFR_RNDN);
    if (mpfr_zero_p(size)) {
        return mpfr_zero_p(error) ? 0 : INFINITY;
    }
    mpq_t value;
    mpq_init(value);
    mpfr_get_q(value, size);
    mpfr_mul_2si(error, error, -oracle_last_place(format, value), MPFR_RNDN);
    mpq_clear(value);
    return fabs(mpfr_get_d(error, MPFR_RNDN));
}

/* Within the range, a hair over half a unit, which is tighter than the promise. Outside it, what the machine stores. */
static bool is_close(const RealFormat *format, const void *result, mpfr_t truth, mpfr_t size, ArithStatus *status) {
    Stored wanted = {0};
    ArithStatus range = store_nearest(format, &wanted, truth);
    *status = *status != ARITH_OK ? *status : range;
    return range != ARITH_OK ? oracle_compare(format, result, &wanted) == 0
                             : error_in_units(format, result, truth, size) < 0.55;
}

/* From the whole range, from the everyday one, and from just beside 1 and the multiples of a right angle. */
static Stored random_argument(const RealFormat *format) {
    int reach = !format->acos ? 250 : 127 * format->digit_bits;
    uint64_t kind = test_random() % 8;
    if (kind > 1) {
        return kind == 2   ? oracle_random_between(format, -reach, reach)
               : kind == 3 ? oracle_random_between(format, -40, 40)
                           : oracle_random_between(format, -3, kind == 4 ? 10 : 3);
    }
    MPFR_DECL_INIT(x, PRECISION);
    MPFR_DECL_INIT(offset, PRECISION);
    mpfr_set_ui(x, 1, MPFR_RNDN);
    if (kind == 0) {
        mpfr_const_pi(x, MPFR_RNDN);
        mpfr_mul_d(x, x, (double)(test_random() % 40) / 2 - 10, MPFR_RNDN);
    }
    Stored stored = oracle_random_between(format, -format->fraction_bits - 4, -4);
    set_stored(offset, format, &stored);
    mpfr_add(x, x, offset, MPFR_RNDN);
    store_nearest(format, &stored, x);
    return stored;
}

/* ---- Real ---- */

static int log_gamma(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding) {
    return mpfr_lgamma(result, &(int){0}, x, rounding);
}

/* False outside the function's domain. */
static bool real_truth(ArithFunction function, mpfr_t truth, mpfr_t a, mpfr_t b) {
    static int (*const unary[FUNCTION_COUNT])(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t) = {
        [FUNCTION_SQRT] = mpfr_sqrt,        [FUNCTION_EXP] = mpfr_exp,     [FUNCTION_LOG] = mpfr_log,
        [FUNCTION_SIN] = mpfr_sin,          [FUNCTION_COS] = mpfr_cos,     [FUNCTION_AINT] = mpfr_rint_trunc,
        [FUNCTION_ANINT] = mpfr_rint_round, [FUNCTION_CBRT] = mpfr_cbrt,   [FUNCTION_EXP2] = mpfr_exp2,
        [FUNCTION_EXP10] = mpfr_exp10,      [FUNCTION_LOG2] = mpfr_log2,   [FUNCTION_LOG10] = mpfr_log10,
        [FUNCTION_TAN] = mpfr_tan,          [FUNCTION_COTAN] = mpfr_cot,   [FUNCTION_ASIN] = mpfr_asin,
        [FUNCTION_ACOS] = mpfr_acos,        [FUNCTION_ATAN] = mpfr_atan,   [FUNCTION_SINH] = mpfr_sinh,
        [FUNCTION_COSH] = mpfr_cosh,        [FUNCTION_TANH] = mpfr_tanh,   [FUNCTION_ASINH] = mpfr_asinh,
        [FUNCTION_ACOSH] = mpfr_acosh,      [FUNCTION_ATANH] = mpfr_atanh, [FUNCTION_ERF] = mpfr_erf,
        [FUNCTION_ERFC] = mpfr_erfc,        [FUNCTION_GAMMA] = mpfr_gamma, [FUNCTION_LGAMMA] = log_gamma};
    static int (*const binary[FUNCTION_COUNT])(mpfr_ptr, mpfr_srcptr, mpfr_srcptr,
                                               mpfr_rnd_t) = {[FUNCTION_POW] = mpfr_pow,
                                                              [FUNCTION_MOD] = mpfr_fmod,
                                                              [FUNCTION_ATAN2] = mpfr_atan2,
                                                              [FUNCTION_HYPOT] = mpfr_hypot};
    mpfr_clear_flags();
    /* Rounding away from zero keeps an underflow from passing for zero. */
    if (unary[function] != NULL) {
        unary[function](truth, a, MPFR_RNDA);
    } else {
        binary[function](truth, a, b, MPFR_RNDA);
    }
    return !mpfr_nanflag_p() && !mpfr_divby0_p() && !(function == FUNCTION_ATAN2 && mpfr_zero_p(a) && mpfr_zero_p(b));
}

static bool check_real(const RealFormat *format, ArithFunction function, Stored a, Stored b) {
    MPFR_DECL_INIT(x, PRECISION);
    MPFR_DECL_INIT(y, PRECISION);
    MPFR_DECL_INIT(truth, PRECISION);
    set_stored(x, format, &a);
    set_stored(y, format, &b);
    Stored result = {0};
    real_subject(format->machine, format->type)->function(function, &result, &a, &b);
    ArithStatus status = take_event();
    ArithStatus wanted_status = ARITH_OK;
    bool right = real_truth(function, truth, x, y)
                     ? is_close(format, &result, truth, truth, &wanted_status) && status == wanted_status
                     : status == ARITH_INVALID_ARGUMENT || status == ARITH_DIVIDE_CHECK;
    return EXPECT(right, "%s/%d %s(%s, %s) is %s (%d), not about %g (%d)", format->machine, format->fraction_bits,
                  names[function], stored_text(format, &a), stored_text(format, &b), stored_text(format, &result),
                  status, mpfr_get_d(truth, MPFR_RNDN), wanted_status);
}

TEST(real_functions_are_within_a_unit_in_the_last_place) {
    take_event();
    for (const RealFormat *format = real_formats; format < real_formats + REAL_FORMAT_COUNT; format++) {
        for (ArithFunction function = 0; function < FUNCTION_COUNT; function++) {
            bool right = true;
            for (int trial = 0; trial < TRIALS && right; trial++) {
                right = check_real(format, function, random_argument(format), random_argument(format));
            }
        }
    }
}

TEST(real_functions_are_right_at_small_whole_numbers) {
    take_event();
    for (const RealFormat *format = real_formats; format < real_formats + REAL_FORMAT_COUNT; format++) {
        for (ArithFunction function = 0; function < FUNCTION_COUNT; function++) {
            for (int a = -2; a <= 3; a++) {
                for (int b = -2; b <= (function >= FUNCTION_FIRST_BINARY ? 3 : -2); b++) {
                    check_real(format, function, stored_double(format, a), stored_double(format, b));
                }
            }
        }
    }
}

TEST(special_arguments_give_what_the_manual_says) {
    static const struct {
        ArithFunction function;
        ArithStatus status;
        double a, b, result;
    } rows[] = {{FUNCTION_SQRT, ARITH_INVALID_ARGUMENT, -9, 0, 3},
                {FUNCTION_LOG10, ARITH_INVALID_ARGUMENT, -1000, 0, 3},
                {FUNCTION_LOG, ARITH_INVALID_ARGUMENT, 0, 0, -INFINITY},
                {FUNCTION_ACOS, ARITH_INVALID_ARGUMENT, 1.5, 0, 0},
                {FUNCTION_ACOSH, ARITH_INVALID_ARGUMENT, -3, 0, 0},
                {FUNCTION_ATANH, ARITH_INVALID_ARGUMENT, -2, 0, -INFINITY},
                {FUNCTION_COTAN, ARITH_INVALID_ARGUMENT, 0, 0, INFINITY},
                {FUNCTION_GAMMA, ARITH_INVALID_ARGUMENT, -4, 0, INFINITY},
                {FUNCTION_ATAN2, ARITH_INVALID_ARGUMENT, 0, 0, 0},
                {FUNCTION_POW, ARITH_INVALID_ARGUMENT, -4, 1.5, 8},
                {FUNCTION_POW, ARITH_DIVIDE_CHECK, 0, -1, INFINITY},
                {FUNCTION_MOD, ARITH_DIVIDE_CHECK, 5, 0, 5},
                {FUNCTION_POW, ARITH_OK, 0, 0, 1},
                {FUNCTION_POW, ARITH_OK, -10, 3, -1000},
                {FUNCTION_CBRT, ARITH_OK, -27, 0, -3},
                {FUNCTION_GAMMA, ARITH_OK, 6, 0, 120},
                {FUNCTION_ANINT, ARITH_OK, -2.5, 0, -3}};
    take_event();
    for (const RealFormat *format = real_formats; format < real_formats + REAL_FORMAT_COUNT; format++) {
        for (size_t i = 0; i < COUNT_OF(rows); i++) {
            Stored a = stored_double(format, rows[i].a);
            Stored b = stored_double(format, rows[i].b);
            Stored wanted = stored_double(format, rows[i].result);
            Stored result = {0};
            real_subject(format->machine, format->type)->function(rows[i].function, &result, &a, &b);
            EXPECT(take_event() == rows[i].status && stored_equal(&result, &wanted), "%s/%d %s(%g, %g) is %s",
                   format->machine, format->fraction_bits, names[rows[i].function], rows[i].a, rows[i].b,
                   stored_text(format, &result));
        }
    }
}

/* ---- Complex, by the textbook's formulas, with bits enough to outlast any cancellation ---- */

enum { AMPLE_PRECISION = 1400 };

typedef struct {
    mpfr_t re, im;
} Pair;

static void from_polar(Pair *z, mpfr_t modulus) {
    bool real = mpfr_zero_p(z->im);
    mpfr_sin_cos(z->im, z->re, z->im, MPFR_RNDN);
    mpfr_mul(z->re, z->re, modulus, MPFR_RNDA);
    if (!real) {
        mpfr_mul(z->im, z->im, modulus, MPFR_RNDA);
    }
}

static void complex_truth(ArithFunction function, Pair *z, Pair *w) {
    MPFR_DECL_INIT(t, AMPLE_PRECISION);
    MPFR_DECL_INIT(u, AMPLE_PRECISION);
    if (function == FUNCTION_SIN || function == FUNCTION_COS) {
        mpfr_sinh(t, z->im, MPFR_RNDN);
        mpfr_cosh(u, z->im, MPFR_RNDN);
        mpfr_sin_cos(z->re, z->im, z->re, MPFR_RNDN);
        if (function == FUNCTION_COS) {
            mpfr_swap(z->re, z->im);
            mpfr_neg(z->im, z->im, MPFR_RNDN);
        }
        mpfr_mul(z->re, z->re, u, MPFR_RNDN);
        mpfr_mul(z->im, z->im, t, MPFR_RNDN);
        return;
    }
    if (function != FUNCTION_EXP) {
        mpfr_hypot(t, z->re, z->im, MPFR_RNDN);
        mpfr_atan2(z->im, z->im, z->re, MPFR_RNDN);
        mpfr_log(z->re, t, MPFR_RNDN);
    }
    if (function == FUNCTION_SQRT) {
        mpfr_div_2ui(z->re, z->re, 1, MPFR_RNDN);
        mpfr_div_2ui(z->im, z->im, 1, MPFR_RNDN);
    } else if (function == FUNCTION_POW) {
        mpfr_fmms(t, z->re, w->re, z->im, w->im, MPFR_RNDN);
        mpfr_fmma(z->im, z->re, w->im, z->im, w->re, MPFR_RNDN);
        mpfr_set(z->re, t, MPFR_RNDN);
    }
    if (function != FUNCTION_LOG) {
        mpfr_exp(t, z->re, MPFR_RNDA);
        from_polar(z, t);
    }
}

/* Neither part is zero. */
static Stored random_complex(const RealFormat *format, Pair *z) {
    Stored stored = {0};
    for (size_t part = 0; part < 2; part++) {
        Stored value;
        do {
            value = random_argument(format);
            set_stored(part == 0 ? z->re : z->im, format, &value);
        } while (mpfr_zero_p(part == 0 ? z->re : z->im));
        memcpy((char *)&stored + part * format->size, &value, format->size);
    }
    return stored;
}

static bool check_complex(const RealFormat *format, ArithFunction function, Pair *z, Pair *w) {
    Stored a = random_complex(format, z);
    Stored b = random_complex(format, w);
    Stored result = {0};
    real_subject(format->machine, format->type)->complex_function(function, &result, &a, &b);
    complex_truth(function, z, w);
    mpfr_hypot(w->re, z->re, z->im, MPFR_RNDN);
    const char *second = (const char *)&result + format->size;
    ArithStatus status = take_event();
    ArithStatus wanted_status = ARITH_OK;
    bool whole = function == FUNCTION_POW;
    bool right = is_close(format, &result, z->re, whole ? w->re : z->re, &wanted_status) &&
                 is_close(format, second, z->im, whole ? w->re : z->im, &wanted_status) && status == wanted_status;
    /* A part of a power that is lost beside the other may underflow or not. */
    if (whole && !right && (status == ARITH_UNDERFLOW || wanted_status == ARITH_UNDERFLOW)) {
        right = error_in_units(format, &result, z->re, w->re) < 1 && error_in_units(format, second, z->im, w->re) < 1;
    }
    return EXPECT(right, "%s/%d %s(%s, %s) is (%s, %s) (%d), not about (%g, %g)", format->machine,
                  format->fraction_bits, names[function], stored_text(format, &a),
                  stored_text(format, (char *)&a + format->size), stored_text(format, &result),
                  stored_text(format, second), status, mpfr_get_d(z->re, MPFR_RNDN), mpfr_get_d(z->im, MPFR_RNDN));
}

TEST(complex_functions_are_within_a_unit_in_the_last_place) {
    static const ArithFunction functions[] = {FUNCTION_SQRT, FUNCTION_EXP, FUNCTION_LOG,
                                              FUNCTION_SIN,  FUNCTION_COS, FUNCTION_POW};
    Pair z;
    Pair w;
    mpfr_inits2(AMPLE_PRECISION, z.re, z.im, w.re, w.im, NULL);
    take_event();
    for (const RealFormat *format = real_formats; format < real_formats + REAL_FORMAT_COUNT; format++) {
        for (size_t i = 0; i < COUNT_OF(functions); i++) {
            for (int trial = 0; trial < TRIALS && check_complex(format, functions[i], &z, &w); trial++) {
            }
        }
    }
    mpfr_clears(z.re, z.im, w.re, w.im, NULL);
}
