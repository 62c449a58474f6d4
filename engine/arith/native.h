/* The rows of the machine table for the computer that jobctl runs on. */
#ifndef ENGINE_ARITH_NATIVE_H
#define ENGINE_ARITH_NATIVE_H

#include "engine/arith/machine.h"

extern const Machine machine_native;
/* The same, with 64-bit default INTEGER, LOGICAL and REAL. */
extern const Machine machine_native_i8;

#endif
