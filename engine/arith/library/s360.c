/* The functions that modules for HFP and ROS call. */
#include "engine/arith/s360.h"
#include "engine/arith/library/library.h"

#include "engine/arith/inline/s360.h"

#define MACHINE machine_hfp
#define pack_result s360_pack_truncated
#define compare s360_compare

static double double_from_r4(R4 a) {
    uint64_t bits = long_from_r4(a);
    return (double)with_sign(bits, bits << 8 >> 8) * host_power_of_two(scale_of(bits) - 256 - 56);
}

static inline Float float_from_r8(R8 a) {
    uint64_t bits = long_from_r8(a);
    return (Float){.significand = bits << 8 >> 8,
                   .exponent = (int32_t)scale_of(bits) - 256 - 56,
                   .negative = bits >> 63 != 0 && bits << 8 != 0};
}

/* The fraction is put below a digit for the carry, and half of the last place is added before it is cut. */
static inline bool long_from_split(Split a, int precision, uint64_t *result) {
    int64_t scale = (a.scale + 3) & ~3;
    uint64_t fraction = (a.bits >> (4 + scale - a.scale)) + (UINT64_C(1) << (59 - precision));
    return normalise(a.negative ? SIGN_BIT : 0, scale + 256 + 4, fraction, 4, a.bits == 0, result);
}

#define FROM_SPLIT(T, t)                                                                                           \
    static inline bool t##_from_split(Split a, T *result) { /* NOLINT(bugprone-macro-parentheses): a declarator */ \
        uint64_t bits = 0;                                                                                         \
        bool taken = long_from_split(a, PRECISION_##t, &bits);                                                     \
        *result = t##_from_long(bits);                                                                             \
        return taken;                                                                                              \
    }

FROM_SPLIT(R4, r4)
FROM_SPLIT(R8, r8)

DEFINE_GENERAL_PATHS(R4, r4, C8, c8)
DEFINE_GENERAL_PATHS(R8, r8, C16, c16)
DEFINE_FUNCTIONS
DEFINE_ARITHMETIC(R4, r4, LANES_S360_SINGLE)
DEFINE_ARITHMETIC(R8, r8, LANES_S360_DOUBLE)
DEFINE_QUADRUPLE
