/* The rows of the machine table for ACOS-6, a machine of 36-bit words.
 *
 * A word is one aligned host int64_t, sign-extended from its 36 bits. A real is an 8-bit exponent and a mantissa, both
 * in two's complement, and is worth mantissa * base^exponent with -1 <= mantissa < 1:
 *
 *   single     exponent:8 mantissa:28
 *   double     exponent:8 mantissa:64
 *   quadruple  exponent:8 mantissa:64 exponent-15:8 zero:4 more of the mantissa:60
 *
 * The base is 16 for HEX and 2 for BIN. Results are rounded to nearest, ties away from zero. */
#ifndef ENGINE_ARITH_ACOS_H
#define ENGINE_ARITH_ACOS_H

#include "engine/arith/machine.h"

/* With four 9-bit JIS characters a word. */
extern const Machine machine_hex, machine_bin;
/* With six 6-bit GBCD characters a word. */
extern const Machine machine_hex_bcd, machine_bin_bcd;

#endif
