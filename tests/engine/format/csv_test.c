#include "engine/format/csv.h"
#include "tests/engine/format/rig.h"
#include "tests/test.h"

#include <stdlib.h>

/* One row from CSV or a format to CSV or a format; or the words of its fault. */
static const char *convert(const char *in, char separator, const char *lines, const char *out) {
    static Buffer result;
    const Machine *machine = machine_find("NATIVE");
    FormatFault fault;
    Format *from = in != NULL ? format_compile(machine, in, strlen(in), &fault) : NULL;
    Format *to = out != NULL ? format_compile(machine, out, strlen(out), &fault) : NULL;
    Row row = {.decimal_comma = separator == ';'};
    Channel *channel = rig_begin_read("NATIVE", lines);
    Cursor cursor;
    if (from != NULL) {
        formatted_begin(&cursor, from, NULL);
        row_read(&row, &cursor, channel);
    } else {
        csv_read(&row, separator, channel);
    }
    buffer_truncate(&result, 0);
    if (channel->status != IO_OK || (to != NULL && !row_suit(&row, to, channel))) {
        buffer_puts(&result, rig_fault()->words);
    } else if (to != NULL) {
        row_write(&row, to, rig_begin_write("NATIVE"));
        buffer_puts(&result, rig_written());
        buffer_truncate(&result, result.length - 1);
    } else {
        csv_write(&row, machine, &result);
    }
    row_free(&row);
    free(from);
    free(to);
    return buffer_text(&result);
}

TEST(numbers_are_the_shortest_text_that_reads_back) {
    EXPECT_TEXT(convert("(I4,6F9.2,L2)", 0, " -12     1234      -50     1E22   1.5E-7   .00012       0. T", NULL),
                "-12,12.34,-0.5,1E20,1.5E-7,0.00012,0,TRUE");
    EXPECT_TEXT(convert("(2F24.0)", 0, "     0.30000000000000004                  1200.0", NULL),
                "0.30000000000000004,1200");
}

TEST(text_is_quoted_where_it_must_be_and_is_never_a_formula) {
    EXPECT_TEXT(convert("(7A5)", 0, "A,B  5\"   =1+2 -5.5  @X  -A1  A B", NULL),
                "\"A,B\",\"5\"\"\",'=1+2,-5.5,\"' @X\",'-A1,A B");
    EXPECT_TEXT(convert(NULL, ',', "'=1+2,'TIS", "(2A5)"), "=1+2 'TIS ");
}

TEST(quotes_hold_separators_quotes_and_line_ends) {
    EXPECT_TEXT(convert(NULL, ',', " \"A,\"\"B\"\"\" ,\"TWO\nLINES\",5\" NAIL", "(3A10)"),
                "A,\"B\"     TWO LINES 5\" NAIL   ");
    EXPECT_TEXT(convert(NULL, ',', "1,\"OPEN\n2", NULL), "a quoted value has no closing quote");
}

TEST(a_value_becomes_what_its_descriptor_asks_for) {
    EXPECT_TEXT(convert(NULL, ',', "5.0,1E3,7,,true", "(2I5,2F5.1,L2)"), "    5 1000  7.0      T");
    EXPECT_TEXT(convert("(I2,F4.0,F4.0)", 0, " 3  4. 2.5", "(F4.1,I2,1X,A)"), " 3.0 4 2.5");
    EXPECT_TEXT(convert(NULL, ',', "1,2,3,4,5", "(I1,2(I2))"), "1 2 3\n 4 5");
    EXPECT_TEXT(convert(NULL, ',', "2020-12", "(F9.1)"),
                "a number has a sign that is not at its front (value 1 of the row)");
    EXPECT_TEXT(convert(NULL, ',', "1,2.5", "(2I5)"), "a value is not a whole number (value 2 of the row)");
}

TEST(a_comma_is_a_decimal_point_only_where_it_can_be_nothing_else) {
    static const char refusal[] =
        "a number seems to have thousands separators; save it without them (value 1 of the row)";
    EXPECT_TEXT(convert(NULL, ';', "1,234;-0,5", "(2F7.3)"), "  1.234 -0.500");
    EXPECT_TEXT(convert(NULL, ';', "1,234;A,B", NULL), "1.234,\"A,B\"");
    EXPECT_TEXT(convert(NULL, ',', "\"1,5\",\"0,125\"", "(2F7.3)"), "  1.500  0.125");
    EXPECT_TEXT(convert(NULL, ',', "\"1,234\"", "(F9.3)"), refusal);
    EXPECT_TEXT(convert(NULL, ';', "1.234,5", "(F9.3)"), refusal);
}

static char separator_of(const char *first, const char *second, size_t expected) {
    CsvGuess guess = {0};
    csv_observe(&guess, first, strlen(first));
    csv_observe(&guess, second, strlen(second));
    return csv_separator(&guess, expected);
}

TEST(the_separator_is_the_one_that_the_rows_agree_on) {
    CU_ASSERT_EQUAL(separator_of("1,5;2,5", "3,5;4,5", 0), ';');
    CU_ASSERT_EQUAL(separator_of("1,2,A;B", "3,4,C", 0), ',');
    CU_ASSERT_EQUAL(separator_of("1,2,A;B", "3,4,C;D", 3), ',');
    CU_ASSERT_EQUAL(separator_of("\"A;B\",1", "\"C;D\",2", 0), ',');
    CU_ASSERT_EQUAL(separator_of("1,5\t2", "3,5\t4", 0), '\t');
}
