/* A listing as PDF: paper of 14 7/8 by 11 inches, at ten characters and six lines to the inch. Lengths are in points.
 *
 * Pango only finds a font for each character. Every glyph is put in its cell here, so no font can move a column. */
#include "fileio/base/dynamic.h"
#include "fileio/base/memory.h"
#include "fileio/base/table.h"
#include "spool/poster.h"
#include "spool/render.h"

#include <cairo-pdf.h>
#include <inttypes.h>
#include <math.h>
#include <pango/pangocairo.h>
#include <stdio.h>
#include <string.h>

// clang-format off
#define FUNCTIONS(X)                                                                                                  \
    X(cairo_pdf_surface_create_for_stream) X(cairo_pdf_surface_add_outline) X(cairo_pdf_surface_set_metadata)         \
    X(cairo_pdf_surface_set_page_label) X(cairo_recording_surface_create) X(cairo_surface_finish)                     \
    X(cairo_surface_status) X(cairo_surface_destroy) X(cairo_create) X(cairo_destroy) X(cairo_status)                 \
    X(cairo_status_to_string) X(cairo_show_page) X(cairo_set_source_rgb) X(cairo_set_source_surface) X(cairo_paint)   \
    X(cairo_rectangle) X(cairo_arc) X(cairo_new_sub_path) X(cairo_move_to) X(cairo_line_to) X(cairo_fill)             \
    X(cairo_stroke) X(cairo_set_dash) X(cairo_set_line_width) X(cairo_set_scaled_font) X(cairo_show_text_glyphs)      \
    X(cairo_font_options_create) X(cairo_font_options_set_hint_metrics) X(cairo_font_options_set_hint_style)          \
    X(cairo_font_options_destroy) X(cairo_matrix_init_scale) X(cairo_scaled_font_create) X(cairo_scaled_font_destroy) \
    X(cairo_scaled_font_get_font_face) X(cairo_scaled_font_text_to_glyphs) X(cairo_scaled_font_glyph_extents)         \
    X(cairo_glyph_free) X(pango_cairo_font_map_get_default) X(pango_cairo_font_get_scaled_font)                       \
    X(pango_font_map_create_context) X(pango_font_map_load_fontset) X(pango_font_description_from_string)             \
    X(pango_font_description_free) X(pango_language_from_string) X(pango_fontset_get_font) X(g_object_unref)
// clang-format on

static struct { FUNCTIONS(DYNAMIC_POINTER) } lib;
static const DynamicImport imports[] = {FUNCTIONS(DYNAMIC_IMPORT)};

#ifdef __SANITIZE_ADDRESS__
/* Fontconfig keeps its caches behind offsets, which the leak checker cannot follow. */
const char *__lsan_default_suppressions(void);
const char *__lsan_default_suppressions(void) {
    return "leak:libfontconfig\n";
}
const char *__lsan_default_options(void);
const char *__lsan_default_options(void) {
    return "print_suppressions=0";
}
#endif

#define FONTS "DejaVu Sans Mono, Liberation Mono, Noto Sans Mono, Monospace 12"

static const double paper_width = 1071, paper_height = 792, strip_width = 36;
static const double column_width = 7.2, line_height = 12, left_edge = 60.3, top_edge = 36, baseline = 9.4;
static const double second_stroke = 0.3; /* never falls exactly on the first, which is what makes it bold */

typedef uint32_t Colour;
static const Colour tone_inks[] = {0x1D231F, 0x1D231F, 0x17622F, 0x1C5878, 0x7D5200, 0xB01E14};
static const Colour stock = 0xFDFDF8, bar = 0xE3F1DF, form_ink = 0x6F9A76, hole = 0xD9DDD6, margin_ink = 0x557259;

typedef struct {
    cairo_font_face_t *face;
    double width, height;
    cairo_scaled_font_t *font;
} Size;

typedef struct {
    uint32_t character;
    cairo_scaled_font_t *font;
    unsigned long index;
    double offset; /* from the left of its cell */
    char bytes[CHARACTER_BYTES];
    uint32_t length;
} Glyph;

typedef struct {
    Renderer *renderer;
    Arena arena;
    PangoContext *context;
    PangoFontset *fonts;
    LIST(PangoFont *) used;
    LIST(Size) sizes;
    const Glyph *ascii[0x80];
    Table others;
    cairo_surface_t *surface, *form;
    cairo_t *pen;
    int pages;
    const Section *section; /* of the last page */
    int activity_mark;      /* the bookmark of its activity */
} Pdf;

/* ---- Type ---- */

static cairo_scaled_font_t *font_of_size(Pdf *pdf, cairo_font_face_t *face, double width, double height) {
    for (size_t i = 0; i < pdf->sizes.count; i++) {
        const Size *size = &pdf->sizes.items[i];
        if (size->face == face && size->width == width && size->height == height) {
            return size->font;
        }
    }
    cairo_matrix_t scale, identity;
    lib.cairo_matrix_init_scale(&scale, width, height);
    lib.cairo_matrix_init_scale(&identity, 1, 1);
    cairo_font_options_t *options = lib.cairo_font_options_create();
    lib.cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    lib.cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo_scaled_font_t *font = lib.cairo_scaled_font_create(face, &scale, &identity, options);
    lib.cairo_font_options_destroy(options);
    LIST_ADD(&pdf->arena, pdf->sizes, (Size){face, width, height, font});
    return font;
}

/* A glyph is made exactly as wide as its cells, or a reader would take the gaps for blanks and a search would fail. */
static void shape(Pdf *pdf, Glyph *glyph, cairo_font_face_t *face) {
    const double measured_at = 1000, height = 11.2, most_stretch = 1.5;
    cairo_scaled_font_t *large = font_of_size(pdf, face, measured_at, measured_at);
    cairo_glyph_t *found = NULL;
    int count = 0;
    cairo_text_extents_t extents = {0};
    lib.cairo_scaled_font_text_to_glyphs(large, 0, 0, glyph->bytes, (int)glyph->length, &found, &count, NULL, NULL,
                                         NULL);
    if (count > 0) {
        glyph->index = found[0].index;
        lib.cairo_scaled_font_glyph_extents(large, found, 1, &extents);
    }
    lib.cairo_glyph_free(found);
    double room = column_width * character_width(glyph->character), advance = extents.x_advance / measured_at;
    double width = advance * height * most_stretch > room ? room / advance : height;
    glyph->offset = (room - advance * width) / 2;
    glyph->font = font_of_size(pdf, face, width, height);
}

/* Null if the computer has no font at all. */
static const Glyph *glyph_of(Pdf *pdf, uint32_t character) {
    const Glyph *known = character < COUNT_OF(pdf->ascii) ? pdf->ascii[character]
                                                          : table_get(&pdf->others, &character, sizeof character);
    PangoFont *font = known == NULL ? lib.pango_fontset_get_font(pdf->fonts, character) : NULL;
    if (font == NULL) {
        return known;
    }
    LIST_ADD(&pdf->arena, pdf->used, font);
    Glyph *glyph = ARENA_NEW(&pdf->arena, Glyph);
    glyph->character = character;
    glyph->length = (uint32_t)code_encode(CODE_UTF8, character, glyph->bytes);
    shape(pdf, glyph,
          lib.cairo_scaled_font_get_font_face(lib.pango_cairo_font_get_scaled_font((PangoCairoFont *)font)));
    if (glyph->index == 0 && pdf->renderer->lacking == 0) {
        pdf->renderer->lacking = character;
    }
    if (character < COUNT_OF(pdf->ascii)) {
        pdf->ascii[character] = glyph;
    } else {
        table_put(&pdf->others, &pdf->arena, &glyph->character, sizeof character, glyph);
    }
    return glyph;
}

/* Glyphs of one font on one line, with the text that they stand for. */
typedef struct {
    cairo_scaled_font_t *font;
    cairo_glyph_t glyphs[PAGE_COLUMNS];
    cairo_text_cluster_t clusters[PAGE_COLUMNS];
    char text[LINE_TEXT_BYTES];
    int count, length;
    bool unread; /* it is struck over other text, and a search must not see it */
} GlyphRun;

static void show_run(Pdf *pdf, GlyphRun *run) {
    if (run->count > 0) {
        lib.cairo_set_scaled_font(pdf->pen, run->font);
        cairo_text_cluster_t no_text = {0, run->count};
        lib.cairo_show_text_glyphs(pdf->pen, run->text, run->unread ? 0 : run->length, run->glyphs, run->count,
                                   run->unread ? &no_text : run->clusters, run->unread ? 1 : run->count, 0);
    }
    run->count = run->length = 0;
}

static void show_layer(Pdf *pdf, const Line *line, uint32_t layer, bool again, double y) {
    double x = left_edge + (again ? second_stroke : 0);
    GlyphRun run;
    run.unread = again;
    run.font = NULL;
    run.count = run.length = 0;
    for (uint32_t column = 0; column < line->width; column++) {
        uint32_t character = line_character(line, layer, column);
        bool needless = character == CELL_RIGHT_HALF || (character == ' ' && (run.count == 0 || layer > 0));
        const Glyph *glyph = needless ? NULL : glyph_of(pdf, character);
        if (glyph == NULL) {
            continue;
        }
        if (glyph->font != run.font) {
            show_run(pdf, &run);
            run.font = glyph->font;
        }
        run.glyphs[run.count] = (cairo_glyph_t){glyph->index, x + column * column_width + glyph->offset, y};
        run.clusters[run.count++] = (cairo_text_cluster_t){(int)glyph->length, 1};
        memcpy(run.text + run.length, glyph->bytes, sizeof glyph->bytes);
        run.length += (int)glyph->length;
    }
    show_run(pdf, &run);
}

/* ---- Paper ---- */

static void use_ink(cairo_t *pen, Colour colour) {
    lib.cairo_set_source_rgb(pen, (colour >> 16) / 255.0, (colour >> 8 & 0xFF) / 255.0, (colour & 0xFF) / 255.0);
}

static void draw_strip(cairo_t *pen, double centre, double perforation) {
    const double pitch = 36, radius = 5.6, dashes[] = {1.5, 3};
    for (int i = 0; i * pitch < paper_height; i++) {
        lib.cairo_new_sub_path(pen);
        lib.cairo_arc(pen, centre, (i + 0.5) * pitch, radius, 0, 2 * M_PI);
    }
    use_ink(pen, hole);
    lib.cairo_fill(pen);
    lib.cairo_set_dash(pen, dashes, COUNT_OF(dashes), 0);
    lib.cairo_move_to(pen, perforation, 0);
    lib.cairo_line_to(pen, perforation, paper_height);
    use_ink(pen, form_ink);
    lib.cairo_stroke(pen);
}

/* What is on the paper before it is printed. The file holds it once, for all the pages. */
static cairo_surface_t *green_bar_form(void) {
    enum { BAR_LINES = 3 };
    const double left = strip_width + 12, width = paper_width - 2 * left, rim = 4;
    cairo_surface_t *form = lib.cairo_recording_surface_create(CAIRO_CONTENT_COLOR_ALPHA,
                                                               &(cairo_rectangle_t){0, 0, paper_width, paper_height});
    cairo_t *pen = lib.cairo_create(form);
    use_ink(pen, stock);
    lib.cairo_paint(pen);
    for (int line = 0; line < PAGE_LINES; line += 2 * BAR_LINES) {
        lib.cairo_rectangle(pen, left, top_edge + line * line_height, width, BAR_LINES * line_height);
    }
    use_ink(pen, bar);
    lib.cairo_fill(pen);
    lib.cairo_set_line_width(pen, 0.4);
    lib.cairo_rectangle(pen, left, top_edge - rim, width, PAGE_LINES * line_height + 2 * rim);
    use_ink(pen, form_ink);
    lib.cairo_stroke(pen);
    draw_strip(pen, strip_width / 2, strip_width);
    draw_strip(pen, paper_width - strip_width / 2, paper_width - strip_width);
    lib.cairo_destroy(pen);
    return form;
}

/* ---- Pages ---- */

static const char *shown(Pdf *pdf, const char *text) {
    Buffer safe = {0};
    code_show(CODE_UTF8, (Span){text, strlen(text)}, &safe);
    const char *copy = arena_copy(&pdf->arena, buffer_text(&safe), safe.length);
    buffer_free(&safe);
    return copy;
}

/* A title is `ACTIVITY N  NAME  WHAT`: its first two parts name the activity's bookmark, and the rest the section's. */
static void add_bookmarks(Pdf *pdf, const Section *section) {
    const char *link = arena_printf(&pdf->arena, "page=%d pos=[0 0]", pdf->pages);
    const char *heading = shown(pdf, section_heading(section)), *name = strstr(heading, "  ");
    const char *what = section->activity > 0 && name != NULL ? strstr(name + 2, "  ") : NULL;
    if (what != NULL && (pdf->section == NULL || pdf->section->activity != section->activity)) {
        pdf->activity_mark = lib.cairo_pdf_surface_add_outline(
            pdf->surface, CAIRO_PDF_OUTLINE_ROOT, arena_copy(&pdf->arena, heading, (size_t)(what - heading)), link,
            CAIRO_PDF_OUTLINE_FLAG_OPEN);
    }
    lib.cairo_pdf_surface_add_outline(pdf->surface, what != NULL ? pdf->activity_mark : CAIRO_PDF_OUTLINE_ROOT,
                                      what != NULL ? what + 2 : heading, link, 0);
}

static void print_margin(Pdf *pdf, const Sheet *sheet) {
    Line line = {0};
    char text[LINE_TEXT_BYTES];
    snprintf(text, sizeof text, "%.100s  JOB %" PRId64, pdf->renderer->snumb, pdf->renderer->job);
    line_strike(&line, 0, (Span){text, strlen(text)});
    snprintf(text, sizeof text, "PAGE %" PRIu64, sheet->number > 0 ? sheet->number : sheet->index + 1);
    line_strike(&line, PAGE_COLUMNS - (uint32_t)strlen(text), (Span){text, strlen(text)});
    use_ink(pdf->pen, margin_ink);
    show_layer(pdf, &line, 0, false, top_edge - line_height);
    if (sheet->number > 0 && sheet->number != (uint64_t)pdf->pages) {
        lib.cairo_pdf_surface_set_page_label(pdf->surface, text + strlen("PAGE "));
    }
}

static void print_sheet(Pdf *pdf, const Sheet *sheet) {
    pdf->pages++;
    if (sheet->section != pdf->section) {
        add_bookmarks(pdf, sheet->section);
        pdf->section = sheet->section;
    }
    if (pdf->form != NULL) {
        lib.cairo_set_source_surface(pdf->pen, pdf->form, 0, 0);
        lib.cairo_paint(pdf->pen);
    }
    print_margin(pdf, sheet);
    Tone tones[PAGE_LINES];
    remark_tones(sheet, tones);
    for (uint32_t i = 0; i < sheet->height; i++) {
        const Line *line = &sheet->lines[i];
        double y = top_edge + i * line_height + baseline;
        if (i == 0 || tones[i] != tones[i - 1]) {
            use_ink(pdf->pen, tone_inks[tones[i]]);
        }
        for (uint32_t layer = 0; layer <= line->layers; layer++) {
            show_layer(pdf, line, layer, layer > 0, y);
        }
        if (tones[i] == TONE_HEADING) {
            show_layer(pdf, line, 0, true, y);
        }
    }
    lib.cairo_show_page(pdf->pen);
}

/* ---- The document ---- */

static cairo_status_t write_bytes(void *sink, const unsigned char *bytes, unsigned int length) {
    return sink_write(sink, bytes, length) ? CAIRO_STATUS_SUCCESS : CAIRO_STATUS_WRITE_ERROR;
}

static bool open_fonts(Pdf *pdf) {
    PangoFontMap *map = lib.pango_cairo_font_map_get_default();
    PangoFontDescription *description = lib.pango_font_description_from_string(FONTS);
    pdf->context = lib.pango_font_map_create_context(map);
    pdf->fonts = lib.pango_font_map_load_fontset(map, pdf->context, description, lib.pango_language_from_string("ja"));
    lib.pango_font_description_free(description);
    return (pdf->fonts != NULL && glyph_of(pdf, 'A') != NULL) ||
           problem_system(pdf->renderer->store->problem,
                          "PDF needs a font, and there is none; install DejaVu Sans Mono");
}

static void close_fonts(Pdf *pdf) {
    for (size_t i = 0; i < pdf->sizes.count; i++) {
        lib.cairo_scaled_font_destroy(pdf->sizes.items[i].font);
    }
    for (size_t i = 0; i < pdf->used.count; i++) {
        lib.g_object_unref(pdf->used.items[i]);
    }
    if (pdf->fonts != NULL) {
        lib.g_object_unref(pdf->fonts);
    }
    lib.g_object_unref(pdf->context);
}

static void print_document(Pdf *pdf, Sections sections) {
    Renderer *renderer = pdf->renderer;
    pdf->surface = lib.cairo_pdf_surface_create_for_stream(write_bytes, renderer->out, paper_width, paper_height);
    pdf->pen = lib.cairo_create(pdf->surface);
    pdf->form = renderer->paper == PAPER_GREEN_BAR ? green_bar_form() : NULL;
    lib.cairo_pdf_surface_set_metadata(pdf->surface, CAIRO_PDF_METADATA_CREATOR, "jobctl");
    lib.cairo_pdf_surface_set_metadata(
        pdf->surface, CAIRO_PDF_METADATA_TITLE,
        arena_printf(&pdf->arena, "%s, job %" PRId64, shown(pdf, renderer->snumb), renderer->job));
    Fanfold fanfold = {.store = renderer->store,
                       .sections = sections,
                       .first_page = renderer->first_page,
                       .last_page = renderer->last_page};
    for (Sheet *sheet; !renderer->out->unread && (sheet = fanfold_next(&fanfold)) != NULL;) {
        poster_print(sheet, renderer->snumb, renderer->job);
        print_sheet(pdf, sheet);
    }
    fanfold_close(&fanfold);
    cairo_status_t status = lib.cairo_status(pdf->pen);
    lib.cairo_destroy(pdf->pen);
    lib.cairo_surface_finish(pdf->surface);
    status = status != CAIRO_STATUS_SUCCESS ? status : lib.cairo_surface_status(pdf->surface);
    lib.cairo_surface_destroy(pdf->surface);
    lib.cairo_surface_destroy(pdf->form);
    if (status != CAIRO_STATUS_SUCCESS) {
        problem_system(renderer->store->problem, "cannot make the PDF: %s", lib.cairo_status_to_string(status));
    }
}

bool render_pdf(Renderer *renderer, Sections sections) {
    Problem *problem = renderer->store->problem;
    if (!dynamic_load("libpangocairo-1.0.so.0", imports, COUNT_OF(imports), "PDF", problem)) {
        return false;
    }
    Pdf pdf = {.renderer = renderer};
    if (open_fonts(&pdf)) {
        print_document(&pdf, sections);
    }
    close_fonts(&pdf);
    arena_free(&pdf.arena);
    return problem_none(problem);
}
