/* The characters of HFP and ROS, which are bytes of EBCDIC katakana. If COLLATE_JIS is 1, they compare and are numbered
 * in JIS order all the same. */
#ifndef ENGINE_ARITH_INLINE_S360_TEXT_H
#define ENGINE_ARITH_INLINE_S360_TEXT_H

#include "engine/arith/inline/s360.h"

extern const uint8_t jrt_ebcdic_from_jis[256], jrt_jis_from_ebcdic[256];

enum { STORED_BLANK = 0x40, TEXT_BLANK = COLLATE_JIS ? 0x20 : STORED_BLANK };

static inline void *text_at(const void *address, int64_t count) {
    return (char *)address + count;
}

static inline int text_code(const void *address) {
    return COLLATE_JIS ? jrt_jis_from_ebcdic[*(const uint8_t *)address] : *(const uint8_t *)address;
}

static inline void text_set(void *address, int64_t code) {
    *(uint8_t *)address = COLLATE_JIS ? jrt_ebcdic_from_jis[(uint8_t)code] : (uint8_t)code;
}

static inline void text_assign(JrtText to, JrtText from) {
    int64_t length = lesser(to.length, from.length);
    __builtin_memmove(to.address, from.address, (uint64_t)length);
    __builtin_memset(text_at(to.address, length), STORED_BLANK, (uint64_t)(to.length - length));
}

/* The stored bytes at the first place where two texts differ, the shorter being padded with blanks. */
static inline Comparable text_difference(JrtText a, JrtText b) {
    Comparable codes = {0, 0};
    for (int64_t at = 0; codes.left == codes.right && at < greater(a.length, b.length); at++) {
        codes.left = at < a.length ? ((const uint8_t *)a.address)[at] : STORED_BLANK;
        codes.right = at < b.length ? ((const uint8_t *)b.address)[at] : STORED_BLANK;
    }
    return codes;
}

static inline int text_lexical(JrtText a, JrtText b) {
    Comparable codes = text_difference(a, b);
    return jrt_jis_from_ebcdic[codes.left] - jrt_jis_from_ebcdic[codes.right];
}

static inline int text_compare(JrtText a, JrtText b) {
    if (COLLATE_JIS) {
        return text_lexical(a, b);
    }
    Comparable codes = text_difference(a, b);
    return (int)(codes.left - codes.right);
}

TEXT_OPERATIONS

#endif
