/* What a front end asks of the module builder. */
#ifndef ENGINE_MODULE_BUILD_H
#define ENGINE_MODULE_BUILD_H

#include "engine/module/module.h"
#include "fileio/base/diagnostics.h"
#include "fileio/base/sha256.h"

/* One C file. It may include headers from folders named `inline`, each on a line of its own before any other text, and
 * no others. Its `#line` marks give sites. */
typedef struct {
    Buffer text;
    int32_t optimisation; /* 0 to 3 */
} ModuleFile;

/* A zeroed ModuleText is empty and ready. */
typedef struct {
    ModuleFile *files;
    size_t count;
    uint64_t static_bytes; /* roughly; past 2 GiB the code must be built to reach that far */
} ModuleText;

/* A new file's text. The pointer holds until the next file is added. */
Buffer *module_text_add(ModuleText *text, int32_t optimisation);
void module_text_free(ModuleText *text);

/* `digest` holds all that the front end's output depends on. Adds the engine, the C compiler and the processor, sets
 * the module's path from it, and sets `cached` if the module is there. False, with a fault, if there is no compiler. */
bool module_find(const char *cache_folder, Sha256 *digest, Module *module);
/* Compiles the files, side by side, and puts the module at its path whole or not at all. */
ModuleStatus module_build(const char *cache_folder, const ModuleText *text, Module *module);

/* While this is on, modules are built for any processor of this architecture, since another computer will run them. */
void module_set_portable(bool on);
bool module_is_portable(void);

/* Adds a source to a digest: a heading with its language and options, and the text of its cards. File names and card
 * numbers are no part of a module, so a program is found again wherever it stands in a deck. */
void module_digest_source(Sha256 *digest, const char *heading, const Card *cards, size_t count);
/* Finds the module; or else has `translate` write its C, which gives false if the program is at fault, and builds it.
 */
ModuleStatus module_obtain(const char *cache_folder, Sha256 *digest, bool (*translate)(void *context, ModuleText *text),
                           void *context, Module *module);

size_t module_processors(void);
/* Seconds from some fixed time. */
double module_clock(void);

#endif
