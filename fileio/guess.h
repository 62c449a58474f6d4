/* Which code a text is in, when nothing in the file says so. */
#ifndef FILEIO_GUESS_H
#define FILEIO_GUESS_H

#include "fileio/records.h"

typedef struct {
    Code code;
    Code rival; /* one that reads otherwise and is nearly as likely; `code`, if even that reads badly; or CODE_NONE */
} Guess;

/* Chooses among UTF-8, Shift_JIS, EUC-JP and Latin-1 for records that are not all ASCII. */
Guess guess_ascii_family(const Source *source, Form form);
/* Chooses between EBCDIC katakana and US EBCDIC, given how often each byte occurs. */
Guess guess_ebcdic(const uint64_t counts[256], Code usual);
/* Chooses the keypunch that made some cards, given how often each pattern of holes occurs. */
Guess guess_keypunch(const uint64_t counts[4096]);

#endif
