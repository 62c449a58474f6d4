/* The compiler's listing. */
#ifndef ENGINE_FORTRAN_LISTING_H
#define ENGINE_FORTRAN_LISTING_H

#include "engine/fortran/tree.h"

/* Appends what the options of the program's one source ask for, as lines with carriage control in column 1. */
void compiler_listing(const Program *program, Buffer *out);

#endif
