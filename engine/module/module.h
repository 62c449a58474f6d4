/* Load modules: C text made into a shared object by the host's `cc`, and kept in a cache. */
#ifndef ENGINE_MODULE_MODULE_H
#define ENGINE_MODULE_MODULE_H

#include "fileio/base/buffer.h"

#include <stdbool.h>
#include <stdint.h>

typedef enum {
    MODULE_READY,
    MODULE_REFUSED, /* the program is at fault */
    MODULE_FAULT    /* the system is: no `cc`, a full disk, or generated C that `cc` rejects */
} ModuleStatus;

/* The file name that the line table gives to generated code; its line numbers are sites. */
#define MODULE_SITE_FILE "sites"

/* Start with a zeroed Module. */
typedef struct {
    Buffer path;
    Buffer fault; /* the words for MODULE_FAULT */
    bool cached;
    double translate_seconds, cc_seconds; /* elapsed; 0 when cached */
} Module;

/* The site of the statement whose code lies at `offset` in the module, or 0. */
uint32_t module_site(const Module *module, uint64_t offset);
void module_free(Module *module);

#endif
