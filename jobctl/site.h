/* The site file, site.yaml: what an installation may set. docs/site.md describes it. */
#ifndef JOBCTL_SITE_H
#define JOBCTL_SITE_H

#include "fileio/base/arena.h"
#include "fileio/base/problem.h"

#include <stdint.h>

typedef struct {
    const char *code, *name;
} SiteLibrary;

typedef struct {
    uint64_t versions; /* kept of each permanent file */
    LIST(SiteLibrary) libraries;
    /* Of an activity: the first two where no LIMITS card says otherwise. */
    uint64_t cpu_seconds, lines, memory_bytes, file_bytes;
} Site;

/* Gives the defaults, changed by the file if there is one. A fault in it is a problem that names line and key. */
bool site_load(Site *site, const char *path, Arena *arena, Problem *problem);
/* The catalog name of the library with this file code, or null. */
const char *site_library(const Site *site, const char *code);

#endif
