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

static const char *const names[] = {"NATIVE", "NATIVE,I8",       "HEX", "HEX,BCD", "BIN", "BIN,BCD",
                                    "HFP",    "HFP,COLLATE=JIS", "ROS"};

static void check_integer(const Machine *machine, Type type) {
    unsigned spare = 64U - machine->types[type].bits;
    uint64_t bits = test_random();
    uint64_t storage[2] = {0};
    machine->store_integer(type, storage, (int64_t)bits);
    EXPECT(machine->load_integer(type, storage) == (int64_t)(bits << spare) >> spare &&
               machine->load_bits(type, storage, 0) == bits << spare >> spare && storage[1] == 0,
           "%s type %d does not keep the low bits of %" PRIX64, machine->name, type, bits);
}

static void check_bits(const Machine *machine, Type type) {
    uint64_t bits[4] = {test_random(), test_random(), test_random(), test_random()};
    uint64_t storage[4] = {0};
    machine->store_bits(type, storage, bits);
    unsigned shift = (unsigned)(test_random() % 160);
    uint64_t wanted = 0;
    for (unsigned place = shift; place < shift + 64 && place < machine->types[type].bits; place++) {
        wanted |= (bits[place / 64] >> place % 64 & 1) << (place - shift);
    }
    EXPECT(machine->load_bits(type, storage, shift) == wanted, "%s type %d at %u", machine->name, type, shift);
}

TEST(every_scalar_keeps_its_bits) {
    for (size_t i = 0; i < 100 * COUNT_OF(names); i++) {
        const Machine *machine = machine_find(names[i % COUNT_OF(names)]);
        for (Type type = TYPE_I1; type <= TYPE_R16; type++) {
            if (machine->types[type].size != 0) {
                check_bits(machine, type);
            }
            if (machine->types[type].size != 0 && !type_is_real(type)) {
                check_integer(machine, type);
            }
        }
    }
}

TEST(the_first_word_holds_the_high_bits) {
    const uint64_t bits[4] = {0x0123456789ABCDEF, 0xFE};
    int64_t words[2];
    machine_find("HEX")->store_bits(TYPE_R8, words, bits);
    CU_ASSERT_EQUAL(words[0], (int64_t)0xFFFFFFFFE0123456);
    CU_ASSERT_EQUAL(words[1], 0x789ABCDEF);
    uint8_t bytes[8];
    machine_find("HFP")->store_bits(TYPE_R8, bytes, bits);
    CU_ASSERT_EQUAL(memcmp(bytes, "\x01\x23\x45\x67\x89\xAB\xCD\xEF", sizeof bytes), 0);
}
