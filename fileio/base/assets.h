/* Files that the build puts into the program: every folder named `assets` or `inline`, and the sample decks. */
#ifndef FILEIO_BASE_ASSETS_H
#define FILEIO_BASE_ASSETS_H

#include <stddef.h>

#define ASSETS_SAMPLES "samples/jcl/"

typedef struct {
    const char *path;  /* in the source tree */
    const char *bytes; /* with a NUL after them */
    size_t size;
} Asset;

/* In the order of their paths. A null path ends the list. */
extern const Asset assets[];

/* Null if there is none. */
const Asset *assets_find(const char *path);
/* The next asset whose path begins with `folder`: the first, if `after` is null. Null after the last. */
const Asset *assets_next(const char *folder, const Asset *after);

#endif
