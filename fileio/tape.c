#include "fileio/tape.h"

#include <inttypes.h>

enum { BLOCK_LIMIT = 0xFFFFFF, COUNT_BYTES = 4 };
enum { AWS_HEADER = 6, AWS_SEGMENT_LIMIT = 0xFFFF, AWS_FIRST = 0x80, AWS_MARK = 0x40, AWS_LAST = 0x20, AWS_PACKED = 3 };

static const uint32_t simh_end_of_medium = 0xFFFFFFFF, simh_gap = 0xFFFFFFFE, simh_bad_block = 0x80000000;

static uint32_t little_endian(const char *bytes, size_t count) {
    uint32_t value = 0;
    while (count-- > 0) {
        value = value << 8 | (uint8_t)bytes[count];
    }
    return value;
}

static bool damaged(const Tape *tape, const Reader *reader, const char *cause) {
    bool file = tape->layout == LAYOUT_UNFORMATTED;
    return problem_input(reader->source->problem, "%s: %s %" PRIu64 ", at byte %" PRIu64 ": the %s is damaged: %s",
                         reader->source->name, file ? "record" : "block", tape->blocks + 1, reader->offset,
                         file ? "unformatted file" : "tape image", cause);
}

/* block: length, bytes, a byte of padding on a tape if the length is odd, length */
static bool read_counted_block(Tape *tape, Reader *reader, uint32_t length, Block *block) {
    bool on_tape = tape->layout == LAYOUT_SIMH_TAPE;
    if (length > BLOCK_LIMIT) {
        bool flagged = on_tape && (length ^ simh_bad_block) <= BLOCK_LIMIT;
        return damaged(tape, reader,
                       flagged ? "the block is flagged as unreadable" : "its length is past the limit of 16 MiB");
    }
    size_t trailer = COUNT_BYTES + (size_t)length;
    size_t padding = on_tape ? length % 2 : 0;
    Span span = reader_peek(reader, trailer + padding + COUNT_BYTES);
    /* Some simulators leave the padding out. */
    if (span.length >= trailer + padding + COUNT_BYTES &&
        little_endian(span.bytes + trailer + padding, COUNT_BYTES) == length) {
        trailer += padding;
    } else if (span.length < trailer + COUNT_BYTES) {
        return damaged(tape, reader, "it is cut short");
    } else if (little_endian(span.bytes + trailer, COUNT_BYTES) != length) {
        return damaged(tape, reader, "the lengths before and after the data differ");
    }
    *block = (Block){.bytes = {span.bytes + COUNT_BYTES, length}};
    reader_skip(reader, trailer + COUNT_BYTES);
    return true;
}

static bool read_counted(Tape *tape, Reader *reader, Block *block) {
    for (Span span = reader_peek(reader, COUNT_BYTES); span.length > 0; span = reader_peek(reader, COUNT_BYTES)) {
        if (span.length < COUNT_BYTES) {
            return damaged(tape, reader, "it is cut short");
        }
        uint32_t word = little_endian(span.bytes, COUNT_BYTES);
        if (tape->layout == LAYOUT_UNFORMATTED || (word != 0 && word < simh_gap)) {
            return read_counted_block(tape, reader, word, block);
        }
        if (word == simh_end_of_medium) {
            break;
        }
        reader_skip(reader, COUNT_BYTES);
        if (word == 0) {
            *block = (Block){.bytes = {"", 0}, .mark = true};
            return true;
        }
    }
    return false;
}

/* segment: its length, the length of the one before, flags, 0, bytes */
static bool read_aws(Tape *tape, Reader *reader, Block *block) {
    buffer_truncate(&tape->joined, 0);
    for (bool first = true;; first = false) {
        Span span = reader_peek(reader, AWS_HEADER + AWS_SEGMENT_LIMIT);
        if (span.length == 0 && first) {
            return false;
        }
        if (span.length < AWS_HEADER || span.length < AWS_HEADER + little_endian(span.bytes, 2)) {
            return damaged(tape, reader, "it is cut short");
        }
        uint32_t length = little_endian(span.bytes, 2), flags = (uint8_t)span.bytes[4];
        bool mark = flags == AWS_MARK && first && length == 0;
        if (little_endian(span.bytes + 2, 2) != tape->previous) {
            return damaged(tape, reader, "its header gives a wrong length for the block before");
        }
        if (!mark && (flags & ~(uint32_t)AWS_LAST) != (first ? AWS_FIRST : 0)) {
            return damaged(tape, reader,
                           flags & AWS_PACKED ? "it is compressed (HET); unpack it first" : "its flags are wrong");
        }
        if (tape->joined.length + length > BLOCK_LIMIT) {
            return damaged(tape, reader, "its length is past the limit of 16 MiB");
        }
        buffer_append(&tape->joined, span.bytes + AWS_HEADER, length);
        reader_skip(reader, AWS_HEADER + (uint64_t)length);
        tape->previous = length;
        if (mark || flags & AWS_LAST) {
            *block = (Block){.bytes = {tape->joined.bytes, tape->joined.length}, .mark = mark};
            return true;
        }
    }
}

bool tape_read(Tape *tape, Reader *reader, Block *block) {
    bool found = tape->layout == LAYOUT_AWS_TAPE ? read_aws(tape, reader, block) : read_counted(tape, reader, block);
    tape->blocks += found && !block->mark;
    return found;
}

static bool write_aws(Tape *tape, Sink *sink, Block block) {
    size_t done = 0;
    do {
        size_t left = block.bytes.length - done;
        size_t length = left < AWS_SEGMENT_LIMIT ? left : AWS_SEGMENT_LIMIT;
        uint8_t flags = block.mark ? AWS_MARK : (done == 0 ? AWS_FIRST : 0) | (length == left ? AWS_LAST : 0);
        uint8_t header[AWS_HEADER] = {(uint8_t)length, (uint8_t)(length >> 8), (uint8_t)tape->previous,
                                      (uint8_t)(tape->previous >> 8), flags};
        sink_write(sink, header, sizeof header);
        sink_write(sink, block.bytes.bytes + done, length);
        tape->previous = (uint32_t)length;
        done += length;
    } while (done < block.bytes.length);
    return problem_none(sink->problem);
}

bool tape_write(Tape *tape, Sink *sink, Block block) {
    if (tape->layout == LAYOUT_AWS_TAPE) {
        return write_aws(tape, sink, block);
    }
    bool on_tape = tape->layout == LAYOUT_SIMH_TAPE;
    size_t length = block.bytes.length;
    uint8_t count[COUNT_BYTES] = {(uint8_t)length, (uint8_t)(length >> 8), (uint8_t)(length >> 16),
                                  (uint8_t)(length >> 24)};
    if (block.mark) {
        return !on_tape || sink_write(sink, count, sizeof count);
    }
    return sink_write(sink, count, sizeof count) && sink_write(sink, block.bytes.bytes, length) &&
           sink_write(sink, "", on_tape ? length % 2 : 0) && sink_write(sink, count, sizeof count);
}

void tape_free(Tape *tape) {
    buffer_free(&tape->joined);
}
