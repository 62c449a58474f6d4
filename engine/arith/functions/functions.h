/* The library functions of the period machines, apart from any one of them.
 *
 * A function is computed with more bits than were asked for, by the quickest means that has enough: the host's doubles
 * for single precision; wide.h, or else the host's quadruples, for double; and MPFR for quadruple. Rounded to nearest,
 * the result is then within one unit in the last place. For a complex power that unit is the modulus's.
 *
 * A result too great or too small for every machine comes as one that Machine.pack reports as such. */
#ifndef ENGINE_ARITH_FUNCTIONS_FUNCTIONS_H
#define ENGINE_ARITH_FUNCTIONS_FUNCTIONS_H

#include "engine/arith/machine.h"

typedef struct {
    Float re, im;
} Complex;

/* A function of one argument ignores `b`. An argument outside the domain gives a status, and the result that
 * docs/machines.md lists. */
ArithStatus function_real(ArithFunction function, int32_t precision, const Float *a, const Float *b, Float *result);
ArithStatus function_complex(ArithFunction function, int32_t precision, Complex a, Complex b, Complex *result);

/* The short way for single precision. Unless the result is a normal number, function_real has the answer. */
double function_in_doubles(ArithFunction function, double a, double b);

/* Stands for a result that underflowed even where it was computed. */
static inline Float function_tiny(void) {
    return (Float){.significand = 1, .exponent = -20000};
}

#endif
