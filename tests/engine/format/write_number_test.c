/* Expected fields follow X3.9-1978, 13.5.9; on ROS, the listing of CONV2 in the JAERI paper. */
#include "fileio/base/memory.h"
#include "tests/engine/format/rig.h"
#include "tests/test.h"

#include <inttypes.h>
#include <stdio.h>

typedef struct {
    Type type;
    const char *value, *format, *field;
} Case;

static void expect_fields(const char *machine, const Case *cases, size_t count) {
    for (const Case *row = cases; row < cases + count; row++) {
        const char *field = rig_write(machine, row->format, ITEMS(rig_value(machine, row->type, row->value)));
        EXPECT(strcmp(field, row->field) == 0, "%s of %s on %s is '%s'", row->format, row->value, machine, field);
    }
}

TEST(integers_agree_with_printf) {
    for (int trial = 0; trial < 20000; trial++) {
        int64_t value = trial == 0 ? INT64_MIN : (int64_t)test_random() >> test_random() % 64;
        int width = 1 + (int)(test_random() % 40), least = (int)(test_random() % 25);
        char format[32], wanted[64];
        snprintf(format, sizeof format, "(I%d.%d)", width, least);
        if (snprintf(wanted, sizeof wanted, "%*.*" PRId64, width, least, value) > width) {
            memset(wanted, '*', (size_t)width);
            wanted[width] = '\0';
        }
        if (!EXPECT_TEXT(rig_write("NATIVE", format, ITEMS({&value, TYPE_I8, 0})), wanted)) {
            return;
        }
    }
}

TEST(fields_are_laid_out_as_the_standard_says) {
    static const Case cases[] = {
        {TYPE_I4, "0", "(SP,I3)", " +0"},
        {TYPE_I4, "-12", "(I0)", "-12"},
        {TYPE_I4, "7", "(I)", "           7"},
        {TYPE_I4, "7", "(G4.2)", "   7"},
        {TYPE_R8, "0.5", "(F3.2)", ".50"},
        {TYPE_R8, "-0.5", "(F3.2)", "***"},
        {TYPE_R8, "0.3", "(F2.0)", "0."},
        {TYPE_R8, "-0.001", "(F6.2)", "  0.00"},
        {TYPE_R8, "-0.0", "(E10.3)", " 0.000E+00"},
        {TYPE_R8, "9.996", "(F4.2)", "****"},
        {TYPE_R8, "12.5", "(-1PF6.2)", "  1.25"},
        {TYPE_R8, "1.5", "(F)", "       1.5000000000000000"},
        {TYPE_R8, "0.7654321", "(2PE15.5)", "    76.5432E-02"},
        {TYPE_R8, "0.7654321", "(-2PD12.5)", " 0.00765D+02"},
        {TYPE_R8, "0.7654321", "(7PE12.5)", "************"},
        {TYPE_R8, "9.9996", "(1PE9.3)", "1.000E+01"},
        {TYPE_R8, "1E100", "(E10.3)", " 0.100+101"},
        {TYPE_R8, "1E100", "(E10.3E2)", "**********"},
        {TYPE_R8, "1E-5", "(E10.3D1)", "  0.100D-4"},
        {TYPE_R8, "12345", "(2P,ES10.2)", "  1.23E+04"},
        {TYPE_R8, "0.012345", "(EN11.2)", "  12.35E-03"},
        {TYPE_R8, "999.999", "(EN11.2)", "   1.00E+03"},
        {TYPE_R8, "0.09999", "(G10.3)", " 0.100    "},
        {TYPE_R8, "0.0999", "(G10.3)", " 0.999E-01"},
        {TYPE_R8, "999.4", "(1PG10.3)", "  999.    "},
        {TYPE_R8, "999.5", "(1PG10.3)", " 9.995E+02"},
        {TYPE_R8, "0", "(G10.3)", "  0.00    "},
        {TYPE_R8, "-12.5", "(G7.3)", "*******"},
        {TYPE_R4, "-Inf", "(F10.2)", " -Infinity"},
        {TYPE_R4, "NaN", "(E5.1)", "  NaN"},
        {TYPE_R16, "1.5", "(Q12.4)", "  0.1500Q+01"},
        {TYPE_L4, "T", "(L3)", "  T"},
    };
    expect_fields("NATIVE", cases, COUNT_OF(cases));
}

TEST(a_tie_goes_to_even_only_on_the_host) {
    expect_fields("NATIVE", &(Case){TYPE_R4, "0.125", "(F5.2)", " 0.12"}, 1);
    expect_fields("BIN", &(Case){TYPE_R4, "0.125", "(F5.2)", " 0.13"}, 1);
    expect_fields("HFP", &(Case){TYPE_R4, "-2500", "(E8.1)", "-0.3E+04"}, 1);
}

TEST(acos_has_at_most_36_places_under_q_and_g_shows_zero_with_an_exponent) {
    static const Case cases[] = {
        {TYPE_R16, "0.5", "(Q44.40)", "  0.500000000000000000000000000000000000Q+00"},
        {TYPE_R16, "0.5", "(Q)", "  0.500000000000000000000000000000000000Q+00"},
        {TYPE_R4, "0", "(G10.3)", " 0.000E+00"},
    };
    expect_fields("HEX", cases, COUNT_OF(cases));
}

/* The single 0.1 is 0x19999A / 2^24, which is 0.100000023841857... */
TEST(hfp_writes_zeros_after_nine_digits_of_a_single) {
    static const Case cases[] = {{TYPE_R4, "0.1", "(F16.13)", " 0.1000000240000"},
                                 {TYPE_R4, "0.1", "(E19.12)", " 0.100000024000E+00"}};
    expect_fields("HFP", cases, COUNT_OF(cases));
}

TEST(ros_lays_out_reals_as_conv2_does) {
    static const Case cases[] = {
        {TYPE_R4, "12.5", "(E12.4)", "  0.1250E 02"}, {TYPE_R8, "-0.03125", "(D12.4)", " -0.3125D-01"},
        {TYPE_R4, "-12.5", "(E9.4)", "-0.13E 02"},    {TYPE_R4, "12.5", "(E5.1)", "*****"},
        {TYPE_R4, "0", "(E12.4)", "  0.0       "},    {TYPE_R4, "0", "(F8.3)", "   0.0  "},
        {TYPE_R4, "-0.5", "(F5.3)", "-0.50"},         {TYPE_R4, "123.5", "(F4.1)", "****"},
    };
    expect_fields("ROS", cases, COUNT_OF(cases));
}
