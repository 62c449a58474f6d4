/* What jobctl's own lines in a listing say: which of them matter, and which card each diagnostic is about. The lines
 * of a user's program are never read in this way. */
#ifndef SPOOL_REMARK_H
#define SPOOL_REMARK_H

#include "spool/sheet.h"

typedef enum { TONE_PLAIN, TONE_HEADING, TONE_GOOD, TONE_NOTE, TONE_WARNING, TONE_ERROR } Tone;

typedef struct {
    Tone tone;
    const char *file; /* of the card that it is about; "" if it is no diagnostic */
    uint32_t card;
    uint32_t column;     /* 0 for the card as a whole */
    const char *message; /* what follows the place and the severity */
    uint32_t lines;      /* that it takes on the sheet */
} Remark;

const char *tone_name(Tone tone);

/* Reads what begins on a line of the sheet. The texts of the result live in `scratch`. */
Remark remark_at(const Sheet *sheet, uint32_t line, Buffer *scratch);
/* The tone of each line of the sheet. */
void remark_tones(const Sheet *sheet, Tone tones[PAGE_LINES]);

#endif
