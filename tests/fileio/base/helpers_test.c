#include "fileio/base/diagnostics.h"
#include "tests/test.h"

#include <string.h>

TEST(a_list_keeps_its_items_as_it_grows) {
    Arena arena = {0};
    LIST(size_t) squares = {0};
    for (size_t i = 0; i < 10000; i++) {
        LIST_ADD(&arena, squares, i * i);
    }
    size_t wrong = 0;
    for (size_t i = 0; i < squares.count; i++) {
        wrong += squares.items[i] != i * i;
    }
    CU_ASSERT_EQUAL(squares.count, 10000);
    CU_ASSERT_EQUAL(wrong, 0);
    arena_free(&arena);
}

TEST(printing_past_the_capacity_loses_nothing) {
    Buffer buffer = {0};
    buffer_puts(&buffer, "<");
    buffer_printf(&buffer, "%5000d>", 7);
    CU_ASSERT_EQUAL(buffer.length, 5002);
    CU_ASSERT_STRING_EQUAL(buffer.bytes + 4999, " 7>");
    buffer_free(&buffer);
}

TEST(the_caret_stands_under_its_column_after_a_tab) {
    Diagnostics diagnostics = {0};
    Buffer out = {0};
    diagnostics_add(&diagnostics, SEVERITY_ERROR, &(Card){"\tX=)", "a.f", 4, 12}, 4, "%s", "no operand");
    diagnostic_render(&diagnostics.list.items[0], &out);
    CU_ASSERT_STRING_EQUAL(buffer_text(&out), "a.f:12:4: error: no operand\n    \tX=)\n    \t  ^\n");
    buffer_free(&out);
    diagnostics_free(&diagnostics);
}
