/* The codes in which the period machines hold characters, and their relation to the job's code, JIS X 0201. */
#ifndef ENGINE_ARITH_CHARACTERS_H
#define ENGINE_ARITH_CHARACTERS_H

#include <stdint.h>

/* EBCDIC katakana is the single-byte part of IBM930. The 65 bytes that JIS X 0201 leaves undefined take the unused
 * codes in ascending order, so the two tables are inverses and the bytes of a kanji survive. */
extern const uint8_t jrt_ebcdic_from_jis[256];
extern const uint8_t jrt_jis_from_ebcdic[256];

extern const char jrt_jis_from_gbcd[65];
/* Lower case folds to upper, and a character that GBCD lacks becomes a question mark. */
uint8_t gbcd_from_jis(uint8_t code);

#endif
