#include "engine/format/formatted.h"

#include "engine/format/fields.h"

#include <stdio.h>

typedef enum { WANT_ITEM, WANT_ITEM_OF_THIS_PASS, WANT_NOTHING } Want;

typedef void Editor(Channel *channel, const Edit *edit, Item item);

static void write_mismatch(Channel *channel, const Edit *edit, Item item) {
    (void)item;
    channel_forgive(channel, IO_OUTPUT_TYPE);
    channel_put_repeated(channel, '*', (size_t)(edit->width > 0 ? edit->width : 1));
}

static void read_mismatch(Channel *channel, const Edit *edit, Item item) {
    Field field = take_delimited(channel, edit->width);
    char words[FAULT_WORDS_SIZE];
    snprintf(words, sizeof words, "the descriptor does not suit a list item of type %s", value_type_name(item.type));
    channel_fail_field(channel, IO_INPUT_TYPE, words, field.text, field.length, field.text);
}

typedef enum { CLASS_INTEGER, CLASS_LOGICAL, CLASS_REAL, CLASS_CHARACTER, CLASS_COUNT } TypeClass;

static const uint8_t classes[TYPE_COUNT] = {[TYPE_L1] = CLASS_LOGICAL, [TYPE_L2] = CLASS_LOGICAL,
                                            [TYPE_L4] = CLASS_LOGICAL, [TYPE_L8] = CLASS_LOGICAL,
                                            [TYPE_R4] = CLASS_REAL,    [TYPE_R8] = CLASS_REAL,
                                            [TYPE_R16] = CLASS_REAL,   [TYPE_CHARACTER] = CLASS_CHARACTER};

/* Which items each descriptor takes. Integers and logicals stand in for each other, as the old compilers let them. */
#define EDITORS(verb, f_editor, e_editor)                                                        \
    {                                                                                            \
        [EDIT_I] = {verb##_integer, verb##_integer, verb##_mismatch, verb##_mismatch},           \
        [EDIT_F] = {verb##_mismatch, verb##_mismatch, f_editor, verb##_mismatch},                \
        [EDIT_E] = {verb##_mismatch, verb##_mismatch, e_editor, verb##_mismatch},                \
        [EDIT_ES] = {verb##_mismatch, verb##_mismatch, verb##_real, verb##_mismatch},            \
        [EDIT_EN] = {verb##_mismatch, verb##_mismatch, verb##_real, verb##_mismatch},            \
        [EDIT_G] = {verb##_integer, verb##_logical, verb##_real, verb##_text},                   \
        [EDIT_L] = {verb##_logical, verb##_logical, verb##_mismatch, verb##_mismatch},           \
        [EDIT_A] = {verb##_text, verb##_text, verb##_text, verb##_text},                         \
        [EDIT_R] = {verb##_right_text, verb##_right_text, verb##_right_text, verb##_right_text}, \
        [EDIT_B] = {verb##_bits, verb##_bits, verb##_bits, verb##_bits},                         \
        [EDIT_O] = {verb##_bits, verb##_bits, verb##_bits, verb##_bits},                         \
        [EDIT_Z] = {verb##_bits, verb##_bits, verb##_bits, verb##_bits},                         \
    }

static Editor *const editors[2][EDIT_Z + 1][CLASS_COUNT] = {
    [false] = EDITORS(write, write_f, write_e), [true] = EDITORS(read, read_real, read_real)};

ALWAYS_INLINE void transfer_field(Channel *channel, const Edit *edit, Item item) {
    channel->edit = edit;
    editors[channel->reading][edit->kind][classes[item.type]](channel, edit, item);
}

void formatted_field(Channel *channel, const Edit *edit, Item item) {
    transfer_field(channel, edit, item);
}

static void transfer_text(const Cursor *cursor, Channel *channel, const Edit *edit) {
    char *text = cursor->format->source + edit->offset;
    if (!channel->reading) {
        channel_put(channel, text, (size_t)edit->width);
        return;
    }
    Field field = channel_take(channel, (size_t)edit->width);
    memcpy(text, field.text, field.length);
    memset(text + field.length, ' ', field.padding);
    if (cursor->home != NULL) {
        const Machine *machine = channel->machine;
        machine->store_text(machine_character_at(machine, cursor->home, edit->offset), text, (size_t)edit->width);
    }
}

/* The JAERI routine lets a program outlive any error in its output. */
static void stop(Channel *channel, IoStatus status) {
    if (channel->rules->jaeri_errors && !channel->reading) {
        channel_forgive(channel, status);
        channel->stopped = true;
    } else {
        channel_fail(channel, status, "%s", io_status_words(status));
    }
}

static void next_records(Channel *channel, int32_t count) {
    if (channel->one_record) {
        stop(channel, IO_SLASH);
        return;
    }
    while (count > 0 && channel_advance(channel)) {
        count--;
    }
}

/* The modes outlast the reversion (X3.9-1978, 13.3). */
static const Edit *revert(const Cursor *cursor, Channel *channel, const Edit *end) {
    if (!cursor->format->reverts_to_data) {
        stop(channel, IO_NO_DESCRIPTOR);
    } else if (!channel->one_record) {
        channel_advance(channel);
    }
    return cursor->format->edits + end->link;
}

/* Carries out an edit that takes no item, and returns the one to follow it. */
ALWAYS_INLINE const Edit *control(Cursor *cursor, Channel *channel, const Edit *edit) {
    size_t width = (size_t)edit->width;
    switch (edit->kind) {
    case EDIT_TEXT:
        transfer_text(cursor, channel, edit);
        break;
    case EDIT_X:
        channel->position += width;
        break;
    case EDIT_T:
        channel->position = width - 1;
        break;
    case EDIT_TL:
        channel->position = channel->position > width ? channel->position - width : 0;
        break;
    case EDIT_SLASH:
        next_records(channel, edit->repeat);
        break;
    case EDIT_SIGN:
        channel->plus = edit->width != 0;
        break;
    case EDIT_BLANK:
        channel->blank_zero = edit->width != 0;
        break;
    case EDIT_P:
        channel->scale = edit->width;
        break;
    case EDIT_DOLLAR:
        cursor->holds_record = true;
        break;
    case EDIT_OPEN:
        cursor->passes[cursor->depth++] = edit->repeat;
        break;
    case EDIT_CLOSE:
        if (--cursor->passes[cursor->depth - 1] > 0) {
            return cursor->format->edits + edit->link + 1;
        }
        cursor->depth--;
        break;
    case EDIT_END:
        return revert(cursor, channel, edit);
    default:
        break;
    }
    return edit + 1;
}

/* Runs up to the next descriptor that takes an item and returns it, unless the format should stop before that. */
static const Edit *run_controls(Cursor *cursor, Channel *channel, Want want) {
    const Edit *edit = cursor->next;
    channel->edit = NULL;
    while (!edit_takes_item(edit)) {
        if (channel->stopped || (edit->kind == EDIT_END && want != WANT_ITEM) ||
            (edit->kind == EDIT_COLON && want == WANT_NOTHING)) {
            cursor->next = edit;
            return NULL;
        }
        const Edit *following = control(cursor, channel, edit);
        if (channel->status != IO_OK || channel->stopped) {
            cursor->next = edit;
            return NULL;
        }
        edit = following;
    }
    return edit;
}

ALWAYS_INLINE const Edit *pull(Cursor *cursor, Channel *channel, Want want) {
    if (cursor->repeats > 0) {
        cursor->repeats--;
        return cursor->next - 1;
    }
    const Edit *edit = edit_takes_item(cursor->next) ? cursor->next : run_controls(cursor, channel, want);
    if (edit != NULL) {
        cursor->next = edit + 1;
        cursor->repeats = edit->repeat - 1;
    }
    return edit;
}

const Edit *formatted_pull(Cursor *cursor, Channel *channel, bool reverts) {
    return channel->status == IO_OK ? pull(cursor, channel, reverts ? WANT_ITEM : WANT_ITEM_OF_THIS_PASS) : NULL;
}

__attribute__((noinline)) static void transfer_many(Cursor *cursor, Channel *channel, Item item, int64_t count) {
    if (type_is_complex(item.type)) {
        item.type = type_part(item.type);
        count *= 2;
    }
    for (; count > 0 && channel->status == IO_OK; count--, item = item_after(channel->machine, item, 1)) {
        const Edit *edit = pull(cursor, channel, WANT_ITEM);
        if (edit == NULL) {
            return;
        }
        transfer_field(channel, edit, item);
    }
}

void formatted_items(Cursor *cursor, Channel *channel, Item item, int64_t count) {
    if (UNLIKELY(count != 1 || type_is_complex(item.type) || channel->status != IO_OK ||
                 (cursor->repeats == 0 && !edit_takes_item(cursor->next)))) {
        transfer_many(cursor, channel, item, count);
    } else {
        transfer_field(channel, pull(cursor, channel, WANT_ITEM), item);
    }
}

void formatted_end(Cursor *cursor, Channel *channel) {
    if (cursor->repeats == 0 && cursor->next->kind != EDIT_END && channel->status == IO_OK) {
        run_controls(cursor, channel, WANT_NOTHING);
    }
}
