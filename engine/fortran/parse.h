/* From sources to a checked Program. */
#ifndef ENGINE_FORTRAN_PARSE_H
#define ENGINE_FORTRAN_PARSE_H

#include "engine/fortran/tree.h"

/* Adds the sources' units to the program, and their faults to its findings. The cards get the next sites. All the
 * sources are declared before any statement is parsed, since a program's own function may hide an intrinsic. */
void parse_sources(Program *program, const FortranSource *sources, size_t count, bool built_in);

#endif
