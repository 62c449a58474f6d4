/* The operations that the C of a PL/I program is written in. */
#ifndef ENGINE_RUNTIME_PLI_INLINE_PRELUDE_H
#define ENGINE_RUNTIME_PLI_INLINE_PRELUDE_H

#include "engine/runtime/pli/inline/abi.h"
#include "engine/runtime/pli/inline/formac.h"

#define HERE __LINE__
#define PL_INLINE static inline __attribute__((always_inline, artificial))
#define PL_RARELY(condition) __builtin_expect(!!(condition), 0)
#define PL_UNALIGNED __attribute__((aligned(1)))
#define PL_TEXT(literal) ((PlText){(char *)(literal), sizeof(literal) - 1})
#define PL_WIDE(high, low) ((PlWide)(high)*1000000000000000000 + (low))

int _setjmp(void *registers) __attribute__((returns_twice));

/* A bit for each condition that the program has an ON-unit for. A check that cannot return costs a loop far less. */
static const uint32_t pl_handled;

PL_INLINE void pl_raise(PlCondition condition, uint32_t site) {
    if (pl_handled >> condition & 1) {
        jrt_pli_raise(condition, site);
    } else {
        jrt_pli_raise_last(condition, site);
    }
}

/* ---- Storage, in which nothing need be aligned ---- */

typedef uint8_t pl_u1;
typedef uint16_t pl_u2 PL_UNALIGNED;
typedef uint32_t pl_u4 PL_UNALIGNED;
typedef uint64_t pl_u8 PL_UNALIGNED;
typedef int16_t pl_i2 PL_UNALIGNED;
typedef int32_t pl_i4 PL_UNALIGNED;
typedef int64_t pl_i8 PL_UNALIGNED;
typedef PlWide pl_i16 PL_UNALIGNED;
typedef float pl_rf PL_UNALIGNED;
typedef double pl_r PL_UNALIGNED;
typedef long double pl_rl PL_UNALIGNED;
typedef _Complex float pl_cf PL_UNALIGNED;
typedef _Complex double pl_c PL_UNALIGNED;
typedef _Complex long double pl_cl PL_UNALIGNED;
typedef char *pl_pointer PL_UNALIGNED;
typedef PlLabel pl_label PL_UNALIGNED;
typedef PlEntry pl_entry PL_UNALIGNED;
typedef PlFile *pl_file PL_UNALIGNED;

PL_INLINE char *pl_zeroed(int64_t size) {
    return __builtin_memset(pl_scratch(size), 0, size);
}

PL_INLINE int64_t pl_not_negative(int64_t value) {
    return value > 0 ? value : 0;
}

PL_INLINE int64_t pl_varying_length(int64_t length, uint32_t site) {
    if (PL_RARELY(length > PL_VARYING_LIMIT)) {
        jrt_pli_error(3000, site, "a VARYING string may have at most %d characters", PL_VARYING_LIMIT);
    }
    return pl_not_negative(length);
}

/* Sizes saturate, so that one too great is refused when it is allocated. */
PL_INLINE int64_t pl_size_product(int64_t a, int64_t b) {
    int64_t product;
    return __builtin_mul_overflow(a, b, &product) || product > (int64_t)1 << 50 ? (int64_t)1 << 50 : product;
}

PL_INLINE PlGeneration *pl_current(PlGeneration *newest, const char *name, uint32_t site) {
    if (PL_RARELY(!newest)) {
        jrt_pli_error(8090, site, "%s is CONTROLLED, and has not been allocated", name);
    }
    return newest;
}

PL_INLINE char *pl_located(char *pointer, uint32_t site) {
    if (PL_RARELY(!pointer)) {
        jrt_pli_error(8094, site, "a BASED variable was used through a null pointer");
    }
    return pointer;
}

PL_INLINE PlEntry pl_callable(PlEntry entry, uint32_t site) {
    if (PL_RARELY(!entry.code)) {
        jrt_pli_error(8094, site, "the ENTRY variable has no value");
    }
    return entry;
}

PL_INLINE int64_t pl_subscript(int64_t subscript, int64_t lower, int64_t upper, const char *name, uint32_t site) {
    if (PL_RARELY(subscript < lower || subscript > upper)) {
        jrt_pli_bad_subscript(name, subscript, lower, upper, site);
    }
    return subscript;
}

/* ---- Fixed point. Each operation has a form for 64 bits, and one, ending in w, for 128. ---- */

#define PL_DIVISOR(name, T)                    \
    PL_INLINE T name(T value, uint32_t site) { \
        if (PL_RARELY(value == 0)) {           \
            pl_raise(PL_ZERODIVIDE, site);     \
            return 1;                          \
        }                                      \
        return value;                          \
    }

#define PL_FIXED_OPERATIONS(T, w)                                                      \
    /* The magnitude must be below the limit. */                                       \
    PL_INLINE T pl_within##w(T value, T limit, PlCondition condition, uint32_t site) { \
        if (PL_RARELY(value >= limit || value <= -limit)) {                            \
            pl_raise(condition, site);                                                 \
            return value % limit;                                                      \
        }                                                                              \
        return value;                                                                  \
    }                                                                                  \
    PL_INLINE T pl_low_digits##w(T value, T limit) {                                   \
        return PL_RARELY(value >= limit || value <= -limit) ? value % limit : value;   \
    }                                                                                  \
    PL_INLINE T pl_multiply##w(T a, T b, uint32_t site) {                              \
        T product;                                                                     \
        if (PL_RARELY(__builtin_mul_overflow(a, b, &product))) {                       \
            pl_raise(PL_FIXEDOVERFLOW, site);                                          \
        }                                                                              \
        return product;                                                                \
    }                                                                                  \
    PL_DIVISOR(pl_divisor##w, T)                                                       \
    PL_INLINE T pl_abs##w(T value) {                                                   \
        return value < 0 ? -value : value;                                             \
    }                                                                                  \
    PL_INLINE T pl_mod##w(T a, T b) {                                                  \
        T rest = a % b;                                                                \
        return rest < 0 ? rest + pl_abs##w(b) : rest;                                  \
    }                                                                                  \
    PL_INLINE T pl_floor##w(T value, T unit) {                                         \
        return value / unit - (value % unit < 0);                                      \
    }                                                                                  \
    PL_INLINE T pl_ceil##w(T value, T unit) {                                          \
        return value / unit + (value % unit > 0);                                      \
    }                                                                                  \
    PL_INLINE T pl_trunc##w(T value, T unit) {                                         \
        return value / unit;                                                           \
    }                                                                                  \
    PL_INLINE T pl_round##w(T value, T unit) {                                         \
        return (value + (value < 0 ? -unit : unit) / 2) / unit;                        \
    }                                                                                  \
    PL_INLINE T pl_power##w(T value, int32_t exponent) {                               \
        T power = 1;                                                                   \
        while (exponent-- > 0) {                                                       \
            power *= value;                                                            \
        }                                                                              \
        return power;                                                                  \
    }
PL_FIXED_OPERATIONS(int64_t, )
PL_FIXED_OPERATIONS(PlWide, w)

/* A binary result must fit a word, or a double word. */
PL_INLINE int64_t pl_word(int64_t value, uint32_t site) {
    if (PL_RARELY(value != (int32_t)value)) {
        pl_raise(PL_FIXEDOVERFLOW, site);
    }
    return (int32_t)value;
}

PL_INLINE int64_t pl_double_word(PlWide value, uint32_t site) {
    if (PL_RARELY(value != (int64_t)value)) {
        pl_raise(PL_FIXEDOVERFLOW, site);
    }
    return (int64_t)value;
}

PL_INLINE int64_t pl_shift_left(int64_t value, int64_t count) {
    return (uint64_t)count < 64 ? (int64_t)((uint64_t)value << count) : 0;
}

PL_INLINE int64_t pl_shift_right(uint64_t value, int64_t count) {
    return (uint64_t)count < 64 ? (int64_t)(value >> count) : 0;
}

/* ---- Floating point. The suffixes are those of the C library. ---- */

#define PL_FLOAT_OPERATIONS(T, s, least)                                                                         \
    PL_DIVISOR(pl_real_divisor##s, T)                                                                            \
    PL_INLINE _Complex T pl_complex_divisor##s(_Complex T value, uint32_t site) {                                \
        return value == 0 ? pl_real_divisor##s(0, site) : value;                                                 \
    }                                                                                                            \
    PL_INLINE T pl_finite##s(T value, uint32_t site) {                                                           \
        if (PL_RARELY(__builtin_isinf(value))) {                                                                 \
            pl_raise(PL_OVERFLOW, site);                                                                         \
        }                                                                                                        \
        return value;                                                                                            \
    }                                                                                                            \
    /* `result` is the product or the quotient of the other two. */                                              \
    PL_INLINE T pl_normal##s(T result, T a, T b, uint32_t site) {                                                \
        if (PL_RARELY(__builtin_fabs##s(result) < (least) && a != 0 && b != 0)) {                                \
            jrt_pli_raise(PL_UNDERFLOW, site);                                                                   \
            return 0;                                                                                            \
        }                                                                                                        \
        return result;                                                                                           \
    }                                                                                                            \
    PL_INLINE T pl_real_mod##s(T a, T b) {                                                                       \
        T rest = __builtin_fmod##s(a, b);                                                                        \
        return rest < 0 ? rest + __builtin_fabs##s(b) : rest;                                                    \
    }                                                                                                            \
    PL_INLINE T pl_real_power##s(T base, T exponent, uint32_t site) {                                            \
        if (PL_RARELY(base == 0 ? exponent <= 0 : base < 0 && exponent != __builtin_trunc##s(exponent))) {       \
            jrt_pli_error(1553, site, "%Lg ** %Lg has no real value", (long double)base, (long double)exponent); \
        }                                                                                                        \
        return __builtin_pow##s(base, exponent);                                                                 \
    }                                                                                                            \
    PL_INTEGER_POWER(T, pl_real_raised##s)                                                                       \
    PL_INTEGER_POWER(_Complex T, pl_complex_raised##s)

#define PL_INTEGER_POWER(T, name)                                                     \
    static inline T name(T base, int64_t exponent, uint32_t site) {                   \
        if (PL_RARELY(exponent <= 0 && base == 0)) {                                  \
            jrt_pli_error(1550, site, "zero has no power %ld", (long)exponent);       \
        }                                                                             \
        T power = 1;                                                                  \
        for (uint64_t rest = pl_abs(exponent); rest != 0; rest >>= 1, base *= base) { \
            power = rest & 1 ? power * base : power;                                  \
        }                                                                             \
        return exponent < 0 ? 1 / power : power;                                      \
    }
PL_FLOAT_OPERATIONS(float, f, __FLT_MIN__)
PL_FLOAT_OPERATIONS(double, , __DBL_MIN__)
PL_FLOAT_OPERATIONS(long double, l, __LDBL_MIN__)

/* A float that is about to become fixed. */
PL_INLINE long double pl_real_within(long double value, long double limit, uint32_t site) {
    if (PL_RARELY(!(__builtin_fabsl(value) < limit))) {
        pl_raise(PL_SIZE, site);
        return 0;
    }
    return value;
}

/* Cuts both parts to a multiple of 1 / unit, but not one that falls short of the next by rounding error alone. */
static inline _Complex long double pl_complex_fixed(_Complex long double value, long double unit) {
    _Complex long double scaled = value * unit * (1 + 8 * __LDBL_EPSILON__);
    return __builtin_complex(__builtin_truncl(__real__ scaled) / unit, __builtin_truncl(__imag__ scaled) / unit);
}

/* ---- Strings ---- */

PL_INLINE PlText pl_varying(char *address) {
    return (PlText){address + PL_VARYING_PREFIX, *(pl_u2 *)address};
}

PL_INLINE PlItem pl_text_item(const PlType *type, PlText text) {
    return (PlItem){type, text.at, text.length};
}

PL_INLINE PlText pl_one(bool bit) {
    return (PlText){(char *)"\0\1" + bit, 1};
}

PL_INLINE char pl_first(PlText text, char padding) {
    return text.length > 0 ? text.at[0] : padding;
}

PL_INLINE bool pl_any(PlText bits) {
    return __builtin_memchr(bits.at, 1, bits.length) != 0;
}

PL_INLINE int32_t pl_compare(PlText left, PlText right, char padding) {
    if (left.length == 1 && right.length == 1) {
        return (uint8_t)left.at[0] - (uint8_t)right.at[0];
    }
    return jrt_pli_compare(left, right, padding);
}

PL_INLINE PlText pl_assign(PlText target, PlText text, char padding) {
    if (target.length == 1) {
        target.at[0] = pl_first(text, padding);
    } else if (text.length >= target.length) {
        __builtin_memmove(target.at, text.at, target.length);
    } else {
        __builtin_memmove(target.at, text.at, text.length);
        __builtin_memset(target.at + text.length, padding, target.length - text.length);
    }
    return target;
}

PL_INLINE PlText pl_cut(PlText text, int64_t length) {
    return (PlText){text.at, text.length < length ? text.length : length};
}

PL_INLINE char *pl_assign_varying(char *address, int64_t greatest, PlText text) {
    text = pl_cut(text, greatest);
    __builtin_memmove(address + PL_VARYING_PREFIX, text.at, text.length);
    *(pl_u2 *)address = (uint16_t)text.length;
    return address;
}

/* S = S || text, in time that does not grow with S. */
PL_INLINE void pl_append(char *address, int64_t greatest, PlText text) {
    PlText old = pl_varying(address);
    text = pl_cut(text, greatest - old.length);
    __builtin_memmove(old.at + old.length, text.at, text.length);
    *(pl_u2 *)address = (uint16_t)(old.length + text.length);
}

PL_INLINE PlText pl_padded(PlText text, int64_t length, char padding) {
    return pl_assign((PlText){pl_scratch(length), length}, text, padding);
}

PL_INLINE PlText pl_fitting(PlText text, int64_t length, uint32_t site) {
    if (PL_RARELY(text.length > length)) {
        jrt_pli_raise(PL_STRINGSIZE, site);
    }
    return text;
}

/* What lies outside the string is left out. A site of 0 says that STRINGRANGE is disabled. */
PL_INLINE PlText pl_substr(PlText text, int64_t first, int64_t length, uint32_t site) {
    if (PL_RARELY(first < 1 || length < 0 || first - 1 + length > text.length)) {
        if (site != 0) {
            jrt_pli_raise(PL_STRINGRANGE, site);
        }
        int64_t end = first - 1 + length < text.length ? first - 1 + length : text.length;
        first = first < 1 ? 1 : first > text.length ? text.length + 1 : first;
        length = pl_not_negative(end - first + 1);
    }
    return (PlText){text.at + first - 1, length};
}

PL_INLINE PlText pl_rest(PlText text, int64_t first, uint32_t site) {
    return pl_substr(text, first, text.length - first + 1, site);
}

/* A function's result, moved to where its scratch began. */
PL_INLINE PlText pl_result(char *mark, PlText text) {
    jrt_pli_scratch.top = mark;
    return (PlText){__builtin_memmove(pl_scratch(text.length), text.at, text.length), text.length};
}

/* ---- PUT. A value goes in registers: thousands of temporaries in memory would make cc slow on a long procedure. ----
 */

#define PL_OUT_OF_LINE static __attribute__((noinline, unused))
typedef void PlPut(PlTransfer *transfer, PlItem item);

PL_OUT_OF_LINE void pl_put_text(PlPut *put, PlTransfer *transfer, const PlType *type, PlText text) {
    put(transfer, pl_text_item(type, text));
}

#define PL_PUT(T)                                                                                \
    PL_OUT_OF_LINE void put_##T(PlPut *put, PlTransfer *transfer, const PlType *type, T value) { \
        put(transfer, (PlItem){type, &value, 0});                                                \
    }
PL_PUT(pl_i4)
PL_PUT(pl_i8)
PL_PUT(pl_u8)
PL_PUT(pl_i16)
PL_PUT(pl_rf)
PL_PUT(pl_r)
PL_PUT(pl_rl)
PL_PUT(pl_cf)
PL_PUT(pl_c)
PL_PUT(pl_cl)

/* ---- Angles in degrees ---- */

#define PL_DEGREE 0.017453292519943295769236907684886127L

/* The sine of an angle plus some right angles. The reduction is done in degrees, where it is exact. */
PL_INLINE long double pl_turned_sine(long double degrees, int32_t right_angles) {
    int quotient = 0;
    long double rest = __builtin_remquol(degrees, 90, &quotient) * PL_DEGREE;
    uint32_t quadrant = (uint32_t)(quotient + right_angles);
    long double sine = quadrant & 1 ? __builtin_cosl(rest) : __builtin_sinl(rest);
    return sine == 0 ? 0 : quadrant & 2 ? -sine : sine;
}

PL_INLINE long double pl_sind(long double degrees) {
    return pl_turned_sine(degrees, 0);
}

PL_INLINE long double pl_cosd(long double degrees) {
    return pl_turned_sine(degrees, 1);
}

PL_INLINE long double pl_tand(long double degrees) {
    return pl_sind(degrees) / pl_cosd(degrees);
}

#endif
