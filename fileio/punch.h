/* Images of punched cards, and the holes that stand for each character. */
#ifndef FILEIO_PUNCH_H
#define FILEIO_PUNCH_H

#include "fileio/form.h"

/* A column has a bit for each row. From the top of the card, and from bit 11 down, the rows are 12, 11, 0, 1 ... 9. */
typedef struct {
    uint16_t columns[CARD_COLUMNS];
} PunchedCard;

/* The holes for a byte of GBCD or of one of the EBCDIC codes. */
uint16_t punch_holes(Code code, uint8_t byte);
/* The byte that has these holes, or -1. */
int32_t punch_byte(Code code, uint16_t holes);

/* Reads the next card of an image. False at the end, and also, with a problem, at damage. `number` is for that. */
bool punch_read(Reader *reader, Layout layout, uint64_t number, PunchedCard *card);
/* Writes what stands before the first card. */
bool punch_begin(Sink *sink, Layout layout);
/* Appends the card's image. Returns 0, or the first column whose holes the layout cannot hold. */
uint32_t punch_write(const PunchedCard *card, Layout layout, Buffer *out);

#endif
