/* Block letters, by which a listing is found in a stack of paper. */
#ifndef SPOOL_POSTER_H
#define SPOOL_POSTER_H

#include "spool/sheet.h"

/* If the sheet is a banner, centres what it has, and prints the job's SNUMB and number in block letters below. */
void poster_print(Sheet *sheet, const char *snumb, int64_t job);

#endif
