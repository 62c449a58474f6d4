/* Constant expressions, through PARAMETER. */
#include "engine/fortran/parse.h"
#include "fileio/base/memory.h"
#include "tests/engine/fortran/sources.h"
#include "tests/test.h"

#include <inttypes.h>

static void expect_integer(const char *options, const char *expression, int64_t wanted) {
    Program program = {0};
    FortranSource source = test_source(&program.arena, arena_printf(&program.arena, "NFORM,%s", options),
                                       arena_printf(&program.arena, "PARAMETER K=%s; END", expression));
    parse_sources(&program, &source, 1, false);
    const Symbol *symbol = table_get(&program.units.items[0]->names, "K", 1);
    if (EXPECT(program.errors == 0, "%s: %s", expression, program.findings.items[0].message)) {
        EXPECT(symbol->value->integer == wanted, "%s on %s is %" PRId64 ", not %" PRId64, expression, options,
               symbol->value->integer, wanted);
    }
    arena_free(&program.arena);
}

TEST(integers_wrap_at_the_machines_word) {
    expect_integer("NATIVE", "2**31", -2147483648);
    expect_integer("HEX", "2**31", 2147483648);
    expect_integer("BIN", "2**35", -34359738368);
    expect_integer("HFP", "-2147483648", -2147483648);
    expect_integer("ROS", "200*200", 40000 - 65536);
    expect_integer("NATIVE,I8", "2**62/2**60", 4);
}

/* 2**24 + 1 needs 25 bits, which only ACOS has; and on HFP one third is cut, so three of them fall short of 1. */
TEST(reals_have_the_machines_precision_and_rounding) {
    expect_integer("NATIVE", "INT(2.**24+1)", 16777216);
    expect_integer("BIN", "INT(2.**24+1)", 16777217);
    expect_integer("NATIVE", "INT(1./3*3)", 1);
    expect_integer("HFP", "INT(1./3*3)", 0);
    expect_integer("HEX", "NINT(1E100/1E98)", 100);
    expect_integer("NATIVE", "NINT(AIMAG((1,2)*(3,4)/(0,5)))", 1);
}

TEST(characters_have_the_machines_codes) {
    expect_integer("NATIVE", "ICHAR('A')", 65);
    expect_integer("HFP", "ICHAR('A')", 0xC1);
    expect_integer("BIN,BCD", "ICHAR('A')", 021);
    expect_integer("HFP", "ICHAR(CHAR(200))", 200);
    expect_integer("HEX", "0+4HAB12", 0101102061062);
}

/* Writes a random expression, fully in parentheses, and gives its value in 32-bit arithmetic. */
static int32_t random_expression(Buffer *text, int depth) {
    if (depth == 0) {
        int32_t value = (int32_t)(test_random() % 2000) - 1000;
        buffer_printf(text, "(%" PRId32 ")", value);
        return value;
    }
    buffer_putc(text, '(');
    int64_t left = random_expression(text, depth - 1);
    size_t sign = text->length;
    buffer_putc(text, ' ');
    int64_t right = random_expression(text, (int)(test_random() % (uint64_t)depth));
    buffer_putc(text, ')');
    uint64_t choice = test_random() % (right != 0 ? 4 : 3);
    const int64_t results[] = {left + right, left - right, left * right, right != 0 ? left / right : 0};
    text->bytes[sign] = "+-*/"[choice];
    return (int32_t)(uint32_t)results[choice];
}

TEST(random_integer_expressions_agree_with_c) {
    for (int round = 0; round < 300; round++) {
        Buffer text = {0};
        int32_t value = random_expression(&text, 6);
        expect_integer("NATIVE", text.bytes, value);
        buffer_free(&text);
    }
}
