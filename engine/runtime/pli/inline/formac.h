/* What a compiled program with FORMAC statements and the run-time library know of each other. */
#ifndef ENGINE_RUNTIME_PLI_INLINE_FORMAC_H
#define ENGINE_RUNTIME_PLI_INLINE_FORMAC_H

#include "engine/runtime/pli/inline/abi.h"

/* One clause of a statement, or the argument of a function. The compiler has checked its text. */
typedef struct {
    int32_t verb; /* a FormacVerb */
    const char *text;
    void *parsed; /* null until the run-time parses the text, on first use */
} PlFormacClause;

/* All is zero if the clause failed and an ON-unit returned. */
typedef struct {
    int32_t integer;
    double real;
    PlText text; /* on the scratch stack, for the clause's receiver; `at` is null if there is none */
} PlFormacResult;

/* `splices` has a text for each of the clause's. It prints on `sysprint`, unless OPTSET has named another file. */
PlFormacResult jrt_formac_run(PlFormacClause *clause, const PlText *splices, PlFile *sysprint, uint32_t site);
void jrt_formac_print_on(PlFile *file);
/* Raises DENSEM unless the text fits a variable of `room` characters, since a formula cut short would be wrong. The
 * room is -1 if there is no variable. */
bool jrt_formac_fits(PlText text, int64_t room, uint32_t site);

#endif
