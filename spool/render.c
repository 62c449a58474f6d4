#include "spool/render.h"

#include <inttypes.h>
#include <string.h>

enum { RIGHT_HALF = 0 }; /* the cell that a wide character runs into */

/* One line of a page, as its strokes build it up. */
typedef struct {
    uint32_t cells[PAGE_COLUMNS];
    uint32_t width;
} Line;

static bool cell_is_free(const Line *line, uint32_t column) {
    return column >= line->width || line->cells[column] == ' ' || line->cells[column] == '_';
}

static void strike(Line *line, Span text) {
    for (uint32_t column = 0, next = 0; text.length > 0; column = next) {
        uint32_t character = code_take(CODE_UTF8, &text);
        next = page_advance(column, character);
        if (character == ' ' || character == '\t' || next > PAGE_COLUMNS || !cell_is_free(line, column) ||
            !cell_is_free(line, next - 1)) {
            continue;
        }
        while (line->width < next) {
            line->cells[line->width++] = ' ';
        }
        line->cells[next - 1] = RIGHT_HALF;
        line->cells[column] = character_shown(character);
    }
}

static void emit_line(Sink *out, Line *line) {
    char bytes[PAGE_COLUMNS * CHARACTER_BYTES + 1];
    size_t length = 0;
    for (uint32_t i = 0; i < line->width; i++) {
        if (line->cells[i] >= 0x80) {
            length += code_encode(CODE_UTF8, line->cells[i], bytes + length);
        } else if (line->cells[i] != RIGHT_HALF) {
            bytes[length++] = (char)line->cells[i];
        }
    }
    bytes[length++] = '\n';
    sink_write(out, bytes, length);
    line->width = 0;
}

static void begin_page(Renderer *renderer, uint64_t number) {
    enum { RULE_WIDTH = 70 };
    Buffer text = {0};
    if (renderer->pages_shown++ > 0 && renderer->terminal) {
        buffer_putc(&text, '\n');
        for (size_t i = 0; i < RULE_WIDTH / 2; i++) {
            buffer_puts(&text, "- ");
        }
        buffer_printf(&text, "page %" PRIu64 "\n", number);
    } else if (renderer->pages_shown > 1) {
        buffer_putc(&text, '\f');
    }
    sink_write(renderer->out, text.bytes, text.length);
    buffer_free(&text);
}

/* The section's own pages in the renderer's range, counted from 0, up to `end`. False if there are none. */
static bool range_in(const Renderer *renderer, const Section *section, uint64_t *first, uint64_t *end) {
    if (renderer->last_page < section->first_page) {
        return false;
    }
    *first = renderer->first_page > section->first_page ? renderer->first_page - section->first_page : 0;
    uint64_t last = renderer->last_page - section->first_page;
    *end = last < section->pages ? last + 1 : section->pages;
    return *first < *end;
}

bool render_pages(Renderer *renderer, const Section *section) {
    uint64_t page = 0, end = 0;
    if (!range_in(renderer, section, &page, &end)) {
        return true;
    }
    ContentReader reader;
    const Source *records = content_open(&reader, renderer->store, &section->content, section->title);
    Printer printer = listing_open_page(renderer->store, section, records, page);
    Line line = {0};
    uint32_t at = 0;
    begin_page(renderer, section->first_page + page);
    if (page == 0) {
        strike(&line, (Span){section->title, strlen(section->title)});
    }
    for (Stroke stroke; printer_next(&printer, &stroke) && !(stroke.new_page && ++page == end);) {
        if (stroke.new_page) {
            emit_line(renderer->out, &line);
            begin_page(renderer, section->first_page + page);
            at = 0;
        }
        for (; at < stroke.line; at++) {
            emit_line(renderer->out, &line);
        }
        strike(&line, stroke.text);
    }
    emit_line(renderer->out, &line);
    printer_free(&printer);
    return problem_none(renderer->store->problem);
}

static uint64_t offset_of_page(Renderer *renderer, const Section *section, const Source *records, uint64_t page) {
    return page < section->pages ? listing_open_page(renderer->store, section, records, page).reader.offset
                                 : records->size;
}

static void append_harmless(Span text, Buffer *out) {
    while (text.length > 0) {
        uint32_t character = code_take(CODE_UTF8, &text);
        character_append(character == '\n' || character == '\t' ? character : character_shown(character), out);
    }
}

bool render_records(Renderer *renderer, const Section *section, bool harmless) {
    uint64_t first = 0, end = 0;
    if (section->pages > 0 && !range_in(renderer, section, &first, &end)) {
        return true;
    }
    harmless = harmless || renderer->terminal;
    if (harmless && section->content.survey.form.layout != LAYOUT_LF) {
        return problem_input(renderer->store->problem, "%s is not text; save it with --format raw -o PATH",
                             section->code);
    }
    ContentReader content;
    Source records = *content_open(&content, renderer->store, &section->content, section->title);
    Reader reader = {.source = &records, .offset = first > 0 ? offset_of_page(renderer, section, &records, first) : 0};
    records.size = offset_of_page(renderer, section, &records, end);
    Buffer shown = {0};
    for (Span piece; (piece = reader_peek(&reader, STREAM_BLOCK)).length > 0;) {
        const char *last = harmless ? memrchr(piece.bytes, '\n', piece.length) : NULL;
        piece.length = last != NULL ? (size_t)(last - piece.bytes) + 1 : piece.length;
        reader_skip(&reader, piece.length);
        if (harmless) {
            buffer_truncate(&shown, 0);
            append_harmless(piece, &shown);
            piece = (Span){shown.bytes, shown.length};
        }
        sink_write(renderer->out, piece.bytes, piece.length);
    }
    buffer_free(&shown);
    reader_free(&reader);
    return problem_none(renderer->store->problem);
}
