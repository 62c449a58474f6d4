#include "fileio/base/diagnostics.h"

#include <inttypes.h>
#include <string.h>

enum { CARD_BYTES_SHOWN = 256 };

void diagnostics_add(Diagnostics *diagnostics, Severity severity, const Card *card, uint32_t column, const char *format,
                     ...) {
    va_list arguments;
    va_start(arguments, format);
    diagnostics_vadd(diagnostics, severity, card, column, format, arguments);
    va_end(arguments);
}

void diagnostics_vadd(Diagnostics *diagnostics, Severity severity, const Card *card, uint32_t column,
                      const char *format, va_list arguments) {
    if (++diagnostics->counts[severity] > DIAGNOSTICS_KEPT) {
        return;
    }
    Arena *arena = &diagnostics->arena;
    Buffer message = {0};
    buffer_vprintf(&message, format, arguments);
    Diagnostic diagnostic = {
        .severity = severity, .column = column, .message = arena_copy(arena, message.bytes, message.length)};
    buffer_free(&message);
    if (card != NULL) {
        uint32_t length = card->length < CARD_BYTES_SHOWN ? card->length : CARD_BYTES_SHOWN;
        diagnostic.card = (Card){.text = arena_copy(arena, card->text, length),
                                 .file = arena_copy(arena, card->file, strlen(card->file)),
                                 .length = length,
                                 .number = card->number};
    }
    LIST_ADD(arena, diagnostics->list, diagnostic);
}

void diagnostics_free(Diagnostics *diagnostics) {
    arena_free(&diagnostics->arena);
    *diagnostics = (Diagnostics){0};
}

void diagnostic_render(const Diagnostic *diagnostic, Buffer *out) {
    static const char *const words[] = {"note", "warning", "error"};
    const Card *card = &diagnostic->card;
    if (card->file == NULL) {
        buffer_printf(out, "%s: %s\n", words[diagnostic->severity], diagnostic->message);
        return;
    }
    uint32_t column = diagnostic->column > 0 ? diagnostic->column : 1;
    buffer_printf(out, "%s:%u:%u: %s: %s\n    ", card->file, card->number, column, words[diagnostic->severity],
                  diagnostic->message);
    buffer_append(out, card->text, card->length);
    buffer_putc(out, '\n');
    if (diagnostic->column > 0 && column <= CARD_BYTES_SHOWN) {
        buffer_puts(out, "    ");
        for (uint32_t i = 0; i + 1 < column; i++) {
            buffer_putc(out, i < card->length && card->text[i] == '\t' ? '\t' : ' ');
        }
        buffer_puts(out, "^\n");
    }
}

void cards_list(const Card *cards, size_t count, Buffer *out) {
    for (size_t i = 0; i < count; i++) {
        const Card *card = &cards[i];
        if (i > 0 && strcmp(card->file, card[-1].file) != 0) {
            buffer_printf(out, "         (from %s)\n", card->file);
        }
        buffer_printf(out, " %6" PRIu32 "  ", card->number);
        size_t start = out->length;
        buffer_append(out, card->text, card->length);
        for (char *c = out->bytes + start; (c = memchr(c, '\n', (size_t)(out->bytes + out->length - c))) != NULL;) {
            *c = ' ';
        }
        buffer_putc(out, '\n');
    }
}
