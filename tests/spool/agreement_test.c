#include "spool/agreement.h"
#include "tests/fileio/temporary.h"

#include <string.h>

TEST(digits_that_agree) {
    static const struct {
        const char *left, *right;
        int32_t digits;
    } cases[] = {
        {"1.5", "0.15D+01", AGREE_FULLY},
        {"0.0", "-.0E+00", AGREE_FULLY},
        {"0.1000000", "1.00000001E-01", AGREE_FULLY},
        {"0.25+101", "2.5E100", AGREE_FULLY},
        {"3.14159", "3.14160", 5},
        {"0.99999", "1.00001", 4},
        {"120", "121", 2},
        {"1.0", "-1.0", 0},
        {"0.0", "1.0E-30", 0},
        {"2.0E+10", "2.0E-10", 0},
        {"0.200000000000000000000000000000001Q+01", "0.200000000000000000000000000000002Q+01", 32},
    };
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        Span left = {cases[i].left, strlen(cases[i].left)}, right = {cases[i].right, strlen(cases[i].right)};
        EXPECT(agreement_digits(left, right) == cases[i].digits && agreement_digits(right, left) == cases[i].digits,
               "%s and %s: %d", cases[i].left, cases[i].right, agreement_digits(left, right));
    }
}

static Agreement compared(Store *store, const char *left, const char *right, Arena *arena) {
    Sections sides[2] = {0};
    store_begin(store);
    for (size_t i = 0; i < 2; i++) {
        Section section = {.kind = SECTION_PRINT, .code = "", .title = ""};
        const char *text = i == 0 ? left : right;
        Source source = source_of_memory(text, strlen(text), "test", store->problem);
        listing_save(store, &section, &source, form_lines(CODE_UTF8));
        LIST_ADD(arena, sides[i], section);
    }
    store_commit(store);
    return agreement_of(store, &sides[0], &sides[1], arena);
}

TEST(layout_does_not_count_and_words_end_the_comparison) {
    Temporary home;
    Arena arena = {0};
    temporary_make(&home);
    Store *store = temporary_open(&home);
    Agreement found = compared(store, "1X=1.5-2.5\n\n 3\n", "0X= 1.50\n -2.5 3\n", &arena);
    CU_ASSERT(!found.parted && found.numbers == 3);
    found = compared(store, " A 1\n B 2.001 7.0\n DONE 5\n", " A 1\n B 2.002 9.0\n AGAIN 6\n", &arena);
    CU_ASSERT(found.parted && found.diverged && found.numbers == 3 && found.differing == 2);
    CU_ASSERT(found.first_digits == 3 && found.fewest_digits == 0);
    CU_ASSERT(found.first[1].line_number == 2 && found.first[1].start == 2 && found.first[1].length == 5);
    found = compared(store, " 1\n", " 1\n 2\n", &arena);
    CU_ASSERT(found.parted && found.first_digits == -1 && found.first[0].line == NULL);
    arena_free(&arena);
    temporary_remove(&home);
}
