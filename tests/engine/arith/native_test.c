/* The NATIVE row against the processor's own arithmetic. */
#include "engine/arith/native.h"
#include "tests/test.h"

#include <math.h>
#include <string.h>

enum { TRIALS = 20000 };

/* Often with few bits, so that results tie, and often at an end of the range. */
static double random_double(void) {
    uint64_t bits = test_random() << (test_random() % 2 != 0 ? test_random() % 53 : 0) & (((uint64_t)1 << 52) - 1);
    static const uint64_t exponents[] = {0, 1023 - 150, 1023 - 30, 1023, 1023 + 100, 2047 - 39};
    bits |= (exponents[test_random() % 6] + test_random() % 40) << 52 | test_random() << 63;
    double value = 0;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static bool same(double a, double b) {
    return isnan(a) ? isnan(b) : a == b && (signbit(a) != 0) == (signbit(b) != 0);
}

#define OPERATE(operation, a, b)                 \
    ((operation) == ARITH_ADD        ? (a) + (b) \
     : (operation) == ARITH_SUBTRACT ? (a) - (b) \
     : (operation) == ARITH_MULTIPLY ? (a) * (b) \
                                     : (a) / (b))

TEST(folding_gives_what_the_processor_does) {
    bool right = true;
    for (int trial = 0; trial < TRIALS && right; trial++) {
        ArithOperation operation = (ArithOperation)(trial % 4);
        double a = random_double();
        double b = random_double();
        double result = 0;
        float singles[] = {(float)a, (float)b, 0};
        machine_native.operate(operation, TYPE_R8, &result, &a, &b);
        machine_native.operate(operation, TYPE_R4, &singles[2], &singles[0], &singles[1]);
        right = EXPECT(same(result, OPERATE(operation, a, b)) &&
                           same(singles[2], OPERATE(operation, singles[0], singles[1])),
                       "operation %d of %a and %a gives %a and %a", operation, a, b, result, singles[2]);
    }
}

TEST(narrowing_rounds_to_even_and_reports_the_range) {
    bool right = true;
    for (int trial = 0; trial < TRIALS && right; trial++) {
        double a = random_double();
        float wanted = (float)a;
        float result = 0;
        ArithStatus status = machine_native.convert(TYPE_R4, &result, TYPE_R8, &a);
        ArithStatus wanted_status = isinf(wanted) && !isinf(a) ? ARITH_OVERFLOW
                                    : wanted == 0 && a != 0    ? ARITH_UNDERFLOW
                                                               : ARITH_OK;
        right = EXPECT(same(result, wanted) && status == wanted_status, "%a gives %a (%d)", a, result, status);
    }
}

TEST(an_inexact_tie_rounds_up) {
    float result = 0;
    machine_native.pack(TYPE_R4, &result, (Float){.significand = (1 << 24) + 1});
    CU_ASSERT_EQUAL(result, 16777216.0F);
    machine_native.pack(TYPE_R4, &result, (Float){.significand = (1 << 24) + 1, .inexact = true});
    CU_ASSERT_EQUAL(result, 16777218.0F);
}
