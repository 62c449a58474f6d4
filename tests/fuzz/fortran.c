/* Any cards as FORTRAN: checked, listed and translated. The size picks the options. */
#include "engine/fortran/fortran.h"
#include "fileio/base/memory.h"
#include "tests/fuzz/fuzz.h"

static const char *const options[][3] = {
    {"NATIVE", "F77", "XREF"}, {"HEX", "F66", "MAP"}, {"HFP", "F77", "SUBCHK"},   {"NATIVE", "I8", "WIDE"},
    {"BIN", "BCD", "F66"},     {"ROS", "F66", "MAP"}, {"NATIVE", "NFORM", "DLR"},
};

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    FortranSource source = {.options = fortran_options_default(false)};
    Card *cards = fuzz_cards(bytes, size, &source.count);
    source.cards = cards;
    Buffer listing = {0};
    for (size_t i = 0; i < COUNT_OF(options[0]); i++) {
        fortran_options_apply(&source.options, options[size % COUNT_OF(options)][i], &listing);
    }
    Diagnostics diagnostics = {0};
    ModuleText text = {0};
    if (fortran_compile(&source, &diagnostics, &listing)) {
        fortran_translate(&source, 1, &diagnostics, &text);
    }
    module_text_free(&text);
    buffer_free(&listing);
    diagnostics_free(&diagnostics);
    fuzz_free_cards(cards, source.count);
    return 0;
}
