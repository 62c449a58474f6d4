/* The operations of generated code that every machine builds in the same way from its own.
 *
 * A machine's prelude gives these, where T is a type (I4) and t its suffix (i4), then expands the macros below:
 *
 *   types       I1 ... R16 for the types that it has, as they lie in storage; the complex types are made here
 *   integers    wrap_t, which keeps the low bits of an int64_t; BITS_t
 *   reals       add_t, sub_t, mul_t, div_t, neg_t, abs_t, sign_t; lt_t, le_t, eq_t; mod_t, aint_t, anint_t, pow_t;
 *               t_from_int, int_from_t (toward zero), t_from_u for each other real type; hypot_t, atan2_t and the
 *               functions of one argument that native.h lists
 *   complex     sqrt_t, exp_t, log_t, sin_t, cos_t, pow_t
 *   characters  text_at, the address some characters on; text_code and text_set, for ICHAR and CHAR; text_assign,
 *               which cuts or pads; text_compare, in the collating order; text_lexical, in ASCII's; TEXT_BLANK
 *
 * A real is the same in a register as in storage. Unless the machine is the host, an integer or logical is read from
 * storage through get_t and written through put_t; its value is a plain C integer that also fits a T. */
#ifndef ENGINE_ARITH_INLINE_GENERIC_H
#define ENGINE_ARITH_INLINE_GENERIC_H

#include "engine/runtime/inline/abi.h"

#define ALIGNED __attribute__((aligned(16)))

/* The storage of a value, seen as another type. What the value does not cover is zero. */
#define REINTERPRET(To, From, value) \
    (((union {                       \
         struct {                    \
             From from;              \
             char rest[sizeof(To)];  \
         } padded;                   \
         To to;                      \
     }){{(value), {0}}})             \
         .to)

/* A constant, given as the bytes of its storage. */
#define STORED(T, ...)                   \
    (((union {                           \
         unsigned char bytes[sizeof(T)]; \
         T value;                        \
     }){{__VA_ARGS__}})                  \
         .value)

/* Integer arithmetic wraps, as it did: random number generators rely on it. U is the unsigned type to compute in. */
#define INTEGER_OPERATIONS(T, t, U)                                       \
    static inline T add_##t(T a, T b) {                                   \
        return wrap_##t((U)a + (U)b);                                     \
    }                                                                     \
    static inline T sub_##t(T a, T b) {                                   \
        return wrap_##t((U)a - (U)b);                                     \
    }                                                                     \
    static inline T mul_##t(T a, T b) {                                   \
        return wrap_##t((U)a * (U)b);                                     \
    }                                                                     \
    static inline T neg_##t(T a) {                                        \
        return wrap_##t(0 - (U)a);                                        \
    }                                                                     \
    static inline T abs_##t(T a) {                                        \
        return a < 0 ? neg_##t(a) : a;                                    \
    }                                                                     \
    static inline T sign_##t(T a, T b) {                                  \
        return b < 0 ? neg_##t(abs_##t(a)) : abs_##t(a);                  \
    }                                                                     \
    static inline T dim_##t(T a, T b) {                                   \
        return a > b ? sub_##t(a, b) : 0;                                 \
    }                                                                     \
    static inline T max_##t(T a, T b) {                                   \
        return a > b ? a : b;                                             \
    }                                                                     \
    static inline T min_##t(T a, T b) {                                   \
        return a < b ? a : b;                                             \
    }                                                                     \
    static inline T div_##t(T a, T b, uint32_t site) {                    \
        if (__builtin_expect((U)b + 1 <= 1, 0)) {                         \
            return b != 0 ? neg_##t(a) : (jrt_divide_check(site), 0);     \
        }                                                                 \
        return (T)(a / b);                                                \
    }                                                                     \
    static inline T mod_##t(T a, T b, uint32_t site) {                    \
        if (__builtin_expect((U)b + 1 <= 1, 0)) {                         \
            return b != 0 ? 0 : (jrt_divide_check(site), 0);              \
        }                                                                 \
        return (T)(a % b);                                                \
    }                                                                     \
    static inline T power_##t(T base, int64_t n, uint32_t site) {         \
        if (n < 0) {                                                      \
            return base == -1 && n % 2 == 0 ? 1 : div_##t(1, base, site); \
        }                                                                 \
        T result = 1;                                                     \
        for (; n != 0; n /= 2, base = mul_##t(base, base)) {              \
            result = n % 2 != 0 ? mul_##t(result, base) : result;         \
        }                                                                 \
        return result;                                                    \
    }                                                                     \
    BIT_OPERATIONS(T, t)

static inline uint64_t low_bits(int64_t count) {
    return count <= 0 ? 0 : count >= 64 ? ~(uint64_t)0 : ((uint64_t)1 << count) - 1;
}

/* Left for a positive count and right for a negative one, within `width` bits. */
static inline uint64_t shift_bits(uint64_t bits, int64_t count, int64_t width) {
    bits &= low_bits(width);
    return count >= width || count <= -width ? 0 : count >= 0 ? bits << count & low_bits(width) : bits >> -count;
}

static inline uint64_t rotate_bits(uint64_t bits, int64_t count, int64_t width) {
    if (width <= 0 || width > 64) {
        return bits;
    }
    count = (count % width + width) % width;
    return (bits & ~low_bits(width)) | shift_bits(bits, count, width) | shift_bits(bits, count - width, width);
}

/* FLD counts bits from the left of the word; the later functions count from the right. */
#define BIT_OPERATIONS(T, t)                                                                      \
    static inline T and_##t(T a, T b) {                                                           \
        return (T)(a & b);                                                                        \
    }                                                                                             \
    static inline T or_##t(T a, T b) {                                                            \
        return (T)(a | b);                                                                        \
    }                                                                                             \
    static inline T xor_##t(T a, T b) {                                                           \
        return (T)(a ^ b);                                                                        \
    }                                                                                             \
    static inline T not_##t(T a) {                                                                \
        return (T)~a;                                                                             \
    }                                                                                             \
    static inline T shift_##t(T a, int64_t n) {                                                   \
        return wrap_##t(shift_bits((uint64_t)a, n, BITS_##t));                                    \
    }                                                                                             \
    static inline T shift_right_##t(T a, int64_t n) {                                             \
        return shift_##t(a, -n);                                                                  \
    }                                                                                             \
    static inline T shift_signed_##t(T a, int64_t n) {                                            \
        return n < 0 ? shift_##t(a, -n) : (T)((int64_t)a >> (n < 63 ? n : 63));                   \
    }                                                                                             \
    static inline T rotate_##t(T a, int64_t n) {                                                  \
        return wrap_##t(rotate_bits((uint64_t)a, n, BITS_##t));                                   \
    }                                                                                             \
    static inline T rotate_low_##t(T a, int64_t n, int64_t width) {                               \
        return wrap_##t(rotate_bits((uint64_t)a, n, width));                                      \
    }                                                                                             \
    static inline T bits_##t(T a, int64_t first, int64_t count) {                                 \
        return wrap_##t((uint64_t)shift_##t(a, -first) & low_bits(count));                        \
    }                                                                                             \
    static inline T put_bits_##t(T a, int64_t first, int64_t count, int64_t value) {              \
        uint64_t mask = shift_bits(low_bits(count), first, 64);                                   \
        return wrap_##t(((uint64_t)a & ~mask) | (shift_bits((uint64_t)value, first, 64) & mask)); \
    }                                                                                             \
    static inline T field_##t(T a, int64_t first, int64_t count) {                                \
        return bits_##t(a, BITS_##t - first - count, count);                                      \
    }                                                                                             \
    static inline T put_field_##t(T a, int64_t first, int64_t count, int64_t value) {             \
        return put_bits_##t(a, BITS_##t - first - count, count, value);                           \
    }                                                                                             \
    static inline T set_bit_##t(T a, int64_t n) {                                                 \
        return put_bits_##t(a, n, 1, 1);                                                          \
    }                                                                                             \
    static inline T clear_bit_##t(T a, int64_t n) {                                               \
        return put_bits_##t(a, n, 1, 0);                                                          \
    }                                                                                             \
    static inline int test_bit_##t(T a, int64_t n) {                                              \
        return bits_##t(a, n, 1) != 0;                                                            \
    }

/* How the operations that are made of other real operations are declared. A machine that finds the statement at fault
 * by a return address has them always inlined. */
#ifndef COMPOUND
#define COMPOUND static inline
#endif

/* Squares and multiplies from the exponent's low bit up, then takes the reciprocal for a negative exponent. */
#define POWER_OPERATION(T, t, one)                                   \
    COMPOUND T power_##t(T base, int64_t n) {                        \
        uint64_t left = n < 0 ? 0 - (uint64_t)n : (uint64_t)n;       \
        T result = left % 2 != 0 ? base : (one);                     \
        while ((left /= 2) != 0) {                                   \
            base = mul_##t(base, base);                              \
            result = left % 2 != 0 ? mul_##t(result, base) : result; \
        }                                                            \
        return n < 0 ? div_##t(one, result) : result;                \
    }

#define REAL_OPERATIONS(T, t)                                  \
    COMPOUND int gt_##t(T a, T b) {                            \
        return lt_##t(b, a);                                   \
    }                                                          \
    COMPOUND int ge_##t(T a, T b) {                            \
        return le_##t(b, a);                                   \
    }                                                          \
    COMPOUND int ne_##t(T a, T b) {                            \
        return !eq_##t(a, b);                                  \
    }                                                          \
    COMPOUND T max_##t(T a, T b) {                             \
        return lt_##t(b, a) ? a : b;                           \
    }                                                          \
    COMPOUND T min_##t(T a, T b) {                             \
        return lt_##t(a, b) ? a : b;                           \
    }                                                          \
    COMPOUND T dim_##t(T a, T b) {                             \
        return lt_##t(b, a) ? sub_##t(a, b) : t##_from_int(0); \
    }                                                          \
    POWER_OPERATION(T, t, t##_from_int(1))

/* C is the complex type whose parts are of type T. Division is Smith's, which does not overflow needlessly. */
#define COMPLEX_OPERATIONS(C, c, T, t)                                       \
    typedef struct {                                                         \
        T re, im;                                                            \
    } C; /* NOLINT(bugprone-macro-parentheses): a declarator */              \
    COMPOUND C make_##c(T re, T im) {                                        \
        return (C){re, im};                                                  \
    }                                                                        \
    COMPOUND T real_##c(C a) {                                               \
        return a.re;                                                         \
    }                                                                        \
    COMPOUND T imag_##c(C a) {                                               \
        return a.im;                                                         \
    }                                                                        \
    COMPOUND T abs_##c(C a) {                                                \
        return hypot_##t(a.re, a.im);                                        \
    }                                                                        \
    COMPOUND T angle_##c(C a) {                                              \
        return atan2_##t(a.im, a.re);                                        \
    }                                                                        \
    COMPOUND C conjg_##c(C a) {                                              \
        return (C){a.re, neg_##t(a.im)};                                     \
    }                                                                        \
    COMPOUND C neg_##c(C a) {                                                \
        return (C){neg_##t(a.re), neg_##t(a.im)};                            \
    }                                                                        \
    COMPOUND C add_##c(C a, C b) {                                           \
        return (C){add_##t(a.re, b.re), add_##t(a.im, b.im)};                \
    }                                                                        \
    COMPOUND C sub_##c(C a, C b) {                                           \
        return (C){sub_##t(a.re, b.re), sub_##t(a.im, b.im)};                \
    }                                                                        \
    COMPOUND C mul_##c(C a, C b) {                                           \
        return (C){sub_##t(mul_##t(a.re, b.re), mul_##t(a.im, b.im)),        \
                   add_##t(mul_##t(a.re, b.im), mul_##t(a.im, b.re))};       \
    }                                                                        \
    COMPOUND C div_##c(C a, C b) {                                           \
        if (lt_##t(abs_##t(b.re), abs_##t(b.im))) {                          \
            T ratio = div_##t(b.re, b.im);                                   \
            T scale = add_##t(mul_##t(b.re, ratio), b.im);                   \
            return (C){div_##t(add_##t(mul_##t(a.re, ratio), a.im), scale),  \
                       div_##t(sub_##t(mul_##t(a.im, ratio), a.re), scale)}; \
        }                                                                    \
        T ratio = div_##t(b.im, b.re);                                       \
        T scale = add_##t(mul_##t(b.im, ratio), b.re);                       \
        return (C){div_##t(add_##t(mul_##t(a.im, ratio), a.re), scale),      \
                   div_##t(sub_##t(a.im, mul_##t(a.re, ratio)), scale)};     \
    }                                                                        \
    COMPOUND int eq_##c(C a, C b) {                                          \
        return eq_##t(a.re, b.re) && eq_##t(a.im, b.im);                     \
    }                                                                        \
    COMPOUND int ne_##c(C a, C b) {                                          \
        return !eq_##c(a, b);                                                \
    }                                                                        \
    POWER_OPERATION(C, c, make_##c(t##_from_int(1), t##_from_int(0)))

static inline JrtText text(const void *address, int64_t length) {
    return (JrtText){(void *)address, length > 0 ? length : 0};
}

#define TEXT_OPERATIONS                                                                     \
    static inline JrtText substring(JrtText a, int64_t first, int64_t last) {               \
        return text(text_at(a.address, first - 1), last - first + 1);                       \
    }                                                                                       \
    /* Copies `a` to `to`, and gives the address after it. */                               \
    static inline void *text_append(void *to, JrtText a) {                                  \
        text_assign(text(to, a.length), a);                                                 \
        return text_at(to, a.length);                                                       \
    }                                                                                       \
    static inline int64_t text_index(JrtText a, JrtText wanted) {                           \
        for (int64_t at = 0; at + wanted.length <= a.length; at++) {                        \
            if (text_compare(text(text_at(a.address, at), wanted.length), wanted) == 0) {   \
                return at + 1;                                                              \
            }                                                                               \
        }                                                                                   \
        return 0;                                                                           \
    }                                                                                       \
    static inline JrtText text_trim(JrtText a) {                                            \
        while (a.length > 0 && text_code(text_at(a.address, a.length - 1)) == TEXT_BLANK) { \
            a.length--;                                                                     \
        }                                                                                   \
        return a;                                                                           \
    }

#endif
