/* Pieces of C. Text from the deck gets into them only through c_name and c_string. */
#include "engine/fortran/emitter.h"

#include "engine/fortran/cards.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { MAX_INDENTATION = 12, SHORT_PIECE = 256 };

const char *c_printf(Emitter *emitter, const char *format, ...) {
    char piece[SHORT_PIECE];
    va_list arguments;
    va_start(arguments, format);
    size_t length = (size_t)vsnprintf(piece, sizeof piece, format, arguments);
    va_end(arguments);
    if (length < sizeof piece) {
        return arena_copy(&emitter->arena, piece, length);
    }
    char *text = arena_allocate(&emitter->arena, length + 1);
    va_start(arguments, format);
    vsnprintf(text, length + 1, format, arguments);
    va_end(arguments);
    return text;
}

void c_step(Emitter *emitter, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&emitter->body, format, arguments);
    va_end(arguments);
    buffer_putc(&emitter->body, ' ');
}

void c_begin_line(Emitter *emitter, uint32_t site) {
    if (site != emitter->line) {
        buffer_printf(&emitter->body, "#line %" PRIu32 "\n", site);
    }
    emitter->line = site;
    buffer_fill(&emitter->body, ' ', 4 * (emitter->depth < MAX_INDENTATION ? emitter->depth : MAX_INDENTATION));
}

void c_end_line(Emitter *emitter) {
    Buffer *body = &emitter->body;
    buffer_truncate(body, body->length - (body->bytes[body->length - 1] == ' '));
    buffer_putc(body, '\n');
    emitter->line++;
}

const char *c_temporary(Emitter *emitter) {
    return c_printf(emitter, "t%" PRIu32, ++emitter->temporaries);
}

const char *c_hold(Emitter *emitter, const char *type, const char *value) {
    const char *name = c_temporary(emitter);
    c_step(emitter, "%s %s = %s;", type, name, value);
    return name;
}

/* The lower-case letters are free to stand for what C does not allow. */
const char *c_name(Emitter *emitter, const char *name) {
    char *spelt = arena_copy(&emitter->arena, name, strlen(name));
    for (char *c = spelt; *c != '\0'; c++) {
        if (!is_letter(*c) && !(c > spelt && (is_digit(*c) || *c == '_'))) {
            *c = *c == '$' ? 's' : 'x';
        }
    }
    return spelt;
}

const char *c_string(Emitter *emitter, const void *bytes, size_t length) {
    char *text = arena_allocate(&emitter->arena, 4 * length + sizeof "\"\"");
    char *end = text;
    *end++ = '"';
    for (const unsigned char *c = bytes; length > 0; c++, length--) {
        if (*c >= ' ' && *c <= '~' && *c != '"' && *c != '\\' && *c != '?') {
            *end++ = (char)*c;
        } else {
            *end++ = '\\';
            for (int shift = 6; shift >= 0; shift -= 3) {
                *end++ = (char)('0' + (*c >> shift & 7));
            }
        }
    }
    *end = '"';
    return text;
}

const char *c_integer(Emitter *emitter, int64_t value) {
    return value == INT64_MIN ? "INT64_MIN" : c_printf(emitter, value < 0 ? "(%" PRId64 ")" : "%" PRId64, value);
}

const char *c_type(Type type) {
    static const char *const names[TYPE_COUNT] = {"int32_t", "I1", "I2", "I4",  "I8", "L1",  "L2",  "L4",
                                                  "L8",      "R4", "R8", "R16", "C8", "C16", "C32", "JrtText"};
    return names[type];
}

const char *c_suffix(Type type) {
    static const char *const names[TYPE_COUNT] = {"",   "i1", "i2", "i4",  "i8", "l1",  "l2",  "l4",
                                                  "l8", "r4", "r8", "r16", "c8", "c16", "c32", ""};
    return names[type];
}

const char *c_type_code(Emitter *emitter, Type type) {
    return c_printf(emitter, "TYPE_%s", type == TYPE_CHARACTER ? "CHARACTER" : c_type(type));
}

const char *c_get(Emitter *emitter, Type type, const char *storage) {
    return emitter->machine->host || !type_is_integral(type) ? storage
                                                             : c_printf(emitter, "get_%s(%s)", c_suffix(type), storage);
}

const char *c_put(Emitter *emitter, Type type, const char *value) {
    return emitter->machine->host || !type_is_integral(type) ? value
                                                             : c_printf(emitter, "put_%s(%s)", c_suffix(type), value);
}
