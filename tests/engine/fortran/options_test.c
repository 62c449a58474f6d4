#include "engine/fortran/options.h"
#include "fileio/base/memory.h"
#include "tests/engine/fortran/sources.h"
#include "tests/test.h"

#include <string.h>

static const char *spelling(Arena *arena, const char *options) {
    Buffer out = {0};
    FortranSource source = test_source(arena, options, "");
    fortran_options_spell(&source.options, &out);
    const char *text = arena_copy(arena, out.bytes, out.length);
    buffer_free(&out);
    return text;
}

TEST(a_later_option_overrides_an_earlier_one) {
    Arena arena = {0};
    CU_ASSERT_STRING_EQUAL(spelling(&arena, "hex,bcd,F66,xref,Hfp,JIS,NOPTZ,opt=2,main=go"),
                           "HFP,F66,XREF,OPT=2,MAIN=GO");
    arena_free(&arena);
}

TEST(spelt_options_read_back_as_themselves) {
    static const char *const words[] = {"BIN",    "ROS",    "F66",   "F77",         "BCD",       "DLR",
                                        "NOALC",  "NLSTIN", "MAP",   "OPTZ",        "NOPTZ",     "LNO",
                                        "SUBCHK", "WIDE",   "FREE2", "COLLATE=JIS", "BLKDATA=B", "ACCOM"};
    for (int round = 0; round < 200; round++) {
        Arena arena = {0};
        const char *given = "";
        for (int i = 0; i < 6; i++) {
            given = arena_printf(&arena, "%s,%s", given, words[test_random() % COUNT_OF(words)]);
        }
        const char *spelt = spelling(&arena, given);
        const char *again = spelling(&arena, arena_printf(&arena, "F66,%s", spelt));
        EXPECT(strcmp(spelt, again) == 0, "%s became %s", spelt, again);
        arena_free(&arena);
    }
}

TEST(an_unknown_option_is_refused_and_a_period_one_is_noted) {
    FortranOptions options = fortran_options_default(true);
    Buffer why = {0};
    CU_ASSERT_EQUAL(fortran_options_apply(&options, "NDECK", &why), OPTION_MEANINGLESS);
    CU_ASSERT_EQUAL(fortran_options_apply(&options, "OPT=4", &why), OPTION_REFUSED);
    CU_ASSERT_EQUAL(fortran_options_apply(&options, "MAIN=1X", &why), OPTION_REFUSED);
    CU_ASSERT_STRING_EQUAL(fortran_options_machine(&options, &why)->name, "HEX");
    fortran_options_apply(&options, "I8", &why);
    CU_ASSERT_PTR_NULL(fortran_options_machine(&options, &why));
    buffer_free(&why);
}
