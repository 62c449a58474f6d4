#include "jobctl/wording.h"

#include "jobctl/progress.h"

#include "fileio/base/memory.h"
#include "spool/page.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static Span span_of(const char *text) {
    return (Span){text, strlen(text)};
}

static const char *kept(Buffer *text, Arena *arena) {
    const char *copy = arena_copy(arena, text->bytes, text->length);
    buffer_free(text);
    return copy;
}

const char *wording_shown(Code code, const char *text, Arena *arena) {
    Buffer shown = {0};
    code_show(code, span_of(text), &shown);
    return kept(&shown, arena);
}

uint32_t wording_card(const Card *card, Code code, uint32_t column, Buffer *out) {
    uint32_t width = 0, place = 0;
    for (Span text = {card->text, card->length}; text.length > 0;) {
        place = card->length - text.length < column ? width + 1 : place;
        uint32_t character = code_take(code, &text), next = page_advance(width, character);
        if (character == '\t') {
            buffer_fill(out, ' ', next - width);
        } else {
            character_append(character_shown(character), out);
        }
        width = next;
    }
    return column > card->length ? width + column - card->length : place;
}

uint32_t wording_column(const Diagnostic *diagnostic, Code code) {
    const Card *card = &diagnostic->card;
    uint32_t column = diagnostic->column, count = column > 0 ? column : 1;
    for (Span text = {card->text, card->length}; code == CODE_UTF8 && text.length > 0;) {
        size_t before = text.length;
        code_take(code, &text);
        count -= card->length - text.length < column ? (uint32_t)(before - text.length - 1) : 0;
    }
    return count;
}

void wording_adopt(Diagnostics *into, const Diagnostics *from, Code code) {
    size_t adopted[COUNT_OF(from->counts)] = {0};
    for (size_t i = 0; i < from->list.count; i++) {
        const Diagnostic *diagnostic = &from->list.items[i];
        Card card = diagnostic->card;
        uint32_t before = diagnostic->column > 0 ? diagnostic->column - 1 : 0;
        before = before < card.length ? before : card.length;
        Buffer text = {0}, message = {0};
        code_convert_lossy(code, CODE_UTF8, (Span){card.text, before}, &text);
        uint32_t column = diagnostic->column + (uint32_t)text.length - before;
        buffer_truncate(&text, 0);
        code_convert_lossy(code, CODE_UTF8, (Span){card.text, card.length}, &text);
        code_convert_lossy(code, CODE_UTF8, span_of(diagnostic->message), &message);
        card.text = buffer_text(&text);
        card.length = (uint32_t)text.length;
        diagnostics_add(into, diagnostic->severity, card.file != NULL ? &card : NULL, column, "%s",
                        buffer_text(&message));
        adopted[diagnostic->severity]++;
        buffer_free(&text);
        buffer_free(&message);
    }
    for (size_t i = 0; i < COUNT_OF(adopted); i++) {
        into->counts[i] += from->counts[i] - adopted[i];
    }
}

void wording_headline(const Diagnostic *diagnostic, Code code, Buffer *out) {
    static const char *const severities[] = {"note", "warning", "error"};
    const Card *card = &diagnostic->card;
    if (card->file != NULL) {
        code_show(CODE_UTF8, span_of(card->file), out);
        buffer_printf(out, ":%u:%u: ", card->number, wording_column(diagnostic, code));
    }
    buffer_printf(out, "%s: ", severities[diagnostic->severity]);
    code_show(code, span_of(diagnostic->message), out);
}

static void append_diagnostic(const Diagnostic *diagnostic, Code code, Buffer *out) {
    enum { INDENT = 4, FARTHEST_CARET = 256 };
    wording_headline(diagnostic, code, out);
    buffer_putc(out, '\n');
    if (diagnostic->card.file == NULL || diagnostic->card.length == 0) {
        return;
    }
    buffer_fill(out, ' ', INDENT);
    uint32_t place = wording_card(&diagnostic->card, code, diagnostic->column, out);
    buffer_putc(out, '\n');
    if (diagnostic->column > 0 && diagnostic->column <= FARTHEST_CARET) {
        buffer_fill(out, ' ', INDENT + place - 1);
        buffer_puts(out, "^\n");
    }
}

static bool comes_before(const Card *card, const Card *other) {
    return card->file != NULL && other->file != NULL && card->number < other->number &&
           strcmp(card->file, other->file) == 0;
}

/* Messages come nearly in order: only those found at the end of a job or a program unit have to move up. */
static size_t *card_order(const Diagnostics *diagnostics) {
    const Diagnostic *items = diagnostics->list.items;
    size_t *order = memory_allocate(diagnostics->list.count, sizeof *order);
    for (size_t i = 0; i < diagnostics->list.count; i++) {
        size_t at = i;
        for (; at > 0 && comes_before(&items[i].card, &items[order[at - 1]].card); at--) {
            order[at] = order[at - 1];
        }
        order[at] = i;
    }
    return order;
}

void wording_diagnostics(const Diagnostics *diagnostics, Code code, Buffer *out) {
    size_t *order = card_order(diagnostics), total = 0;
    for (size_t i = 0; i < diagnostics->list.count; i++) {
        append_diagnostic(&diagnostics->list.items[order[i]], code, out);
    }
    free(order);
    for (size_t i = 0; i < COUNT_OF(diagnostics->counts); i++) {
        total += diagnostics->counts[i];
    }
    if (total > diagnostics->list.count) {
        buffer_printf(out, "note: %zu more messages are not shown\n", total - diagnostics->list.count);
    }
}

const char *wording_first_error(const Diagnostics *diagnostics, Code code, Arena *arena) {
    Buffer text = {0};
    size_t *order = card_order(diagnostics), errors = diagnostics->counts[SEVERITY_ERROR];
    for (size_t i = 0; i < diagnostics->list.count && text.length == 0; i++) {
        if (diagnostics->list.items[order[i]].severity == SEVERITY_ERROR) {
            wording_headline(&diagnostics->list.items[order[i]], code, &text);
        }
    }
    free(order);
    if (errors > 1) {
        buffer_printf(&text, " (and %s)", wording_count(errors - 1, "more error", arena));
    }
    return kept(&text, arena);
}

const char *wording_time(int64_t milliseconds, Arena *arena) {
    time_t seconds = (time_t)(milliseconds / 1000);
    struct tm local = {0};
    char text[64];
    localtime_r(&seconds, &local);
    return arena_copy(arena, text, strftime(text, sizeof text, "%Y-%m-%d %H:%M:%S", &local));
}

const char *wording_count(uint64_t count, const char *noun, Arena *arena) {
    return arena_printf(arena, "%" PRIu64 " %s%s", count, noun, count == 1 ? "" : "s");
}

const char *wording_for_shell(const char *word, Arena *arena) {
    bool plain = true;
    Buffer quoted = {0};
    buffer_putc(&quoted, '\'');
    for (const char *at = word; *at != '\0'; at++) {
        plain = plain && (isalnum((unsigned char)*at) || strchr("./_-", *at) != NULL);
        buffer_append(&quoted, *at == '\'' ? "'\\''" : at, *at == '\'' ? 4 : 1);
    }
    buffer_putc(&quoted, '\'');
    const char *copy = kept(&quoted, arena);
    return plain ? word : copy;
}

size_t wording_width(Span text) {
    size_t width = 0;
    while (text.length > 0) {
        width += character_width(code_take(CODE_UTF8, &text));
    }
    return width;
}

void wording_complain(const char *format, ...) {
    progress_clear();
    Buffer text = {0}, shown = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    code_show(CODE_UTF8, (Span){text.bytes, text.length}, &shown);
    fprintf(stderr, "jobctl: %s\n", buffer_text(&shown));
    buffer_free(&text);
    buffer_free(&shown);
}

void wording_doubt(const Survey *survey, const char *name) {
    const char *code = code_name(survey->form.code);
    if (survey->rival != CODE_NONE && survey->rival != survey->form.code) {
        wording_complain(
            "warning: the code of %s is ambiguous: it is read as %s, but could be %s; --encoding settles it", name,
            code, code_name(survey->rival));
    } else if (survey->rival != CODE_NONE) {
        wording_complain("warning: %s is read as %s, but makes little sense so; name its code with --encoding, or save"
                         " it as UTF-8",
                         name, code);
    }
}

void wording_waiting(const char *name) {
    if (isatty(STDERR_FILENO)) {
        wording_complain("waiting for another job that writes %s", name);
    }
}
