/* The side of a period machine's prelude that lies in jobctl. A file here includes this one and then a prelude, which
 * so compiles its operations for the calls that a module does not inline, and then defines the general paths. */
#ifndef ENGINE_ARITH_LIBRARY_LIBRARY_H
#define ENGINE_ARITH_LIBRARY_LIBRARY_H

#include "engine/arith/events.h"
#include "engine/arith/exact.h"
#include "engine/arith/functions/functions.h"

#include <math.h>

/* The fast paths live on counting zeros and on variable shifts, which the first x86-64 processors did slowly. */
#if defined(__x86_64__) && __GNUC__ >= 12 && !defined(__clang__)
#define PRELUDE_LIBRARY __attribute__((target_clones("arch=x86-64-v3", "default")))
#else
#define PRELUDE_LIBRARY
#endif

#define RETURN_ADDRESS __builtin_return_address(0)

/* A library function of values in a machine's storage, of a real or a complex type. It raises any event at `caller`. */
void library_function(const Machine *machine, ArithFunction function, Type type, void *result, const void *a,
                      const void *b, const void *caller);

/* The file gives MACHINE, its row; pack_result, which stores an integer's value; and compare. */
#define DEFINE_GENERAL_PATHS(T, t, C, c)                                                                              \
    T operate_##t(ArithOperation operation, T a, T b, const void *caller) {                                           \
        T result;                                                                                                     \
        arith_raise(MACHINE.operate(operation, TYPE_##T, &result, &a, &b), caller != NULL ? caller : RETURN_ADDRESS); \
        return result;                                                                                                \
    }                                                                                                                 \
    T general_##t##_from_int(int64_t a) {                                                                             \
        T result;                                                                                                     \
        pack_result(TYPE_##T, &result, exact_from_integer(a));                                                        \
        return result;                                                                                                \
    }                                                                                                                 \
    int64_t general_int_from_##t(T a) {                                                                               \
        return exact_to_integer(MACHINE.unpack(TYPE_##T, &a));                                                        \
    }                                                                                                                 \
    int general_compare_##t(T a, T b) {                                                                               \
        return compare(TYPE_##T, &a, &b);                                                                             \
    }                                                                                                                 \
    C function_##c(ArithFunction function, C a, C b) {                                                                \
        C result;                                                                                                     \
        library_function(&MACHINE, function, TYPE_##C, &result, &a, &b, RETURN_ADDRESS);                              \
        return result;                                                                                                \
    }

#define DEFINE_FUNCTION(T, t)                                                            \
    T function_##t(ArithFunction function, T a, T b) {                                   \
        T result;                                                                        \
        library_function(&MACHINE, function, TYPE_##T, &result, &a, &b, RETURN_ADDRESS); \
        return result;                                                                   \
    }

/* Every single is exact in a host double. The file gives double_from_r4, and r4_from_double, which takes a mantissa and
 * its scale, rounds to nearest and may decline. */
#define DEFINE_SINGLE_FUNCTION                                                              \
    R4 function_r4(ArithFunction function, R4 a, R4 b) {                                    \
        R4 result;                                                                          \
        double value = function_in_doubles(function, double_from_r4(a), double_from_r4(b)); \
        if (!isnormal(value) || !r4_from_double(library_split(value), &result)) {           \
            library_function(&MACHINE, function, TYPE_R4, &result, &a, &b, RETURN_ADDRESS); \
        }                                                                                   \
        return result;                                                                      \
    }

#define DEFINE_CONVERSION(To, to, From, from)                                              \
    To to##_from_##from(From a) {                                                          \
        To result;                                                                         \
        arith_raise(MACHINE.convert(TYPE_##To, &result, TYPE_##From, &a), RETURN_ADDRESS); \
        return result;                                                                     \
    }

#define DEFINE_QUADRUPLE                     \
    DEFINE_GENERAL_PATHS(R16, r16, C32, c32) \
    DEFINE_FUNCTION(R16, r16)                \
    DEFINE_CONVERSION(R16, r16, R8, r8)      \
    DEFINE_CONVERSION(R8, r8, R16, r16)      \
    DEFINE_CONVERSION(R4, r4, R16, r16)

typedef union {
    double value;
    uint64_t bits;
} HostDouble;

/* A normal double as significand / 2^53 * 2^scale. */
typedef struct {
    uint64_t significand;
    int64_t scale;
    bool negative;
} SplitDouble;

static inline SplitDouble library_split(double value) {
    uint64_t bits = (HostDouble){.value = value}.bits;
    return (SplitDouble){bits << 12 >> 12 | UINT64_C(1) << 52, (int64_t)(bits << 1 >> 53) - 1022, bits >> 63 != 0};
}

static inline double library_power_of_two(int64_t exponent) {
    return (HostDouble){.bits = (uint64_t)(exponent + 1023) << 52}.value;
}

#endif
