#include "tests/engine/fortran/sources.h"

#include "tests/test.h"

#include <string.h>

FortranSource test_source(Arena *arena, const char *options, const char *text) {
    FortranSource source = {.options = fortran_options_default(false)};
    Buffer why = {0};
    char *rest = arena_printf(arena, "NATIVE,%s", options);
    for (const char *word; (word = strtok_r(rest, ",", &rest)) != NULL;) {
        EXPECT(fortran_options_apply(&source.options, word, &why) == OPTION_TAKEN, "%s", buffer_text(&why));
    }
    buffer_free(&why);
    LIST(Card) cards = {0};
    while (*text != '\0') {
        size_t length = strcspn(text, "\n");
        LIST_ADD(arena, cards,
                 (Card){arena_copy(arena, text, length), "t.f", (uint32_t)length, (uint32_t)cards.count + 1});
        text += length + (text[length] == '\n');
    }
    source.cards = cards.items;
    source.count = cards.count;
    return source;
}
