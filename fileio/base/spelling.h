/* Finds the word that a misspelt one was meant to be. */
#ifndef FILEIO_BASE_SPELLING_H
#define FILEIO_BASE_SPELLING_H

#include <stddef.h>

/* Set `typed`, and leave the rest zero. `nearest` stays null until a word is offered that is a near miss. */
typedef struct {
    const char *typed, *nearest;
    size_t distance;
} Spelling;

/* Keeps `known`, which is not copied, if it is nearer than every word before it. Case does not count. */
void spelling_offer(Spelling *spelling, const char *known);

#endif
