#include "spool/render.h"
#include "tests/fileio/temporary.h"

#include <string.h>

static Section stored(Store *store, const char *title, const char *records) {
    Section section = {.kind = SECTION_PRINT, .code = "", .title = title, .first_page = 1};
    Source source = source_of_memory(records, strlen(records), "test", store->problem);
    store_begin(store);
    listing_save(store, &section, &source, form_lines(CODE_UTF8));
    store_commit(store);
    return section;
}

static void render(Store *store, Section *section, uint64_t first, uint64_t last, bool raw, Buffer *out) {
    Sink sink = sink_to_buffer(out, store->problem);
    Renderer renderer = {store, &sink, first, last, .pages_shown = first > 1};
    CU_ASSERT(raw ? render_records(&renderer, section, false) : render_text(&renderer, (Sections){section, 1}));
    sink_flush(&sink);
}

TEST(carriage_control_is_obeyed) {
    static const char *const cases[][3] = {
        {"", "1A\n B\n0C\n\n3D\n1E\n1\n1F", "A\nB\n\nC\n\n\n\nD\n\fE\n\f\n\fF\n"},
        {"", " A  ___\n+ B  C\n+X_\n", "AB _C_\n"},
        {"", " A B\n+______\n", "A B___\n"},
        {"", "Hello\n-1.5\n", "Hello\n-1.5\n"},
        {"", " 大 阪\n+XXXXXX\n A\tB\x1b\n", "大X阪X\nA       B␛\n"},
        {"TITLE", " A\n", "TITLE\n\nA\n"},
        {"TITLE", "1A\n", "TITLE\n\fA\n"},
    };
    Temporary home;
    temporary_make(&home);
    Store *store = temporary_open(&home);
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        Buffer text = {0};
        Section section = stored(store, cases[i][0], cases[i][1]);
        render(store, &section, 1, UINT64_MAX, false, &text);
        EXPECT(strcmp(buffer_text(&text), cases[i][2]) == 0, "case %zu gives '%s'", i, buffer_text(&text));
        buffer_free(&text);
    }
    temporary_remove(&home);
}

/* Gives the number of letters, none of which overprints. */
static size_t add_random_records(Buffer *records) {
    static const char controls[] = "          000129";
    size_t letters = 0;
    for (int i = 0; i < 2500; i++) {
        buffer_putc(records, controls[test_random() % (sizeof controls - 1)]);
        for (uint64_t left = test_random() % (i % 200 == 0 ? 20000 : 200); left > 0; left--) {
            uint64_t kind = test_random() % 16;
            buffer_puts(records, kind == 0 ? "漢" : kind == 1 ? "ｱ" : kind < 5 ? " " : "x");
            letters += kind >= 5;
        }
        buffer_putc(records, '\n');
    }
    return letters;
}

TEST(pages_found_by_the_index_add_up_to_the_whole_and_fit_the_paper) {
    Temporary home;
    temporary_make(&home);
    Store *store = temporary_open(&home);
    Buffer records = {0}, whole = {0}, joined = {0}, raw = {0};
    size_t letters = add_random_records(&records), lines = 0, columns = 0, pages = 1;
    Section section = stored(store, "TITLE", records.bytes);
    render(store, &section, 1, UINT64_MAX, false, &whole);
    for (uint64_t page = 1; page <= section.pages; page++) {
        render(store, &section, page, page, false, &joined);
        render(store, &section, page, page, true, &raw);
    }
    CU_ASSERT_STRING_EQUAL(buffer_text(&joined), buffer_text(&whole));
    CU_ASSERT_STRING_EQUAL(buffer_text(&raw), buffer_text(&records));
    bool fits = true;
    for (Span rest = {whole.bytes, whole.length}; rest.length > 0;) {
        uint32_t character = code_take(CODE_UTF8, &rest);
        letters -= character == 'x';
        pages += character == '\f';
        lines = character == '\f' ? 0 : lines + (character == '\n');
        columns = character < ' ' ? 0 : columns + character_width(character);
        fits = fits && lines <= PAGE_LINES && columns <= PAGE_COLUMNS;
    }
    CU_ASSERT(fits && letters == 0 && pages == section.pages && pages > 100);
    buffer_free(&records);
    buffer_free(&whole);
    buffer_free(&joined);
    buffer_free(&raw);
    temporary_remove(&home);
}

TEST(records_shown_as_they_come_make_the_same_pages) {
    Temporary home;
    temporary_make(&home);
    Store *store = temporary_open(&home);
    Buffer records = {0}, whole = {0}, ticked = {0};
    add_random_records(&records);
    Section section = stored(store, "TITLE", records.bytes);
    render(store, &section, 1, UINT64_MAX, false, &whole);
    Sink sink = sink_to_buffer(&ticked, store->problem);
    Ticker ticker = {.renderer = &(Renderer){.out = &sink}, .title = "TITLE"};
    for (const char *from = records.bytes, *to = from; *from != '\0'; from = to) {
        for (uint64_t count = 1 + test_random() % 90; count > 0 && *to != '\0'; count--) {
            to = strchr(to, '\n') + 1;
        }
        ticker_show(&ticker, (Span){from, (size_t)(to - from)});
    }
    sink_flush(&sink);
    CU_ASSERT_STRING_EQUAL(buffer_text(&ticked), buffer_text(&whole));
    buffer_free(&records);
    buffer_free(&whole);
    buffer_free(&ticked);
    temporary_remove(&home);
}
