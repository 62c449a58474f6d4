/* From a linked Program to C. */
#ifndef ENGINE_FORTRAN_EMIT_H
#define ENGINE_FORTRAN_EMIT_H

#include "engine/fortran/tree.h"
#include "engine/module/build.h"

/* Adds the C files of the program to `text`: one for a small program, and several, which can be compiled side by side,
 * for a large one. */
void emit_program(Program *program, ModuleText *text);

#endif
