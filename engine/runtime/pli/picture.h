/* PICTURE specifications. The compiler and the run-time library both read them here. */
#ifndef ENGINE_RUNTIME_PLI_PICTURE_H
#define ENGINE_RUNTIME_PLI_PICTURE_H

#include "engine/runtime/pli/inline/abi.h"

enum { PICTURE_LIMIT = 32767, PICTURE_DIGITS = 31, PICTURE_FIELD = 128 /* of a mantissa or an exponent */ };

/* Fills in the type of a picture that is in upper case and has no repetition factors. Returns what is wrong with it, or
 * null. */
const char *pl_picture_type(const char *picture, PlType *type);
/* The E or the K that parts the mantissa of a floating-point picture from its exponent; or null. */
const char *pl_picture_exponent(const char *picture);
/* The characters that a value of it takes. */
int64_t pl_picture_length(const char *picture);
/* The place of the first character that the picture does not allow, or -1. The value of a numeric picture goes to
 * `value`, scaled as its type is. */
int64_t pl_picture_scan(const PlType *type, const char *text, PlWide *value);

#endif
