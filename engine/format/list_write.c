#include "engine/format/fields.h"
#include "engine/format/list.h"

static size_t squeeze(char *text, size_t length) {
    size_t kept = 0;
    for (size_t i = 0; i < length; i++) {
        text[kept] = text[i];
        kept += text[i] != ' ';
    }
    return kept;
}

/* The parts are set close together, and the whole at the right of a field as wide as both. */
static size_t spell_complex(Channel *scratch, Item item, bool squeezed) {
    item.type = type_part(item.type);
    channel_put(scratch, "(", 1);
    write_list_real(scratch, item, true);
    channel_put(scratch, ",", 1);
    write_list_real(scratch, item_after(scratch->machine, item, 1), true);
    channel_put(scratch, ")", 1);
    size_t width = scratch->length;
    size_t length = squeeze(scratch->text, width);
    if (squeezed) {
        return length;
    }
    memmove(scratch->text + width - length, scratch->text, length);
    memset(scratch->text, ' ', width - length);
    return width;
}

size_t list_spell(const Channel *channel, Item item, bool squeezed, char text[LIST_VALUE_SIZE]) {
    Channel scratch;
    scratch.machine = channel->machine;
    scratch.rules = channel->rules;
    scratch.own = text;
    channel_begin(&scratch, false, LIST_VALUE_SIZE - 2 * CHANNEL_SLACK);
    Edit edit = {.kind = EDIT_I, .width = channel->rules->list[item.type].width, .digits = ABSENT};
    if (type_is_complex(item.type)) {
        return spell_complex(&scratch, item, squeezed);
    }
    if (type_is_real(item.type)) {
        write_list_real(&scratch, item, false);
    } else if (type_is_logical(item.type)) {
        write_logical(&scratch, &edit, item);
    } else {
        write_integer(&scratch, &edit, item);
    }
    return squeezed ? squeeze(text, scratch.length) : scratch.length;
}

void list_make_room(Channel *channel, size_t width) {
    if (channel->position > 1 && channel->position + width > channel->list_line) {
        channel_advance(channel);
    }
    if (channel->position == 0) {
        channel_put(channel, " ", 1);
    }
}

/* Text that is longer than a line goes on in the next. */
static void write_characters(Channel *channel, Item item) {
    for (size_t done = 0; done < item.length && channel->status == IO_OK;) {
        list_make_room(channel, 1);
        size_t room = channel->list_line > channel->position ? channel->list_line - channel->position : 1;
        size_t count = item.length - done < room ? item.length - done : room;
        char *at = channel_field(channel, count);
        if (at != NULL) {
            channel->machine->load_text(machine_character_at(channel->machine, item.address, (int64_t)done), at, count);
        }
        done += count;
    }
}

/* Every record begins with a blank, and a blank parts two values unless both are text. */
static void separate(Channel *channel, size_t width, bool parted) {
    size_t before = channel->position;
    list_make_room(channel, width + parted);
    if (parted && channel->position == before) {
        channel_put(channel, " ", 1);
    }
}

void list_write(ListWriter *writer, Channel *channel, Item item, int64_t count) {
    for (; count > 0 && channel->status == IO_OK; count--, item = item_after(channel->machine, item, 1)) {
        if (item.type == TYPE_CHARACTER) {
            separate(channel, item.length < channel->list_line ? item.length : 1, !writer->after_text);
            write_characters(channel, item);
        } else {
            char text[LIST_VALUE_SIZE];
            size_t length = list_spell(channel, item, channel->rules->list_squeezed, text);
            separate(channel, length, true);
            channel_put(channel, text, length);
        }
        writer->after_text = item.type == TYPE_CHARACTER;
    }
}
