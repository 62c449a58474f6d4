/* The functions that modules for HFP and ROS call. */
#include "engine/arith/s360.h"
#include "engine/arith/library/library.h"

#include "engine/arith/inline/s360.h"

#define MACHINE machine_hfp
#define pack_result s360_pack_truncated
#define compare s360_compare

static double double_from_r4(R4 a) {
    uint64_t bits = long_from_r4(a);
    return (double)with_sign(bits, bits << 8 >> 8) * library_power_of_two(scale_of(bits) - 256 - 56);
}

/* The fraction is put below a digit for the carry, and half of the last place is added before it is cut. */
static bool r4_from_double(SplitDouble a, R4 *result) {
    int64_t scale = (a.scale + 3) & ~3;
    uint64_t fraction = (a.significand << 7 >> (scale - a.scale)) + (UINT64_C(1) << 35);
    uint64_t bits = 0;
    bool taken = normalise(a.negative ? SIGN_BIT : 0, scale + 256 + 4, fraction, 4, 0, &bits);
    *result = r4_from_long(bits);
    return taken;
}

DEFINE_GENERAL_PATHS(R4, r4, C8, c8)
DEFINE_GENERAL_PATHS(R8, r8, C16, c16)
DEFINE_SINGLE_FUNCTION
DEFINE_FUNCTION(R8, r8)
DEFINE_QUADRUPLE
