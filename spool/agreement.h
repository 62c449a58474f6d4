/* How far the printed output of two runs agrees, number by number. Spacing and line breaks do not count. */
#ifndef SPOOL_AGREEMENT_H
#define SPOOL_AGREEMENT_H

#include "spool/listing.h"

enum { AGREE_FULLY = INT32_MAX };

/* A word or a number in the output. Its line is null past the end. */
typedef struct {
    const char *line;     /* without its carriage control */
    uint64_t line_number; /* among the print records, from 1 */
    size_t start, length;
} Spot;

typedef struct {
    uint64_t numbers, differing;
    Spot first[2];        /* where the two first part, if they do */
    int32_t first_digits; /* the significant digits that agree there; -1 if it is not two numbers that part */
    int32_t fewest_digits;
    bool parted;
    bool diverged; /* at some point the words differ too, so the numbers after it were not compared */
} Agreement;

/* The length of the number, as any FORMAT prints one, with which the text begins; 0 if there is none. */
size_t agreement_number(Span text, long double *value);

/* The significant digits in which two printed numbers agree: the whole part of -log10 of their relative difference.
 * AGREE_FULLY if they are equal, or if one is the other printed to fewer digits. */
int32_t agreement_digits(Span left, Span right);

/* Compares the print sections of each. The lines of the result live in the arena. */
Agreement agreement_of(Store *store, const Sections *left, const Sections *right, Arena *arena);

#endif
