#include "spool/sheet.h"

#include "fileio/base/memory.h"

#include <stdlib.h>
#include <string.h>

/* ---- Lines ---- */

Line *sheet_line(Sheet *sheet, uint32_t index) {
    for (; sheet->height <= index; sheet->height++) {
        Line *line = &sheet->lines[sheet->height];
        line->width = line->layers = 0;
        line->continued = false;
        line->record = 0;
        memset(line->depth, 0, sizeof line->depth);
    }
    return &sheet->lines[index];
}

static void strike_over(Line *line, uint32_t column, uint32_t character, uint32_t width) {
    uint32_t layer = line->depth[column];
    for (uint32_t i = 1; i < width; i++) {
        layer = line->depth[column + i] > layer ? line->depth[column + i] : layer;
    }
    for (uint32_t i = 0; i < width && layer < CELL_OVERSTRIKES; i++) {
        while (line->depth[column + i] < layer) {
            line->over[line->depth[column + i]++][column + i] = ' ';
        }
        line->over[line->depth[column + i]++][column + i] = i == 0 ? character : CELL_RIGHT_HALF;
        line->layers = layer >= line->layers ? layer + 1 : line->layers;
    }
}

static bool gives_way(uint32_t held, uint32_t character) {
    return held == ' ' || (held == '_' && character != '_');
}

static void strike_cell(Line *line, uint32_t column, uint32_t character, uint32_t width) {
    /* The blanks between underlined words still read as blanks. */
    if (character == '_' && column > 0 && column < line->width && line_style(line, column - 1) & CELL_UNDERLINED) {
        strike_over(line, column, character, width);
        return;
    }
    while (line->width < column + width) {
        line->cells[line->width++] = ' ';
    }
    if (!gives_way(line->cells[column], character) || !gives_way(line->cells[column + width - 1], character)) {
        strike_over(line, column, character, width);
        return;
    }
    for (uint32_t i = 0; i < width; i++) {
        if (line->cells[column + i] == '_') {
            strike_over(line, column + i, '_', 1);
        }
        line->cells[column + i] = i == 0 ? character : CELL_RIGHT_HALF;
    }
}

/* The usual case: plain ASCII on clean paper. Gives the number of bytes taken. */
static uint32_t strike_plain(Line *line, Span text) {
    uint32_t count = 0;
    for (; count < text.length && count < PAGE_COLUMNS && text.bytes[count] >= ' ' && text.bytes[count] <= '~';
         count++) {
        line->cells[count] = (uint32_t)text.bytes[count];
    }
    for (line->width = count; line->width > 0 && line->cells[line->width - 1] == ' ';) {
        line->width--;
    }
    return count;
}

void line_strike(Line *line, uint32_t column, Span text) {
    if (column == 0 && line->width == 0) {
        column = strike_plain(line, text);
        text = (Span){text.bytes + column, text.length - column};
    }
    for (uint32_t next = 0; text.length > 0; column = next) {
        uint32_t character = code_take(CODE_UTF8, &text);
        next = page_advance(column, character);
        if (character != ' ' && character != '\t' && next <= PAGE_COLUMNS) {
            strike_cell(line, column, character_shown(character), next - column);
        }
    }
}

uint32_t line_character(const Line *line, uint32_t layer, uint32_t column) {
    return layer == 0 ? line->cells[column] : layer <= line->depth[column] ? line->over[layer - 1][column] : ' ';
}

size_t line_text(const Line *line, uint32_t layer, char text[LINE_TEXT_BYTES]) {
    size_t length = 0;
    for (uint32_t column = 0; column < line->width; column++) {
        uint32_t character = line_character(line, layer, column);
        if (character >= 0x80) {
            length += code_encode(CODE_UTF8, character, text + length);
        } else if (character != CELL_RIGHT_HALF) {
            text[length++] = (char)character;
        }
    }
    while (length > 0 && text[length - 1] == ' ') {
        length--;
    }
    text[length] = '\0';
    return length;
}

uint32_t line_style(const Line *line, uint32_t column) {
    uint32_t style = CELL_PLAIN;
    for (uint32_t layer = 0; layer < line->depth[column]; layer++) {
        uint32_t character = line->over[layer][column];
        bool underline = character == '_' && line->cells[column] != '_';
        style |= underline ? CELL_UNDERLINED : character == ' ' ? CELL_PLAIN : CELL_BOLD;
    }
    return style;
}

/* ---- Pages ---- */

static bool open_next_section(Fanfold *fanfold) {
    while (fanfold->next_section < fanfold->sections.count) {
        const Section *section = &fanfold->sections.items[fanfold->next_section++];
        fanfold->next_page = fanfold->records = 0;
        fanfold->end_page = UINT64_MAX;
        if (section->pages > 0 ? section_pages_within(section, fanfold->first_page, fanfold->last_page,
                                                      &fanfold->next_page, &fanfold->end_page)
                               : section_is_text(section)) {
            const Source *records = content_open(&fanfold->content, fanfold->store, &section->content, section->title);
            printer_free(&fanfold->printer);
            fanfold->printer = listing_open_page(fanfold->store, section, records, fanfold->next_page);
            fanfold->has_stroke = printer_next(&fanfold->printer, &fanfold->stroke);
            return true;
        }
    }
    return false;
}

Sheet *fanfold_next(Fanfold *fanfold) {
    if ((!fanfold->has_stroke || fanfold->next_page == fanfold->end_page) && !open_next_section(fanfold)) {
        return NULL;
    }
    Sheet *sheet = fanfold->sheet = fanfold->sheet != NULL ? fanfold->sheet : memory_allocate(1, sizeof(Sheet));
    const Section *section = sheet->section = &fanfold->sections.items[fanfold->next_section - 1];
    sheet->index = fanfold->next_page++;
    sheet->number = section->pages > 0 ? section->first_page + sheet->index : 0;
    sheet->height = 0;
    line_strike(sheet_line(sheet, 0), 0, (Span){section->title, sheet->index == 0 ? strlen(section->title) : 0});
    Stroke *stroke = &fanfold->stroke;
    for (; fanfold->has_stroke && !stroke->new_page; fanfold->has_stroke = printer_next(&fanfold->printer, stroke)) {
        Line *line = sheet_line(sheet, stroke->line);
        bool continued = stroke->start % 2 != 0;
        line->continued = line->continued || continued;
        line->record = fanfold->records += !continued;
        line_strike(line, 0, stroke->text);
    }
    stroke->new_page = false;
    return problem_none(fanfold->store->problem) ? sheet : NULL;
}

bool fanfold_close(Fanfold *fanfold) {
    printer_free(&fanfold->printer);
    free(fanfold->sheet);
    fanfold->sheet = NULL;
    return problem_none(fanfold->store->problem);
}
