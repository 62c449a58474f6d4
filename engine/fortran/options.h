/* The options of a FORTRAN compilation. */
#ifndef ENGINE_FORTRAN_OPTIONS_H
#define ENGINE_FORTRAN_OPTIONS_H

#include "engine/arith/machine.h"
#include "engine/module/compiler.h"

typedef enum {
    SOURCE_FIXED, /* FORM: label in columns 1-5, continuation in 6, statement in 7-72 */
    SOURCE_WIDE,  /* WIDE: the same, but the statement runs to the end of the line */
    SOURCE_FREE   /* NFORM, FREE2 */
} SourceForm;

enum { FORTRAN_OPTION_NAME_SIZE = 32 };

typedef struct {
    const char *family; /* the machine as it was named; fortran_options_machine gives its row */
    bool i8, bcd, accom, collate_jis, constext, unaligned;
    bool rules_66;
    SourceForm form;
    bool line_numbers, dollar;
    bool list_source, xref, map;
    bool subchk;
    int32_t optimisation; /* 0 to 3 */
    bool optz;            /* optimisation was asked for by name, which turns SUBCHK off */
    char main_name[FORTRAN_OPTION_NAME_SIZE], block_data_name[FORTRAN_OPTION_NAME_SIZE];
} FortranOptions;

/* What a card with no options means. */
FortranOptions fortran_options_default(bool rules_66);
/* Applies one option, in either case, over the earlier ones. Unless it is taken, appends a sentence to `why`. */
OptionResult fortran_options_apply(FortranOptions *options, const char *word, Buffer *why);
/* The machine that the options describe. If there is none, appends a sentence to `why` and returns null. */
const Machine *fortran_options_machine(const FortranOptions *options, Buffer *why);
/* Appends the options in force, with commas between them. Applied to either default, they give the same options. */
void fortran_options_spell(const FortranOptions *options, Buffer *out);

#endif
