/* The transfer of a permanent file between ACOS, which holds JIS code in 9-bit bytes, and its back-end processor HFP,
 * which holds EBCDIC katakana in 8-bit bytes.
 *
 * Every record makes the whole journey through EBCDIC, and arrives as lines in the code that the other side reads. So
 * a file crosses only if each of its characters is in both codes. */
#ifndef FILEIO_TRANSFER_H
#define FILEIO_TRANSFER_H

#include "fileio/records.h"

typedef struct {
    uint64_t records;
    uint64_t bytes;      /* 8-bit bytes on HFP */
    uint64_t acos_words; /* four 9-bit bytes to a word, each record beginning a word */
} Transfer;

/* Whether a file of this form may cross: only a sequential formatted one may. If not, notes the problem. */
bool transfer_allows(Form form, const char *name, Problem *problem);
/* Either direction. A character with no counterpart is a problem that names file, record and column. */
bool transfer_file(const Source *source, Form from, Sink *sink, Code to, Transfer *transfer);

#endif
