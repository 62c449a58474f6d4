/* SHA-256 (FIPS 180-4). */
#ifndef FILEIO_BASE_SHA256_H
#define FILEIO_BASE_SHA256_H

#include <stddef.h>
#include <stdint.h>

enum { SHA256_BLOCK = 64, SHA256_HEX_SIZE = 65 };

typedef struct {
    uint32_t state[8];
    uint64_t length;
    unsigned char block[SHA256_BLOCK];
} Sha256;

Sha256 sha256_start(void);
void sha256_add(Sha256 *digest, const void *bytes, size_t length);
/* Writes the digest in lower-case hexadecimal, with a NUL after it. Nothing may be added afterwards. */
void sha256_finish(Sha256 *digest, char hex[SHA256_HEX_SIZE]);

#endif
