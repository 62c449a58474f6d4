/* The characters of ACOS-6, WORD_CHARACTERS to a word: four of JIS in 9 bits each, or six of GBCD in 6. The first is at
 * the left of its word, and a character's address is that of its word plus its place there. */
#ifndef ENGINE_ARITH_INLINE_ACOS_TEXT_H
#define ENGINE_ARITH_INLINE_ACOS_TEXT_H

#include "engine/arith/inline/acos.h"

enum { CHARACTER_BITS = 36 / WORD_CHARACTERS, CHARACTER_MASK = (1 << CHARACTER_BITS) - 1 };

#if WORD_CHARACTERS == 4
enum { TEXT_BLANK = 040 };
#define BLANK_WORD INT64_C(0040040040040)
#define JIS_CODE(code) (code)
#else
enum { TEXT_BLANK = 020 };
#define BLANK_WORD INT64_C(0202020202020)
extern const char jrt_jis_from_gbcd[65];
#define JIS_CODE(code) jrt_jis_from_gbcd[code]
#endif

static inline int64_t text_place(const void *address) {
    return (int64_t)((uintptr_t)address % sizeof(I4));
}

static inline I4 *text_word(const void *address) {
    return (I4 *)((char *)address - text_place(address));
}

static inline void *text_at(const void *address, int64_t count) {
    int64_t total = text_place(address) + count;
    int64_t words = total / WORD_CHARACTERS - (total % WORD_CHARACTERS < 0);
    return (char *)(text_word(address) + words) + (total - words * WORD_CHARACTERS);
}

static inline int64_t text_shift(const void *address) {
    return 36 - CHARACTER_BITS * (text_place(address) + 1);
}

static inline int text_code(const void *address) {
    return (int)(*text_word(address) >> text_shift(address) & CHARACTER_MASK);
}

static inline void text_set(void *address, int64_t code) {
    uint64_t change = ((uint64_t)code ^ (uint64_t)text_code(address)) & CHARACTER_MASK;
    *text_word(address) = wrap_i4((uint64_t)*text_word(address) ^ change << text_shift(address));
}

/* How many whole words two texts have in common from their start, where they can be taken a word at a time. */
static inline int64_t text_shared_words(JrtText a, JrtText b) {
    return text_place(a.address) == 0 && text_place(b.address) == 0 ? lesser(a.length, b.length) / WORD_CHARACTERS : 0;
}

static inline void text_fill(JrtText to, int64_t at) {
    while (at < to.length) {
        void *address = text_at(to.address, at);
        if (text_place(address) == 0 && to.length - at >= WORD_CHARACTERS) {
            *text_word(address) = BLANK_WORD;
            at += WORD_CHARACTERS;
        } else {
            text_set(address, TEXT_BLANK);
            at++;
        }
    }
}

/* The two may overlap, so a move to a higher address starts from the end. */
static inline void text_assign(JrtText to, JrtText from) {
    int64_t length = lesser(to.length, from.length);
    int64_t words = text_shared_words(to, from);
    if ((uintptr_t)to.address > (uintptr_t)from.address) {
        for (int64_t at = length - 1; at >= words * WORD_CHARACTERS; at--) {
            text_set(text_at(to.address, at), text_code(text_at(from.address, at)));
        }
        __builtin_memmove(to.address, from.address, (uint64_t)words * sizeof(I4));
    } else {
        __builtin_memmove(to.address, from.address, (uint64_t)words * sizeof(I4));
        for (int64_t at = words * WORD_CHARACTERS; at < length; at++) {
            text_set(text_at(to.address, at), text_code(text_at(from.address, at)));
        }
    }
    text_fill(to, length);
}

/* The codes at the first place where two texts differ, the shorter being padded with blanks. */
static inline Comparable text_difference(JrtText a, JrtText b) {
    int64_t words = text_shared_words(a, b);
    int64_t same = 0;
    while (same < words && text_word(a.address)[same] == text_word(b.address)[same]) {
        same++;
    }
    Comparable codes = {0, 0};
    for (int64_t at = same * WORD_CHARACTERS; codes.left == codes.right && at < greater(a.length, b.length); at++) {
        codes.left = at < a.length ? text_code(text_at(a.address, at)) : TEXT_BLANK;
        codes.right = at < b.length ? text_code(text_at(b.address, at)) : TEXT_BLANK;
    }
    return codes;
}

static inline int text_compare(JrtText a, JrtText b) {
    Comparable codes = text_difference(a, b);
    return (int)(codes.left - codes.right);
}

static inline int text_lexical(JrtText a, JrtText b) {
    Comparable codes = text_difference(a, b);
    return (int)(JIS_CODE(codes.left) - JIS_CODE(codes.right));
}

TEXT_OPERATIONS

#endif
