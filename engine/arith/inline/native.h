/* The prelude of generated code for NATIVE: the host's integers, IEEE reals and bytes. generic.h has the contract.
 * It includes no header of the C library, which would take longer to read than a small program takes to compile. */
#ifndef ENGINE_ARITH_INLINE_NATIVE_H
#define ENGINE_ARITH_INLINE_NATIVE_H

#include "engine/arith/inline/generic.h"

#if __LDBL_MANT_DIG__ == 113
typedef long double Quad;
typedef _Complex long double ComplexQuad;
#else
typedef __float128 Quad;
typedef _Complex float __attribute__((mode(TC))) ComplexQuad;
#endif

/* COMMON and EQUIVALENCE may put a wide value on any word. */
#define ON_ANY_WORD __attribute__((aligned(4)))
typedef int8_t I1, L1;
typedef int16_t I2, L2;
typedef int32_t I4, L4;
typedef int64_t ON_ANY_WORD I8, L8;
typedef float R4;
typedef double ON_ANY_WORD R8;
typedef Quad ON_ANY_WORD R16;

enum { BITS_i1 = 8, BITS_i2 = 16, BITS_i4 = 32, BITS_i8 = 64 };
#define wrap_i1(value) ((I1)(value))
#define wrap_i2(value) ((I2)(value))
#define wrap_i4(value) ((I4)(value))
#define wrap_i8(value) ((I8)(value))

INTEGER_OPERATIONS(I1, i1, uint32_t)
INTEGER_OPERATIONS(I2, i2, uint32_t)
INTEGER_OPERATIONS(I4, i4, uint32_t)
INTEGER_OPERATIONS(I8, i8, uint64_t)

/* The C library's function of the same name. `cc` knows the single and double ones as built-in. */
#define UNARY_BUILTIN(name, library, T, t, f) \
    static inline T name##_##t(T a) {         \
        return __builtin_##library##f(a);     \
    }
#define BINARY_BUILTIN(name, library, T, t, f) \
    static inline T name##_##t(T a, T b) {     \
        return __builtin_##library##f(a, b);   \
    }
#define UNARY_LINKED(name, library, T, t, f) T name##_##t(T) __asm__(#library #f) __attribute__((const));
#define BINARY_LINKED(name, library, T, t, f) T name##_##t(T, T) __asm__(#library #f) __attribute__((const));

// clang-format off
#define NATIVE_REAL(T, t, f, UNARY, BINARY)                                                               \
    static inline T add_##t(T a, T b) { return a + b; }                                                   \
    static inline T sub_##t(T a, T b) { return a - b; }                                                   \
    static inline T mul_##t(T a, T b) { return a * b; }                                                   \
    static inline T div_##t(T a, T b) { return a / b; }                                                   \
    static inline T neg_##t(T a) { return -a; }                                                           \
    static inline int lt_##t(T a, T b) { return a < b; }                                                  \
    static inline int le_##t(T a, T b) { return a <= b; }                                                 \
    static inline int eq_##t(T a, T b) { return a == b; }                                                 \
    static inline T t##_from_int(int64_t a) { return (T)a; }                                              \
    UNARY(abs, fabs, T, t, f)        UNARY(aint, trunc, T, t, f)      UNARY(anint, round, T, t, f)        \
    UNARY(sqrt, sqrt, T, t, f)       UNARY(cbrt, cbrt, T, t, f)       UNARY(exp, exp, T, t, f)            \
    UNARY(exp2, exp2, T, t, f)       UNARY(log, log, T, t, f)         UNARY(log2, log2, T, t, f)          \
    UNARY(log10, log10, T, t, f)     UNARY(sin, sin, T, t, f)         UNARY(cos, cos, T, t, f)            \
    UNARY(tan, tan, T, t, f)         UNARY(asin, asin, T, t, f)       UNARY(acos, acos, T, t, f)          \
    UNARY(atan, atan, T, t, f)       UNARY(sinh, sinh, T, t, f)       UNARY(cosh, cosh, T, t, f)          \
    UNARY(tanh, tanh, T, t, f)       UNARY(asinh, asinh, T, t, f)     UNARY(acosh, acosh, T, t, f)        \
    UNARY(atanh, atanh, T, t, f)     UNARY(erf, erf, T, t, f)         UNARY(erfc, erfc, T, t, f)          \
    UNARY(gamma, tgamma, T, t, f)    UNARY(lgamma, lgamma, T, t, f)   UNARY_LINKED(exp10, exp10, T, t, f) \
    BINARY(mod, fmod, T, t, f)       BINARY(pow, pow, T, t, f)        BINARY(atan2, atan2, T, t, f)       \
    BINARY(hypot, hypot, T, t, f)                                                                         \
    static inline T cotan_##t(T a) { return 1 / tan_##t(a); }                                             \
    /* Minus zero counts as zero: FORTRAN 77 has no other. */                                             \
    static inline T sign_##t(T a, T b) { return b < 0 ? -abs_##t(a) : abs_##t(a); }                       \
    REAL_OPERATIONS(T, t)
// clang-format on

NATIVE_REAL(R4, r4, f, UNARY_BUILTIN, BINARY_BUILTIN)
NATIVE_REAL(R8, r8, , UNARY_BUILTIN, BINARY_BUILTIN)
NATIVE_REAL(R16, r16, f128, UNARY_LINKED, BINARY_LINKED)

#define COMPLEX_LINKED(name, C, c, Host, f)                                    \
    Host host_##name##_##c(Host) __asm__("c" #name #f) __attribute__((const)); \
    static inline C name##_##c(C a) {                                          \
        return c##_from_host(host_##name##_##c(c##_to_host(a)));               \
    }

// clang-format off
#define NATIVE_COMPLEX(C, c, T, t, Host, f)                                                                   \
    COMPLEX_OPERATIONS(C, c, T, t)                                                                            \
    static inline Host c##_to_host(C a) { return (Host){__builtin_complex(a.re, a.im)}; }                     \
    static inline C c##_from_host(Host a) { return (C){__real__ a, __imag__ a}; }                             \
    COMPLEX_LINKED(sqrt, C, c, Host, f)                                                                       \
    COMPLEX_LINKED(exp, C, c, Host, f)                                                                        \
    COMPLEX_LINKED(log, C, c, Host, f)                                                                        \
    COMPLEX_LINKED(sin, C, c, Host, f)                                                                        \
    COMPLEX_LINKED(cos, C, c, Host, f)                                                                        \
    Host host_pow_##c(Host, Host) __asm__("cpow" #f) __attribute__((const));                                  \
    static inline C pow_##c(C a, C b) { return c##_from_host(host_pow_##c(c##_to_host(a), c##_to_host(b))); }
// clang-format on

NATIVE_COMPLEX(C8, c8, R4, r4, _Complex float, f)
NATIVE_COMPLEX(C16, c16, R8, r8, _Complex double, )
NATIVE_COMPLEX(C32, c32, R16, r16, ComplexQuad, f128)

enum { TEXT_BLANK = ' ' };

static inline void *text_at(const void *address, int64_t count) {
    return (char *)address + count;
}

static inline int text_code(const void *address) {
    return *(const unsigned char *)address;
}

static inline void text_set(void *address, int64_t code) {
    *(unsigned char *)address = (unsigned char)code;
}

static inline void text_assign(JrtText to, JrtText from) {
    if (to.length <= from.length) {
        __builtin_memmove(to.address, from.address, (uint64_t)to.length);
    } else {
        __builtin_memmove(to.address, from.address, (uint64_t)from.length);
        __builtin_memset(text_at(to.address, from.length), ' ', (uint64_t)(to.length - from.length));
    }
}

/* How the characters of `a` from `at` on compare with blanks. */
static inline int text_compare_rest(JrtText a, int64_t at) {
    for (; at < a.length; at++) {
        if (text_code(text_at(a.address, at)) != ' ') {
            return text_code(text_at(a.address, at)) - ' ';
        }
    }
    return 0;
}

static inline int text_compare(JrtText a, JrtText b) {
    int64_t shared = a.length < b.length ? a.length : b.length;
    int order = __builtin_memcmp(a.address, b.address, (uint64_t)shared);
    return order != 0 ? order : a.length > shared ? text_compare_rest(a, shared) : -text_compare_rest(b, shared);
}

#define text_lexical text_compare

TEXT_OPERATIONS

#endif
