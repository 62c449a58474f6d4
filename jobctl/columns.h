/* A table of text, laid out in columns as wide as their widest cells. */
#ifndef JOBCTL_COLUMNS_H
#define JOBCTL_COLUMNS_H

#include "fileio/base/arena.h"
#include "fileio/base/buffer.h"

#include <stdint.h>

/* Set the first two. */
typedef struct {
    Arena *arena;
    const char *alignments; /* a letter for each column: l or r */
    LIST(const char *) cells;
} Columns;

/* Adds a row, with a cell for each column. The cells are made safe to show. */
void columns_add(Columns *columns, const char *const *cells);
#define COLUMNS_ADD(columns, ...) columns_add(columns, (const char *const[]){__VA_ARGS__})
/* A number as a cell. */
const char *columns_number(Columns *columns, uint64_t number);
/* Appends the rows, each after the margin. */
void columns_render(const Columns *columns, const char *margin, Buffer *out);

#endif
