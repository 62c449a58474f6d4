/* Which of a period machine's common operations are inline. This comes last in a prelude.
 *
 * Inline, an operation runs up to a third faster than as a call into jobctl, but costs `cc` as much as several whole
 * statements do. So it is inline only in a block where the code generator has declared IN_HOT_LOOP anew, as 1. Changes
 * of sign, conversions and comparisons with zero are short, and are inline everywhere. */
#ifndef ENGINE_ARITH_INLINE_HOT_H
#define ENGINE_ARITH_INLINE_HOT_H

enum { IN_HOT_LOOP = 0 };

#define add_r4 __builtin_choose_expr(IN_HOT_LOOP, inline_add_r4, add_r4)
#define sub_r4 __builtin_choose_expr(IN_HOT_LOOP, inline_sub_r4, sub_r4)
#define mul_r4 __builtin_choose_expr(IN_HOT_LOOP, inline_mul_r4, mul_r4)
#define div_r4 __builtin_choose_expr(IN_HOT_LOOP, inline_div_r4, div_r4)
#define lt_r4 __builtin_choose_expr(IN_HOT_LOOP, inline_lt_r4, lt_r4)
#define le_r4 __builtin_choose_expr(IN_HOT_LOOP, inline_le_r4, le_r4)
#define eq_r4 __builtin_choose_expr(IN_HOT_LOOP, inline_eq_r4, eq_r4)
#define ne_r4 __builtin_choose_expr(IN_HOT_LOOP, inline_ne_r4, ne_r4)
#define ge_r4 __builtin_choose_expr(IN_HOT_LOOP, inline_ge_r4, ge_r4)
#define gt_r4 __builtin_choose_expr(IN_HOT_LOOP, inline_gt_r4, gt_r4)

#define add_r8 __builtin_choose_expr(IN_HOT_LOOP, inline_add_r8, add_r8)
#define sub_r8 __builtin_choose_expr(IN_HOT_LOOP, inline_sub_r8, sub_r8)
#define mul_r8 __builtin_choose_expr(IN_HOT_LOOP, inline_mul_r8, mul_r8)
#define div_r8 __builtin_choose_expr(IN_HOT_LOOP, inline_div_r8, div_r8)
#define lt_r8 __builtin_choose_expr(IN_HOT_LOOP, inline_lt_r8, lt_r8)
#define le_r8 __builtin_choose_expr(IN_HOT_LOOP, inline_le_r8, le_r8)
#define eq_r8 __builtin_choose_expr(IN_HOT_LOOP, inline_eq_r8, eq_r8)
#define ne_r8 __builtin_choose_expr(IN_HOT_LOOP, inline_ne_r8, ne_r8)
#define ge_r8 __builtin_choose_expr(IN_HOT_LOOP, inline_ge_r8, ge_r8)
#define gt_r8 __builtin_choose_expr(IN_HOT_LOOP, inline_gt_r8, gt_r8)

#endif
