/* Memory: collection, its limit, and SAVE. */
#include "tests/engine/formac/rig.h"

enum { MEGABYTE = 1 << 20 };

TEST(garbage_is_freed) {
    static const char text[] = "Y=(X+I)**2*SIN(I*X); I=I+1";
    FormacRig *rig = formac_rig_start(2 * (size_t)MEGABYTE);
    Arena arena = {0};
    FormacSyntaxError error;
    FormacClause *first = formac_parse(&arena, FORMAC_LET, (FormacText){text, strlen(text)}, &error);
    formac_rig_run(rig, FORMAC_LET, "I=1");
    for (int i = 0; i < 30000; i++) { /* some 15 megabytes in all */
        formac_run(rig->formac, first, NULL, &rig->result);
        formac_run(rig->formac, first->next, NULL, &rig->result);
    }
    EXPECT_TEXT(formac_rig_text(rig, "Y"), "SIN(30000*X)*(X+30000)**(2)");
    arena_free(&arena);
}

TEST(what_does_not_fit_raises_densize_and_is_given_back) {
    static const char *const large[] = {
        "EXPAND((A+B+C+D+E+F+G+H)**1000)",
        "EXPAND((X+1)**1000000)",
        "EXPAND((A+B+C+D+1)**9*(E+F+G+H+1)**9)",
        "EXPAND((1.5*A+B+C+D+1)**9*(E+F+G+H+1)**9)",
        "EXPAND((A*B+A+B+C*A+C)**300)",
        "FAC(100000000)",
        "7**1000000000",
    };
    FormacRig *rig = formac_rig_start(4 * (size_t)MEGABYTE);
    for (size_t i = 0; i < COUNT_OF(large); i++) {
        EXPECT(formac_rig_try(rig, FORMAC_LET, "Y=%s", large[i]) == FORMAC_DENSIZE, "%s", large[i]);
        EXPECT(formac_memory_used(rig->formac) < MEGABYTE, "%zu bytes are kept", formac_memory_used(rig->formac));
    }
    EXPECT_TEXT(formac_rig_text(rig, "EXPAND((Y+1)**2)"), "Y**(2)+2*Y+1");
}

TEST(atomize_makes_room_at_once) {
    FormacRig *rig = formac_rig_start(4 * (size_t)MEGABYTE);
    int count = 0;
    while (formac_rig_try(rig, FORMAC_LET, "V(%d)=2**800000+%d", count, count) == FORMAC_OK) {
        count++;
    }
    EXPECT(count > 20 && count < 42, "%d numbers of 100 kilobytes fitted", count);
    while (count-- > 0) {
        formac_rig_run(rig, FORMAC_ATOMIZE, "V(%d)", count);
    }
    formac_rig_run(rig, FORMAC_LET, "W=2**1000000");
}

TEST(a_product_whose_bound_does_not_fit_is_done_in_parts) {
    FormacRig *rig = formac_rig_start(4 * (size_t)MEGABYTE);
    formac_rig_run(rig, FORMAC_LET, "P=EXPAND((1+X**50+Y**50+Z**50)**11); Q=EXPAND(P*(P+1))");
    EXPECT(formac_rig_ask(rig, FORMAC_NARGS, "Q") == 2300, "C(25,3) terms");
    EXPECT(formac_rig_same(rig, "EVAL(Q,X,1,Y,1,Z,1)", "4**11*(4**11+1)"), "the sum of the coefficients");
}

TEST(depth_is_refused_and_the_deepest_can_be_used) {
    FormacRig *rig = formac_rig_start(0);
    int depth = 0;
    formac_rig_run(rig, FORMAC_LET, "Y=X");
    while (depth < 5000 && formac_rig_try(rig, FORMAC_LET, "Z=Y; Y=F.(Y)") == FORMAC_OK) {
        depth++;
    }
    EXPECT(depth == 3999 && strstr(rig->result.message, "nested") != NULL, "%d: %s", depth, rig->result.message);
    formac_rig_run(rig, FORMAC_SAVE, "Y");
    EXPECT(strlen(formac_rig_text(rig, "Y")) == 4 * (size_t)depth + 1, "printed");
    EXPECT(formac_rig_same(rig, "EVAL(Y,F.($),$(1)+1)", "X+3999"), "evaluated");
    formac_rig_run(rig, FORMAC_LET, "D=DERIV(G.(X),X); DIFF(G)=EVAL(D,X,$(1))");
    EXPECT(formac_rig_try(rig, FORMAC_LET, "E=DERIV(D,X)") == FORMAC_DENSIZE, "a DIFF that needs itself");
}

TEST(save_frees_memory_and_its_places_are_used_again) {
    static const char value[] = "EXPAND((2**70*A+B/3+F.(C)+D(1)+1.5)**12)";
    FormacRig *rig = formac_rig_start(0);
    formac_rig_run(rig, FORMAC_LET, "P=%s", value);
    size_t before = formac_memory_used(rig->formac);
    formac_rig_run(rig, FORMAC_SAVE, "P");
    size_t after = formac_memory_used(rig->formac), stored = rig->store.length;
    /* What stays is the table that the nodes were in. */
    EXPECT(after < before / 2, "%zu bytes before and %zu after", before, after);
    for (int i = 0; i < 3; i++) {
        EXPECT(formac_rig_same(rig, "P", value), "it comes back");
        formac_rig_run(rig, FORMAC_SAVE, "P; P; ATOMIC");
    }
    EXPECT(rig->store.length == stored, "the store grew from %zu to %zu", stored, rig->store.length);
}

TEST(a_store_that_fails_raises_densys_and_loses_nothing) {
    FormacRig *rig = formac_rig_start(0);
    formac_rig_run(rig, FORMAC_LET, "P=X+1; Q=X+2");
    formac_rig_run(rig, FORMAC_SAVE, "Q");
    rig->store_fails = true;
    EXPECT(formac_rig_try(rig, FORMAC_SAVE, "P") == FORMAC_DENSYS, "on writing");
    EXPECT(formac_rig_try(rig, FORMAC_LET, "R=Q") == FORMAC_DENSYS, "on reading");
    rig->store_fails = false;
    EXPECT_TEXT(formac_rig_text(rig, "(P,Q)"), "(X+1,X+2)");
}

TEST(variables_are_kept_and_removed_in_any_order) {
    FormacRig *rig = formac_rig_start(0);
    for (int i = 0; i < 500; i++) {
        formac_rig_run(rig, FORMAC_LET, "V(%d)=%d", i, i);
    }
    for (int i = 0; i < 500; i += 2) {
        formac_rig_run(rig, FORMAC_ATOMIZE, "V(%d)", i);
    }
    for (int i = 0; i < 500; i++) {
        formac_rig_run(rig, FORMAC_IDENT, "V(%d);%d", i, i);
        EXPECT(rig->result.integer == i % 2, "V(%d)", i);
    }
}
