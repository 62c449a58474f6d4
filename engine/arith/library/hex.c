/* The functions that modules for HEX call. */
#define FAMILY hex
#define DIGIT_BITS 4
#include "engine/arith/library/acos.h"

DEFINE_QUADRUPLE
