/* The functions that modules for BIN call. */
#define FAMILY bin
#define DIGIT_BITS 1
#include "engine/arith/library/acos.h"
