#include "tests/engine/formac/rig.h"

static FormacClause *parse(Arena *arena, FormacVerb verb, const char *text, FormacSyntaxError *error) {
    return formac_parse(arena, verb, (FormacText){text, strlen(text)}, error);
}

TEST(an_error_has_a_place_and_a_cause) {
    static const struct {
        FormacVerb verb;
        const char *text;
        size_t offset;
        const char *message;
    } faults[] = {
        {FORMAC_LET, "Y=X+*2", 4, "expected a number, a variable or (, but found *"},
        {FORMAC_LET, "A=1; Y=2X", 8, "an operator such as *"},
        {FORMAC_LET, "Y=(A+B", 6, "expected ), but the text ends"},
        {FORMAC_LET, "Y", 1, "expected ="},
        {FORMAC_LET, "", 0, "the text ends"},
        {FORMAC_LET, "A+B=1", 0, "expected a variable"},
        {FORMAC_LET, "SIN(X)=1", 0, "SIN is reserved"},
        {FORMAC_LET, "Y=SIN(A,B)", 2, "no more than 1"},
        {FORMAC_LET, "Y=F.X", 4, "F.(X)"},
        {FORMAC_LET, "Y=\"A", 2, "closing double quote"},
        {FORMAC_LET, "Y=1E999", 2, "beyond"},
        {FORMAC_LET, "Y=1 /* on", 4, "no end"},
        {FORMAC_SAVE, "A; 3", 3, "expected a variable"},
        {FORMAC_OPTSET, "EXPAND", 0, "[NO]EXPND"},
        {FORMAC_IDENT, "A", 1, "expected ;"},
        {FORMAC_LOP, "A;B", 1, "closing parenthesis"},
        {FORMAC_CHAREX, "A", 0, "character variable"},
    };
    Arena arena = {0};
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        FormacSyntaxError error;
        EXPECT(parse(&arena, faults[i].verb, faults[i].text, &error) == NULL && error.offset == faults[i].offset &&
                   strstr(error.message, faults[i].message) != NULL,
               "%s: %zu: %s", faults[i].text, error.offset, error.message);
    }
    arena_free(&arena);
}

TEST(nesting_is_refused_past_its_limit) {
    static const char *const levels[][2] = {{"(", ")"}, {"1+2*SIN(", ")"}, {"X**", ""}};
    for (size_t i = 0; i < COUNT_OF(levels); i++) {
        for (int depth = FORMAC_NESTING_LIMIT; depth <= FORMAC_NESTING_LIMIT + 1; depth++) {
            Buffer text = {0};
            for (int at = 0; at <= 2 * depth; at++) {
                buffer_puts(&text, at == depth ? "X" : levels[i][at > depth]);
            }
            FormacRig *rig = formac_rig_start(0);
            FormacStatus status = formac_rig_try(rig, FORMAC_LET, "Y=%s", text.bytes);
            EXPECT(status == (depth == FORMAC_NESTING_LIMIT ? FORMAC_OK : FORMAC_DENSYN), "%s", rig->message.bytes);
            buffer_free(&text);
        }
    }
}

TEST(splices_stand_as_if_in_parentheses_or_as_names) {
    FormacRig *rig = formac_rig_start(0);
    memcpy(rig->splices, (const char *[]){"X+1", "   -3", "V"}, 3 * sizeof(char *));
    formac_rig_run(rig, FORMAC_LET, "\"C\"(\"B\")=\"A\"*\"B\"**2+\"C\".(X)");
    EXPECT_TEXT(formac_rig_text(rig, "V(-3)"), "V.(X)+9*(X+1)");
    EXPECT(formac_rig_try(rig, FORMAC_SAVE, "\"A\"") == FORMAC_DENSYN, "X+1 is no variable");
    rig->splices[0] = "X+*";
    EXPECT(formac_rig_try(rig, FORMAC_LET, "Y=\"A\"") == FORMAC_DENSYN, "a syntax error");
    EXPECT(strstr(rig->result.message, "character 3 of 'X+*'") != NULL, "%s", rig->result.message);
}

TEST(any_text_is_run_or_refused) {
    static const char *const tokens[] = {
        "X",    "Y",      "0",  "2",    ".5",    "+",    "-",    "*",      "/",      "**",      "(",       ")",
        ")",    ",",      "#I", "$(1)", "$",     "F.(",  "A(",   "SIN(",   "DERIV(", "DRV(",    "EXPAND(", "EVAL(",
        "ARG(", "COEFF(", ";",  "=",    "\"A\"", "FAC(", "NUM(", "CODEM(", "SQRT(",  "REPLACE("};
    FormacRig *rig = formac_rig_start(1 << 22);
    rig->splices[0] = "X";
    int ran = 0;
    for (int i = 0; i < 20000; i++) {
        Buffer text = {0};
        for (uint64_t count = 1 + test_random() % 7; count > 0; count--) {
            buffer_puts(&text, tokens[test_random() % COUNT_OF(tokens)]);
        }
        FormacStatus status = formac_rig_try(rig, FORMAC_LET, "Z=%s", text.bytes);
        ran += status == FORMAC_OK;
        EXPECT(status == FORMAC_OK || rig->message.length != 0, "%s", text.bytes);
        buffer_free(&text);
    }
    EXPECT(ran > 100, "only %d ran", ran);
}
