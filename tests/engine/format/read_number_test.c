#include "fileio/base/memory.h"
#include "tests/engine/format/rig.h"
#include "tests/test.h"

#include <stdio.h>

TEST(a_real_is_read_in_every_form) {
    static const struct {
        const char *format, *record;
        double value;
    } rows[] = {
        {"(F6.2)", "  1234", 12.34},
        {"(F6.2)", " 1.234", 1.234},
        {"(F6.2)", "      ", 0},
        {"(F6.2)", "", 0},
        {"(F6.2)", "-", 0},
        {"(E8.2)", "  125E+2", 125},
        {"(E8.2)", "   1.5-3", 0.0015},
        {"(D8.0)", "1.5d 02 ", 150},
        {"(F8.0)", " 1 2 .5 ", 12.5},
        {"(BZ,F5.1)", " 12", 120},
        {"(BZ,E7.0)", "1.5E1 ", 1.5e100},
        {"(2PF6.0)", "  150.", 1.5},
        {"(2PE6.0)", "1.5E0", 1.5},
        {"(F10.3)", "2.5,777777", 2.5},
        {"(F3.0)", "1.25", 1.2},
        {"(F)", "   6.25  9", 6.25},
        {"(G9.2)", "\t+.5Q1", 5},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        double value = -1;
        IoStatus status = rig_read("NATIVE", rows[i].format, rows[i].record, ITEMS({&value, TYPE_R8, 0}));
        EXPECT(status == IO_OK && value == rows[i].value, "%s reads '%s' as %g, status %d", rows[i].format,
               rows[i].record, value, status);
    }
}

TEST(blanks_are_zeros_to_the_end_of_the_field_unless_commas_part_the_values) {
    int32_t a = 0, b = 0;
    const Item *items = ITEMS({&a, TYPE_I4, 0}, {&b, TYPE_I4, 0});
    CU_ASSERT(rig_read("NATIVE", "(BZ,2I4)", " 1 2-3", items) == IO_OK && a == 102 && b == -300);
    CU_ASSERT(rig_read("NATIVE", "(2I4)", " 1 2-3", items) == IO_OK && a == 12 && b == -3);
    CU_ASSERT(rig_read("NATIVE", "(BZ,2I8)", "12,34", items) == IO_OK && a == 12 && b == 34);
}

TEST(each_error_has_its_number_from_table_4_and_its_column) {
    static const struct {
        const char *machine, *format, *record;
        Type type;
        IoStatus status;
        size_t column;
    } rows[] = {
        {"NATIVE", "(I5)", "   12", TYPE_R4, 51, 1},
        {"NATIVE", "(F5.0)", "   12", TYPE_I4, 51, 1},
        {"NATIVE", "(I5)", " 12E3", TYPE_I4, 52, 4},
        {"NATIVE", "(I5)", " 12-3", TYPE_I4, 52, 4},
        {"NATIVE", "(2X,I5)", "XX 12.5", TYPE_I4, 53, 6},
        {"NATIVE", "(F6.0)", "1.2.3", TYPE_R4, 54, 4},
        {"NATIVE", "(F9.2)", "   12.O5", TYPE_R4, 55, 7},
        {"NATIVE", "(L3)", "  Y", TYPE_L4, 55, 3},
        {"NATIVE", "(O3)", "128", TYPE_I4, 55, 3},
        {"NATIVE", "(E6.0)", "4.0E38", TYPE_R4, 56, 1},
        {"NATIVE", "(I10)", "2147483648", TYPE_I4, 56, 1},
        {"NATIVE", "(E7.0)", "1.E2E3", TYPE_R4, 57, 5},
        {"NATIVE", "(E7.0)", "1.E2+3", TYPE_R4, 57, 5},
        {"BIN", "(E6.0)", "1.8E38", TYPE_R8, 56, 1},
        {"HEX", "(I11)", "34359738368", TYPE_I4, 56, 1},
        {"HEX", "(F3.0)", "INF", TYPE_R4, 55, 1},
        {"NATIVE", NULL, "25.00-", TYPE_R4, 55, 1},
        {"ROS", "(I5)", "32768", TYPE_I2, 56, 1},
        {"ROS", "(E9.0)", ".0001E+77", TYPE_R4, 56, 1},
        {"ROS", "(I5)", "12,34", TYPE_I2, 55, 3},
        {"ROS", "(A3)", "ABC", TYPE_I2, 42, 1},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        ValueRoom room = {{7}};
        IoStatus status = rig_read(rows[i].machine, rows[i].format, rows[i].record, ITEMS({&room, rows[i].type, 0}));
        EXPECT(status == rows[i].status && rig_fault()->column == rows[i].column && room.words[0] == 7,
               "'%s': error %d at column %zu", rows[i].record, status, rig_fault()->column);
    }
}

TEST(an_error_names_the_record_the_column_and_the_field) {
    Buffer words = {0};
    rig_read("NATIVE", "(F10.2)", "   12.O5", ITEMS(SINGLE(0)));
    io_fault_describe(rig_fault(), "file code I*", 3, &words);
    EXPECT_TEXT(buffer_text(&words), "ERROR 55: a number holds a character that is no part of one, in file code I*, "
                                     "record 3, column 7: '   12.O5' under F10.2");
    buffer_free(&words);
}

TEST(the_least_integer_is_read) {
    int32_t narrow = 0;
    int64_t wide = 0;
    rig_read("NATIVE", "(I11,I20)", "-2147483648-9223372036854775808",
             ITEMS({&narrow, TYPE_I4, 0}, {&wide, TYPE_I8, 0}));
    CU_ASSERT(narrow == INT32_MIN && wide == INT64_MIN);
}

/* A leading tab is a blank that the quick scan declines, so it sends the same field the careful way. */
TEST(the_quick_scan_agrees_with_the_careful_one) {
    static const char alphabet[] = "0001234567899    ..+-ED";
    static const char *const machines[] = {"NATIVE", "HEX", "HFP", "ROS"};
    for (int trial = 0; trial < 100000; trial++) {
        char record[32] = " ", format[32];
        size_t length = 1 + test_random() % (trial % 2 ? 7 : 24);
        for (size_t i = 1; i < length; i++) {
            record[i] = alphabet[test_random() % (test_random() % 2 ? 13 : sizeof alphabet - 1)];
        }
        const char *machine = machines[test_random() % COUNT_OF(machines)];
        Type type = (Type[]){TYPE_I4, TYPE_R4, TYPE_R8}[test_random() % 3];
        snprintf(format, sizeof format, "(%s,%c%zu.2)", test_random() % 2 ? "BZ" : "BN", type == TYPE_I4 ? 'I' : 'F',
                 length + test_random() % 2);
        ValueRoom quick = {0}, careful = {0};
        IoStatus status = rig_read(machine, format, record, ITEMS({&quick, type, 0}));
        record[0] = '\t';
        if (!EXPECT(rig_read(machine, format, record, ITEMS({&careful, type, 0})) == status &&
                        memcmp(&quick, &careful, sizeof quick) == 0,
                    "%s on %s: '%s'", format, machine, record)) {
            return;
        }
    }
}
