#include "spool/difference.h"

#include "fileio/base/memory.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    Likeness likeness;
    uint64_t page, line;
} Entry;

/* One job's section, with the lines that have been read ahead. */
typedef struct {
    Section *section; /* null if the job has none to match the other's */
    JobClock clock;
    Fanfold fanfold;
    const Sheet *sheet;
    uint32_t next_line;
    Entry ring[DIFFERENCE_REACH];
    size_t first, count;
} Side;

typedef struct {
    const Comparison *comparison;
    Side sides[2];
    uint64_t differences;
    bool in_run;
} Differ;

/* The line that is `ahead` of the next; null past the end. */
static Entry *peek(Side *side, size_t ahead) {
    while (side->count <= ahead && side->sheet != NULL) {
        const Sheet *sheet = side->sheet;
        if (side->next_line == sheet->height) {
            side->sheet = fanfold_next(&side->fanfold);
            side->next_line = 0;
            continue;
        }
        const Line *line = &sheet->lines[side->next_line++];
        Entry *entry = &side->ring[(side->first + side->count) % DIFFERENCE_REACH];
        entry->page = sheet->number;
        entry->line = sheet->number > 0 ? side->next_line : line->record;
        side->count += likeness_of(line, sheet->section->kind, &side->clock, &entry->likeness);
    }
    return ahead < side->count ? &side->ring[(side->first + ahead) % DIFFERENCE_REACH] : NULL;
}

static void pass(Side *side) {
    side->first = --side->count > 0 ? (side->first + 1) % DIFFERENCE_REACH : 0;
}

static void report(Differ *differ, Difference difference) {
    difference.section = differ->sides[difference.side].section;
    difference.begins_run = !differ->in_run;
    differ->comparison->found(&difference, differ->comparison->context);
    differ->in_run = true;
    differ->differences++;
}

/* Sets the fewest lines to pass on each side for the next two to be alike; or all that are in reach, and gives false.
 */
static bool find_meeting(Differ *differ, size_t passed[2]) {
    Tolerance tolerance = differ->comparison->tolerance;
    Side *left = &differ->sides[0], *right = &differ->sides[1];
    for (size_t far = 0; far < DIFFERENCE_REACH; far++) {
        Entry *a = peek(left, far), *b = peek(right, far);
        if (a == NULL && b == NULL) {
            break;
        }
        for (size_t near = far + 1; near-- > 0;) {
            Entry *c = a != NULL ? peek(right, near) : NULL;
            Entry *d = b != NULL && near < far ? peek(left, near) : NULL;
            bool left_is_far = c != NULL && likeness_same(&a->likeness, &c->likeness, tolerance);
            if (left_is_far || (d != NULL && likeness_same(&d->likeness, &b->likeness, tolerance))) {
                passed[0] = left_is_far ? far : near;
                passed[1] = left_is_far ? near : far;
                return true;
            }
        }
    }
    passed[0] = left->count;
    passed[1] = right->count;
    return false;
}

static void compare_lines(Differ *differ) {
    for (;;) {
        size_t passed[2];
        bool met = find_meeting(differ, passed);
        if (!met && passed[0] + passed[1] == 0) {
            return;
        }
        for (size_t i = 0; i < 2; i++) {
            for (Side *side = &differ->sides[i]; passed[i]-- > 0; pass(side)) {
                const Entry *entry = &side->ring[side->first];
                report(differ,
                       (Difference){.side = i, .page = entry->page, .line = entry->line, .text = entry->likeness.text});
            }
        }
        if (met) {
            pass(&differ->sides[0]);
            pass(&differ->sides[1]);
            differ->in_run = false;
        }
    }
}

static bool same_bytes(Store *store, const Section *left, const Section *right) {
    if (left == NULL || right == NULL || left->content.size != right->content.size) {
        return false;
    }
    ContentReader contents[2];
    Reader a = {.source = content_open(&contents[0], store, &left->content, left->title)};
    Reader b = {.source = content_open(&contents[1], store, &right->content, right->title)};
    bool same = true;
    for (Span piece; same && (piece = reader_peek(&a, STREAM_BLOCK)).length > 0;) {
        Span other = reader_peek(&b, piece.length);
        same = other.length >= piece.length && memcmp(piece.bytes, other.bytes, piece.length) == 0;
        reader_skip(&a, piece.length);
        reader_skip(&b, piece.length);
    }
    reader_free(&a);
    reader_free(&b);
    return same;
}

static void compare_sections(Differ *differ, Section *left, Section *right) {
    Store *store = differ->comparison->store;
    differ->in_run = false;
    differ->sides[0].section = left;
    differ->sides[1].section = right;
    if (same_bytes(store, left, right)) {
        return;
    }
    for (size_t i = 0; i < 2; i++) {
        Side *side = &differ->sides[i];
        side->fanfold = (Fanfold){.store = store,
                                  .sections = {side->section, side->section != NULL},
                                  .first_page = 1,
                                  .last_page = UINT64_MAX};
        side->sheet = fanfold_next(&side->fanfold);
        side->next_line = 0;
        if (side->section != NULL && !section_is_text(side->section)) {
            report(differ, (Difference){.side = i, .text = "(a binary file)"});
        }
    }
    compare_lines(differ);
    fanfold_close(&differ->sides[0].fanfold);
    fanfold_close(&differ->sides[1].fanfold);
}

static bool correspond(const Section *left, const Section *right) {
    return left->activity == right->activity && left->kind == right->kind && strcmp(left->code, right->code) == 0;
}

uint64_t difference_find(const Comparison *comparison) {
    Arena arena = {0};
    Differ *differ = memory_allocate(1, sizeof(Differ));
    differ->comparison = comparison;
    for (size_t i = 0; i < 2; i++) {
        differ->sides[i].clock = likeness_clock(&comparison->jobs[i]);
    }
    Sections left = listing_sections(comparison->store, comparison->jobs[0].id, &arena);
    Sections right = listing_sections(comparison->store, comparison->jobs[1].id, &arena);
    bool *paired = ARENA_ARRAY(&arena, bool, right.count + 1);
    for (size_t i = 0; i < left.count; i++) {
        size_t k = 0;
        while (k < right.count && (paired[k] || !correspond(&left.items[i], &right.items[k]))) {
            k++;
        }
        paired[k] = true;
        if (left.items[i].kind != SECTION_BANNER) {
            compare_sections(differ, &left.items[i], k < right.count ? &right.items[k] : NULL);
        }
    }
    for (size_t k = 0; k < right.count; k++) {
        if (!paired[k] && right.items[k].kind != SECTION_BANNER) {
            compare_sections(differ, NULL, &right.items[k]);
        }
    }
    uint64_t differences = differ->differences;
    free(differ);
    arena_free(&arena);
    return differences;
}
