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
    bool strict;                     /* every error of the JAERI paper's table 4 is one, and ends the run normally */

    /* List-directed output. */
    ListField list[TYPE_COUNT];
    bool list_squeezed; /* one blank parts two values, whatever their fields' widths */

    /* Units. */
    int64_t least_unit, greatest_unit;
    bool second_units;  /* 41, 42 and 43 are 5, 6 and 7 again */
    bool fixed_devices; /* all files are connected beforehand, 5 only reads, and 6 and 7 only write */
} IoRules;

extern const IoRules io_rule_table[];

static inline const IoRules *io_rules(const Machine *machine) {
    return &io_rule_table[machine->io];
}

#endif
