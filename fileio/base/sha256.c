#include "fileio/base/sha256.h"

#include <stdio.h>
#include <string.h>

enum { ROUNDS = 64 };

/* The fractions of the cube roots of the first primes. */
static const uint32_t round_constants[ROUNDS] = {
    0x428A2F98, 0x71374491, 0xB5C0FBCF, 0xE9B5DBA5, 0x3956C25B, 0x59F111F1, 0x923F82A4, 0xAB1C5ED5,
    0xD807AA98, 0x12835B01, 0x243185BE, 0x550C7DC3, 0x72BE5D74, 0x80DEB1FE, 0x9BDC06A7, 0xC19BF174,
    0xE49B69C1, 0xEFBE4786, 0x0FC19DC6, 0x240CA1CC, 0x2DE92C6F, 0x4A7484AA, 0x5CB0A9DC, 0x76F988DA,
    0x983E5152, 0xA831C66D, 0xB00327C8, 0xBF597FC7, 0xC6E00BF3, 0xD5A79147, 0x06CA6351, 0x14292967,
    0x27B70A85, 0x2E1B2138, 0x4D2C6DFC, 0x53380D13, 0x650A7354, 0x766A0ABB, 0x81C2C92E, 0x92722C85,
    0xA2BFE8A1, 0xA81A664B, 0xC24B8B70, 0xC76C51A3, 0xD192E819, 0xD6990624, 0xF40E3585, 0x106AA070,
    0x19A4C116, 0x1E376C08, 0x2748774C, 0x34B0BCB5, 0x391C0CB3, 0x4ED8AA4A, 0x5B9CCA4F, 0x682E6FF3,
    0x748F82EE, 0x78A5636F, 0x84C87814, 0x8CC70208, 0x90BEFFFA, 0xA4506CEB, 0xBEF9A3F7, 0xC67178F2};

/* The fractions of their square roots. */
Sha256 sha256_start(void) {
    return (Sha256){
        .state = {0x6A09E667, 0xBB67AE85, 0x3C6EF372, 0xA54FF53A, 0x510E527F, 0x9B05688C, 0x1F83D9AB, 0x5BE0CD19}};
}

static uint32_t rotate(uint32_t word, unsigned count) {
    return word >> count | word << (32 - count);
}

static void compress(Sha256 *digest) {
    uint32_t schedule[ROUNDS];
    for (size_t i = 0; i < 16; i++) {
        const unsigned char *bytes = &digest->block[4 * i];
        schedule[i] = (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
    }
    for (size_t i = 16; i < ROUNDS; i++) {
        uint32_t early = schedule[i - 15];
        uint32_t late = schedule[i - 2];
        schedule[i] = schedule[i - 16] + (rotate(early, 7) ^ rotate(early, 18) ^ early >> 3) + schedule[i - 7] +
                      (rotate(late, 17) ^ rotate(late, 19) ^ late >> 10);
    }
    /* The eight working words turn round by one place each round, instead of being moved. */
    uint32_t words[8];
    memcpy(words, digest->state, sizeof words);
#pragma GCC unroll 8
    for (size_t i = 0; i < ROUNDS; i++) {
#define WORD(n) words[((n)-i) % 8]
        uint32_t a = WORD(0);
        uint32_t e = WORD(4);
        uint32_t sum = WORD(7) + (rotate(e, 6) ^ rotate(e, 11) ^ rotate(e, 25)) + ((e & WORD(5)) ^ (~e & WORD(6))) +
                       round_constants[i] + schedule[i];
        WORD(3) += sum;
        WORD(7) = sum + (rotate(a, 2) ^ rotate(a, 13) ^ rotate(a, 22)) +
                  ((a & WORD(1)) ^ (a & WORD(2)) ^ (WORD(1) & WORD(2)));
#undef WORD
    }
    for (size_t i = 0; i < 8; i++) {
        digest->state[i] += words[i];
    }
}

void sha256_add(Sha256 *digest, const void *bytes, size_t length) {
    for (const unsigned char *next = bytes; length > 0;) {
        size_t filled = digest->length % SHA256_BLOCK;
        size_t taken = length < SHA256_BLOCK - filled ? length : SHA256_BLOCK - filled;
        memcpy(digest->block + filled, next, taken);
        digest->length += taken;
        next += taken;
        length -= taken;
        if (filled + taken == SHA256_BLOCK) {
            compress(digest);
        }
    }
}

void sha256_finish(Sha256 *digest, char hex[SHA256_HEX_SIZE]) {
    uint64_t bits = 8 * digest->length;
    sha256_add(digest, "\x80", 1);
    while (digest->length % SHA256_BLOCK != SHA256_BLOCK - sizeof bits) {
        sha256_add(digest, "", 1);
    }
    for (int shift = 56; shift >= 0; shift -= 8) {
        sha256_add(digest, &(unsigned char){(unsigned char)(bits >> shift)}, 1);
    }
    for (size_t i = 0; i < 8; i++) {
        snprintf(hex + 8 * i, SHA256_HEX_SIZE - 8 * i, "%08x", digest->state[i]);
    }
}
