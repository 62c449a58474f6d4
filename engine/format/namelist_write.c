/* NAMELIST output: a record for the group's name, one or more for each member, and one for the end. It reads back. */
#include "engine/format/list.h"

#include <inttypes.h>
#include <stdio.h>

static void put_word(Channel *channel, const char *word) {
    list_make_room(channel, strlen(word));
    channel_put(channel, word, strlen(word));
}

static char character_at(const Machine *machine, Item item, uint32_t index) {
    char character = 0;
    machine->load_text(machine_character_at(machine, item.address, index), &character, 1);
    return character;
}

static bool same_value(const Machine *machine, Item a, Item b) {
    if (a.type != TYPE_CHARACTER) {
        return memcmp(a.address, b.address, machine->types[a.type].size) == 0;
    }
    uint32_t i = 0;
    while (i < a.length && character_at(machine, a, i) == character_at(machine, b, i)) {
        i++;
    }
    return i == a.length;
}

/* Text is broken only where the record can hold no more, and then with no blank, which would become part of it. */
static void put_unbroken(Channel *channel, const char *text, size_t count) {
    if (channel->position + count > channel->limit) {
        channel_advance(channel);
    }
    channel_put(channel, text, count);
}

static void write_quoted(Channel *channel, Item item) {
    const char *quotes = channel->machine->host ? "\"\"" : "''";
    put_unbroken(channel, quotes, 1);
    for (uint32_t i = 0; i < item.length && channel->status == IO_OK; i++) {
        char character = character_at(channel->machine, item, i);
        put_unbroken(channel, character == *quotes ? quotes : &character, character == *quotes ? 2 : 1);
    }
    put_unbroken(channel, quotes, 1);
}

/* run: [count *] value , */
static void write_run(Channel *channel, Item item, int64_t count) {
    const IoRules *rules = channel->rules;
    char repeat[32] = "";
    if (count > 1) {
        snprintf(repeat, sizeof repeat, " %" PRId64 "*", count);
    }
    size_t lead = strlen(repeat);
    if (item.type == TYPE_CHARACTER) {
        list_make_room(channel, lead + item.length + 3);
        channel_put(channel, repeat, lead);
        write_quoted(channel, item);
    } else {
        /* gfortran sets every value at the left of its field, but for a real that is not repeated. */
        char text[LIST_VALUE_SIZE];
        bool at_left = !type_is_real(item.type) || count > 1;
        size_t length = list_spell(channel, item, rules->list_squeezed || at_left, text);
        size_t width = rules->list_squeezed || !at_left ? 0 : rules->list[item.type].width;
        width = width > length ? width : length;
        list_make_room(channel, lead + width + 1);
        channel_put(channel, repeat, lead);
        channel_put(channel, text, length);
        channel_put_repeated(channel, ' ', width - length);
    }
    put_unbroken(channel, ",", 1);
}

static void write_member(Channel *channel, const JrtNamelistItem *member) {
    const Machine *machine = channel->machine;
    put_word(channel, member->name);
    channel_put(channel, "=", 1);
    Item item = namelist_item(member);
    for (int64_t left = namelist_elements(member); left > 0 && channel->status == IO_OK;) {
        int64_t count = 1;
        while (count < left && same_value(machine, item, item_after(machine, item, count))) {
            count++;
        }
        write_run(channel, item, count);
        item = item_after(machine, item, count);
        left -= count;
    }
}

/* An internal file may have only one record, so there a new one is begun only when it is needed. */
static void next_line(Channel *channel, bool packed) {
    if (packed) {
        put_unbroken(channel, " ", 1);
    } else {
        channel_advance(channel);
    }
}

void namelist_write(Channel *channel, const JrtNamelist *group, bool packed) {
    list_make_room(channel, 0);
    channel_put(channel, &channel->rules->namelist_mark, 1);
    channel_put(channel, group->name, strlen(group->name));
    for (int32_t i = 0; i < group->count; i++) {
        next_line(channel, packed);
        write_member(channel, &group->items[i]);
    }
    next_line(channel, packed);
    put_word(channel, channel->rules->namelist_end);
}
