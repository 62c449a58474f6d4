#include "jobctl/columns.h"

#include "jobctl/wording.h"

#include <inttypes.h>
#include <string.h>

enum { GAP = 2 };

void columns_add(Columns *columns, const char *const *cells) {
    for (size_t i = 0; columns->alignments[i] != '\0'; i++) {
        LIST_ADD(columns->arena, columns->cells, wording_shown(CODE_UTF8, cells[i], columns->arena));
    }
}

const char *columns_number(Columns *columns, uint64_t number) {
    return arena_printf(columns->arena, "%" PRIu64, number);
}

static size_t width_of(const char *cell) {
    return wording_width((Span){cell, strlen(cell)});
}

void columns_render(const Columns *columns, const char *margin, Buffer *out) {
    size_t count = strlen(columns->alignments);
    size_t *widths = ARENA_ARRAY(columns->arena, size_t, count);
    for (size_t i = 0; i < columns->cells.count; i++) {
        size_t width = width_of(columns->cells.items[i]);
        widths[i % count] = width > widths[i % count] ? width : widths[i % count];
    }
    for (size_t row = 0; row < columns->cells.count; row += count) {
        buffer_puts(out, margin);
        size_t owed = 0; /* blanks, which are written only if something follows them */
        for (size_t i = 0; i < count; i++) {
            const char *cell = columns->cells.items[row + i];
            size_t padding = widths[i] - width_of(cell);
            bool right = columns->alignments[i] == 'r';
            owed += right ? padding : 0;
            if (cell[0] != '\0') {
                buffer_fill(out, ' ', owed);
                buffer_puts(out, cell);
                owed = 0;
            }
            owed += GAP + (right ? 0 : padding);
        }
        buffer_putc(out, '\n');
    }
}
