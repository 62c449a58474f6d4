#include "fileio/base/memory.h"
#include "fileio/punch.h"
#include "tests/test.h"

#include <string.h>

/* & is row 12, and - is row 11. */
static uint16_t holes(const char *rows) {
    static const char order[] = "&-0123456789";
    uint16_t bits = 0;
    for (; *rows != '\0'; rows++) {
        bits |= (uint16_t)(0x800 >> (strchr(order, *rows) - order));
    }
    return bits;
}

TEST(ebcdic_has_the_holes_of_the_system_360) {
    static const struct {
        uint8_t byte;
        const char *rows;
    } known[] = {{0x00, "&0918"}, {0x01, "&91"}, {0x09, "&918"}, {0x25, "095"}, {0x40, ""},      {0x41, "&091"},
                 {0x49, "&18"},   {0x4B, "&38"}, {0x5B, "-38"},  {0x61, "01"},  {0x6A, "&-"},    {0x7F, "78"},
                 {0x80, "&018"},  {0x81, "&01"}, {0x9A, "&-28"}, {0xA2, "-02"}, {0xC1, "&1"},    {0xD9, "-9"},
                 {0xE0, "028"},   {0xE2, "02"},  {0xF0, "0"},    {0xF9, "9"},   {0xFF, "&-0978"}};
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        EXPECT(punch_holes(CODE_EBCDIC, known[i].byte) == holes(known[i].rows), "byte %02X", known[i].byte);
    }
}

TEST(no_two_bytes_share_their_holes) {
    for (int32_t byte = 0; byte < 256; byte++) {
        CU_ASSERT_EQUAL(punch_byte(CODE_EBCDIC, punch_holes(CODE_EBCDIC, (uint8_t)byte)), byte);
        CU_ASSERT(byte >= 64 || punch_byte(CODE_GBCD, punch_holes(CODE_GBCD, (uint8_t)byte)) == byte);
    }
    CU_ASSERT_EQUAL(punch_byte(CODE_EBCDIC, holes("12")), -1);
}
