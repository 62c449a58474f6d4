#include "fileio/punch.h"

#include <inttypes.h>
#include <string.h>

enum { ROW_12 = 0x800, ROW_11 = 0x400, ROW_0 = 0x200, ROW_1 = 0x100, ROW_8 = 0x002, ROW_9 = 0x001, PATTERNS = 0x1000 };
enum { FRAME_MARK = 0x80, FRAME_PARITY = 0x40, FRAME_BITS = 0x3F };
enum { H80_MAGIC = 3, H80_PREFIX = 3, H80_CARD = H80_PREFIX + CARD_COLUMNS * 3 / 2, SIMH_CARD = 2 * CARD_COLUMNS };

/* 1 to 9 are one hole; 10 to 15 are 8 and the remainder. */
static uint16_t digit_holes(uint32_t digit) {
    return (uint16_t)(digit == 0 ? 0 : digit <= 9 ? ROW_0 >> digit : ROW_8 | ROW_0 >> (digit - 8));
}

/* The System/360 card code. Each quarter of the table has a rule for its zones and digits, and a few bytes break it. */
static uint16_t ebcdic_holes(uint8_t byte) {
    enum { T = ROW_12, E = ROW_11, Z = ROW_0 };
    static const uint16_t one_zone[] = {T, E, Z, 0}, two_zones[] = {T | Z, T | E, E | Z, T | E | Z};
    static const uint16_t exceptions[][2] = {{0x40, 0},
                                             {0x50, T},
                                             {0x60, E},
                                             {0x61, Z | ROW_1},
                                             {0x6A, T | E},
                                             {0x70, T | E | Z},
                                             {0xC0, T | Z},
                                             {0xD0, E | Z},
                                             {0xE0, Z | ROW_8 | ROW_0 >> 2},
                                             {0xE1, E | Z | ROW_9 | ROW_1},
                                             {0xF0, Z}};
    for (size_t i = 0; i < sizeof exceptions / sizeof exceptions[0]; i++) {
        if (exceptions[i][0] == byte) {
            return exceptions[i][1];
        }
    }
    uint16_t one = one_zone[byte >> 4 & 3], two = two_zones[byte >> 4 & 3];
    uint32_t digit = byte & 0xFU;
    uint16_t low = digit_holes(digit), eight_one = ROW_8 | ROW_1;
    switch (byte >> 6) {
    case 0:
        return digit == 0 ? two | ROW_9 | eight_one : one | ROW_9 | (digit == 9 ? eight_one : low);
    case 1:
        return digit <= 8 ? two | ROW_9 | low : one | (digit == 9 ? eight_one : low);
    case 2:
        return two | (digit == 0 ? eight_one : low);
    default:
        return digit <= 9 ? one | low : two | ROW_9 | low;
    }
}

static uint16_t gbcd_holes(uint8_t byte) {
    static const uint16_t zones[] = {0, ROW_12, ROW_11, ROW_0};
    static const uint16_t without_digit[] = {ROW_0, 0, ROW_11 | ROW_0, ROW_12 | ROW_0};
    uint32_t zone = byte >> 4 & 3U, digit = byte & 0xFU;
    if (byte == 032 || byte == 052) { /* & and - are a zone alone */
        return zones[zone];
    }
    return digit == 0 ? without_digit[zone] : zones[zone] | digit_holes(digit);
}

/* The six bits of a seven-track tape, where 10 is zero, and both 000 and 020 are blank. */
static uint16_t tape_bcd_holes(uint32_t bits) {
    static const uint16_t zones[] = {0, ROW_0, ROW_11, ROW_12};
    uint32_t digit = bits & 0xFU;
    if (bits == 020 || bits == 032) {
        return bits == 020 ? 0 : ROW_0 | digit_holes(digit);
    }
    return zones[bits >> 4] | (digit == 10 ? ROW_0 : digit_holes(digit));
}

uint16_t punch_holes(Code code, uint8_t byte) {
    return code == CODE_GBCD ? gbcd_holes(byte) : ebcdic_holes(byte);
}

int32_t punch_byte(Code code, uint16_t holes) {
    static uint16_t successors[2][PATTERNS]; /* the byte plus one */
    uint16_t *table = successors[code == CODE_GBCD];
    if (table[0] == 0) {
        for (uint32_t byte = 0; byte < (code == CODE_GBCD ? 64U : 256U); byte++) {
            table[punch_holes(code, (uint8_t)byte)] = (uint16_t)(byte + 1);
        }
    }
    return table[holes] - 1;
}

static bool has_odd_parity(uint32_t frame) {
    return __builtin_parity(frame & (FRAME_PARITY | FRAME_BITS));
}

static char frame_of(uint32_t bits, bool odd, bool first) {
    return (char)(bits | (has_odd_parity(bits) != odd ? FRAME_PARITY : 0) | (first ? FRAME_MARK : 0));
}

/* Each of these gives the bytes that the card took, or 0 if they are not a card. */

static size_t unpack_simh(const uint8_t *bytes, size_t available, PunchedCard *card) {
    for (size_t i = 0; i < CARD_COLUMNS; i++) {
        if (available < SIMH_CARD || (bytes[2 * i] & 0xF) != 0) {
            return 0;
        }
        card->columns[i] = (uint16_t)(bytes[2 * i + 1] << 4 | bytes[2 * i] >> 4);
    }
    return SIMH_CARD;
}

/* A card runs from a marked frame to the next. CBN has two frames to a column, of odd parity; BCD has one, of even. */
static size_t unpack_frames(bool binary, const uint8_t *bytes, size_t available, PunchedCard *card) {
    size_t count = 0;
    for (; count < available && (count == 0) == ((bytes[count] & FRAME_MARK) != 0); count++) {
        uint32_t bits = bytes[count] & (uint32_t)FRAME_BITS;
        if (count == (binary ? SIMH_CARD : CARD_COLUMNS) || has_odd_parity(bytes[count]) != binary) {
            return 0;
        }
        if (binary) {
            card->columns[count / 2] |= (uint16_t)(count % 2 == 0 ? bits << 6 : bits);
        } else {
            card->columns[count] = tape_bcd_holes(bits);
        }
    }
    return count;
}

static size_t unpack_h80(const uint8_t *bytes, size_t available, PunchedCard *card) {
    if (available < H80_CARD || (bytes[0] & bytes[1] & bytes[2] & 0x80) == 0) {
        return 0;
    }
    const uint8_t *pair = bytes + H80_PREFIX;
    for (size_t i = 0; i < CARD_COLUMNS; i += 2, pair += 3) {
        card->columns[i] = (uint16_t)(pair[0] << 4 | pair[1] >> 4);
        card->columns[i + 1] = (uint16_t)((pair[1] & 0xF) << 8 | pair[2]);
    }
    return H80_CARD;
}

bool punch_read(Reader *reader, Layout layout, uint64_t number, PunchedCard *card) {
    const Source *source = reader->source;
    if (layout == LAYOUT_H80 && reader->offset == 0) {
        Span magic = reader_peek(reader, H80_MAGIC);
        if (magic.length < H80_MAGIC || memcmp(magic.bytes, "H80", H80_MAGIC) != 0) {
            return problem_input(source->problem, "%s is not an H80 card image: it does not begin with H80",
                                 source->name);
        }
        reader_skip(reader, H80_MAGIC);
    }
    Span span = reader_peek(reader, SIMH_CARD + 1);
    if (span.length == 0) {
        return false;
    }
    *card = (PunchedCard){0};
    const uint8_t *bytes = (const uint8_t *)span.bytes;
    size_t taken = layout == LAYOUT_H80          ? unpack_h80(bytes, span.length, card)
                   : layout == LAYOUT_SIMH_CARDS ? unpack_simh(bytes, span.length, card)
                                                 : unpack_frames(layout == LAYOUT_SIMH_CBN, bytes, span.length, card);
    if (taken == 0) {
        return problem_input(source->problem,
                             "%s: card %" PRIu64 ", at byte %" PRIu64 ": the card image is damaged or cut short",
                             source->name, number, reader->offset);
    }
    reader_skip(reader, taken);
    return true;
}

bool punch_begin(Sink *sink, Layout layout) {
    return layout != LAYOUT_H80 || sink_write(sink, "H80", H80_MAGIC);
}

static bool append_bcd(uint16_t holes, bool first, Buffer *out) {
    for (uint32_t bits = 0; bits <= FRAME_BITS; bits++) {
        if (tape_bcd_holes(bits) == holes) {
            buffer_putc(out, frame_of(bits, false, first));
            return true;
        }
    }
    return false;
}

uint32_t punch_write(const PunchedCard *card, Layout layout, Buffer *out) {
    if (layout == LAYOUT_H80) {
        buffer_fill(out, (char)0x80, H80_PREFIX); /* plain card stock */
    }
    for (uint32_t i = 0; i < CARD_COLUMNS; i++) {
        uint16_t holes = card->columns[i];
        if (layout == LAYOUT_SIMH_CARDS) {
            buffer_append(out, (char[]){(char)(holes << 4), (char)(holes >> 4)}, 2);
        } else if (layout == LAYOUT_SIMH_CBN) {
            buffer_append(out, (char[]){frame_of(holes >> 6, true, i == 0), frame_of(holes & FRAME_BITS, true, false)},
                          2);
        } else if (layout == LAYOUT_SIMH_BCD && !append_bcd(holes, i == 0, out)) {
            return i + 1;
        } else if (layout == LAYOUT_H80 && i % 2 == 1) {
            uint16_t left = card->columns[i - 1];
            buffer_append(out, (char[]){(char)(left >> 4), (char)(left << 4 | holes >> 8), (char)holes}, 3);
        }
    }
    return 0;
}
