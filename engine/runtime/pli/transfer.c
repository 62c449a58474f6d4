#include "engine/runtime/pli/transfer.h"

#include "engine/runtime/pli/conditions.h"
#include "engine/runtime/pli/number.h"

enum { TAB_COLUMNS = 24, ONCODE_STRING_OVERRUN = 1002, ONCODE_NOT_PRINT = 1004 };

bool pl_is_live(PlTransfer *transfer) {
    const PlOpenFile *open = transfer->file;
    uint32_t wanted = PL_STREAM | (transfer->output ? PL_OUTPUT : PL_INPUT);
    transfer->ended |= open != NULL && (open->file == NULL || (open->attributes & wanted) != wanted);
    return !transfer->ended;
}

bool pl_begin_item(PlTransfer *transfer) {
    if (pl_is_live(transfer) && transfer->file != NULL) {
        transfer->file->items++;
    }
    return !transfer->ended;
}

/* ---- Output ---- */

static void new_page(PlTransfer *transfer) {
    PlOpenFile *open = transfer->file;
    bool untouched = open->page_number == 1 && open->line_number == 1 && open->column == 0 && open->control == ' ';
    if (open->column > 0 || open->control == '1') {
        pl_write_line(open, false, transfer->site);
    }
    open->control = '1';
    open->page_number += !untouched;
    open->line_number = 1;
    open->page_full = false;
}

static void end_page(PlTransfer *transfer) {
    transfer->file->page_full = true;
    if (!pl_signal((PlSignal){.condition = PL_ENDPAGE, .key = transfer->file->owner, .site = transfer->site})) {
        new_page(transfer);
    }
}

/* Returns false if the page ended, which cuts a SKIP or a LINE short. */
static bool new_line(PlTransfer *transfer) {
    PlOpenFile *open = transfer->file;
    pl_write_line(open, false, transfer->site);
    if (++open->line_number > open->page_size && pl_is_print(transfer) && !open->page_full) {
        end_page(transfer);
        return false;
    }
    return true;
}

static void put_in_string(PlTransfer *transfer, PlText text) {
    if (text.length > transfer->string.length - transfer->position) {
        jrt_pli_error(ONCODE_STRING_OVERRUN, transfer->site, "PUT STRING writes more than the string's %lld characters",
                      (long long)transfer->string.length);
    }
    memmove(pl_item_text(transfer->string).at + transfer->position, text.at, (size_t)text.length);
    transfer->position += text.length;
}

void pl_put(PlTransfer *transfer, PlText text) {
    PlOpenFile *open = transfer->file;
    if (open == NULL) {
        put_in_string(transfer, text);
        return;
    }
    while (text.length > 0 && pl_is_live(transfer)) {
        int64_t room = open->line_size - open->column;
        if (room <= 0) {
            new_line(transfer);
            continue;
        }
        int64_t count = text.length < room ? text.length : room;
        buffer_append(&open->line, text.at, (size_t)count);
        open->column += count;
        text = (PlText){text.at + count, text.length - count};
    }
}

void pl_put_blanks(PlTransfer *transfer, int64_t count) {
    static char blanks[] = "                                ";
    for (int64_t most = sizeof blanks - 1; count > 0; count -= most) {
        pl_put(transfer, (PlText){blanks, count < most ? count : most});
    }
}

void pl_put_separated(PlTransfer *transfer, PlText text) {
    PlOpenFile *open = transfer->file;
    int64_t column = open != NULL ? open->column : transfer->position;
    int64_t gap = column == 0 ? 0 : pl_is_print(transfer) ? TAB_COLUMNS - column % TAB_COLUMNS : 1;
    if (open != NULL && column > 0 && column + gap + (text.length > 0 ? text.length : 1) > open->line_size) {
        new_line(transfer);
    } else {
        pl_put_blanks(transfer, gap);
    }
    pl_put(transfer, text.length == 0 ? (PlText){" ", 1} : text);
}

static void put_skip(PlTransfer *transfer, int64_t count) {
    PlOpenFile *open = transfer->file;
    if (count <= 0 && pl_is_print(transfer)) {
        if (open->column > 0) {
            pl_write_line(open, false, transfer->site);
            open->control = '+';
        }
        return;
    }
    /* A file of data does not begin with an empty record. */
    if (!pl_is_print(transfer) && open->line_number == 1 && open->column == 0 && !open->in_line) {
        open->in_line = true;
        count = count > 0 ? count - 1 : 0;
    } else if (count <= 0) {
        count = 1;
    }
    while (count-- > 0 && new_line(transfer)) {
    }
}

static void put_line(PlTransfer *transfer, int64_t line) {
    PlOpenFile *open = transfer->file;
    line = line > 0 ? line : 1;
    bool passed = line < open->line_number || (line == open->line_number && open->column > 0);
    if (passed && open->page_full) {
        new_page(transfer);
    } else if (passed) {
        while (new_line(transfer)) {
        }
    } else {
        while (open->line_number < line && new_line(transfer)) {
        }
    }
}

static void put_control(PlTransfer *transfer, PlEditKind kind, int64_t count) {
    PlOpenFile *open = transfer->file;
    if (kind == PL_EDIT_SKIP) {
        put_skip(transfer, count);
    } else if (kind == PL_EDIT_COLUMN) {
        count = count >= 1 && count <= open->line_size ? count : 1;
        if (open->column >= count) {
            new_line(transfer);
        }
        pl_put_blanks(transfer, count - 1 - open->column);
    } else if (!pl_is_print(transfer)) {
        jrt_pli_error(ONCODE_NOT_PRINT, transfer->site, "PAGE and LINE need a PRINT file, and %.64s is not one",
                      open->owner->name);
    } else if (kind == PL_EDIT_PAGE) {
        new_page(transfer);
    } else {
        put_line(transfer, count);
    }
}

/* ---- Input ---- */

void pl_run_dry(PlTransfer *transfer) {
    if (transfer->file == NULL) {
        jrt_pli_error(ONCODE_STRING_OVERRUN, transfer->site, "GET STRING reads past the end of the string");
    }
    transfer->ended = true;
    pl_meet_end(transfer->file, transfer->site);
}

static PlText echoed(const PlTransfer *transfer, PlText text, bool ends_line) {
    if (transfer->copy != NULL) {
        PlTransfer copy;
        jrt_pli_begin(&copy, transfer->copy, true, transfer->site);
        pl_put(&copy, text);
        if (ends_line) {
            jrt_pli_control(&copy, PL_EDIT_COLUMN, 1);
        }
    }
    return text;
}

static bool have_line(PlTransfer *transfer) {
    return transfer->file->in_line || pl_read_line(transfer->file, transfer->site);
}

int32_t pl_peek(PlTransfer *transfer) {
    const PlOpenFile *open = transfer->file;
    if (open == NULL) {
        PlText text = pl_item_text(transfer->string);
        return transfer->position < text.length ? (uint8_t)text.at[transfer->position] : PL_END_OF_DATA;
    }
    if (!have_line(transfer)) {
        return PL_END_OF_DATA;
    }
    return open->column < (int64_t)open->line.length ? (uint8_t)open->line.bytes[open->column] : PL_END_OF_LINE;
}

void pl_advance(PlTransfer *transfer) {
    PlOpenFile *open = transfer->file;
    if (transfer->copy != NULL) {
        int32_t next = pl_peek(transfer);
        echoed(transfer, (PlText){&(char){(char)next}, next >= 0}, next < 0);
    }
    if (open == NULL) {
        transfer->position++;
    } else {
        open->in_line = open->column++ < (int64_t)open->line.length;
    }
}

/* A card has 80 columns, however few were punched. So has a shorter line once a format reaches past its end. */
static void pad_to_card(PlOpenFile *open, int64_t least) {
    int64_t length = (int64_t)open->line.length;
    bool full = length == open->line_size && length > 0;
    if (!full && length < PL_CARD_COLUMNS && (open->file->use.file.medium == MEDIUM_CARDS || least > length)) {
        buffer_fill(&open->line, ' ', (size_t)(PL_CARD_COLUMNS - length));
    }
}

static PlText take_from_string(PlTransfer *transfer, int64_t width) {
    PlText text = pl_item_text(transfer->string);
    width = width < 0 ? text.length - transfer->position : width;
    if (width > text.length - transfer->position) {
        pl_run_dry(transfer);
    }
    transfer->position += width;
    return jrt_pli_copy((PlText){text.at + transfer->position - width, width}, 1);
}

static PlText take_line(PlTransfer *transfer) {
    PlOpenFile *open = transfer->file;
    if (!have_line(transfer)) {
        pl_run_dry(transfer);
        return (PlText){"", 0};
    }
    open->in_line = false;
    return jrt_pli_copy(
        (PlText){(char *)buffer_text(&open->line) + open->column, (int64_t)open->line.length - open->column}, 1);
}

PlText pl_take(PlTransfer *transfer, int64_t width) {
    PlOpenFile *open = transfer->file;
    if (open == NULL || width < 0) {
        return echoed(transfer, open == NULL ? take_from_string(transfer, width) : take_line(transfer), open != NULL);
    }
    PlText field = {pl_scratch(width), 0};
    open->owes_separator = false;
    while (field.length < width) {
        if (!have_line(transfer)) {
            pl_run_dry(transfer);
            break;
        }
        bool begun = open->column == 0 || open->column < (int64_t)open->line.length;
        pad_to_card(open, begun ? open->column + width - field.length : 0);
        int64_t count = (int64_t)open->line.length - open->column;
        count = count < width - field.length ? count : width - field.length;
        memcpy(field.at + field.length, buffer_text(&open->line) + open->column, (size_t)count);
        field.length += count;
        open->column += count;
        open->in_line = field.length == width;
        echoed(transfer, (PlText){field.at + field.length - count, count}, !open->in_line);
    }
    return field;
}

static void get_control(PlTransfer *transfer, PlEditKind kind, int64_t count) {
    PlOpenFile *open = transfer->file;
    open->owes_separator = false;
    if (kind == PL_EDIT_SKIP) {
        for (count = count > 0 ? count : 1; count > 0 && !transfer->ended; count--) {
            echoed(transfer, take_line(transfer), true);
        }
    } else if (kind == PL_EDIT_COLUMN) {
        count = count >= 1 && count <= RECORD_LIMIT ? count : 1;
        open->in_line = open->in_line && open->column < count;
        if (!have_line(transfer)) {
            pl_run_dry(transfer);
            return;
        }
        int64_t least = count > PL_CARD_COLUMNS ? count : PL_CARD_COLUMNS;
        if (count > (int64_t)open->line.length) {
            buffer_fill(&open->line, ' ', (size_t)least - open->line.length);
        }
        open->column = count - 1;
    } else {
        jrt_pli_error(ONCODE_NOT_PRINT, transfer->site, "PAGE and LINE cannot be used in input");
    }
}

/* ---- Statements ---- */

void jrt_pli_control(PlTransfer *transfer, PlEditKind kind, int64_t count) {
    if (!pl_is_live(transfer)) {
        return;
    }
    if (kind == PL_EDIT_COLUMN && transfer->file == NULL) {
        kind = PL_EDIT_X;
        count -= transfer->position + 1;
    }
    if (kind == PL_EDIT_X && transfer->output) {
        pl_put_blanks(transfer, count);
    } else if (kind == PL_EDIT_X) {
        pl_take(transfer, count > 0 ? count : 0);
    } else if (transfer->file == NULL) {
        jrt_pli_error(ONCODE_NOT_PRINT, transfer->site, "SKIP, LINE and PAGE cannot be used with a string");
    } else if (transfer->output) {
        put_control(transfer, kind, count);
    } else {
        get_control(transfer, kind, count);
    }
}

void jrt_pli_begin_string(PlTransfer *transfer, PlItem string, bool output, uint32_t site) {
    transfer->file = NULL;
    transfer->copy = NULL;
    transfer->string = string;
    transfer->position = transfer->depth = 0;
    transfer->site = site;
    transfer->output = output;
    transfer->ended = transfer->owes_separator = false;
}

void jrt_pli_begin(PlTransfer *transfer, PlFile *file, bool output, uint32_t site) {
    jrt_pli_begin_string(transfer, (PlItem){0}, output, site);
    transfer->file = pl_file_for(file, PL_STREAM | (output ? PL_OUTPUT : PL_INPUT), site);
    transfer->file->items = 0;
}

void jrt_pli_end(PlTransfer *transfer) {
    PlOpenFile *open = transfer->file;
    if (!transfer->output || !pl_is_live(transfer)) {
        return;
    }
    if (open == NULL) {
        pl_store_text(transfer->string, (PlText){pl_item_text(transfer->string).at, transfer->position});
    } else if (open->line.length > 0 && open->file->use.file.medium == MEDIUM_PRINTER) {
        /* An abort by a signal then loses nothing that was printed. */
        pl_write_line(open, true, transfer->site);
    }
}

void jrt_pli_display(PlFile *printer, PlText text, uint32_t site) {
    PlTransfer transfer;
    jrt_pli_begin(&transfer, printer, true, site);
    jrt_pli_control(&transfer, PL_EDIT_COLUMN, 1);
    pl_put(&transfer, text.length > 0 ? text : (PlText){" ", 1});
    jrt_pli_end(&transfer);
    /* The line counts as full: a SKIP ends it, and so does anything else. */
    transfer.file->column = transfer.file->line_size;
}
