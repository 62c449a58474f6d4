/* How a format and a list work together: X3.9-1978, 13.3 and 13.5. */
#include "engine/format/formatted.h"
#include "tests/engine/format/rig.h"
#include "tests/test.h"

#include <stdio.h>
#include <stdlib.h>

static const char *counting(const char *format, int32_t count) {
    static int32_t numbers[] = {1, 2, 3, 4, 5, 6, 7, 8, 9};
    Item items[10] = {0};
    for (int32_t i = 0; i < count; i++) {
        items[i] = (Item){&numbers[i], TYPE_I4, 0};
    }
    return rig_write("NATIVE", format, items);
}

TEST(a_format_reverts_to_its_last_outer_group_with_that_groups_count) {
    EXPECT_TEXT(counting("(2I2)", 5), " 1 2\n 3 4\n 5");
    EXPECT_TEXT(counting("(I1,2('<',(I1),'>'),'.')", 7), "1<2><3>.\n<4><5>.\n<6><7>.");
    EXPECT_TEXT(counting("(SP,I2,(I2))", 3), "+1+2\n+3");
}

TEST(the_end_of_the_list_stops_at_a_colon_or_at_a_descriptor_for_an_item) {
    EXPECT_TEXT(counting("(3(I1,','))", 2), "1,2,");
    EXPECT_TEXT(counting("(*(I1,:,','))", 3), "1,2,3");
    EXPECT_TEXT(counting("('A'//2'B''',I1,'C')", 0), "A\n\nB'B'");
    EXPECT_TEXT(counting("(2I1,'X')", 1), "1");
    EXPECT_TEXT(counting("('TEXT')", 1), "ERROR 02");
}

TEST(tabs_move_without_erasing_and_add_no_trailing_blanks) {
    EXPECT_TEXT(counting("(T5,I1,T2,I1,5X,I1,9X)", 3), " 2  1  3");
    EXPECT_TEXT(counting("('ABCDEFGH',TL7,I1,TR2,I1,TL99,I1)", 3), "31CD2FGH");
}

/* Fields are written with stores that are wider than they are, which must never show. */
TEST(fields_written_over_each_other_agree_with_a_plain_model) {
    for (int trial = 0; trial < 2000; trial++) {
        char wanted[160], format[160] = "(";
        size_t length = 0;
        memset(wanted, ' ', sizeof wanted);
        for (int i = 1; i <= 6; i++) {
            size_t column = test_random() % 70, width = 1 + test_random() % 40;
            snprintf(format + strlen(format), 24, "T%zu,I%zu%c", column + 1, width, i < 6 ? ',' : ')');
            memset(wanted + column, ' ', width);
            wanted[column + width - 1] = (char)('0' + i);
            length = column + width > length ? column + width : length;
        }
        wanted[length] = '\0';
        if (!EXPECT_TEXT(counting(format, 6), wanted)) {
            return;
        }
    }
}

TEST(a_complex_item_takes_two_descriptors) {
    EXPECT_TEXT(rig_write("NATIVE", "(F4.1/F5.2)", ITEMS({(float[]){1.5F, -2}, TYPE_C8, 0})), " 1.5\n-2.00");
}

TEST(an_item_of_the_wrong_type_is_asterisks_and_the_run_goes_on) {
    EXPECT_TEXT(rig_write("NATIVE", "(I3,F4.1,I2,L2)", ITEMS(SINGLE(1), INTEGER(1), LOGICAL(1), INTEGER(0))),
                "******* 1 F");
    CU_ASSERT_EQUAL(rig_fault()->status, IO_OUTPUT_TYPE);
}

TEST(a_record_has_a_limit) {
    EXPECT_TEXT(counting("(1048576X,I1)", 1), "ERROR 01");
    CU_ASSERT_EQUAL(strlen(counting("(1048575X,I1)", 1)), RECORD_LIMIT);
}

TEST(reading_into_an_h_field_changes_the_table_and_the_storage_that_it_came_from) {
    const Machine *machine = machine_find("HEX");
    ValueRoom home = {0};
    char text[] = "(1X,5H.....)";
    FormatFault fault;
    machine->store_text(&home, text, strlen(text));
    Format *format = format_compile(machine, text, strlen(text), &fault);
    Cursor cursor;
    formatted_begin(&cursor, format, &home);
    formatted_end(&cursor, rig_begin_read("HEX", "-NEW"));
    machine->load_text(&home, text, strlen(text));
    EXPECT_TEXT(text, "(1X,5HNEW  )");
    formatted_begin(&cursor, format, NULL);
    formatted_end(&cursor, rig_begin_write("HEX"));
    EXPECT_TEXT(rig_written(), " NEW  ");
    free(format);
}
