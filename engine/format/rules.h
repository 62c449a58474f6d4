/* How the machines differ in input and output. A machine's `io` picks its row. */
#ifndef ENGINE_FORMAT_RULES_H
#define ENGINE_FORMAT_RULES_H

#include "engine/arith/machine.h"

/* A number's field in list-directed output: Iw, or 1PGw.d where that is an F field and else 1P with d - 1 places. */
typedef struct {
    uint8_t width, digits;
    uint8_t exponent_digits; /* the e of Gw.dEe, or 0 */
    char letter;             /* of the exponent */
} ListField;

typedef struct {
    /* Formats. */
    bool at_sign_quotes; /* @text@ */
    bool coded;          /* a format is held as in the JAERI paper's table 2: no P, no count past a byte */

    /* Fields. */
    uint8_t digit_limit[TYPE_COUNT]; /* digits past this many are zeros, in and out; 0 is no limit */
    uint8_t quadruple_places;        /* a greater d in Qw.d is taken as this; 0 is no limit */
    uint8_t exponent_limit;          /* a greater exponent in input is an error; 0 is no limit */
    bool zero_filled_bits;           /* O, B and Z show the leading zeros of the value */
    bool g_zero_exponent;            /* G shows zero with an exponent, as FORTRAN 77 has it and Fortran 90 does not */
    bool jaeri_layout;               /* F, E and D are laid out as the JAERI paper's routine CONV2 does it */
    bool jaeri_errors; /* all of its table 4 applies; an input error ends the run normally, and no output error does */

    /* List-directed output. */
    ListField list[TYPE_COUNT];
    bool list_squeezed; /* one blank parts two values, whatever their fields' widths */
    uint32_t list_line; /* where a record is broken; 0 is only where it must be */
    char namelist_mark; /* before the group's name */
    const char *namelist_end;

    /* Units. */
    int64_t least_unit, greatest_unit;
    bool word_records;  /* the RECL of an unformatted file counts words, and a number in it starts on one */
    bool second_units;  /* 41, 42 and 43 are 5, 6 and 7 again */
    bool fixed_devices; /* all files are connected beforehand, 5 only reads, and 6 and 7 only write */
} IoRules;

extern const IoRules io_rule_table[];

static inline const IoRules *io_rules(const Machine *machine) {
    return &io_rule_table[machine->io];
}

#endif
