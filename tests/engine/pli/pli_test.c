#include "engine/pli/pli.h"
#include "fileio/base/memory.h"
#include "tests/test.h"

#include <string.h>

static PliSource source_of(const char *text, Arena *arena) {
    LIST(Card) cards = {0};
    for (const char *line = text; *line != '\0';) {
        size_t length = strcspn(line, "\n");
        Card card = {arena_copy(arena, line, length), "t.pli", (uint32_t)length, (uint32_t)cards.count + 1};
        LIST_ADD(arena, cards, card);
        line += length + (line[length] == '\n');
    }
    return (PliSource){cards.items, cards.count, {.margins = MARGINS_FREE}, false};
}

/* Translates the text, and appends the diagnostics. */
static bool translate(const char *text, Buffer *said, Buffer *c) {
    Arena arena = {0};
    Diagnostics diagnostics = {0};
    ModuleText module = {0};
    PliSource source = source_of(text, &arena);
    bool good = pli_translate(&source, 1, &diagnostics, &module);
    for (size_t i = 0; i < diagnostics.list.count; i++) {
        diagnostic_render(&diagnostics.list.items[i], said);
    }
    if (good && c != NULL) {
        buffer_puts(c, module.files[0].text.bytes);
    }
    module_text_free(&module);
    diagnostics_free(&diagnostics);
    arena_free(&arena);
    return good;
}

static void refused(const char *body, const char *words) {
    Buffer text = {0}, said = {0};
    buffer_printf(&text, "P: PROC OPTIONS(MAIN);\n%s\nEND P;", body);
    EXPECT(!translate(text.bytes, &said, NULL) && strstr(buffer_text(&said), words) != NULL,
           "%.80s: wanted '%s', got '%.300s'", body, words, buffer_text(&said));
    buffer_free(&text);
    buffer_free(&said);
}

TEST(faults_are_named_with_their_place) {
    static const char *const rows[][2] = {
        {"X = (1 + ;", "t.pli:2:10: error: expected an expression, not ';'"},
        {"X = 1\nY = 2; Z = ;", "t.pli:3:12: error"},
        {"X = 'ABC;", "no closing quote"},
        {"GO TO LB; LB: FORMAT(A);", "label of a FORMAT statement"},
        {"GO TO IN; DO I = 1 TO 2; IN: END;", "inside a DO loop"},
        {"GO TO NOWHERE;", "there is no label NOWHERE"},
        {"DCL X FIXED, X FLOAT;", "X is declared twice"},
        {"DCL X FIXED CHAR(2);", "attributes of X conflict"},
        {"DCL X FIXED(32);", "from 1 to 31"},
        {"DCL A(2); A(1, 2) = 0;", "A has 1 dimension, not 2"},
        {"DCL A(2), B(3); A = B;", "same extents"},
        {"DCL A(2); X = A;", "A is an array"},
        {"Y(1) = 0;", "Y is not declared as an array"},
        {"DCL Q POINTER; X = Q;", "POINTER cannot be converted to FLOAT DECIMAL(6)"},
        {"DCL 1 S, 2 X, 1 T, 2 X; X = 1;", "more than one structure"},
        {"CALL Q(1); Q: PROC; END;", "Q takes 0 arguments, not 1"},
        {"X = SIN(1, 2);", "SIN takes 1 argument, not 2"},
        {"CALL PUTS('A');", "no procedure PUTS"},
        {"DO; END Q;", "Q is not the label"},
        {"ON ERROR BEGIN; RETURN; END;", "ON-unit"},
        {"DCL X PIC '9Q';", "a numeric picture holds"},
        {"PUT FILE(CARDP) LIST(1); PUT FILE(CP) LIST(1);", "CARDP and CP both have the file code CP"},
        {"DCL A DEF B, B DEF A; A = 1;", "in terms of itself"},
        {"DCL 1 S, 2 T LIKE S;", "LIKE must name another structure"},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        refused(rows[i][0], rows[i][1]);
    }
}

TEST(a_syntax_error_holds_back_only_errors_that_it_could_cause) {
    static const struct {
        const char *text;
        bool checked;
    } rows[] = {
        {"X = 1 +;", true},
        {"PUT EDIT(X)(F(;", true},
        {"IF X > THEN DO; END;", true},
        {"IF X > 1 BEGIN; END;", true},
        {"DO I = 1 TO; LEAVE; END;", true},
        {"DCL B(2) FIXED FOO;", false},
        {"DECLAER B(2);", false},
        {"X = 1 DCL B(2);", false},
        {"X = 1 NOWHERE: ;", false},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        Buffer text = {0}, said = {0};
        buffer_printf(&text, "P: PROC OPTIONS(MAIN);\n%s\nGO TO NOWHERE;\nEND P;", rows[i].text);
        EXPECT(!translate(text.bytes, &said, NULL) && strstr(buffer_text(&said), "t.pli:2:") != NULL &&
                   (strstr(buffer_text(&said), "there is no label NOWHERE") != NULL) == rows[i].checked,
               "%s: %s", rows[i].text, buffer_text(&said));
        buffer_free(&text);
        buffer_free(&said);
    }
}

TEST(what_is_left_out_says_so) {
    static const char *const rows[][2] = {
        {"CALL P TASK;", "multitasking"},        {"WAIT(E);", "multitasking"},
        {"DCL E EVENT;", "multitasking"},        {"DCL F FILE KEYED;", "keyed files"},
        {"READ FILE(F) KEY(1);", "keyed files"}, {"DCL A AREA(9);", "AREA storage"},
        {"%DECLARE N FIXED;", "macro language"},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        refused(rows[i][0], rows[i][1]);
    }
}

TEST(deep_nesting_is_refused) {
    static const char *const rows[][3] = {{"X = ", "(", "1"},     {"X = 1", "+1", ""}, {"", "DO;", ""},
                                          {"", "IF X THEN ", ""}, {"DCL ", "(", "X"},  {"X = ", "F(", "1"}};
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        Buffer body = {0};
        buffer_puts(&body, rows[i][0]);
        for (int k = 0; k < 5000; k++) {
            buffer_puts(&body, rows[i][1]);
        }
        buffer_printf(&body, "%s;", rows[i][2]);
        refused(body.bytes, "more than 1000");
        buffer_free(&body);
    }
}

TEST(deck_text_reaches_the_c_only_as_data) {
    Buffer said = {0}, c = {0};
    EXPECT(translate("system: PROC; DCL a$b CHAR(20) INIT('\"); exit(1); /*?\\'); END;", &said, &c), "%s",
           buffer_text(&said));
    EXPECT(strpbrk(buffer_text(&c), "$?") == NULL && strstr(buffer_text(&c), "\\042); exit(1); \\057\\052") != NULL,
           "%s", buffer_text(&c));
    EXPECT(strstr(buffer_text(&c), "system") == NULL && strstr(buffer_text(&c), " SYSTEM") == NULL, "a name is bare");
    buffer_free(&said);
    buffer_free(&c);
}
