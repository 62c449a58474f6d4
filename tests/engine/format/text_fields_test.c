#include "tests/engine/format/rig.h"
#include "tests/test.h"

TEST(an_a_field_pads_and_cuts_at_the_sides_that_the_standard_names) {
    EXPECT_TEXT(rig_write("NATIVE", "(A5,A2,A)", ITEMS(TEXT("ABC"), TEXT("ABC"), TEXT("ABC"))), "  ABCABABC");
    char wide[4] = "", narrow[4] = "";
    rig_read("NATIVE", "(A5,A2)", "ABCDEFG", ITEMS({wide, TYPE_CHARACTER, 3}, {narrow, TYPE_CHARACTER, 3}));
    EXPECT_TEXT(wide, "CDE");
    EXPECT_TEXT(narrow, "FG ");
}

/* Reads the record into an item of the type, and writes that back under another format. */
static const char *through(const char *machine, Type type, const char *in, const char *record, const char *out) {
    ValueRoom room = {0};
    Item item = {&room, type, 2};
    return rig_read(machine, in, record, ITEMS(item)) == IO_OK ? rig_write(machine, out, ITEMS(item)) : "an error";
}

TEST(text_in_a_number_has_the_machines_own_bits) {
    EXPECT_TEXT(through("HEX", TYPE_I4, "(A4)", "AB12", "(O12)"), "101102061062");
    EXPECT_TEXT(through("BIN,BCD", TYPE_R4, "(A6)", "***EOF", "(O12)"), "545454254626");
    EXPECT_TEXT(through("HFP", TYPE_I4, "(A2)", "A1", "(Z8)"), "C1F14040");
    EXPECT_TEXT(through("HEX", TYPE_R8, "(A8)", "DOUBLE 8", "(A9)"), " DOUBLE 8");
    EXPECT_TEXT(through("HEX", TYPE_CHARACTER, "(A2)", "AB", "(O6)"), "101102");
    EXPECT_TEXT(through("HFP", TYPE_CHARACTER, "(Z4)", "C1F1", "(A)"), "A1");
}

TEST(r_keeps_the_codes_at_the_low_end_with_zeros_above) {
    EXPECT_TEXT(through("NATIVE", TYPE_I4, "(R2)", "AB", "(I6)"), " 16706");
    EXPECT_TEXT(through("BIN,BCD", TYPE_I4, "(R2)", "A1", "(O12)"), "000000002101");
    EXPECT_TEXT(through("HEX", TYPE_I4, "(A4)", "ABCD", "(R2)"), "CD");
    EXPECT_TEXT(through("HFP", TYPE_I4, "(R6)", "ABCDEF", "(R5)"), " CDEF");
}

TEST(bits_are_shown_and_read_in_three_bases) {
    EXPECT_TEXT(rig_write("NATIVE", "(B6,O4.3,Z0,1X,Z8,Z2)",
                          ITEMS(INTEGER(5), INTEGER(8), INTEGER(255), SINGLE(1), INTEGER(256))),
                "   101 010FF 3F800000**");
    EXPECT_TEXT(through("HEX", TYPE_R4, "(F3.0)", "1.", "(O13)"), " 002040000000");
    EXPECT_TEXT(through("BIN", TYPE_R8, "(F3.0)", "-1.", "(O24)"), "001000000000000000000000");
    EXPECT_TEXT(through("HEX", TYPE_I4, "(O12)", "-1", "(I3)"), " -1");
    EXPECT_TEXT(through("NATIVE", TYPE_R8, "(Z16)", "4004000000000000", "(F4.1)"), " 2.5");
    EXPECT_TEXT(through("NATIVE", TYPE_I2, "(Z5)", "10000", "(I3)"), "an error");
}
