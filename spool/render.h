/* A listing in each of its formats. All but the raw records are made from the same sheets. */
#ifndef SPOOL_RENDER_H
#define SPOOL_RENDER_H

#include "spool/remark.h"

typedef enum { FORMAT_TEXT, FORMAT_RAW, FORMAT_HTML, FORMAT_PDF } ListingFormat;
typedef enum { PAPER_GREEN_BAR, PAPER_PLAIN } Paper;

/* What to show, and how. */
typedef struct {
    Store *store;
    Sink *out;
    uint64_t first_page, last_page; /* in the whole listing */
    bool terminal;                  /* pages are parted by a rule, not a form feed; and raw records are made harmless */
    bool colour;
    uint64_t pages_shown; /* as text so far; the first has nothing before it */
    /* For a document. */
    Paper paper;
    int64_t job;
    const char *snumb;
    uint32_t lacking; /* set to a character for which PDF found no font */
} Renderer;

/* Plain text, with carriage control obeyed and no control character left. Where lines overprint, a later stroke fills
 * the blanks and underscores of the earlier; with colour, they are also bold or underlined. */
bool render_text(Renderer *renderer, Sections sections);
/* The section's records, in the range of pages if it has pages. With `harmless`, or on a terminal, control characters
 * show as pictures and a binary file is a problem. */
bool render_records(Renderer *renderer, const Section *section, bool harmless);
/* One file that needs no other. */
bool render_html(Renderer *renderer, Sections sections);
/* Loads cairo and pango; it is a problem if they are missing. */
bool render_pdf(Renderer *renderer, Sections sections);

/* Print records that come a few at a time, and are shown as they come. Set the first three. */
typedef struct {
    Renderer *renderer;
    bool raw;
    const char *title;
    bool begun;
    int32_t line;
    uint32_t lines_shown; /* of the page */
} Ticker;

/* Shows whole records in UTF-8, as render_text or render_records would. Only a record that overprints one of an earlier
 * call differs: it gets a line of its own. */
void ticker_show(Ticker *ticker, Span records);

/* The escape sequence that gives a terminal's text the tone; that of TONE_PLAIN ends any. */
const char *render_escape(Tone tone);

#endif
