#include "fileio/base/memory.h"
#include "jobctl/deck/control.h"
#include "tests/test.h"

#include <string.h>

static DeckCard card_of(const char *text) {
    return (DeckCard){{text, "test", (uint32_t)strlen(text), 1}, CARD_AS_PUNCHED};
}

TEST(cards_are_read_as_punched_and_as_typed) {
    static const char *const cases[][2] = {
        {"$      PRMFL   10,R,S,A/B    THE MASTER, OLD", "PRMFL|10|R|S|A/B"},
        {"$\tprmfl\t10, r ,, a/b", "PRMFL|10|R||A/B"},
        {"¥ LIMITS ,33K", "LIMITS||33K"},
        {"＄　ＧＯ", "GO"},
        {"$      GO                                                               DECK0210", "GO"},
        {"$      GO\t\t\t\t\t\t\t\tDECK0210", "GO"},
        {"$      SELECT  AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA/B00000010",
         "SELECT|AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA/B"},
        {"$ SELECT AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA/RUNS/ON",
         "SELECT|AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA/RUNS/ON"},
        {"$ PARAM AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA, B, C",
         "PARAM|AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA|B|C"},
        {"$      PRMFL   10,R,S,U$PW/F$X", "PRMFL|10|R|S|U$**/F$*"},
        {"$      USERID  U¥A,B/C", "USERID|U$*****"},
        {"$      MSG1    ¥5,$6", "MSG1|¥5|$6"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Arena arena = {0};
        DeckCard card = card_of(cases[i][0]);
        CU_ASSERT(control_is(&card));
        const Control *control = control_read(&card.card, &arena);
        Operands operands = {0};
        control_operands(control, false, &operands, &arena);
        const char *read = control->name;
        for (size_t k = 0; k < operands.count; k++) {
            read = arena_printf(&arena, "%s|%s", read, operands.items[k].text);
        }
        EXPECT(strcmp(read, cases[i][1]) == 0, "'%s' reads as '%s'", cases[i][0], read);
        arena_free(&arena);
    }
}

TEST(other_dollars_make_no_control_card) {
    static const char *const plain[] = {
        "$",      "$      ", "$INPUT",
        " $ END", "     $X", "$                                                                       DECK0010"};
    for (size_t i = 0; i < COUNT_OF(plain); i++) {
        DeckCard card = card_of(plain[i]);
        EXPECT(!control_is(&card), "'%s'", plain[i]);
    }
}
