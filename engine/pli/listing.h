/* The compiler's listing. */
#ifndef ENGINE_PLI_LISTING_H
#define ENGINE_PLI_LISTING_H

#include "engine/pli/tree.h"

/* Appends what the options of the program's one source ask for, as lines with carriage control in column 1. */
void pli_listing(Program *program, Buffer *out);

#endif
