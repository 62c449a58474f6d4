/* The PL/I compiler, as the rest of jobctl sees it.
 *
 * As with FORTRAN, a compile activity checks its source and lists it, and code is generated at the link. */
#ifndef ENGINE_PLI_PLI_H
#define ENGINE_PLI_PLI_H

#include "engine/module/build.h"
#include "engine/pli/options.h"
#include "fileio/base/diagnostics.h"

typedef struct {
    const Card *cards;
    size_t count;
    PliOptions options;
    bool library; /* its procedures are linked only where something needs them */
} PliSource;

/* Replaces each %INCLUDE by the cards that it names; the new list of cards lives in `arena`. This comes before the
 * functions below. */
void pli_include(PliSource *source, Includer includer, Arena *arena, Diagnostics *diagnostics);

/* Reports every error that it can find, and returns whether there was none. Unless `listing` is null, appends the
 * source listing as lines with carriage control in column 1. */
bool pli_compile(const PliSource *source, Diagnostics *diagnostics, Buffer *listing);

/* Makes one load module of sources that compiled, or finds it in the cache. Missing procedures and the like go to
 * `diagnostics`, and give MODULE_REFUSED. */
ModuleStatus pli_link(const PliSource *sources, size_t count, const char *cache_folder, Diagnostics *diagnostics,
                      Module *module);

/* The first half of that: links the sources and adds their C to `text`. False if the program is at fault. */
bool pli_translate(const PliSource *sources, size_t count, Diagnostics *diagnostics, ModuleText *text);

/* The card at a site of the module that was linked from these sources, or null. */
const Card *pli_site_card(const PliSource *sources, size_t count, uint32_t site);

#endif
