/* The rows of the machine table for the byte machines that compute as IBM's System/360 did.
 *
 * Storage is big-endian and characters are EBCDIC katakana. A real is worth fraction * 16^(characteristic - 64):
 *
 *   single     sign:1 characteristic:7 fraction:24
 *   double     sign:1 characteristic:7 fraction:56
 *   quadruple  a double, then sign:1 characteristic-14:7 more of the fraction:56
 *
 * Results are truncated, and addition keeps one guard digit. */
#ifndef ENGINE_ARITH_S360_H
#define ENGINE_ARITH_S360_H

#include "engine/arith/machine.h"

extern const Machine machine_hfp;
/* The same, but characters compare, and ICHAR and CHAR count, in JIS order. */
extern const Machine machine_hfp_jis;
/* The FACOM 230-35, whose word has 16 bits. */
extern const Machine machine_ros;

/* Stores a value as the result of an operation is stored: cut toward zero, where Machine.pack rounds. */
ArithStatus s360_pack_truncated(Type type, void *address, Float value);
/* Negative, zero or positive as the difference of two reals is, guard digit and all. */
int s360_compare(Type type, const void *left, const void *right);

#endif
