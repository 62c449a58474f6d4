/* A machine is a table: how it stores each type, which characters it has, and how it computes.
 *
 * The front ends and the run-time library handle a machine's values only as bytes of its storage, through the functions
 * here. Storage need not be aligned. */
#ifndef ENGINE_ARITH_MACHINE_H
#define ENGINE_ARITH_MACHINE_H

#include "engine/arith/inline/operations.h"
#include "engine/runtime/inline/abi.h"

#include <stdbool.h>
#include <stddef.h>

__extension__ typedef unsigned __int128 Uint128;

/* Host bytes in the largest value of any machine. */
enum { MACHINE_VALUE_BYTES = 64 };

typedef enum { FLOAT_FINITE, FLOAT_INFINITE, FLOAT_NAN } FloatClass;

/* A real number apart from any machine: significand * 2^exponent. The significand need not be normalised. */
typedef struct {
    Uint128 significand;
    int32_t exponent;
    FloatClass kind;
    bool negative;
    /* The true magnitude is greater, by less than one unit of the significand. The significand then has at least one
     * bit more than the type that it is packed into. */
    bool inexact;
} Float;

typedef enum {
    ARITH_OK,
    ARITH_OVERFLOW,
    ARITH_UNDERFLOW,
    ARITH_DIVIDE_CHECK,
    ARITH_INVALID_ARGUMENT /* of a library function, such as SQRT of a negative number */
} ArithStatus;

typedef struct {
    uint8_t size;       /* host bytes; 0 if the machine lacks the type */
    uint8_t alignment;  /* host bytes */
    uint8_t bits;       /* the machine's; of one part, for a complex type */
    uint8_t characters; /* how many a value holds as Hollerith */
    uint8_t precision;  /* the most significant bits that a real or complex type can hold */
} TypeLayout;

/* Whose rules of input and output a machine follows: a row of the table in engine/format/rules.c. */
typedef enum { IO_NATIVE, IO_ACOS, IO_HFP, IO_ROS } IoDialect;

typedef struct Machine Machine;

struct Machine {
    const char *name;
    const char *prelude;                  /* the header that gives generated C this machine's types and operations */
    TypeLayout types[TYPE_COUNT];         /* all but TYPE_CHARACTER */
    Type integer, logical, real, complex; /* the default types */
    bool host; /* values and characters are stored as the host stores them, and a printed tie goes to even */
    IoDialect io;

    /* Characters lie `word_characters` to a word of `word_size` host bytes: 1 and 1 on a byte machine. Otherwise a
     * character's address is that of its word, which is aligned, plus its place in the word. */
    uint8_t word_size, word_characters;

    /* Integers, and logicals as their bits. A store keeps the low bits. */
    int64_t (*load_integer)(Type type, const void *address);
    void (*store_integer)(Type type, void *address, int64_t value);
    int64_t true_value; /* any value but 0 is taken as true */

    /* The true bits of a scalar, or 64 of them: those from `shift` places above the least significant bit upwards. */
    uint64_t (*load_bits)(Type type, const void *address, unsigned shift);
    /* `bits` has four elements, least significant first. */
    void (*store_bits)(Type type, void *address, const uint64_t *bits);

    /* Real types. Packing rounds to nearest, as constants and input do; out of range, it stores what the machine would.
     */
    Float (*unpack)(Type type, const void *address);
    ArithStatus (*pack)(Type type, void *address, Float value);
    /* These give what the same operation gives at run time. The result may be an operand. */
    ArithStatus (*operate)(ArithOperation operation, Type type, void *result, const void *left, const void *right);
    ArithStatus (*convert)(Type to, void *result, Type from, const void *value);

    /* Between the machine's characters in storage and the job's eight-bit code. */
    void (*load_text)(const void *address, char *text, size_t count);
    void (*store_text)(void *address, const char *text, size_t count);
    /* What ICHAR gives for a character in storage, which is also its place in the collating order. */
    int32_t (*character_code)(const void *address);
};

/* Null if there is none of that name. */
const Machine *machine_find(const char *name);

static inline bool type_is_integer(Type type) {
    return type >= TYPE_I1 && type <= TYPE_I8;
}

static inline bool type_is_logical(Type type) {
    return type >= TYPE_L1 && type <= TYPE_L8;
}

static inline bool type_is_real(Type type) {
    return type >= TYPE_R4 && type <= TYPE_R16;
}

static inline bool type_is_complex(Type type) {
    return type >= TYPE_C8 && type <= TYPE_C32;
}

/* The type of a complex type's two parts, which lie side by side. Any other type is its own part. */
static inline Type type_part(Type type) {
    return type_is_complex(type) ? (Type)(type - TYPE_C8 + TYPE_R4) : type;
}

/* The address of the character `count` places after the one at `address`. */
static inline void *machine_character_at(const Machine *machine, void *address, int64_t count) {
    if (machine->word_size == 1) {
        return (char *)address + count;
    }
    int64_t place = (int64_t)((uintptr_t)address % machine->word_size);
    int64_t total = place + count;
    return (char *)address - place + total / machine->word_characters * machine->word_size +
           total % machine->word_characters;
}

#endif
