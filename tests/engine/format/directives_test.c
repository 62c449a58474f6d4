#include "engine/format/directives.h"
#include "tests/engine/format/rig.h"
#include "tests/test.h"

static Directives directives;

/* Reads cards that are given as lines. Gives `card:column: message` for the first error, or "". */
static const char *read_cards(const char *options, const char *lines) {
    static Buffer result;
    Card cards[8];
    uint32_t count = 0;
    for (; *lines != '\0'; count++) {
        cards[count] = (Card){lines, "deck", (uint32_t)strcspn(lines, "\n"), count + 1};
        lines += cards[count].length + (lines[cards[count].length] == '\n');
    }
    Diagnostics diagnostics = {0};
    directives_free(&directives);
    buffer_truncate(&result, 0);
    if (!directives_read(&(Card){"", "deck", 0, 0}, options, cards, count, &diagnostics, &directives)) {
        const Diagnostic *first = &diagnostics.list.items[0];
        buffer_printf(&result, "%u:%u: %.24s", first->card.number, first->column, first->message);
    }
    diagnostics_free(&diagnostics);
    return buffer_text(&result);
}

TEST(directives_are_read_in_either_case_and_may_be_continued) {
    EXPECT_TEXT(read_cards("skip,Hex", "in (I5,\n   F8.2)\n\n* a comment\nOUT\tcsv\nNAMES Run no ,\n B\nHEAD 2"), "");
    CU_ASSERT(directives.skip && directives.machine == machine_find("HEX") && directives.head == 2);
    CU_ASSERT(directives.in != NULL && directives.out == NULL);
    CU_ASSERT_EQUAL_FATAL(directives.names.count, 2);
    EXPECT_TEXT(directives.names.items[0], "Run no");
}

TEST(a_sequence_number_is_no_part_of_a_directive) {
    EXPECT_TEXT(
        read_cards("", "IN     CSV                                                              DECK0010\nOUT (I5)"),
        "");
}

TEST(each_mistake_points_at_its_card_and_column) {
    EXPECT_TEXT(read_cards("", "IN (I5,K2)\nOUT CSV"), "1:8: 'K' begins no format des");
    EXPECT_TEXT(read_cards("", "IN CSV\nOUT (5X)"), "2:5: this format carries no v");
    EXPECT_TEXT(read_cards("", "IN CSV\nOUT CSV\nIN CSV"), "3:1: this directive was given");
    EXPECT_TEXT(read_cards("", "IN CSV\nOUT CSV\n  1 2 3"), "3:3: a directive is IN, OUT, ");
    EXPECT_TEXT(read_cards("", "IN CSV\nOUT CSV\nHEAD ONE"), "3:6: HEAD needs the number of");
    EXPECT_TEXT(read_cards("", "IN CSV"), "0:0: $ FORMAT needs a card th");
    EXPECT_TEXT(read_cards("", "IN (2(I1,2A1))\nOUT CSV\nNAMES A,B"), "0:0: NAMES gives 2 names, and");
    EXPECT_TEXT(read_cards("SKP", "IN CSV\nOUT CSV"), "0:0: $ FORMAT has no option S");
}
