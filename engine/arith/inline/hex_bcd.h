/* The prelude of generated code for HEX with BCD. */
#ifndef ENGINE_ARITH_INLINE_HEX_BCD_H
#define ENGINE_ARITH_INLINE_HEX_BCD_H

#define FAMILY hex
#define DIGIT_BITS 4
#define WORD_CHARACTERS 6
#include "engine/arith/inline/acos_text.h"

#include "engine/arith/inline/hot.h"

#endif
