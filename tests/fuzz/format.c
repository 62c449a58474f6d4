/* The first line is a format and the rest are records. They are read, by the format, list-directed and as a NAMELIST
 * group, into a variable of each type; and what was read is written. The size picks the machine. */
#include "engine/format/formatted.h"
#include "engine/format/list.h"
#include "fileio/base/memory.h"
#include "tests/fuzz/fuzz.h"

enum { LONGEST_RECORD = 512, MOST_RECORDS = 200, MOST_PASSES = 100000, TEXT_LENGTH = 5 };

static const char *const machines[] = {"NATIVE", "HEX", "BIN,BCD", "HFP", "ROS"};
static const Type types[] = {TYPE_I4, TYPE_R4, TYPE_R8, TYPE_L4, TYPE_CHARACTER, TYPE_C8, TYPE_R16};

static struct {
    const Card *cards;
    size_t count, next;
} input;

static bool advance(Channel *channel) {
    if (++input.next >= (channel->reading ? input.count : MOST_RECORDS)) {
        return channel_fail(channel, IO_END, "no more records");
    }
    if (channel->reading) {
        const Card *card = &input.cards[input.next];
        channel->length = card->length;
        memcpy(channel->text, card->text, card->length);
    }
    return true;
}

static void begin(Channel *channel, bool reading) {
    input.next = 0;
    channel_begin(channel, reading, LONGEST_RECORD);
    if (reading) {
        advance(channel);
    }
}

/* Nested counts can ask for any amount of work, which only an activity's time limit ends. */
static bool is_brief(const Card *format) {
    uint64_t passes = 1;
    uint64_t count = 0;
    for (uint32_t i = 0; i < format->length && passes < MOST_PASSES; i++) {
        char c = format->text[i];
        passes *= count > 1 && (c == '(' || c == '\'' || c == '"') ? count : 1;
        count = c >= '0' && c <= '9' && count < MOST_PASSES ? 10 * count + (uint64_t)(c - '0')
                : c <= ' ' || count >= MOST_PASSES          ? count
                                                            : 0;
    }
    return passes < MOST_PASSES;
}

static void by_format(Channel *channel, Format *format, const JrtNamelist *group, bool reading) {
    Cursor cursor;
    begin(channel, reading);
    formatted_begin(&cursor, format, NULL);
    for (int32_t i = 0; i < group->count && channel->status == IO_OK; i++) {
        formatted_items(&cursor, channel, namelist_item(&group->items[i]), 2);
    }
    if (channel->status == IO_OK) {
        formatted_end(&cursor, channel);
    }
}

static void by_list(Channel *channel, const JrtNamelist *group) {
    ListReader reader = {0};
    begin(channel, true);
    list_read_begin(&reader, false);
    for (int32_t i = 0; i < group->count && channel->status == IO_OK; i++) {
        list_read(&reader, channel, namelist_item(&group->items[i]), 2);
    }
    begin(channel, true);
    if (channel->status == IO_OK) {
        namelist_read(&reader, channel, group);
    }
    list_reader_free(&reader);
    begin(channel, false);
    namelist_write(channel, group, false);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    static Channel channels[COUNT_OF(machines)];
    static const JrtBounds pair = {1, 2};
    const Machine *machine = machine_find(machines[size % COUNT_OF(machines)]);
    Channel *channel = &channels[size % COUNT_OF(machines)];
    if (channel->own == NULL) {
        channel_init(channel, machine, advance);
    }
    JrtNamelistItem items[COUNT_OF(types)];
    JrtNamelist group = {"G", 0, items};
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        size_t room = types[i] == TYPE_CHARACTER ? 4 * TEXT_LENGTH + 4 : 2 * (size_t)machine->types[types[i]].size;
        if (room > 0) {
            items[group.count++] = (JrtNamelistItem){
                &"I\0R\0D\0L\0S\0C\0Q"[2 * i], memory_allocate(room, 1), types[i], 1, TEXT_LENGTH, &pair};
        }
    }
    Card *cards = fuzz_cards(bytes, size, &input.count);
    input.cards = cards;
    FormatFault fault;
    Format *format = input.count > 0 ? format_compile(machine, cards[0].text, cards[0].length, &fault) : NULL;
    if (format != NULL && !format->list_directed && is_brief(&cards[0])) {
        by_format(channel, format, &group, true);
        by_format(channel, format, &group, false);
    }
    by_list(channel, &group);
    free(format);
    fuzz_free_cards(cards, input.count);
    for (int32_t i = 0; i < group.count; i++) {
        free(items[i].address);
    }
    return 0;
}
