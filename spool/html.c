/* A listing as one HTML file. The console draws its pages with the same elements and the same style sheet. */
#include "fileio/base/assets.h"
#include "spool/poster.h"
#include "spool/render.h"

#include <inttypes.h>
#include <string.h>

static void append_character(uint32_t character, Buffer *out) {
    const char *entity = character == '<' ? "&lt;" : character == '>' ? "&gt;" : character == '&' ? "&amp;" : NULL;
    if (entity != NULL) {
        buffer_puts(out, entity);
    } else if (character < 0x80) {
        buffer_putc(out, (char)character);
    } else {
        character_append(character, out);
    }
}

static void append_text(const char *text, Buffer *out) {
    for (Span rest = {text, strlen(text)}; rest.length > 0;) {
        append_character(character_shown(code_take(CODE_UTF8, &rest)), out);
    }
}

typedef enum { FIT_AS_IT_IS, FIT_CJK, FIT_BOXED } Fit;

/* How the style sheet keeps a character to its columns, given that it comes from another font than the Latin ones. */
static Fit fit_of(uint32_t character) {
    bool kana = character >= 0xFF61 && character <= 0xFF9F;
    return character < 0x100 ? FIT_AS_IT_IS : kana || character_width(character) == 2 ? FIT_CJK : FIT_BOXED;
}

static void append_layer(const Line *line, uint32_t layer, Buffer *out) {
    static const char *const openings[] = {"", "<i class=cjk>", "<i class=boxed>"};
    char text[LINE_TEXT_BYTES];
    Fit open = FIT_AS_IT_IS;
    for (Span rest = {text, line_text(line, layer, text)}; rest.length > 0;) {
        uint32_t character = code_take(CODE_UTF8, &rest);
        Fit fit = fit_of(character);
        if (fit != open || fit == FIT_BOXED) {
            buffer_printf(out, "%s%s", open != FIT_AS_IT_IS ? "</i>" : "", openings[fit]);
            open = fit;
        }
        append_character(character, out);
    }
    buffer_puts(out, open != FIT_AS_IT_IS ? "</i>" : "");
}

static void append_line(const Line *line, Tone tone, Buffer *out) {
    for (uint32_t layer = 1; layer <= line->layers; layer++) {
        buffer_puts(out, "<span class=over aria-hidden=true>");
        append_layer(line, layer, out);
        buffer_puts(out, "</span>");
    }
    if (tone != TONE_PLAIN) {
        buffer_printf(out, "<span class=%s>", tone_name(tone));
    }
    append_layer(line, 0, out);
    buffer_puts(out, tone != TONE_PLAIN ? "</span>\n" : "\n");
}

static void append_sheet(const Sheet *sheet, size_t section, bool begins_section, Buffer *out) {
    Tone tones[PAGE_LINES];
    remark_tones(sheet, tones);
    if (begins_section) {
        buffer_printf(out, "<a id=part%zu></a>", section + 1);
    }
    buffer_puts(out, "<section class=sheet");
    if (sheet->number > 0) {
        buffer_printf(out, " id=page%" PRIu64 " data-page=%" PRIu64, sheet->number, sheet->number);
    }
    buffer_puts(out, "><pre>\n"); /* a parser drops this line end, and so not an empty first line */
    for (uint32_t i = 0; i < sheet->height; i++) {
        append_line(&sheet->lines[i], tones[i], out);
    }
    buffer_puts(out, "</pre></section>\n");
}

static void append_head(const Renderer *renderer, Buffer *out) {
    buffer_puts(out, "<!DOCTYPE html>\n<html lang=en>\n<meta charset=utf-8>\n"
                     "<meta http-equiv=Content-Security-Policy"
                     " content=\"default-src 'none'; style-src 'unsafe-inline'; img-src data:\">\n"
                     "<meta name=viewport content=\"width=device-width, initial-scale=1\">\n<title>");
    append_text(renderer->snumb, out);
    buffer_printf(out, ", job %" PRId64 "</title>\n<style>\n%s%s</style>\n", renderer->job,
                  assets_find("spool/assets/paper.css")->bytes, assets_find("spool/assets/document.css")->bytes);
}

static void append_contents(const Renderer *renderer, Sections sections, Buffer *out) {
    buffer_puts(out, "<nav aria-label=Contents>\n<h1>");
    append_text(renderer->snumb, out);
    buffer_printf(out, " <small>job %" PRId64 "</small></h1>\n", renderer->job);
    for (size_t i = 0; i < sections.count; i++) {
        const Section *section = &sections.items[i];
        uint64_t from = 0, end = 0;
        if (section_pages_within(section, renderer->first_page, renderer->last_page, &from, &end)) {
            buffer_printf(out, "<a href=#part%zu>", i + 1);
            append_text(section_heading(section), out);
            buffer_printf(out, " <span>%" PRIu64 "</span></a>\n", section->first_page + from);
        }
    }
    buffer_puts(out, "</nav>\n");
}

bool render_html(Renderer *renderer, Sections sections) {
    Buffer text = {0};
    append_head(renderer, &text);
    append_contents(renderer, sections, &text);
    buffer_printf(&text, "<main class=\"paper %s\">\n", renderer->paper == PAPER_PLAIN ? "plain" : "green-bar");
    Fanfold fanfold = {.store = renderer->store,
                       .sections = sections,
                       .first_page = renderer->first_page,
                       .last_page = renderer->last_page};
    const Section *last = NULL;
    for (Sheet *sheet; !renderer->out->unread && (sheet = fanfold_next(&fanfold)) != NULL; last = sheet->section) {
        poster_print(sheet, renderer->snumb, renderer->job);
        append_sheet(sheet, (size_t)(sheet->section - sections.items), sheet->section != last, &text);
        sink_write(renderer->out, text.bytes, text.length);
        buffer_truncate(&text, 0);
    }
    buffer_puts(&text, "</main>\n</html>\n");
    sink_write(renderer->out, text.bytes, text.length);
    buffer_free(&text);
    return fanfold_close(&fanfold);
}
