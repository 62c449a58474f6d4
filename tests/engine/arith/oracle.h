/* The period machines as their papers define them, on exact rationals. It shares no code with the product. */
#ifndef TESTS_ENGINE_ARITH_ORACLE_H
#define TESTS_ENGINE_ARITH_ORACLE_H

#include "engine/arith/machine.h"

#include <gmp.h>

/* One real type of one machine. */
typedef struct {
    const char *machine;
    Type type;
    bool acos;
    int digit_bits, fraction_bits;
    size_t size;
} RealFormat;

enum { REAL_FORMAT_COUNT = 8 };
extern const RealFormat real_formats[REAL_FORMAT_COUNT];

/* Room for a real or complex value. What the value does not cover is zero, so two can be compared whole. */
typedef struct {
    uint64_t words[8];
} Stored;

void oracle_value(const RealFormat *format, const void *storage, mpq_t value);
/* Rounds to nearest with ties away from zero, or truncates. */
ArithStatus oracle_store(const RealFormat *format, void *storage, const mpq_t value, bool truncate);
ArithStatus oracle_operate(const RealFormat *format, ArithOperation operation, void *result, const void *a,
                           const void *b);
/* -1, 0 or 1. */
int oracle_compare(const RealFormat *format, const void *a, const void *b);
/* The size of a unit in the last place of a number of this magnitude is 2 to this power. */
long oracle_last_place(const RealFormat *format, const mpq_t value);

/* Any bit pattern, with a liking for zeros, runs of equal bits, powers of the base and the ends of the range. */
Stored oracle_random(const RealFormat *format);
/* The same, but often such that a sum with `other` cancels, ties or only just feels it. */
Stored oracle_random_partner(const RealFormat *format, const Stored *other);
/* A normalised number of either sign, whose magnitude is between 2^(least - 1) and 2^greatest. */
Stored oracle_random_between(const RealFormat *format, int least, int greatest);

bool stored_equal(const Stored *a, const Stored *b);
/* For messages. Each result lasts for the next seven calls. */
const char *stored_text(const RealFormat *format, const void *storage);

#endif
