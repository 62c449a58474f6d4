/* The code in which ROS FORTRAN kept a format in core: table 2 of the JAERI paper. */
#include "engine/format/format.h"
#include "engine/format/rules.h"

#include <stdlib.h>

enum {
    CODE_END = 0x00,
    CODE_CLOSE = 0x08,
    CODE_OPEN = 0x10,
    CODE_SLASH = 0x18,
    CODE_H = 0x20,
    CODE_X = 0x28,
    CODE_A = 0x30,
    CODE_I = 0x38,
    CODE_F = 0x40,
    CODE_E = 0x48,
    CODE_D = 0x50
};

static bool word(Buffer *code, int32_t high, int32_t low) {
    buffer_putc(code, (char)high);
    buffer_putc(code, (char)low);
    return high >= 0 && high <= UINT8_MAX && low >= 0 && low <= UINT8_MAX;
}

static bool field(Buffer *code, int32_t kind, const Edit *edit) {
    return edit->exponent_digits == ABSENT && word(code, kind, edit->repeat) &&
           word(code, edit->width, edit->digits == ABSENT ? 0 : edit->digits);
}

/* The characters are the machine's, with a blank to fill the last word. */
static bool text(const Machine *machine, const Format *format, const Edit *edit, Buffer *code) {
    Buffer characters = {0};
    do {
        buffer_append(&characters, format->source + edit->offset, (size_t)edit->width);
        edit++;
    } while (edit->continued);
    bool fits = word(code, CODE_H, (int32_t)characters.length);
    buffer_fill(&characters, ' ', characters.length % 2);
    for (size_t i = 0; i < characters.length; i++) {
        machine->store_text(buffer_extend(code, 1), characters.bytes + i, 1);
    }
    buffer_free(&characters);
    return fits;
}

static bool encode(const Machine *machine, const Format *format, const Edit *edit, Buffer *code) {
    switch (edit->kind) {
    case EDIT_I:
        return edit->digits == ABSENT && field(code, CODE_I, edit);
    case EDIT_A:
        return field(code, CODE_A, edit);
    case EDIT_F:
        return field(code, CODE_F, edit);
    case EDIT_E:
        return edit->letter != 'Q' && field(code, edit->letter == 'E' ? CODE_E : CODE_D, edit);
    case EDIT_TEXT:
        return edit->continued || text(machine, format, edit, code);
    case EDIT_X:
        return word(code, CODE_X, edit->width);
    case EDIT_SLASH:
        for (int32_t i = 0; i < edit->repeat; i++) {
            word(code, CODE_SLASH, 0);
        }
        return true;
    case EDIT_OPEN:
        return word(code, CODE_OPEN, edit->repeat);
    case EDIT_CLOSE:
        return word(code, CODE_CLOSE, 0);
    default:
        return false;
    }
}

bool format_ros_code(const Machine *machine, const char *text, size_t length, Buffer *hex) {
    FormatFault fault;
    Format *format = io_rules(machine)->coded ? format_compile(machine, text, length, &fault) : NULL;
    if (format == NULL) {
        return false;
    }
    Buffer code = {0};
    bool coded = !format->list_directed;
    for (const Edit *edit = format->edits; coded && edit->kind != EDIT_END; edit++) {
        coded = encode(machine, format, edit, &code);
    }
    word(&code, CODE_END, 0);
    for (size_t i = 0; coded && i < code.length; i += 2) {
        buffer_printf(hex, "%s%02X%02X", i > 0 ? " " : "", (unsigned char)code.bytes[i],
                      (unsigned char)code.bytes[i + 1]);
    }
    buffer_free(&code);
    free(format);
    return coded;
}
