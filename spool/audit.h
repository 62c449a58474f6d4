/* Checking a whole store, and copying it, while other processes use it. */
#ifndef SPOOL_AUDIT_H
#define SPOOL_AUDIT_H

#include "fileio/base/arena.h"
#include "fileio/store.h"

typedef struct {
    int64_t jobs, files, bytes;
    LIST(const char *) faults; /* the first hundred of each kind */
} Audit;

/* Reads one state of the store from end to end. A store too damaged to be read is a fault, not a problem. */
Audit audit_store(Store *store, Arena *arena);
/* Writes one state of the store as a database that needs no log, whole or not at all. It replaces only a store. */
bool audit_copy(Store *store, const char *path);

#endif
