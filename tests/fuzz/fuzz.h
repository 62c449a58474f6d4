/* A coverage-guided target: a file here that defines libFuzzer's entry point. `make fuzz` builds and runs each. */
#ifndef TESTS_FUZZ_FUZZ_H
#define TESTS_FUZZ_FUZZ_H

#include "fileio/base/diagnostics.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

/* Each line as a card of its own allocation, so that reading past one is seen. */
static inline Card *fuzz_cards(const uint8_t *bytes, size_t size, size_t *count) {
    Card *cards = calloc(size + 1, sizeof *cards);
    *count = 0;
    for (size_t at = 0; at < size;) {
        const uint8_t *end = memchr(bytes + at, '\n', size - at);
        size_t length = end != NULL ? (size_t)(end - bytes) - at : size - at;
        char *text = memcpy(malloc(length + (length == 0)), bytes + at, length);
        cards[*count] = (Card){text, "fuzz", (uint32_t)length, (uint32_t)*count + 1};
        ++*count;
        at += length + 1;
    }
    return cards;
}

static inline void fuzz_free_cards(Card *cards, size_t count) {
    for (size_t i = 0; i < count; i++) {
        free((char *)cards[i].text);
    }
    free(cards);
}

#endif
