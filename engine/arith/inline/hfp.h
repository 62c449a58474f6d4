/* The prelude of generated code for HFP, and for ROS, whose types are among these. */
#ifndef ENGINE_ARITH_INLINE_HFP_H
#define ENGINE_ARITH_INLINE_HFP_H

#define COLLATE_JIS 0
#include "engine/arith/inline/s360_text.h"

#include "engine/arith/inline/hot.h"

#endif
