/* The catalog: permanent files by name, each with its versions. */
#ifndef FILEIO_CATALOG_H
#define FILEIO_CATALOG_H

#include "fileio/base/arena.h"
#include "fileio/content.h"

enum { CATALOG_NAME_LIMIT = 255 };

typedef struct {
    const char *name;
    int64_t number; /* from 1; 0 if there is no such version */
    int64_t made;
    int64_t job; /* 0 if it was put from the host */
    Content content;
} Version;

typedef LIST(Version) Versions;

/* The name as the catalog spells it, in capitals; or null, with a problem that says what is wrong with it. */
const char *catalog_name(const char *typed, Arena *arena, Problem *problem);

/* The version of that number, or the newest if `number` is 0. */
Version catalog_find(Store *store, const char *name, int64_t number);
/* The newest version of each file that is `under` or lies under it, in order of name; of every file, if it is "". */
Versions catalog_list(Store *store, const char *under, Arena *arena);
/* Oldest first. */
Versions catalog_versions(Store *store, const char *name, Arena *arena);

/* The number that the file's next version will have. */
int64_t catalog_next_number(Store *store, const char *name);
/* In a transaction: makes the content the file's next version, and drops all but the newest `kept`. */
int64_t catalog_add(Store *store, const char *name, int64_t content, int64_t job, int64_t kept);
/* In a transaction: removes one version, or all if `number` is 0. Returns whether there was any. */
bool catalog_remove(Store *store, const char *name, int64_t number);

/* Waits until no other process is writing any of these files, calling `waiting` with each name that it has to wait for.
 * Gives a descriptor, which holds the turn until it is closed or the process dies; or -1, which without a problem
 * means that a signal ended the wait. */
int catalog_take_turn(Store *store, const char *const *names, size_t count, void (*waiting)(const char *name));

#endif
