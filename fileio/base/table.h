/* A hash table from strings of bytes to pointers, in an arena. A zeroed Table is empty and ready. */
#ifndef FILEIO_BASE_TABLE_H
#define FILEIO_BASE_TABLE_H

#include "fileio/base/arena.h"

typedef struct TableSlot TableSlot;

typedef struct {
    TableSlot *slots;
    size_t capacity, count;
} Table;

/* Null if the key is not there. */
void *table_get(const Table *table, const void *key, size_t length);
/* The key is not copied, and the value is not null. */
void table_put(Table *table, Arena *arena, const void *key, size_t length, void *value);

#endif
