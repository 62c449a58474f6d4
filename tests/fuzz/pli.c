/* Any cards as PL/I, with the FORMAC statements: checked, listed and translated. The size picks the options. */
#include "engine/pli/pli.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    PliSource source = {.options = {.margins = size % 2 == 0 ? MARGINS_CARD : MARGINS_GUESSED,
                                    .char48 = size % 7 == 0,
                                    .attributes = true,
                                    .subchk = size % 3 == 0,
                                    .formac = size % 5 != 0}};
    Card *cards = fuzz_cards(bytes, size, &source.count);
    source.cards = cards;
    Buffer listing = {0};
    Diagnostics diagnostics = {0};
    ModuleText text = {0};
    if (pli_compile(&source, &diagnostics, &listing)) {
        pli_translate(&source, 1, &diagnostics, &text);
    }
    module_text_free(&text);
    buffer_free(&listing);
    diagnostics_free(&diagnostics);
    fuzz_free_cards(cards, source.count);
    return 0;
}
