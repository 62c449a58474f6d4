/* The elementary functions to about 70 bits, in integer arithmetic: enough for every double precision, where the host's
 * long double has only one bit to spare and its quadruple is slow. Arguments are in the function's domain, and have at
 * most 63 bits. */
#ifndef ENGINE_ARITH_FUNCTIONS_WIDE_H
#define ENGINE_ARITH_FUNCTIONS_WIDE_H

#include "engine/arith/functions/functions.h"

/* These give false for a function that is not here, or an argument at which too many bits would cancel. A real function
 * of two arguments never does. */
bool wide_real(ArithFunction function, const Float *a, const Float *b, Float *result);
bool wide_complex(ArithFunction function, Complex a, Complex b, Complex *result);

#endif
