/* Listings as text and as records. */
#include "spool/render.h"

#include "fileio/base/memory.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* ---- Text ---- */

const char *render_escape(Tone tone) {
    static const char *const escapes[] = {"\33[m", "\33[1m", "\33[32m", "\33[36m", "\33[33m", "\33[31m"};
    return escapes[tone];
}

static void append_styled(const Line *line, Tone tone, Buffer *out) {
    uint32_t style = CELL_PLAIN;
    buffer_puts(out, tone != TONE_PLAIN ? render_escape(tone) : "");
    for (uint32_t column = 0; column < line->width; column++) {
        if (line->cells[column] == CELL_RIGHT_HALF) {
            continue;
        }
        if (line_style(line, column) != style) {
            style = line_style(line, column);
            buffer_printf(out, "\33[%d;%dm", style & CELL_BOLD ? 1 : 22, style & CELL_UNDERLINED ? 4 : 24);
        }
        character_append(line->cells[column], out);
    }
    buffer_puts(out, render_escape(TONE_PLAIN));
}

static void write_line(Renderer *renderer, const Line *line, Tone tone) {
    if (renderer->colour && (tone != TONE_PLAIN || line->layers > 0)) {
        Buffer styled = {0};
        append_styled(line, tone, &styled);
        buffer_putc(&styled, '\n');
        sink_write(renderer->out, styled.bytes, styled.length);
        buffer_free(&styled);
        return;
    }
    char text[LINE_TEXT_BYTES];
    size_t length = line_text(line, 0, text);
    text[length++] = '\n';
    sink_write(renderer->out, text, length);
}

/* A page whose number is 0 has none. */
static void begin_page(Renderer *renderer, uint64_t number) {
    enum { RULE_WIDTH = 70 };
    Buffer text = {0};
    if (renderer->pages_shown++ > 0 && renderer->terminal) {
        buffer_puts(&text, renderer->colour ? "\n\33[2m" : "\n");
        for (size_t i = 0; i < RULE_WIDTH / 2; i++) {
            buffer_puts(&text, "- ");
        }
        if (number > 0) {
            buffer_printf(&text, "page %" PRIu64, number);
        }
        buffer_printf(&text, "%s\n", renderer->colour ? render_escape(TONE_PLAIN) : "");
    } else if (renderer->pages_shown > 1) {
        buffer_putc(&text, '\f');
    }
    sink_write(renderer->out, text.bytes, text.length);
    buffer_free(&text);
}

bool render_text(Renderer *renderer, Sections sections) {
    Fanfold fanfold = {.store = renderer->store,
                       .sections = sections,
                       .first_page = renderer->first_page,
                       .last_page = renderer->last_page};
    Tone tones[PAGE_LINES] = {TONE_PLAIN};
    for (const Sheet *sheet; !renderer->out->unread && (sheet = fanfold_next(&fanfold)) != NULL;) {
        begin_page(renderer, sheet->number);
        if (renderer->colour) {
            remark_tones(sheet, tones);
        }
        for (uint32_t i = 0; i < sheet->height; i++) {
            write_line(renderer, &sheet->lines[i], tones[i]);
        }
    }
    return fanfold_close(&fanfold);
}

/* ---- Records ---- */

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
    if (section->pages > 0 && !section_pages_within(section, renderer->first_page, renderer->last_page, &first, &end)) {
        return true;
    }
    harmless = harmless || renderer->terminal;
    if (harmless && !section_is_text(section)) {
        return problem_input(renderer->store->problem, "%s is not text; save it with --format raw -o PATH",
                             section->code);
    }
    ContentReader content;
    Source records = *content_open(&content, renderer->store, &section->content, section->title);
    Reader reader = {.source = &records, .offset = first > 0 ? offset_of_page(renderer, section, &records, first) : 0};
    records.size = offset_of_page(renderer, section, &records, end);
    Buffer shown = {0};
    for (Span piece; !renderer->out->unread && (piece = reader_peek(&reader, STREAM_BLOCK)).length > 0;) {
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

/* ---- Records as they come ---- */

/* Writes the one line that the sheet has, if it has it. */
static void tick_line(Ticker *ticker, Sheet *sheet, Tone tone) {
    if (sheet->height > 0) {
        write_line(ticker->renderer, &sheet->lines[0], tone);
    }
    sheet->height = 0;
}

static void tick_strokes(Ticker *ticker, Printer *printer, Sheet *sheet) {
    for (Stroke stroke; printer_next(printer, &stroke);) {
        if (stroke.new_page) {
            tick_line(ticker, sheet, TONE_PLAIN);
            begin_page(ticker->renderer, 0);
            ticker->lines_shown = 0;
        }
        for (; ticker->lines_shown <= stroke.line; ticker->lines_shown++) {
            tick_line(ticker, sheet, TONE_PLAIN);
            sheet_line(sheet, 0);
        }
        line_strike(sheet_line(sheet, 0), 0, stroke.text);
    }
    tick_line(ticker, sheet, TONE_PLAIN);
}

void ticker_show(Ticker *ticker, Span records) {
    Renderer *renderer = ticker->renderer;
    if (ticker->raw) {
        Buffer shown = {0};
        if (renderer->terminal) {
            append_harmless(records, &shown);
            records = (Span){shown.bytes, shown.length};
        }
        sink_write(renderer->out, records.bytes, records.length);
        buffer_free(&shown);
        return;
    }
    Sheet *sheet = memory_allocate(1, sizeof(Sheet));
    Source source = source_of_memory(records.bytes, records.length, ticker->title, renderer->out->problem);
    Printer printer = printer_start(&source, true, ticker->begun ? (uint32_t)(ticker->line + 1) : PAGE_HEADING_LINES);
    if (!ticker->begun) {
        begin_page(renderer, 0);
        line_strike(sheet_line(sheet, 0), 0, (Span){ticker->title, strlen(ticker->title)});
        tick_line(ticker, sheet, TONE_HEADING);
        ticker->lines_shown = 1;
        ticker->begun = true;
    }
    tick_strokes(ticker, &printer, sheet);
    ticker->line = printer.line;
    printer_free(&printer);
    free(sheet);
}
