/* Libraries that are loaded only by the commands that need them, so that the others start quickly.
 *
 *     #define FUNCTIONS(X) X(cairo_create) X(cairo_destroy)
 *     static struct { FUNCTIONS(DYNAMIC_POINTER) } lib;
 *     static const DynamicImport imports[] = {FUNCTIONS(DYNAMIC_IMPORT)};
 */
#ifndef FILEIO_BASE_DYNAMIC_H
#define FILEIO_BASE_DYNAMIC_H

#include "fileio/base/problem.h"

#include <stddef.h>

typedef struct {
    const char *name;
    void *pointer; /* to the pointer that is to be set */
} DynamicImport;

#define DYNAMIC_POINTER(name) __typeof__(name) *name; /* NOLINT(bugprone-macro-parentheses): a declarator */
#define DYNAMIC_IMPORT(name) {#name, &lib.name},

/* Sets each pointer from the library, or from one that it depends on. `purpose` begins the message if that fails. */
bool dynamic_load(const char *library, const DynamicImport *imports, size_t count, const char *purpose,
                  Problem *problem);

#endif
