/* The FORTRAN compiler, as the rest of jobctl sees it.
 *
 * A compile activity checks its source and lists it. What it leaves for a later execution, or for a library, is that
 * same source with its options: code is generated when the whole program is known, at the link. */
#ifndef ENGINE_FORTRAN_FORTRAN_H
#define ENGINE_FORTRAN_FORTRAN_H

#include "engine/fortran/options.h"
#include "engine/module/build.h"
#include "fileio/base/diagnostics.h"

typedef struct {
    const Card *cards;
    size_t count;
    FortranOptions options;
    bool library; /* its subprograms are linked only where something needs them */
} FortranSource;

/* Replaces each INCLUDE statement by the cards that it names; the new list of cards lives in `arena`. This comes before
 * the functions below. */
void fortran_include(FortranSource *source, Includer includer, Arena *arena, Diagnostics *diagnostics);

/* Reports every error that it can find, and returns whether there was none. Unless `listing` is null, appends the
 * source listing, with XREF and MAP if they were asked for, as lines with carriage control in column 1. */
bool fortran_compile(const FortranSource *source, Diagnostics *diagnostics, Buffer *listing);

/* Makes one load module of sources that compiled, or finds it in the cache. Libraries are searched in order. Missing
 * subprograms and the like go to `diagnostics`, and give MODULE_REFUSED. */
ModuleStatus fortran_link(const FortranSource *sources, size_t count, const char *cache_folder,
                          Diagnostics *diagnostics, Module *module);

/* The first half of that: links the sources and adds their C to `text`. False if the program is at fault. */
bool fortran_translate(const FortranSource *sources, size_t count, Diagnostics *diagnostics, ModuleText *text);

#endif
