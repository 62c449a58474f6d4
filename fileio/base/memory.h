/* Heap allocation that never returns null.
 *
 * Running out of memory ends the process with the status for a fault of the system. That loses nothing: all that a
 * user has been promised is in a committed transaction. */
#ifndef FILEIO_BASE_MEMORY_H
#define FILEIO_BASE_MEMORY_H

#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* Zeroed room for `count` elements. Release it with free. */
void *memory_allocate(size_t count, size_t size) __attribute__((returns_nonnull, malloc));
void *memory_resize(void *block, size_t count, size_t size) __attribute__((returns_nonnull));
char *memory_copy_string(const char *text) __attribute__((returns_nonnull, malloc));

#endif
