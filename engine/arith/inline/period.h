/* What the preludes of the period machines share: how their operations are linked, and their library functions.
 *
 * A prelude defines FAMILY, the word that its symbols have after jrt_, before it includes this file.
 *
 * An operation has a fast path, which declines whatever is rare: events, and some unnormalised operands. Those go to
 * the machine's row in the table, which is the definition of the arithmetic. An event is traced to its statement by a
 * return address, so every call that can raise one must stand in that statement's own code, and a module never has a
 * copy of its own of an operation: it is inline, or it is a function in jobctl. */
#ifndef ENGINE_ARITH_INLINE_PERIOD_H
#define ENGINE_ARITH_INLINE_PERIOD_H

/* A call must not be turned into a jump, nor shared between statements. */
#if defined(__clang__)
#define IN_PLACE not_tail_called, nomerge
#else
#define IN_PLACE
#ifndef PRELUDE_LIBRARY /* which jobctl defines when it compiles its own copies */
#pragma GCC optimize("no-optimize-sibling-calls", "no-crossjumping", "no-tree-tail-merge")
/* Before version 12, that makes gcc forget this option. */
#pragma GCC optimize("no-strict-aliasing")
/* Nothing is gained by carrying the two words of a double in a vector register. */
#pragma GCC optimize("no-tree-slp-vectorize")
#endif
#endif

#define PRIMITIVE static inline __attribute__((always_inline))
#define COMPOUND PRIMITIVE

#include "engine/arith/inline/generic.h"
#include "engine/arith/inline/operations.h"
#include "engine/arith/inline/vector.h"

#define QUOTED(word) #word
#define SYMBOL_IN(family, name) __asm__("jrt_" QUOTED(family) "_" #name)

/* A function in jobctl. `leaf` lets a module keep its variables in registers across the call. */
#define LINKED(T, name, parameters) T name parameters SYMBOL_IN(FAMILY, name) __attribute__((leaf, nothrow, IN_PLACE))

/* `cc` takes a union's bytes for as many stores, and is slow to see through them. So a machine gives STORED_R4 and the
 * rest, which make a constant of whole words. */
#undef STORED
#define STORED(T, ...) STORED_##T(__VA_ARGS__)
#define FOUR_BYTES(a, b, c, d) ((uint32_t)(a) | (uint32_t)(b) << 8 | (uint32_t)(c) << 16 | (uint32_t)(d) << 24)
#define EIGHT_BYTES(a, b, c, d, ...) (FOUR_BYTES(a, b, c, d) | (uint64_t)FOUR_BYTES(__VA_ARGS__) << 32)
#define SIXTEEN_BYTES(a, b, c, d, e, f, g, h, ...) EIGHT_BYTES(a, b, c, d, e, f, g, h), EIGHT_BYTES(__VA_ARGS__)

#define RARELY(condition) __builtin_expect(!!(condition), 0)

__extension__ typedef __int128 SignedPair;
__extension__ typedef unsigned __int128 UnsignedPair;

/* The quotient of a two-word number by a divisor that is greater than its high word. */
PRIMITIVE uint64_t divide_pair(uint64_t high, uint64_t low, uint64_t divisor) {
#ifdef __x86_64__
    __asm__ volatile("divq %2" : "+a"(low), "+d"(high) : "r"(divisor) : "cc");
    return low;
#else
    return (uint64_t)(((UnsignedPair)high << 64 | low) / divisor);
#endif
}

PRIMITIVE int64_t lesser(int64_t a, int64_t b) {
    return a < b ? a : b;
}

PRIMITIVE int64_t greater(int64_t a, int64_t b) {
    return a > b ? a : b;
}

/* ---- Arithmetic and functions ---- */

/* `caller` is an address in the statement, or null if that is where the call will return to. */
#define GENERAL_PATHS(T, t, ...)                                                                  \
    LINKED(T, operate_##t, (ArithOperation operation, T a, T b, const void *caller)) __VA_ARGS__; \
    LINKED(T, general_##t##_from_int, (int64_t a)) __VA_ARGS__;                                   \
    LINKED(int64_t, general_int_from_##t, (T a)) __VA_ARGS__;                                     \
    LINKED(T, function_##t, (ArithFunction function, T a, T b));

#define ARITHMETIC_OPERATION(name, OPERATOR, T, t)                                                  \
    LINKED(T, name##_##t, (T a, T b));                                                              \
    PRIMITIVE T inline_##name##_##t(T a, T b) {                                                     \
        T result;                                                                                   \
        return RARELY(!fast_##name##_##t(a, b, &result)) ? operate_##t(OPERATOR, a, b, 0) : result; \
    }

/* Needs fast_add_t, fast_sub_t, fast_mul_t and fast_div_t, which give 0 if they decline. hot.h chooses between the two
 * forms of an operation. vector_t gives how many of the loop's first trips it has done. */
#define ARITHMETIC_OPERATIONS(T, t)                        \
    LINKED(int64_t, vector_##t, (const VectorLoop *loop)); \
    ARITHMETIC_OPERATION(add, ARITH_ADD, T, t)             \
    ARITHMETIC_OPERATION(sub, ARITH_SUBTRACT, T, t)        \
    ARITHMETIC_OPERATION(mul, ARITH_MULTIPLY, T, t)        \
    ARITHMETIC_OPERATION(div, ARITH_DIVIDE, T, t)

#define GENERAL_OPERATION(name, OPERATOR, T, t) \
    PRIMITIVE T name##_##t(T a, T b) {          \
        return operate_##t(OPERATOR, a, b, 0);  \
    }

#define UNARY_FUNCTION(NAME, name, T, t)            \
    PRIMITIVE T name##_##t(T a) {                   \
        return function_##t(FUNCTION_##NAME, a, a); \
    }
#define BINARY_FUNCTION(NAME, name, T, t)           \
    PRIMITIVE T name##_##t(T a, T b) {              \
        return function_##t(FUNCTION_##NAME, a, b); \
    }

/* The rest of a real type, given its arithmetic, comparisons, neg_t and abs_t. Minus zero counts as zero. */
#define PERIOD_REAL(T, t, C, c)                                     \
    UNARY_FUNCTIONS(UNARY_FUNCTION, T, t)                           \
    BINARY_FUNCTIONS(BINARY_FUNCTION, T, t)                         \
    PRIMITIVE T sign_##t(T a, T b) {                                \
        T zero = t##_from_int(0);                                   \
        return lt_##t(a, zero) != lt_##t(b, zero) ? neg_##t(a) : a; \
    }                                                               \
    REAL_OPERATIONS(T, t)                                           \
    COMPLEX_OPERATIONS(C, c, T, t)                                  \
    LINKED(C, function_##c, (ArithFunction function, C a, C b));    \
    COMPLEX_FUNCTIONS(UNARY_FUNCTION, C, c)                         \
    BINARY_FUNCTION(POW, pow, C, c)

/* Quadruple precision has no fast path. The machine gives neg_r16 and abs_r16. */
#define QUADRUPLE_OPERATIONS                                         \
    GENERAL_PATHS(R16, r16, )                                        \
    LINKED(int, compare_r16, (R16 a, R16 b)) __attribute__((const)); \
    LINKED(R16, r16_from_r8, (R8 a));                                \
    LINKED(R8, r8_from_r16, (R16 a));                                \
    LINKED(R4, r4_from_r16, (R16 a));                                \
    GENERAL_OPERATION(add, ARITH_ADD, R16, r16)                      \
    GENERAL_OPERATION(sub, ARITH_SUBTRACT, R16, r16)                 \
    GENERAL_OPERATION(mul, ARITH_MULTIPLY, R16, r16)                 \
    GENERAL_OPERATION(div, ARITH_DIVIDE, R16, r16)                   \
    PRIMITIVE R16 r16_from_r4(R4 a) {                                \
        return r16_from_r8(r8_from_r4(a));                           \
    }                                                                \
    PRIMITIVE R16 r16_from_int(int64_t a) {                          \
        return general_r16_from_int(a);                              \
    }                                                                \
    PRIMITIVE int64_t int_from_r16(R16 a) {                          \
        return general_int_from_r16(a);                              \
    }                                                                \
    PRIMITIVE int lt_r16(R16 a, R16 b) {                             \
        return compare_r16(a, b) < 0;                                \
    }                                                                \
    PRIMITIVE int le_r16(R16 a, R16 b) {                             \
        return compare_r16(a, b) <= 0;                               \
    }                                                                \
    PRIMITIVE int eq_r16(R16 a, R16 b) {                             \
        return compare_r16(a, b) == 0;                               \
    }

/* ---- Comparisons ---- */

typedef struct {
    int64_t left, right;
} Comparable;

#define INLINE_COMPARISON(name, relation, T, t)   \
    PRIMITIVE int inline_##name##_##t(T a, T b) { \
        Comparable pair = comparable_##t(a, b);   \
        return pair.left relation pair.right;     \
    }
#define LINKED_COMPARISON(name, relation, T, t)                                      \
    PRIMITIVE int name##_##t(T a, T b) {                                             \
        Comparable pair = is_constant_zero_##t(a) || is_constant_zero_##t(b)         \
                              ? (Comparable){signed_part_##t(a), signed_part_##t(b)} \
                              : (Comparable){compare_##t(a, b), 0};                  \
        return pair.left relation pair.right;                                        \
    }

/* Needs comparable_t, which gives two integers that compare as its operands do; signed_part_t, an integer that compares
 * with 0 as its operand does; and is_constant_zero_t. */
#define COMPARISONS(T, t)                                        \
    LINKED(int, compare_##t, (T a, T b)) __attribute__((const)); \
    LINKED_COMPARISON(lt, <, T, t)                               \
    LINKED_COMPARISON(le, <=, T, t)                              \
    LINKED_COMPARISON(eq, ==, T, t)                              \
    INLINE_COMPARISON(lt, <, T, t)                               \
    INLINE_COMPARISON(le, <=, T, t)                              \
    INLINE_COMPARISON(eq, ==, T, t)                              \
    INLINE_COMPARISON(ne, !=, T, t)                              \
    INLINE_COMPARISON(ge, >=, T, t)                              \
    INLINE_COMPARISON(gt, >, T, t)

#endif
