/* A sheet of paper after the printer has been over it: what every renderer, the search and the comparison look at. */
#ifndef SPOOL_SHEET_H
#define SPOOL_SHEET_H

#include "spool/listing.h"

enum {
    CELL_RIGHT_HALF = 0, /* the cell that a wide character runs into */
    CELL_OVERSTRIKES = 7 /* more would not make it any blacker */
};

typedef enum { CELL_PLAIN = 0, CELL_BOLD = 1 << 0, CELL_UNDERLINED = 1 << 1 } CellStyle;

typedef struct {
    uint32_t width;  /* up to the last cell that is not blank; the arrays mean nothing beyond it */
    uint32_t layers; /* the greatest depth */
    bool continued;  /* its record began on the line before */
    uint64_t record; /* from 1, counted from the page at which the reading of its section began */
    /* As it reads: the first character struck, but a letter wins over an underscore. No cell holds a control. */
    uint32_t cells[PAGE_COLUMNS];
    /* The other characters struck in each cell. */
    uint8_t depth[PAGE_COLUMNS];
    uint32_t over[CELL_OVERSTRIKES][PAGE_COLUMNS];
} Line;

typedef struct {
    const Section *section;
    uint64_t index;  /* in the section, from 0 */
    uint64_t number; /* in the listing, from 1; 0 in a file that is not listed */
    uint32_t height; /* the lines in use */
    Line lines[PAGE_LINES];
} Sheet;

enum { LINE_TEXT_BYTES = PAGE_COLUMNS * CHARACTER_BYTES + 1 };

/* Gives the line, after adding empty ones up to it. */
Line *sheet_line(Sheet *sheet, uint32_t index);
/* Prints UTF-8 on the line, from a column counted from 0. */
void line_strike(Line *line, uint32_t column, Span text);
/* What a layer has in a cell. Layer 0 is the line as it reads, and those up to `layers` are struck over it. */
uint32_t line_character(const Line *line, uint32_t layer, uint32_t column);
/* Writes a layer as UTF-8, with no trailing blanks and a NUL after it, and gives its length. */
size_t line_text(const Line *line, uint32_t layer, char text[LINE_TEXT_BYTES]);
/* A union of CellStyle: what the cell's overprinting was meant to do. */
uint32_t line_style(const Line *line, uint32_t column);

/* The pages of some sections, one after the other, in constant memory. Set the first four, and zero the rest. */
typedef struct {
    Store *store;
    Sections sections;              /* a file that is not listed comes whole if it is text, and otherwise not at all */
    uint64_t first_page, last_page; /* in the whole listing */

    size_t next_section;
    uint64_t next_page, end_page, records;
    ContentReader content;
    Printer printer;
    Stroke stroke; /* read, but not yet on a sheet */
    bool has_stroke;
    Sheet *sheet;
} Fanfold;

/* The next sheet, which lasts until the next call; null at the end or at a problem. The fanfold must not be moved. */
Sheet *fanfold_next(Fanfold *fanfold);
/* Returns whether there was no problem. */
bool fanfold_close(Fanfold *fanfold);

#endif
