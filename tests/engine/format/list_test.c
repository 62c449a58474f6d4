#include "engine/format/list.h"
#include "tests/engine/format/rig.h"
#include "tests/test.h"

/* The expected records are gfortran 12's. */
TEST(native_lays_out_a_list_as_gfortran_does) {
    EXPECT_TEXT(rig_write("NATIVE", NULL, ITEMS(TEXT("A"), TEXT("B"), INTEGER(-5), LOGICAL(1), TEXT("C"))),
                " AB          -5 T C");
    EXPECT_TEXT(rig_write("NATIVE", NULL, ITEMS(SINGLE(1.5F), SINGLE(1e10F), SINGLE(0))),
                "   1.50000000       1.00000000E+10   0.00000000    ");
    EXPECT_TEXT(rig_write("NATIVE", NULL, ITEMS(DOUBLE(0.1), DOUBLE(-1e-5))),
                "  0.10000000000000001       -1.0000000000000001E-005");
    EXPECT_TEXT(rig_write("NATIVE", NULL, ITEMS({(float[]){1, -2}, TYPE_C8, 0})),
                "            (1.00000000,-2.00000000)");
}

static const char *listed(const char *machine) {
    return rig_write(machine, NULL,
                     ITEMS(rig_value(machine, TYPE_I4, "-12"), rig_value(machine, TYPE_R4, "2.5"),
                           rig_value(machine, TYPE_R4, "0.0625"), rig_value(machine, TYPE_R8, "1E20"),
                           rig_value(machine, TYPE_C8, "(1,-2)"), rig_value(machine, TYPE_L4, "T")));
}

TEST(hfp_and_acos_use_the_descriptors_of_table_6_with_one_blank_between_values) {
    EXPECT_TEXT(listed("HFP"), " -12 2.500000 6.250000E-02 1.000000000000000D+20 (1.000000,-2.000000) T");
    EXPECT_TEXT(listed("HEX"), " -12 2.5000000 6.2500000E-02 1.00000000000000000D+20 (1.0000000,-2.0000000) T");
    EXPECT_TEXT(rig_write("HFP", NULL, ITEMS(rig_value("HFP", TYPE_R16, "0.0625"))),
                " 6.25000000000000000000000000000000Q-02");
}

TEST(a_long_list_goes_on_in_a_record_that_begins_with_a_blank) {
    Channel *channel = rig_begin_write("NATIVE");
    channel->list_line = 26;
    ListWriter writer = {0};
    list_write(&writer, channel, (Item){(int32_t[]){1, 2, 3}, TYPE_I4, 0}, 3);
    list_write(&writer, channel, TEXT("A TEXT THAT NO LINE CAN HOLD"), 1);
    EXPECT_TEXT(rig_written(), "           1           2\n           3 A TEXT THAT N\n O LINE CAN HOLD");
}

static const char *five_integers(const char *lines) {
    int32_t n[5] = {9, 9, 9, 9, 9};
    const Item *items =
        ITEMS({&n[0], TYPE_I4, 0}, {&n[1], TYPE_I4, 0}, {&n[2], TYPE_I4, 0}, {&n[3], TYPE_I4, 0}, {&n[4], TYPE_I4, 0});
    IoStatus status = rig_read("NATIVE", NULL, lines, items);
    return status == IO_OK ? rig_write("NATIVE", "(5I1)", items)
                           : rig_write("NATIVE", "('status ',I0)", ITEMS(INTEGER(status)));
}

TEST(separators_repeats_and_null_values_follow_section_13_6) {
    EXPECT_TEXT(five_integers("1 2,3 ,\t4\n\n5 6"), "12345");
    EXPECT_TEXT(five_integers(",1,,2\n,3"), "91923");
    EXPECT_TEXT(five_integers("1,\n,2 2*"), "19299");
    EXPECT_TEXT(five_integers("2*3 4/ 5"), "33499");
    EXPECT_TEXT(five_integers("1 2"), "status -1");
    EXPECT_TEXT(five_integers("1 2.5"), "status 53");
    EXPECT_TEXT(five_integers("1 END"), "status 55");
    EXPECT_TEXT(five_integers("0*1"), "status 101");
}

TEST(text_and_complex_values_may_run_over_records) {
    char quoted[8] = "", bare[5] = "", hollerith[5] = "";
    float pair[2] = {0};
    IoStatus status = rig_read(
        "NATIVE", NULL, "'IT''\nS, A' ( 1.5 ,\n-2 ) 24H,3HA B",
        ITEMS({quoted, TYPE_CHARACTER, 7}, {pair, TYPE_C8, 0}, {bare, TYPE_CHARACTER, 4}, {hollerith, TYPE_I4, 0}));
    CU_ASSERT(status == IO_OK && pair[0] == 1.5F && pair[1] == -2);
    EXPECT_TEXT(quoted, "IT'S, A");
    EXPECT_TEXT(bare, "24H ");
    EXPECT_TEXT(hollerith, "A B ");
}
