/* Where the period compilers differed in the language that they took. Storage and arithmetic are the Machine's. */
#ifndef ENGINE_FORTRAN_DIALECT_H
#define ENGINE_FORTRAN_DIALECT_H

#include "engine/fortran/options.h"

/* A limit of 0 is no limit. */
typedef struct {
    const char *family;
    const char *compiler; /* its name, for messages */
    const char *main_name, *block_data_name;
    int64_t name_length; /* a longer name gets a warning */
    int64_t text_constant_length, text_length;
    int64_t first_unit, last_unit;
    int64_t stop_digits, stop_number, stop_text;
    /* Digits that, read as one integer, reach the first make a constant double, and the second quadruple. */
    uint64_t double_from, quadruple_from;
    int32_t listed_goto_below; /* under this OPT level, an assigned GO TO must reach a label of its list */
    char format_quote;         /* a further delimiter of text in a FORMAT */
    bool only_77;              /* the row is for 77 rules; the family's next row is for 66 */
    bool promotion_by_option;  /* long constants are promoted only under CONSTEXT */
    bool length_ranges;        /* REAL*6 is REAL: any length picks the type that it reaches */
    bool complex_indexes;      /* a subscript or the like may be complex */
    bool generic_cmplx;        /* under 66 rules, CMPLX of long reals is a long complex */
    bool equals_compares;      /* `=` is .EQ. */
    bool no_include, no_octal_text, no_main_return, no_short_data, quiet_short_data;
    bool files_preconnected;   /* OPEN, CLOSE and INQUIRE cannot name, make or delete a file */
    bool aligned_common;       /* under ALC, EQUIVALENCE may not put a value in COMMON off its boundary */
    bool maps_formats;         /* MAP shows each FORMAT in the run-time's code */
    const char *const *absent; /* built-in functions and subroutines that it did not have; ends with null */
} Dialect;

const Dialect *dialect_find(const FortranOptions *options) __attribute__((returns_nonnull));
bool dialect_lacks(const Dialect *dialect, const char *name);

#endif
