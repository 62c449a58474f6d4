/* List-directed input. The separator after a value is not looked for until another value is wanted, so a statement
 * never reads a record that it does not need. */
#include "engine/format/fields.h"
#include "engine/format/list.h"

void list_read_begin(ListReader *reader, bool in_namelist) {
    reader->in_namelist = in_namelist;
    reader->after_value = reader->ended = false;
    reader->repeats = 0;
}

void list_reader_free(ListReader *reader) {
    buffer_free(&reader->gathered);
}

static bool is_blank(char byte) {
    return byte == ' ' || byte == '\t' || byte == '\r' || byte == '\0';
}

static bool ends_value(const ListReader *reader, char byte) {
    return byte <= '/' && (is_blank(byte) || byte == ',' || byte == '/' ||
                           (reader->in_namelist && (byte == '$' || byte == '&' || byte == '!')));
}

static bool at_end_of_value(const ListReader *reader, const Channel *channel) {
    return channel->position >= channel->length || ends_value(reader, channel->text[channel->position]);
}

/* Shows the record from `start` on. */
static bool refuse(Channel *channel, const char *words, size_t start) {
    start = start < channel->length ? start : channel->length;
    return channel_fail_field(channel, IO_BAD_LIST, words, channel->text + start, channel->length - start,
                              channel->text + start);
}

char list_peek(const ListReader *reader, Channel *channel) {
    /* After the end of the file the last record is still there, and must not be read again. */
    if (channel->status != IO_OK) {
        return 0;
    }
    do {
        for (; channel->position < channel->length; channel->position++) {
            char byte = channel->text[channel->position];
            if (byte == '!' && reader->in_namelist) {
                break;
            }
            if (!is_blank(byte)) {
                return byte;
            }
        }
    } while (channel_advance(channel));
    return 0;
}

char list_peek_value(ListReader *reader, Channel *channel) {
    char next = list_peek(reader, channel);
    if (next == ',' && reader->after_value) {
        channel->position++;
        next = list_peek(reader, channel);
    }
    reader->after_value = false;
    return next;
}

/* Takes a count if `mark`, in either case, follows it; otherwise takes nothing and gives ABSENT. */
static int64_t take_count(Channel *channel, char mark) {
    int64_t count = 0;
    size_t at = channel->position;
    for (; at < channel->length && channel->text[at] >= '0' && channel->text[at] <= '9'; at++) {
        count = count < INT32_MAX ? count * 10 + (channel->text[at] - '0') : count;
    }
    if (at == channel->position || at == channel->length || (channel->text[at] | 0x20) != (mark | 0x20)) {
        return ABSENT;
    }
    channel->position = at + 1;
    return count;
}

static void hold_gathered(ListReader *reader, ValueKind kind) {
    reader->kind = kind;
    reader->length = reader->gathered.length;
    buffer_fill(&reader->gathered, ' ', CHANNEL_SLACK);
    reader->text = reader->gathered.bytes;
}

/* text: quote {character | quote quote} quote. The end of a record adds nothing to it. */
static bool take_quoted(ListReader *reader, Channel *channel) {
    char quote = channel->text[channel->position++];
    for (;;) {
        if (reader->gathered.length > RECORD_LIMIT) {
            return channel_fail(channel, IO_BAD_LIST, "a text has no closing %c", quote);
        }
        if (channel->position >= channel->length) {
            if (!channel_advance(channel)) {
                return false;
            }
            continue;
        }
        char byte = channel->text[channel->position++];
        if (byte == quote) {
            if (channel->position == channel->length || channel->text[channel->position] != quote) {
                hold_gathered(reader, VALUE_TEXT);
                return true;
            }
            channel->position++;
        }
        buffer_putc(&reader->gathered, byte);
    }
}

/* hollerith: count H characters. Those past the end of the record are the blanks of the card. */
static bool take_hollerith(ListReader *reader, Channel *channel, int64_t count) {
    if (count > RECORD_LIMIT) {
        return refuse(channel, "an H count is larger than any record", channel->position);
    }
    Field field = channel_take(channel, (size_t)count);
    buffer_append(&reader->gathered, field.text, field.length);
    buffer_fill(&reader->gathered, ' ', field.padding);
    hold_gathered(reader, VALUE_TEXT);
    return true;
}

static bool take_part(ListReader *reader, Channel *channel, char closer) {
    channel->position++;
    list_peek(reader, channel);
    size_t start = channel->position;
    while (!at_end_of_value(reader, channel) && channel->text[channel->position] != ')') {
        channel->position++;
    }
    size_t length = channel->position - start;
    buffer_append(&reader->gathered, channel->text + start, length);
    return (list_peek(reader, channel) == closer && length > 0) ||
           refuse(channel, "a complex value is written (real,imaginary)", channel->position);
}

/* complex: ( real , real ) */
static bool take_complex(ListReader *reader, Channel *channel) {
    if (!take_part(reader, channel, ',')) {
        return false;
    }
    reader->real_length = reader->gathered.length;
    buffer_putc(&reader->gathered, ',');
    if (!take_part(reader, channel, ')')) {
        return false;
    }
    channel->position++;
    hold_gathered(reader, VALUE_COMPLEX);
    return true;
}

/* value: [count *] [text | hollerith | complex | plain] */
bool list_take_value(ListReader *reader, Channel *channel, Type type) {
    size_t start = channel->position;
    int64_t repeats = take_count(channel, '*');
    if (repeats == 0) {
        return refuse(channel, "a repeat count must be at least 1", start);
    }
    reader->repeats = repeats == ABSENT ? 1 : repeats;
    reader->after_value = true;
    reader->kind = VALUE_NULL;
    if (at_end_of_value(reader, channel)) {
        return true;
    }
    buffer_truncate(&reader->gathered, 0);
    char first = channel->text[channel->position];
    if (first == '\'' || first == '"' || (first == '(' && type != TYPE_CHARACTER)) {
        return (first == '(' ? take_complex(reader, channel) : take_quoted(reader, channel)) &&
               (at_end_of_value(reader, channel) ||
                refuse(channel, "a blank or a comma must follow a value", channel->position));
    }
    /* Outside a NAMELIST, a word such as 24H that is read into CHARACTER is only a word. */
    int64_t count = type != TYPE_CHARACTER || reader->in_namelist ? take_count(channel, 'H') : ABSENT;
    if (count != ABSENT) {
        return take_hollerith(reader, channel, count);
    }
    start = channel->position;
    while (!at_end_of_value(reader, channel)) {
        channel->position++;
    }
    reader->kind = VALUE_PLAIN;
    reader->text = channel->text + start;
    reader->length = channel->position - start;
    return true;
}

/* A number alone is a complex value with no imaginary part. */
static bool store_complex(const ListReader *reader, Channel *channel, Item item) {
    item.type = type_part(item.type);
    Item imaginary = item_after(channel->machine, item, 1);
    if (reader->kind == VALUE_PLAIN) {
        return read_free_value(channel, reader->text, reader->length, item) &&
               channel->machine->pack(item.type, imaginary.address, (Float){0}) == ARITH_OK;
    }
    size_t second = reader->real_length + 1;
    return read_free_value(channel, reader->text, reader->real_length, item) &&
           read_free_value(channel, reader->text + second, reader->length - second, imaginary);
}

bool list_store(ListReader *reader, Channel *channel, Item item) {
    reader->repeats--;
    if (reader->kind == VALUE_NULL) {
        return true;
    }
    if (reader->kind == VALUE_TEXT || (reader->kind == VALUE_PLAIN && item.type == TYPE_CHARACTER)) {
        value_store_padded(channel->machine, item.address, item_characters(channel->machine, item), reader->text,
                           reader->length);
        return true;
    }
    if (type_is_complex(item.type)) {
        return store_complex(reader, channel, item);
    }
    if (reader->kind == VALUE_COMPLEX) {
        return channel_fail_field(channel, IO_INPUT_TYPE, "a complex value is given to an item that is not COMPLEX",
                                  reader->text, reader->length, reader->text);
    }
    return read_free_value(channel, reader->text, reader->length, item);
}

void list_read(ListReader *reader, Channel *channel, Item item, int64_t count) {
    for (; count > 0 && !reader->ended; count--, item = item_after(channel->machine, item, 1)) {
        if (reader->repeats == 0) {
            char next = list_peek_value(reader, channel);
            reader->ended = next == '/';
            if (next == 0 || reader->ended || !list_take_value(reader, channel, item.type)) {
                return;
            }
        }
        if (!list_store(reader, channel, item)) {
            return;
        }
    }
}
