/* How generated code describes a DO loop of real assignments, so that it can be run many trips at a time. */
#ifndef ENGINE_ARITH_INLINE_VECTOR_H
#define ENGINE_ARITH_INLINE_VECTOR_H

#include <stdint.h>

typedef enum {
    /* In the order of ArithOperation. These take the values of the earlier steps `left` and `right`. */
    VECTOR_ADD,
    VECTOR_SUBTRACT,
    VECTOR_MULTIPLY,
    VECTOR_DIVIDE,
    VECTOR_NEGATE, /* of `right` */
    /* For these, `left` is a place. */
    VECTOR_LOAD,
    VECTOR_STORE,    /* place = right */
    VECTOR_INCREASE, /* place = place + right, where the place is the same on every trip */
    VECTOR_DECREASE  /* place = place - right, likewise */
} VectorAction;

typedef struct {
    uint8_t action, left, right;
} VectorStep;

/* The addresses that a reference has on the first two trips. It moves as far on each of the others. */
typedef struct {
    const void *first, *second;
} VectorPlace;

/* A loop has at most so many steps, and is not worth describing for fewer trips. */
enum { VECTOR_MOST_STEPS = 40, VECTOR_LEAST_TRIPS = 16 };

/* All its values are of one type, single or double precision. */
typedef struct {
    const VectorStep *steps;
    int64_t step_count;
    const VectorPlace *places;
    int64_t trips;
} VectorLoop;

#endif
