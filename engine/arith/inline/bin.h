/* The prelude of generated code for BIN. */
#ifndef ENGINE_ARITH_INLINE_BIN_H
#define ENGINE_ARITH_INLINE_BIN_H

#define FAMILY bin
#define DIGIT_BITS 1
#define WORD_CHARACTERS 4
#include "engine/arith/inline/acos_text.h"

#include "engine/arith/inline/hot.h"

#endif
