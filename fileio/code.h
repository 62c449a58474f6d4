/* Character codes, and text that is safe to show. A character is a Unicode scalar value. */
#ifndef FILEIO_CODE_H
#define FILEIO_CODE_H

#include "fileio/base/stream.h"

typedef enum {
    CODE_NONE, /* not text */
    CODE_ASCII,
    CODE_UTF8,
    CODE_UTF16LE,
    CODE_UTF16BE,
    CODE_JIS,     /* Shift_JIS: a kana in one byte, as in JIS X 0201, and a kanji in two; 0x5C is the backslash */
    CODE_JIS_YEN, /* the same, but 0x5C is the yen sign */
    CODE_EUC_JP,
    CODE_LATIN1, /* with Windows' characters at 0x80-0x9F */
    CODE_EBCDIC, /* katakana: the single bytes of IBM930 */
    CODE_EBCDIC_US,
    CODE_026, /* EBCDIC read from cards that an 026 keypunch made: % < # & @ stand for ( ) = + ' */
    CODE_GBCD,
    CODE_COUNT
} Code;

enum { CHARACTER_INVALID = 0x110000, CHARACTER_BYTES = 4, CHARACTER_YEN = 0xA5 };

const char *code_name(Code code);
/* By name or alias, in either case, with hyphens and underscores ignored. */
bool code_find(const char *name, Code *code);
/* Whether ASCII text is the same bytes in this code. */
bool code_extends_ascii(Code code);
bool code_is_ebcdic(Code code);
bool code_is_utf16(Code code);
bool text_is_ascii(Span text);

/* Removes the first character from `text`, which is not empty. Bytes that are none give CHARACTER_INVALID. */
uint32_t code_take(Code code, Span *text);
/* The number of bytes put in `bytes`; 0 if the code lacks the character. */
size_t code_encode(Code code, uint32_t character, char bytes[CHARACTER_BYTES]);

/* Appends the text in another code. At a character that has no counterpart it stops, appends "column N: ..." to `why`
 * and returns false. */
bool code_convert(Code from, Code to, Span text, Buffer *out, Buffer *why);
/* The same, but such a character becomes U+FFFD, or ? where the code lacks that too. */
void code_convert_lossy(Code from, Code to, Span text, Buffer *out);

/* Appends the text as UTF-8 in which no character can act on a terminal: each control shows as its picture. */
void code_show(Code code, Span text, Buffer *out);
/* The character as code_show gives it. */
uint32_t character_shown(uint32_t character);
/* The columns that a shown character takes: 2 for a kanji, otherwise 1. */
uint32_t character_width(uint32_t character);
void character_append(uint32_t character, Buffer *utf8);

/* What some text asks of a job's eight-bit code. The values are stored. */
typedef enum {
    NEEDS_MORE_THAN_ASCII = 1 << 0,
    NEEDS_MORE_THAN_LATIN1 = 1 << 1,
    NEEDS_MORE_THAN_JIS = 1 << 2,
    NEEDS_YEN = 1 << 3
} CodeNeed;

/* A union of CodeNeed. */
uint32_t code_needs(Code code, Span text);
/* The code that meets the needs with the fewest bytes to a character: JIS, Latin-1, or at worst UTF-8. */
Code code_meeting(uint32_t needs);

#endif
