/* What the code generator may take for granted.
 *
 * Old programs count on static variables and on arguments that share storage, and `cc` makes slow code of both. These
 * passes find the many variables and dummies for which neither can make a difference. */
#ifndef ENGINE_FORTRAN_ANALYSIS_H
#define ENGINE_FORTRAN_ANALYSIS_H

#include "engine/fortran/tree.h"

/* Sets `escapes` and `unaliased` throughout a linked program. */
void analyse_sharing(Program *program);
/* After that: sets `automatic` on the unit's variables, and `entered` on its loops. */
void analyse_flow(Unit *unit);

#endif
