/* Natural numbers long enough to convert any machine's real exactly, with only the operations that this takes. */
#ifndef ENGINE_FORMAT_NATURAL_H
#define ENGINE_FORMAT_NATURAL_H

#include "engine/arith/machine.h"

/* The longest is about 5^16700, which divides the digits of the least IEEE quadruple: 38,800 bits. */
enum { NATURAL_LIMBS = 640 };

typedef struct {
    size_t count; /* the last limb is not 0 */
    uint64_t limbs[NATURAL_LIMBS];
} Natural;

void natural_set(Natural *number, Uint128 value);
int32_t natural_bit_length(const Natural *number);
/* number * factor + addend */
void natural_multiply_add(Natural *number, uint64_t factor, uint64_t addend);
/* Returns the remainder. */
uint64_t natural_divide(Natural *number, uint64_t divisor);
/* The whole part of number * 2^twos * 5^fives. Returns whether there was a fraction. */
bool natural_scale(Natural *number, int32_t twos, int32_t fives);
/* number * 10^tens, cut to a significand of exactly 128 bits. The number, which is not 0, is used up. */
Float natural_to_float(Natural *number, int32_t tens);

#endif
