/* A listing as plain text, and its records as they are. */
#ifndef SPOOL_RENDER_H
#define SPOOL_RENDER_H

#include "spool/listing.h"

/* Set all but `pages_shown`, and use one for all the sections that are shown together. */
typedef struct {
    Store *store;
    Sink *out;
    bool terminal;                  /* pages are parted by a rule, not a form feed; and raw records are made harmless */
    uint64_t first_page, last_page; /* in the whole listing */
    uint64_t pages_shown;
} Renderer;

/* The section's pages that lie in the range, with carriage control obeyed and no control character left. Where lines
 * overprint, a later stroke fills the blanks and underscores of the earlier. */
bool render_pages(Renderer *renderer, const Section *section);
/* The section's records, in the range of pages if it has pages. With `harmless`, or on a terminal, control characters
 * show as pictures and a binary file is a problem. */
bool render_records(Renderer *renderer, const Section *section, bool harmless);

#endif
