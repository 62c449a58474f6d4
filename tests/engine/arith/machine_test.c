/* The rows of the table against the values that their documents print. */
#include "engine/arith/exact.h"
#include "fileio/base/memory.h"
#include "tests/test.h"

#include <inttypes.h>
#include <string.h>

static uint64_t packed_single(const Machine *machine, Float value) {
    uint64_t storage = 0;
    machine->pack(TYPE_R4, &storage, value);
    return machine->load_bits(TYPE_R4, &storage, 0);
}

TEST(singles_have_their_documented_bits) {
    static const struct {
        const char *machine;
        uint64_t bits[5];
    } rows[] = {{"BIN", {0400000000000, 0002400000000, 0001000000000, 0772631463146, 0376777777777}},
                {"HEX", {0400000000000, 0002040000000, 0001000000000, 0000063146315, 0376777777777}},
                {"HFP", {0x00000000, 0x41100000, 0xC1100000, 0x4019999A, 0x7FFFFFFF}},
                {"ROS", {0x00000000, 0x41100000, 0xC1100000, 0x4019999A, 0x7FFFFFFF}},
                {"NATIVE", {0x00000000, 0x3F800000, 0xBF800000, 0x3DCCCCCD, 0x7F800000}}};
    Float values[] = {exact_from_integer(0),
                      exact_from_integer(1),
                      exact_from_integer(-1),
                      exact_divide(exact_from_integer(1), exact_from_integer(10)),
                      {.significand = 1, .exponent = 1000}};
    for (size_t row = 0; row < COUNT_OF(rows); row++) {
        for (size_t i = 0; i < COUNT_OF(values); i++) {
            uint64_t bits = packed_single(machine_find(rows[row].machine), values[i]);
            EXPECT(bits == rows[row].bits[i], "%s value %zu is %" PRIo64, rows[row].machine, i, bits);
        }
    }
}

TEST(hollerith_words_have_their_documented_bits) {
    static const struct {
        const char *machine, *text;
        uint64_t bits;
    } rows[] = {{"BIN,BCD", "***EOF", 0545454254626},
                {"HEX,BCD", "***eof", 0545454254626},
                {"HEX", "AB12", 0101102061062},
                {"HFP", "A1$\xB1", 0xC1F1E081},
                {"HFP,COLLATE=JIS", "A1$\xB1", 0xC1F1E081}};
    for (size_t row = 0; row < COUNT_OF(rows); row++) {
        const Machine *machine = machine_find(rows[row].machine);
        uint64_t storage = 0;
        machine->store_text(&storage, rows[row].text, strlen(rows[row].text));
        uint64_t bits = machine->load_bits(TYPE_I4, &storage, 0);
        EXPECT(bits == rows[row].bits, "%s holds %" PRIo64, rows[row].machine, bits);
    }
}
