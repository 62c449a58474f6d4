/* The tables of the store, as the steps that make them. */
#ifndef FILEIO_SCHEMA_H
#define FILEIO_SCHEMA_H

#include <stddef.h>

/* Step n takes a store of version n to version n + 1; an empty database is version 0. A step that has been released is
 * never edited: a change is a new step. */
typedef struct {
    const char *const *steps;
    size_t version; /* the number of steps */
} Schema;

extern const Schema schema_current;

#endif
