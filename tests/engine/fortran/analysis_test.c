/* The analyses may only remove what no program can see. */
#include "engine/fortran/analysis.h"
#include "engine/fortran/link.h"
#include "engine/fortran/parse.h"
#include "tests/engine/fortran/sources.h"
#include "tests/test.h"

#include <string.h>

/* Checks the names, in order of appearance, of the subprogram S's automatic variables and unaliased dummies. */
static void expect_free(const char *text, const char *wanted) {
    Program program = {0};
    FortranSource source = test_source(&program.arena, "NFORM", text);
    parse_sources(&program, &source, 1, false);
    link_program(&program);
    const Entry *entry = table_get(&program.entries, "S", 1);
    if (EXPECT(program.errors == 0 && entry != NULL, "does not link: %s", text)) {
        analyse_sharing(&program);
        analyse_flow(entry->unit);
        Buffer names = {0};
        for (size_t i = 0; i < entry->unit->symbols.count; i++) {
            const Symbol *symbol = entry->unit->symbols.items[i];
            buffer_puts(&names, symbol->automatic || symbol->unaliased ? symbol->name : "");
        }
        EXPECT(strcmp(buffer_text(&names), wanted) == 0, "wanted \"%s\", got \"%s\" for %s", wanted,
               buffer_text(&names), text);
        buffer_free(&names);
    }
    arena_free(&program.arena);
}

#define IN_S(body) "CALL S; END; SUBROUTINE S;" body "; END; SUBROUTINE T(X); END; SUBROUTINE U(X); REAL X(2); END"

TEST(a_variable_is_automatic_only_if_every_path_assigns_it_first) {
    expect_free(IN_S("A=1; B=A+B"), "A");
    expect_free(IN_S("IF (K>0) A=1; B=A"), "B");
    expect_free(IN_S("IF (K>0) THEN; A=1; ELSE IF (K<0) THEN; A=2; C=1; ELSE; A=3; C=2; END IF; B=A+C"), "AB");
    expect_free(IN_S("DO I=1,K; A=I; END DO; B=A+I"), "IB");
    expect_free(IN_S("GO TO 2\n1 B=A+C; RETURN\n2 A=1; IF (K>0) GO TO 1; C=1; GO TO 1"), "BA");
    expect_free(IN_S("A=1; ENTRY E; B=A"), "B");
    expect_free(IN_S("READ *,A; PRINT *,(I,I=1,2)"), "I");
    expect_free(IN_S("F(Y)=Y+A; B=F(1.)"), "B");
    expect_free(IN_S("GO TO 1; DO I=1,2\n1 END DO"), "");
}

TEST(a_variable_whose_address_may_matter_stays_static) {
    expect_free(IN_S("A=1; CALL T(A); B=1; CALL U(B); C=1; CALL T(C,C); I=1; CALL T(I); D=1; D=LOC(D)"), "A");
}

TEST(a_dummy_is_unaliased_only_if_no_call_shares_its_storage) {
    expect_free("REAL X(2),Y(2); CALL S(X,Y,1.); END; SUBROUTINE S(A,B,C); END", "ABC");
    expect_free("REAL X(2); CALL S(X,X(2),Y); END; SUBROUTINE S(A,B,C); END", "C");
    expect_free("EQUIVALENCE (X,Y); CALL S(X,Y,Z); END; SUBROUTINE S(A,B,C); END", "C");
    expect_free("COMMON X; CALL S(X,Y); END; SUBROUTINE S(A,B); COMMON Z; END", "B");
    expect_free("COMMON X; CALL S(X,Y); END; SUBROUTINE S(A,B); END", "AB");
    expect_free("SUBROUTINE S(A,B,C); END; SUBROUTINE T(A,B,C); CALL S(A,B,C); END; CALL T(X,X,Y); END", "C");
    expect_free("EXTERNAL S; CALL T(S); END; SUBROUTINE T(P); END; SUBROUTINE S(A); END", "");
}
