/* The library functions by MPFR, to 128 bits. Arguments are in the function's domain.
 *
 * Few programs need MPFR, so it is loaded on the first call. If it is not installed, that call aborts the program. */
#ifndef ENGINE_ARITH_FUNCTIONS_MULTIPLE_H
#define ENGINE_ARITH_FUNCTIONS_MULTIPLE_H

#include "engine/arith/functions/functions.h"

/* All but AINT, ANINT and MOD, which are exact and need no library. */
Float multiple_real(ArithFunction function, Float a, Float b);
Complex multiple_complex(ArithFunction function, Complex a, Complex b);

#endif
