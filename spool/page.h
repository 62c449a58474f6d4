/* The line printer: the one model of how print records fall on pages. The page index and every renderer use it.
 *
 * Records are lines of UTF-8. With carriage control, column 1 says how to move before printing the rest:
 *
 *     blank, &  one line      0  two lines      2-9  that many lines      1  to a new page      +  not at all
 *
 * Any other character counts as a blank and is printed too, so that a program that forgot column 1 loses nothing. A
 * record wider than the page goes on in the next line. */
#ifndef SPOOL_PAGE_H
#define SPOOL_PAGE_H

#include "fileio/base/stream.h"

enum { PAGE_LINES = 60, PAGE_COLUMNS = 132, PAGE_HEADING_LINES = 2 };

/* Where a page begins: twice its offset in the records, plus one if that is in the middle of a record. It is stored. */
typedef uint64_t PageStart;

/* Text that the printer puts on one line. Several strokes on a line overprint. */
typedef struct {
    Span text;       /* at most PAGE_COLUMNS wide; it lasts until the next stroke */
    uint32_t line;   /* from 0 */
    bool new_page;   /* the stroke begins a page, and that is not the one where the printer started */
    PageStart start; /* of the stroke */
} Stroke;

typedef struct {
    Reader reader;
    bool carriage_control;
    bool at_top;     /* the next stroke goes on line 0, whatever its control */
    bool mid_record; /* it has no control */
    int32_t line;    /* of the last stroke */
} Printer;

/* Starts at the first page, on which `lines_used` are taken by a heading. */
Printer printer_start(const Source *records, bool carriage_control, uint32_t lines_used);
/* Starts at a later page. */
Printer printer_resume(const Source *records, bool carriage_control, PageStart start);
/* False at the end of the records. */
bool printer_next(Printer *printer, Stroke *stroke);
void printer_free(Printer *printer);

/* The column at which the next character goes, after this one at `column`. Tabs stop at every eighth. */
uint32_t page_advance(uint32_t column, uint32_t character);

#endif
