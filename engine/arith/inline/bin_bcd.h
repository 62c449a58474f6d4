/* The prelude of generated code for BIN with BCD. */
#ifndef ENGINE_ARITH_INLINE_BIN_BCD_H
#define ENGINE_ARITH_INLINE_BIN_BCD_H

#define FAMILY bin
#define DIGIT_BITS 1
#define WORD_CHARACTERS 6
#include "engine/arith/inline/acos_text.h"

#include "engine/arith/inline/hot.h"

#endif
