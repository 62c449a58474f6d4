#include "fileio/records.h"

#include "fileio/punch.h"

#include <inttypes.h>
#include <string.h>

enum { CTRL_Z = 0x1A, BYTE_ORDER_MARK = 0xFEFF, EBCDIC_LF = 0x25, EBCDIC_NEW_LINE = 0x15 };

static size_t unit_size(Code code) {
    return code_is_utf16(code) ? 2 : 1;
}

/* The code unit at `bytes`, with EBCDIC's two line ends given as LF. */
static uint32_t unit_at(Code code, const char *bytes) {
    uint8_t first = (uint8_t)bytes[0];
    if (code_is_utf16(code)) {
        uint8_t second = (uint8_t)bytes[1];
        return code == CODE_UTF16BE ? (uint32_t)first << 8 | second : (uint32_t)second << 8 | first;
    }
    return code_is_ebcdic(code) && (first == EBCDIC_LF || first == EBCDIC_NEW_LINE) ? '\n' : first;
}

uint64_t records_size_before_ctrl_z(const Source *source, Code code) {
    char tail[512]; /* CP/M and DOS padded to the end of a sector */
    size_t unit = unit_size(code), length = source->size < sizeof tail ? (size_t)source->size : sizeof tail;
    uint64_t start = source->size - length, size = source->size;
    if (length == 0 || source->size % unit != 0 || !source->read(source, start, tail, length)) {
        return size;
    }
    for (size_t at = length; at > 0; at -= unit) {
        uint32_t character = unit_at(code, tail + at - unit);
        if (character == CTRL_Z) {
            size = start + at - unit;
        } else if (character != '\0' && (size < source->size || (character != '\r' && character != '\n'))) {
            break;
        }
    }
    return size;
}

void records_open(RecordReader *records, const Source *source, Form form) {
    *records = (RecordReader){.source = *source, .form = form, .tape.layout = form.layout};
    records->reader.source = &records->source;
    if (form.ctrl_z) {
        records->source.size = records_size_before_ctrl_z(source, form.code);
    }
    char mark[CHARACTER_BYTES];
    reader_skip(&records->reader, form.bom ? code_encode(form.code, BYTE_ORDER_MARK, mark) : 0);
}

/* Finds the first line of `span` and gives the bytes that it takes with its end; 0 if more must be seen to tell. */
static size_t find_line(Form form, Span span, bool last, size_t *length) {
    size_t unit = unit_size(form.code);
    if (form.layout == LAYOUT_LF && unit == 1 && !code_is_ebcdic(form.code)) {
        const char *end = memchr(span.bytes, '\n', span.length);
        *length = end != NULL ? (size_t)(end - span.bytes) : span.length;
        return end != NULL ? *length + 1 : last ? span.length : 0;
    }
    for (*length = 0; *length + unit <= span.length; *length += unit) {
        uint32_t character = unit_at(form.code, span.bytes + *length);
        size_t next = *length + unit;
        if (character == '\n') {
            return next;
        }
        if (character == '\r' && form.layout != LAYOUT_LF) {
            if (next + unit > span.length) {
                return last ? next : 0;
            }
            return unit_at(form.code, span.bytes + next) == '\n' ? next + unit : next;
        }
    }
    *length = span.length;
    return last ? span.length : 0;
}

static bool next_line(RecordReader *records, Span *line) {
    size_t limit = FORM_RECORD_LIMIT * unit_size(records->form.code);
    for (size_t wanted = 1;;) {
        Span span = reader_peek(&records->reader, wanted);
        if (span.length == 0) {
            return false;
        }
        bool last = records->reader.offset + span.length == records->source.size;
        size_t taken = find_line(records->form, span, last, &line->length);
        if (line->length > limit) {
            return problem_input(records->source.problem, "%s: record %" PRIu64 " is longer than the limit of 1 MiB",
                                 records->source.name, records->count + 1);
        }
        if (taken > 0) {
            line->bytes = span.bytes;
            reader_skip(&records->reader, taken);
            return true;
        }
        wanted = 2 * span.length;
    }
}

static char blank_of(Code code) {
    char blank[CHARACTER_BYTES] = {0};
    code_encode(code, ' ', blank);
    return blank[0];
}

static Span without_padding(Span record, Code code) {
    char blank = blank_of(code);
    while (code != CODE_NONE && record.length > 0 && record.bytes[record.length - 1] == blank) {
        record.length--;
    }
    return record;
}

static bool next_fixed(RecordReader *records, Span *record) {
    size_t length = records->form.length;
    if (length == 0) {
        return records->source.size > 0 &&
               problem_input(records->source.problem,
                             "%s has no records that can be told apart; --encoding names its form",
                             records->source.name);
    }
    *record = reader_peek(&records->reader, length);
    if (record->length == 0) {
        return false;
    }
    record->length = record->length < length ? record->length : length;
    reader_skip(&records->reader, record->length);
    /* An editor may have put a line end after the last record. */
    bool last = records->reader.offset == records->source.size && code_extends_ascii(records->form.code);
    while (last && record->length > 0 && record->length < length && strchr("\r\n", record->bytes[record->length - 1])) {
        record->length--;
    }
    bool found = record->length > 0;
    *record = without_padding(*record, records->form.code);
    return found;
}

static bool next_card(RecordReader *records, Span *record) {
    PunchedCard card;
    if (!punch_read(&records->reader, records->form.layout, records->count + 1, &card)) {
        return false;
    }
    for (size_t i = 0; i < CARD_COLUMNS; i++) {
        int32_t byte = punch_byte(records->form.code, card.columns[i]);
        if (byte < 0) {
            return problem_input(records->source.problem,
                                 "%s: card %" PRIu64 ", column %zu: the holes (octal %04o) are not a character in %s",
                                 records->source.name, records->count + 1, i + 1, card.columns[i],
                                 code_name(records->form.code));
        }
        records->card[i] = (char)byte;
    }
    *record = without_padding((Span){records->card, CARD_COLUMNS}, records->form.code);
    return true;
}

static bool next_on_tape(RecordReader *records, Block *record) {
    size_t length = records->form.length;
    if (records->block.length == 0) {
        if (!tape_read(&records->tape, &records->reader, record)) {
            return false;
        }
        if (record->mark || length == 0) {
            return true;
        }
        records->block = record->bytes;
    }
    length = length < records->block.length ? length : records->block.length;
    record->bytes = without_padding((Span){records->block.bytes, length}, records->form.code);
    records->block = (Span){records->block.bytes + length, records->block.length - length};
    return true;
}

bool records_next(RecordReader *records, Block *record) {
    Layout layout = records->form.layout;
    *record = (Block){.bytes = {"", 0}};
    bool found = false;
    if (layout_is_lines(layout)) {
        found = next_line(records, &record->bytes);
    } else if (layout_is_cards(layout)) {
        found = next_card(records, &record->bytes);
    } else if (layout == LAYOUT_FIXED || layout == LAYOUT_BYTES) {
        found = next_fixed(records, &record->bytes);
    } else {
        found = next_on_tape(records, record);
    }
    records->count += found && !record->mark;
    return found;
}

bool records_close(RecordReader *records) {
    reader_free(&records->reader);
    tape_free(&records->tape);
    return problem_none(records->source.problem);
}

/* ---- Conversion ---- */

typedef struct {
    Sink *sink;
    Form form;
    Tape tape;
    Buffer record; /* in the form's code */
    Buffer why;    /* it could not be written */
} RecordWriter;

static bool pad_record(RecordWriter *writer, size_t length) {
    Buffer *record = &writer->record;
    buffer_truncate(record, without_padding((Span){buffer_text(record), record->length}, writer->form.code).length);
    if (record->length > length) {
        buffer_printf(&writer->why, "column %zu: the record does not fit in %zu columns", length + 1, length);
        return false;
    }
    buffer_fill(record, blank_of(writer->form.code), length - record->length);
    return true;
}

static bool make_card_image(RecordWriter *writer) {
    PunchedCard card;
    for (size_t i = 0; i < CARD_COLUMNS; i++) {
        card.columns[i] = punch_holes(writer->form.code, (uint8_t)writer->record.bytes[i]);
    }
    buffer_truncate(&writer->record, 0);
    uint32_t column = punch_write(&card, writer->form.layout, &writer->record);
    if (column > 0) {
        buffer_printf(&writer->why, "column %u: the character has no six-bit counterpart", column);
    }
    return column == 0;
}

static void append_character(Buffer *out, Code code, uint32_t character) {
    char bytes[CHARACTER_BYTES];
    buffer_append(out, bytes, code_encode(code, character, bytes));
}

static bool write_record(RecordWriter *writer) {
    Form form = writer->form;
    Buffer *record = &writer->record;
    if (layout_is_lines(form.layout)) {
        if (form.layout != LAYOUT_LF) {
            append_character(record, form.code, '\r');
        }
        if (form.layout != LAYOUT_CR) {
            append_character(record, form.code, '\n');
        }
    } else if (layout_is_cards(form.layout)) {
        if (!pad_record(writer, CARD_COLUMNS) || !make_card_image(writer)) {
            return false;
        }
    } else if (form.length > 0 && !pad_record(writer, form.length)) {
        return false;
    }
    if (layout_is_tape(form.layout) && record->length == 0) {
        pad_record(writer, 1); /* an empty block would be a tape mark */
    }
    if (layout_is_tape(form.layout) || form.layout == LAYOUT_UNFORMATTED) {
        return tape_write(&writer->tape, writer->sink, (Block){.bytes = {buffer_text(record), record->length}});
    }
    return sink_write(writer->sink, record->bytes, record->length);
}

static bool convert_record(RecordWriter *writer, Code from, Block record) {
    if (record.mark) {
        return !layout_is_tape(writer->form.layout) || tape_write(&writer->tape, writer->sink, record);
    }
    buffer_truncate(&writer->record, 0);
    if (from == writer->form.code || writer->form.code == CODE_NONE) {
        buffer_append(&writer->record, record.bytes.bytes, record.bytes.length);
    } else if (!code_convert(from, writer->form.code, record.bytes, &writer->record, &writer->why)) {
        return false;
    }
    return write_record(writer);
}

static bool same_bytes(Form from, Form to) {
    bool same_code =
        from.code == to.code || (from.code == CODE_ASCII && (code_extends_ascii(to.code) || to.code == CODE_JIS_YEN));
    return same_code && from.layout == to.layout && from.length == to.length && from.bom == to.bom &&
           from.ctrl_z == to.ctrl_z;
}

bool records_convert(const Source *source, Form from, Sink *sink, Form to) {
    if (same_bytes(from, to)) {
        return sink_copy(sink, source);
    }
    if (from.code == CODE_NONE && to.code != CODE_NONE && source->size > 0) {
        return problem_input(source->problem, "%s is not text, so it cannot be converted to %s", source->name,
                             code_name(to.code));
    }
    RecordWriter writer = {.sink = sink, .form = to, .tape.layout = to.layout};
    char bytes[CHARACTER_BYTES];
    sink_write(sink, bytes, to.bom ? code_encode(to.code, BYTE_ORDER_MARK, bytes) : 0);
    punch_begin(sink, to.layout);
    RecordReader records;
    records_open(&records, source, from);
    Block record;
    bool at_mark = false;
    while (records_next(&records, &record) && convert_record(&writer, from.code, record)) {
        at_mark = record.mark;
    }
    if (writer.why.length > 0) {
        problem_input(source->problem, "%s: record %" PRIu64 ", %s", source->name, records.count, writer.why.bytes);
    }
    if (!at_mark && !layout_is_tape(from.layout)) {
        convert_record(&writer, from.code, (Block){.bytes = {"", 0}, .mark = true});
    }
    sink_write(sink, bytes, to.ctrl_z ? code_encode(to.code, CTRL_Z, bytes) : 0);
    buffer_free(&writer.record);
    buffer_free(&writer.why);
    return records_close(&records) && problem_none(sink->problem);
}
