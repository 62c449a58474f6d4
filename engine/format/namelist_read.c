/* group: ($ | &) name {designator = {value}} (/ | $ | & | $END | &END) */
#include "engine/format/list.h"

#include <ctype.h>
#include <stdio.h>
#include <strings.h>

enum { MOST_RANK = 15 };

typedef struct {
    int64_t first, last, step, now;
} Range;

/* The elements that a designator stands for, in order. */
typedef struct {
    const JrtNamelistItem *member;
    Range ranges[MOST_RANK];
    bool is_section; /* otherwise the values run on from the first element to the end of the array */
    bool exhausted;
    int64_t first_character, last_character;
} Target;

static bool refuse(Channel *channel, const char *words, const char *name, size_t start) {
    char sentence[FAULT_WORDS_SIZE];
    snprintf(sentence, sizeof sentence, "%s %s", words, name);
    start = start < channel->length ? start : channel->length;
    return channel_fail_field(channel, IO_BAD_NAMELIST, sentence, channel->text + start, channel->length - start,
                              channel->text + start);
}

static size_t name_length(const Channel *channel, size_t start) {
    size_t at = start;
    while (at < channel->length &&
           (isalpha((unsigned char)channel->text[at]) ||
            (at > start && (isdigit((unsigned char)channel->text[at]) || channel->text[at] == '_')))) {
        at++;
    }
    return at - start;
}

static bool is_named(const Channel *channel, size_t start, const char *name) {
    size_t length = strlen(name);
    return length <= channel->length - start && strncasecmp(channel->text + start, name, length) == 0 &&
           name_length(channel, start) <= length;
}

/* A name may hold a $, so the longest that matches is the one. */
static const JrtNamelistItem *member_here(const Channel *channel, const JrtNamelist *group) {
    const JrtNamelistItem *found = NULL;
    for (const JrtNamelistItem *member = group->items; member < group->items + group->count; member++) {
        if (is_named(channel, channel->position, member->name) &&
            (found == NULL || strlen(member->name) > strlen(found->name))) {
            found = member;
        }
    }
    return found;
}

/* Passes over everything, other groups too, up to the name of this one. */
static bool find_group(Channel *channel, const JrtNamelist *group) {
    do {
        for (size_t at = channel->position; at < channel->length && channel->text[at] != '!'; at++) {
            if ((channel->text[at] == '$' || channel->text[at] == '&') && is_named(channel, at + 1, group->name)) {
                channel->position = at + 1 + strlen(group->name);
                return true;
            }
        }
    } while (channel_advance(channel));
    return false;
}

static bool accept(ListReader *reader, Channel *channel, char wanted) {
    bool found = list_peek(reader, channel) == wanted;
    channel->position += found;
    return found;
}

/* Leaves `value` alone if there is no number. */
static bool subscript(ListReader *reader, Channel *channel, int64_t *value) {
    bool negative = accept(reader, channel, '-');
    if (!negative) {
        accept(reader, channel, '+');
    }
    if (!isdigit((unsigned char)list_peek(reader, channel))) {
        return false;
    }
    int64_t magnitude = 0;
    for (; channel->position < channel->length && isdigit((unsigned char)channel->text[channel->position]);
         channel->position++) {
        magnitude = magnitude <= UINT32_MAX ? magnitude * 10 + (channel->text[channel->position] - '0') : magnitude;
    }
    *value = negative ? -magnitude : magnitude;
    return true;
}

/* range: subscript | [subscript] : [subscript] [: subscript] */
static bool range(ListReader *reader, Channel *channel, JrtBounds bounds, Range *range, bool *is_section) {
    *range = (Range){.first = bounds.lower, .last = bounds.upper, .step = 1};
    bool given = subscript(reader, channel, &range->first);
    if (accept(reader, channel, ':')) {
        *is_section = true;
        subscript(reader, channel, &range->last);
        given = !accept(reader, channel, ':') || subscript(reader, channel, &range->step);
    } else {
        range->last = range->first;
    }
    range->now = range->first;
    return given && range->step != 0 && (range->step > 0 ? range->first <= range->last : range->first >= range->last) &&
           range->first >= bounds.lower && range->first <= bounds.upper && range->last >= bounds.lower &&
           range->last <= bounds.upper;
}

/* One subscript for an array of several dimensions counts through its storage, as the old systems allowed. */
static bool subscripts(ListReader *reader, Channel *channel, Target *target) {
    const JrtNamelistItem *member = target->member;
    size_t start = channel->position;
    int64_t index = 0;
    if (member->rank > 1 && memchr(channel->text + start, ')', channel->length - start) != NULL) {
        if (subscript(reader, channel, &index) && accept(reader, channel, ')')) {
            bool within = index >= 1 && index-- <= namelist_elements(member);
            for (int32_t i = 0; i < member->rank; i++) {
                int64_t extent = member->bounds[i].upper - member->bounds[i].lower + 1;
                target->ranges[i].now += index % extent;
                index /= extent;
            }
            return within;
        }
        channel->position = start;
    }
    for (int32_t i = 0; i < member->rank; i++) {
        if (!range(reader, channel, member->bounds[i], &target->ranges[i], &target->is_section) ||
            !accept(reader, channel, i + 1 < member->rank ? ',' : ')')) {
            return false;
        }
    }
    for (int32_t i = 0; i < member->rank && !target->is_section; i++) {
        target->ranges[i].first = member->bounds[i].lower;
        target->ranges[i].last = member->bounds[i].upper;
    }
    return true;
}

/* designator: name [( range {, range} )] [( range )] */
static bool designator(ListReader *reader, Channel *channel, const JrtNamelist *group, Target *target) {
    size_t start = channel->position;
    const JrtNamelistItem *member = member_here(channel, group);
    if (member == NULL || member->rank > MOST_RANK) {
        refuse(channel, "this is not the name of a member of NAMELIST", group->name, start);
        return false;
    }
    channel->position += strlen(member->name);
    *target = (Target){.member = member, .first_character = 1, .last_character = member->length};
    for (int32_t i = 0; i < member->rank; i++) {
        target->ranges[i] = (Range){member->bounds[i].lower, member->bounds[i].upper, 1, member->bounds[i].lower};
    }
    if (member->rank > 0 && accept(reader, channel, '(') && !subscripts(reader, channel, target)) {
        return refuse(channel, "the subscripts are not those of an element of", member->name, start);
    }
    if (member->type == TYPE_CHARACTER && accept(reader, channel, '(')) {
        Range characters;
        bool has_colon = false;
        if (!range(reader, channel, (JrtBounds){1, member->length}, &characters, &has_colon) || !has_colon ||
            characters.step != 1 || !accept(reader, channel, ')')) {
            return refuse(channel, "this is not a substring of", member->name, start);
        }
        target->first_character = characters.first;
        target->last_character = characters.last;
    }
    return accept(reader, channel, '=') || refuse(channel, "an equals sign must follow", member->name, start);
}

static Item next_element(const Machine *machine, Target *target) {
    const JrtNamelistItem *member = target->member;
    int64_t index = 0;
    for (int32_t i = member->rank; i-- > 0;) {
        index = index * (member->bounds[i].upper - member->bounds[i].lower + 1) + target->ranges[i].now -
                member->bounds[i].lower;
    }
    target->exhausted = true;
    for (Range *range = target->ranges; range < target->ranges + member->rank && target->exhausted; range++) {
        range->now += range->step;
        target->exhausted = range->step > 0 ? range->now > range->last : range->now < range->last;
        range->now = target->exhausted ? range->first : range->now;
    }
    Item item = item_after(machine, namelist_item(member), index);
    if (item.type == TYPE_CHARACTER) {
        item.address = machine_character_at(machine, item.address, target->first_character - 1);
        item.length = (uint32_t)(target->last_character - target->first_character + 1);
    }
    return item;
}

static bool ends_group(char next) {
    return next == '/' || next == '$' || next == '&';
}

/* T and INF are values too, so a name is known by what follows it. */
static bool at_designator(const Channel *channel, const JrtNamelist *group, const Target *target) {
    const JrtNamelistItem *member = member_here(channel, group);
    size_t length = member != NULL ? strlen(member->name) : name_length(channel, channel->position);
    size_t at = channel->position + length;
    while (at < channel->length && isblank((unsigned char)channel->text[at])) {
        at++;
    }
    if (at == channel->length) {
        return member != NULL && (target->exhausted || !type_is_logical(target->member->type));
    }
    return length > 0 && (channel->text[at] == '=' || channel->text[at] == '(');
}

/* Text that is too long for an element of a numeric array goes on in the next ones, as it does in DATA. */
static void spread_text(ListReader *reader, Channel *channel, Target *target) {
    const Machine *machine = channel->machine;
    size_t room = machine->types[target->member->type].characters;
    size_t done = 0;
    do {
        Item item = next_element(machine, target);
        value_store_padded(machine, item.address, room, reader->text + done, reader->length - done);
        done += room;
    } while (done < reader->length && !target->exhausted);
    reader->repeats--;
}

static bool values(ListReader *reader, Channel *channel, const JrtNamelist *group, Target *target) {
    Type type = target->member->type;
    reader->after_value = false;
    for (;;) {
        char next = list_peek_value(reader, channel);
        if (next == 0 || ends_group(next) || at_designator(channel, group, target)) {
            return next != 0;
        }
        size_t start = channel->position;
        if (!list_take_value(reader, channel, type)) {
            return false;
        }
        while (reader->repeats > 0 && !target->exhausted) {
            if (reader->kind == VALUE_TEXT && type != TYPE_CHARACTER) {
                spread_text(reader, channel, target);
            } else if (!list_store(reader, channel, next_element(channel->machine, target))) {
                return false;
            }
        }
        if (reader->repeats > 0 && reader->kind != VALUE_NULL) {
            return refuse(channel, "there are more values than elements of", target->member->name, start);
        }
    }
}

void namelist_read(ListReader *reader, Channel *channel, const JrtNamelist *group) {
    list_read_begin(reader, true);
    if (!find_group(channel, group)) {
        return;
    }
    for (;;) {
        while (accept(reader, channel, ',')) {
        }
        char next = list_peek(reader, channel);
        Target target;
        if (next == 0 || ends_group(next) || !designator(reader, channel, group, &target) ||
            !values(reader, channel, group, &target)) {
            return;
        }
    }
}
