/* The built-in library: subprograms that the link supplies when a program does not. They are written in FORTRAN and
 * compiled with the program, so each is right for every machine and a program's own version always wins. */
#ifndef ENGINE_FORTRAN_LIBRARY_H
#define ENGINE_FORTRAN_LIBRARY_H

#include "engine/fortran/tree.h"

/* The external name of an intrinsic function: of its form for arguments of `type`, or with TYPE_NONE of the one that
 * is passed as an argument. No program can spell it. */
const char *library_intrinsic_name(Arena *arena, const char *name, Type type);

/* The source of the named subprogram for a caller of that origin, or null. */
const FortranSource *library_source(Arena *arena, const char *name, const Origin *caller);

/* Whether the papers name such a routine without saying what it does. */
bool library_knows_only_name(const char *name);

#endif
