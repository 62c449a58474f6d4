/* The side of a period machine's prelude that lies in jobctl. A file here includes this one and then a prelude, and
 * expands the macros below to define what that prelude declares as LINKED. */
#ifndef ENGINE_ARITH_LIBRARY_LIBRARY_H
#define ENGINE_ARITH_LIBRARY_LIBRARY_H

#include "engine/arith/events.h"
#include "engine/arith/exact.h"
#include "engine/arith/functions/functions.h"
#include "engine/arith/vector/vector.h"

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

/* The file gives MACHINE, its row, and pack_result, which stores an integer's value. */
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
    C function_##c(ArithFunction function, C a, C b) {                                                                \
        C result;                                                                                                     \
        library_function(&MACHINE, function, TYPE_##C, &result, &a, &b, RETURN_ADDRESS);                              \
        return result;                                                                                                \
    }

/* Singles and doubles take a short way when there is no event. The file gives double_from_r4, since every single is
 * exact in a host double; float_from_r8; and r4_from_split and r8_from_split, which round to nearest or decline. */
#define DEFINE_FUNCTIONS                                                                                     \
    R4 function_r4(ArithFunction function, R4 a, R4 b) {                                                     \
        R4 result;                                                                                           \
        double value = function_in_doubles(function, double_from_r4(a), double_from_r4(b));                  \
        if (!isnormal(value) || !r4_from_split(split_double(value), &result)) {                              \
            library_function(&MACHINE, function, TYPE_R4, &result, &a, &b, RETURN_ADDRESS);                  \
        }                                                                                                    \
        return result;                                                                                       \
    }                                                                                                        \
    PRELUDE_LIBRARY R8 function_r8(ArithFunction function, R8 a, R8 b) {                                     \
        R8 result;                                                                                           \
        Float values[3] = {float_from_r8(a), float_from_r8(b)};                                              \
        if (function_real(function, MACHINE.types[TYPE_R8].precision, &values[0], &values[1], &values[2]) != \
                ARITH_OK ||                                                                                  \
            values[2].kind != FLOAT_FINITE || !r8_from_split(split_float(&values[2]), &result)) {            \
            library_function(&MACHINE, function, TYPE_R8, &result, &a, &b, RETURN_ADDRESS);                  \
        }                                                                                                    \
        return result;                                                                                       \
    }

#define DEFINE_CONVERSION(To, to, From, from)                                              \
    To to##_from_##from(From a) {                                                          \
        To result;                                                                         \
        arith_raise(MACHINE.convert(TYPE_##To, &result, TYPE_##From, &a), RETURN_ADDRESS); \
        return result;                                                                     \
    }

/* Operates without raising anything, and is false if there would have been an event. */
#define QUIETLY(name, operation, T, t, a, b, result)                                                    \
    (fast_##name##_##t(a, b, result) || __extension__({                                                 \
         T values[] = {a, b};                                                                           \
         ArithStatus status = MACHINE.operate(operation, TYPE_##T, &values[0], &values[0], &values[1]); \
         *(result) = values[0];                                                                         \
         status == ARITH_OK;                                                                            \
     }))

#define DEFINE_OPERATION(name, OPERATOR, T, t)                                                                   \
    PRELUDE_LIBRARY T name##_##t(T a, T b) {                                                                     \
        T result;                                                                                                \
        return RARELY(!fast_##name##_##t(a, b, &result)) ? operate_##t(OPERATOR, a, b, RETURN_ADDRESS) : result; \
    }

/* one_by_one_t has the steps of a loop that lanes cannot take, because each needs the last or a division. */
#define DEFINE_ARITHMETIC(T, t, format)                                                                                \
    PRELUDE_LIBRARY int compare_##t(T a, T b) {                                                                        \
        Comparable pair = comparable_##t(a, b);                                                                        \
        return (pair.left > pair.right) - (pair.left < pair.right);                                                    \
    }                                                                                                                  \
    DEFINE_OPERATION(add, ARITH_ADD, T, t)                                                                             \
    DEFINE_OPERATION(sub, ARITH_SUBTRACT, T, t)                                                                        \
    DEFINE_OPERATION(mul, ARITH_MULTIPLY, T, t)                                                                        \
    DEFINE_OPERATION(div, ARITH_DIVIDE, T, t)                                                                          \
    PRELUDE_LIBRARY static bool one_by_one_##t(VectorAction action, void *result, const void *left, const void *right, \
                                               int64_t count) {                                                        \
        typedef T Element;                                                                                             \
        Element *out = result;                                                                                         \
        const Element *a = left;                                                                                       \
        const Element *b = right;                                                                                      \
        bool quiet = true;                                                                                             \
        if (action == VECTOR_NEGATE) {                                                                                 \
            for (int64_t i = 0; i < count && quiet; i++) {                                                             \
                quiet = fast_neg_##t(b[i], &out[i]);                                                                   \
            }                                                                                                          \
        } else if (action == VECTOR_DIVIDE) {                                                                          \
            for (int64_t i = 0; i < count && quiet; i++) {                                                             \
                quiet = QUIETLY(div, ARITH_DIVIDE, T, t, a[i], b[i], &out[i]);                                         \
            }                                                                                                          \
        } else {                                                                                                       \
            Element sum = *a;                                                                                          \
            for (int64_t i = 0; i < count && quiet; i++) {                                                             \
                Element before = sum;                                                                                  \
                quiet = action == VECTOR_INCREASE ? QUIETLY(add, ARITH_ADD, T, t, before, b[i], &sum)                  \
                                                  : QUIETLY(sub, ARITH_SUBTRACT, T, t, before, b[i], &sum);            \
            }                                                                                                          \
            *out = sum;                                                                                                \
        }                                                                                                              \
        return quiet;                                                                                                  \
    }                                                                                                                  \
    int64_t vector_##t(const VectorLoop *loop) {                                                                       \
        return vector_run(&(VectorType){&MACHINE, TYPE_##T, format, one_by_one_##t}, loop);                            \
    }

/* The file gives `compare`. */
#define DEFINE_QUADRUPLE                                                                 \
    DEFINE_GENERAL_PATHS(R16, r16, C32, c32)                                             \
    int compare_r16(R16 a, R16 b) {                                                      \
        return compare(TYPE_R16, &a, &b);                                                \
    }                                                                                    \
    R16 function_r16(ArithFunction function, R16 a, R16 b) {                             \
        R16 result;                                                                      \
        library_function(&MACHINE, function, TYPE_R16, &result, &a, &b, RETURN_ADDRESS); \
        return result;                                                                   \
    }                                                                                    \
    DEFINE_CONVERSION(R16, r16, R8, r8)                                                  \
    DEFINE_CONVERSION(R8, r8, R16, r16)                                                  \
    DEFINE_CONVERSION(R4, r4, R16, r16)

typedef union {
    double value;
    uint64_t bits;
} HostDouble;

/* bits / 2^64 * 2^scale, where the top bit is set unless the value is zero. */
typedef struct {
    uint64_t bits;
    int64_t scale;
    bool negative;
} Split;

/* Of a normal number. */
static inline Split split_double(double value) {
    uint64_t bits = (HostDouble){.value = value}.bits;
    return (Split){bits << 11 | UINT64_C(1) << 63, (int64_t)(bits << 1 >> 53) - 1022, bits >> 63 != 0};
}

static inline Split split_float(const Float *value) {
    Float normal = exact_widen(*value, 64);
    return (Split){(uint64_t)normal.significand, normal.exponent + 64, normal.negative};
}

static inline double host_power_of_two(int64_t exponent) {
    return (HostDouble){.bits = (uint64_t)(exponent + 1023) << 52}.value;
}

#endif
