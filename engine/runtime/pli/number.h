/* Conversion between PL/I's types, by way of decimal digits. */
#ifndef ENGINE_RUNTIME_PLI_NUMBER_H
#define ENGINE_RUNTIME_PLI_NUMBER_H

#include "engine/format/decimal.h"
#include "engine/runtime/pli/inline/abi.h"

typedef struct {
    bool negative;
    Decimal decimal;
} PlNumber;

/* The exponent is from 0 to 38. */
PlWide pl_power_of_ten(int32_t exponent);
/* The digits of one base that hold as much as so many of the other. */
int32_t pl_decimal_digits(int32_t bits);
int32_t pl_binary_digits(int32_t digits);
/* The precision and scale that an arithmetic type has in decimal. */
PlType pl_decimal_type(const PlType *type);

/* The text of a string or a picture, as it is stored. */
PlText pl_item_text(PlItem item);
/* The real or the imaginary part of a complex item; any other item is its own real part. `type` is room for its type.
 */
PlItem pl_item_part(PlItem item, bool imaginary, PlType *type);

typedef enum { ROUND_TO_PLACES, ROUND_TO_DIGITS } PlRounding;

/* The value of an arithmetic or string item, with halves rounded away from zero. */
void pl_number_of(PlItem item, PlRounding rounding, int32_t count, PlNumber *number, uint32_t site);
/* Reads a real constant, with blanks around it, raising CONVERSION until it is one. If it has no point, its last
 * `places` digits are a fraction. */
void pl_number_read(PlText text, int32_t places, PlNumber *number, uint32_t site);
/* Assigns to an arithmetic or string item. A string receives the value with `places` after the point. */
void pl_number_store(PlItem target, const PlNumber *number, int32_t places, uint32_t site);
void pl_number_of_fixed(PlWide value, int32_t scale, PlNumber *number);

/* Each writes a number that is already rounded, with no blanks, on the scratch stack. */
PlText pl_number_as_f(const PlNumber *number, int32_t places);
PlText pl_number_as_e(const PlNumber *number, int32_t places, int32_t digits);

PlText pl_bits_of(PlItem item, uint32_t site);
/* Assigns bits to an arithmetic or string item. */
void pl_store_bits(PlItem target, PlText bits, uint32_t site);
/* Assigns to a string item text of its own kind. */
void pl_store_text(PlItem target, PlText text);

/* Raises CONVERSION for the character at `fault`. Returns the text as the ON-unit has mended it. */
PlText pl_mend(PlText text, int64_t fault, const char *wanted, uint32_t site);
/* Says which file the characters that are being converted came from; null for none. */
void pl_converting_from(const PlFile *file);

#endif
