#include "spool/page.h"

#include "fileio/code.h"

#include <string.h>

enum { TAB_STOP = 8, LINE_BYTES = 1 + PAGE_COLUMNS * CHARACTER_BYTES + CHARACTER_BYTES, EJECT = PAGE_LINES + 1 };

Printer printer_start(const Source *records, bool carriage_control, uint32_t lines_used) {
    return (Printer){.reader.source = records, .carriage_control = carriage_control, .line = (int32_t)lines_used - 1};
}

Printer printer_resume(const Source *records, bool carriage_control, PageStart start) {
    return (Printer){.reader = {.source = records, .offset = start / 2},
                     .carriage_control = carriage_control,
                     .at_top = true,
                     .mid_record = start % 2 != 0};
}

uint32_t page_advance(uint32_t column, uint32_t character) {
    return character == '\t' ? column + TAB_STOP - column % TAB_STOP : column + character_width(character);
}

/* The lines to move, or -1 if the character is no control. */
static int32_t motion_of(char control) {
    switch (control) {
    case ' ':
    case '&':
        return 1;
    case '+':
        return 0;
    case '0':
        return 2;
    case '1':
    case '\f':
        return EJECT;
    default:
        return control >= '2' && control <= '9' ? control - '0' : -1;
    }
}

/* The bytes of `text` that fit on a line. */
static size_t fitting(Span text) {
    if (text.length <= PAGE_COLUMNS && memchr(text.bytes, '\t', text.length) == NULL) {
        return text.length;
    }
    Span rest = text;
    for (uint32_t column = 0; rest.length > 0;) {
        size_t taken = text.length - rest.length;
        column = page_advance(column, code_take(CODE_UTF8, &rest));
        if (column > PAGE_COLUMNS) {
            return taken;
        }
    }
    return text.length;
}

/* Passes the end of the record, if nothing but blanks comes before it. They would only make empty lines. */
static bool finish_record(Reader *reader) {
    for (size_t blanks = 0;; blanks++) {
        Span rest = reader_peek(reader, blanks + 1);
        if (blanks >= rest.length || rest.bytes[blanks] == '\n') {
            reader_skip(reader, blanks < rest.length ? blanks + 1 : rest.length);
            return true;
        }
        if (rest.bytes[blanks] != ' ' || blanks == PAGE_LINES * (size_t)PAGE_COLUMNS) {
            return false;
        }
    }
}

bool printer_next(Printer *printer, Stroke *stroke) {
    enum { LOOK_AHEAD = LINE_BYTES + PAGE_LINES * PAGE_COLUMNS + 1 }; /* so that finish_record moves no text */
    Reader *reader = &printer->reader;
    Span text = reader_peek(reader, LOOK_AHEAD);
    if (text.length == 0) {
        return false;
    }
    stroke->start = 2 * reader->offset + printer->mid_record;
    int32_t motion = printer->carriage_control && !printer->mid_record ? motion_of(text.bytes[0]) : -1;
    size_t control = motion >= 0;
    text = (Span){text.bytes + control, (text.length < LINE_BYTES ? text.length : LINE_BYTES) - control};
    const char *end = memchr(text.bytes, '\n', text.length);
    text.length = fitting((Span){text.bytes, end != NULL ? (size_t)(end - text.bytes) : text.length});
    reader_skip(reader, control + text.length);
    printer->mid_record = !finish_record(reader);

    int32_t line = printer->line + (motion < 0 ? 1 : motion);
    stroke->new_page = line >= PAGE_LINES && printer->line >= 0 && !printer->at_top;
    printer->line = line < 0 || line >= PAGE_LINES || printer->at_top ? 0 : line;
    printer->at_top = false;
    stroke->text = text;
    stroke->line = (uint32_t)printer->line;
    return true;
}

void printer_free(Printer *printer) {
    reader_free(&printer->reader);
}
