/* The preludes as tests see them. Their names clash, so each is compiled in a file of its own, behind one of these. */
#ifndef TESTS_ENGINE_ARITH_SUBJECTS_SUBJECT_H
#define TESTS_ENGINE_ARITH_SUBJECTS_SUBJECT_H

#include "engine/arith/inline/vector.h"
#include "engine/arith/machine.h"

enum { IS_LESS = 1, IS_AT_MOST = 2, IS_EQUAL = 4, IS_UNEQUAL = 8, IS_AT_LEAST = 16, IS_GREATER = 32 };

typedef struct {
    void (*operate)(ArithOperation operation, void *result, const void *a, const void *b);
    void (*operate_inline)(ArithOperation operation, void *result, const void *a, const void *b);
    void (*negate)(void *result, const void *a);
    void (*magnitude)(void *result, const void *a);
    int (*compare)(const void *a, const void *b);
    int (*compare_inline)(const void *a, const void *b);
    int (*compare_with_zero)(const void *a);
    void (*from_integer)(void *result, int64_t a);
    int64_t (*to_integer)(const void *a);
    void (*function)(ArithFunction function, void *result, const void *a, const void *b);
    void (*complex_function)(ArithFunction function, void *result, const void *a, const void *b);
    int64_t (*vector)(const VectorLoop *loop); /* null for quadruple precision */
} RealSubject;

typedef struct {
    RealSubject reals[3]; /* from TYPE_R4 */
    void (*convert)(Type to, void *result, Type from, const void *a);
} NumberSubject;

typedef struct {
    const char *machine;
    void *(*at)(const void *address, int64_t count);
    int (*code)(const void *address);
    void (*set)(void *address, int64_t code);
    void (*assign)(JrtText to, JrtText from);
    int (*compare)(JrtText a, JrtText b);
    int (*lexical)(JrtText a, JrtText b);
    int blank;
} TextSubject;

extern const NumberSubject hex_numbers, bin_numbers, hfp_numbers;
extern const TextSubject hex_text, hex_bcd_text, bin_text, bin_bcd_text, hfp_text, hfp_jis_text;

static inline const NumberSubject *number_subject(const char *machine) {
    return machine[0] == 'B' ? &bin_numbers : machine[1] == 'E' ? &hex_numbers : &hfp_numbers;
}

static inline const RealSubject *real_subject(const char *machine, Type type) {
    return &number_subject(machine)->reals[type - TYPE_R4];
}

/* ---- For the file that has included a prelude ---- */

#pragma GCC diagnostic ignored "-Wshadow" /* IN_HOT_LOOP is meant to be */

#define TEXT_SUBJECT(name) \
    { (name), text_at, text_code, text_set, text_assign, text_compare, text_lexical, TEXT_BLANK }

#define LOAD(T, address) (*(const T *)(address))
#define STORE(T, address, value) (*(T *)(address) = (value)) /* NOLINT(bugprone-macro-parentheses): a type */
#define RELATIONS(t, a, b)                                                                                      \
    (lt_##t(a, b) * IS_LESS | le_##t(a, b) * IS_AT_MOST | eq_##t(a, b) * IS_EQUAL | ne_##t(a, b) * IS_UNEQUAL | \
     ge_##t(a, b) * IS_AT_LEAST | gt_##t(a, b) * IS_GREATER)

#define OPERATE(operation, t, a, b)                  \
    ((operation) == ARITH_ADD        ? add_##t(a, b) \
     : (operation) == ARITH_SUBTRACT ? sub_##t(a, b) \
     : (operation) == ARITH_MULTIPLY ? mul_##t(a, b) \
                                     : div_##t(a, b))

#define DEFINE_REAL_SUBJECT(T, t, C, c)                                                                         \
    static void test_operate_##t(ArithOperation operation, void *result, const void *a, const void *b) {        \
        STORE(T, result, OPERATE(operation, t, LOAD(T, a), LOAD(T, b)));                                        \
    }                                                                                                           \
    static void test_operate_inline_##t(ArithOperation operation, void *result, const void *a, const void *b) { \
        enum { IN_HOT_LOOP = 1 };                                                                               \
        STORE(T, result, OPERATE(operation, t, LOAD(T, a), LOAD(T, b)));                                        \
    }                                                                                                           \
    static void test_negate_##t(void *result, const void *a) {                                                  \
        STORE(T, result, neg_##t(LOAD(T, a)));                                                                  \
    }                                                                                                           \
    static void test_magnitude_##t(void *result, const void *a) {                                               \
        STORE(T, result, abs_##t(LOAD(T, a)));                                                                  \
    }                                                                                                           \
    static int test_compare_##t(const void *a, const void *b) {                                                 \
        return RELATIONS(t, LOAD(T, a), LOAD(T, b));                                                            \
    }                                                                                                           \
    static int test_compare_inline_##t(const void *a, const void *b) {                                          \
        enum { IN_HOT_LOOP = 1 };                                                                               \
        return RELATIONS(t, LOAD(T, a), LOAD(T, b));                                                            \
    }                                                                                                           \
    static int test_compare_with_zero_##t(const void *a) {                                                      \
        return RELATIONS(t, LOAD(T, a), t##_from_int(0));                                                       \
    }                                                                                                           \
    static void test_from_integer_##t(void *result, int64_t a) {                                                \
        STORE(T, result, t##_from_int(a));                                                                      \
    }                                                                                                           \
    static int64_t test_to_integer_##t(const void *a) {                                                         \
        return int_from_##t(LOAD(T, a));                                                                        \
    }                                                                                                           \
    static void test_function_##t(ArithFunction function, void *result, const void *a, const void *b) {         \
        STORE(T, result, function_##t(function, LOAD(T, a), LOAD(T, b)));                                       \
    }                                                                                                           \
    static void test_function_##c(ArithFunction function, void *result, const void *a, const void *b) {         \
        STORE(C, result, function_##c(function, LOAD(C, a), LOAD(C, b)));                                       \
    }

#define REAL_SUBJECT(t, c, vector)                                                                           \
    {                                                                                                        \
        test_operate_##t, test_operate_inline_##t, test_negate_##t, test_magnitude_##t, test_compare_##t,    \
            test_compare_inline_##t, test_compare_with_zero_##t, test_from_integer_##t, test_to_integer_##t, \
            test_function_##t, test_function_##c, (vector)                                                   \
    }

#define CONVERSIONS(Narrow, narrow, Wide, wide)                     \
    if (to == TYPE_##Narrow && from == TYPE_##Wide) {               \
        STORE(Narrow, result, narrow##_from_##wide(LOAD(Wide, a))); \
    } else if (to == TYPE_##Wide && from == TYPE_##Narrow) {        \
        STORE(Wide, result, wide##_from_##narrow(LOAD(Narrow, a))); \
    }

#define DEFINE_THREE_PRECISIONS(name)                                      \
    DEFINE_REAL_SUBJECT(R4, r4, C8, c8)                                    \
    DEFINE_REAL_SUBJECT(R8, r8, C16, c16)                                  \
    DEFINE_REAL_SUBJECT(R16, r16, C32, c32)                                \
    static void convert(Type to, void *result, Type from, const void *a) { \
        CONVERSIONS(R4, r4, R8, r8)                                        \
        CONVERSIONS(R4, r4, R16, r16)                                      \
        CONVERSIONS(R8, r8, R16, r16)                                      \
    }                                                                      \
    const NumberSubject name = {                                           \
        {REAL_SUBJECT(r4, c8, vector_r4), REAL_SUBJECT(r8, c16, vector_r8), REAL_SUBJECT(r16, c32, NULL)}, convert};

#endif
