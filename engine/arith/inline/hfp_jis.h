/* The prelude of generated code for HFP with COLLATE=JIS. */
#ifndef ENGINE_ARITH_INLINE_HFP_JIS_H
#define ENGINE_ARITH_INLINE_HFP_JIS_H

#define COLLATE_JIS 1
#include "engine/arith/inline/s360_text.h"

#include "engine/arith/inline/hot.h"

#endif
