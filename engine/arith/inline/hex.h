/* The prelude of generated code for HEX. */
#ifndef ENGINE_ARITH_INLINE_HEX_H
#define ENGINE_ARITH_INLINE_HEX_H

#define FAMILY hex
#define DIGIT_BITS 4
#define WORD_CHARACTERS 4
#include "engine/arith/inline/acos_text.h"

#include "engine/arith/inline/hot.h"

#endif
