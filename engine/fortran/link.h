/* Joins program units into a program. */
#ifndef ENGINE_FORTRAN_LINK_H
#define ENGINE_FORTRAN_LINK_H

#include "engine/fortran/tree.h"

/* Finds the main program, if there is one, and reports any other. */
void link_check_mains(Program *program);

/* Finds the main program, marks the units that it can reach, lists their calls, and gives each external name that they
 * use its target. What is missing or does not fit is reported. */
void link_program(Program *program);

#endif
