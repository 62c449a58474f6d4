/* A job's spool: the sections of its listing, and the files that it left. Each section has an index of its pages, so
 * any page is found in constant time. */
#ifndef SPOOL_LISTING_H
#define SPOOL_LISTING_H

#include "fileio/base/arena.h"
#include "fileio/content.h"
#include "spool/page.h"

typedef enum {
    SECTION_BANNER,
    SECTION_REPORT,
    SECTION_SOURCE, /* a compiler's listing, and diagnostics */
    SECTION_PRINT,  /* a program's own print records */
    SECTION_PUNCH,
    SECTION_FILE /* a scratch file that was left, or what an aborted activity had written to a permanent one */
} SectionKind;

typedef struct {
    int64_t activity; /* 0 for the banner and the report */
    int64_t position; /* within the activity */
    SectionKind kind;
    const char *code;  /* its file code or OPEN name; or "" */
    const char *title; /* the heading of its first page; or "" */
    Content content;
    uint64_t pages;      /* 0 if it is not part of the listing: it is binary, or a long file */
    int64_t page_index;  /* a content: the PageStart of each page but the first, in eight bytes, low byte first */
    uint64_t first_page; /* in the whole listing, from 1; not stored, since the report grows */
} Section;

typedef LIST(Section) Sections;

/* A punch or scratch file of more records stays out of the listing. */
enum { LISTED_FILE_RECORDS = 600 };

const char *section_kind_name(SectionKind kind);

static inline bool section_has_carriage_control(const Section *section) {
    return section->kind <= SECTION_PRINT;
}

static inline bool section_is_text(const Section *section) {
    return section->content.survey.form.layout == LAYOUT_LF;
}

/* Whether jobctl wrote the section, rather than a user's program. */
static inline bool section_is_ours(const Section *section) {
    return section->kind <= SECTION_SOURCE;
}

/* The section's own pages that lie between two pages of the listing: from `*from`, counted from 0, up to `*end`. False
 * if there are none. */
bool section_pages_within(const Section *section, uint64_t first, uint64_t last, uint64_t *from, uint64_t *end);
/* Its title, or else what it is. */
const char *section_heading(const Section *section);

/* Writes the contents of a section whose kind and title are set. Print records become UTF-8, with U+FFFD for bytes that
 * are not characters. Other files do too if they are text throughout; otherwise they are kept as they are. */
bool listing_save(Store *store, Section *section, const Source *source, Form form);
/* Makes a written section part of the job's spool. A report takes the place of the one before. */
bool listing_add(Store *store, int64_t job, const Section *section);

/* In the order of the listing. */
Sections listing_sections(Store *store, int64_t job, Arena *arena);
/* The number of the last page; 0 if there is none. */
uint64_t listing_last_page(const Sections *sections);
/* A printer at the top of a page of the section, counted from 0. */
Printer listing_open_page(Store *store, const Section *section, const Source *records, uint64_t page);

#endif
