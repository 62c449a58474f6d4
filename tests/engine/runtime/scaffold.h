/* A temporary folder for the tests of the run-time library. */
#ifndef TESTS_ENGINE_RUNTIME_SCAFFOLD_H
#define TESTS_ENGINE_RUNTIME_SCAFFOLD_H

#include "fileio/base/arena.h"

typedef struct {
    const char *folder;
    Arena arena;
} Scaffold;

Scaffold scaffold_make(void);
void scaffold_remove(Scaffold *scaffold);

const char *scaffold_path(Scaffold *scaffold, const char *name);
void scaffold_write(Scaffold *scaffold, const char *name, const void *bytes, size_t length);
/* The contents, with a NUL after them; nothing if there is no such file. `length` may be null. */
const char *scaffold_read(Scaffold *scaffold, const char *name, size_t *length);

#endif
