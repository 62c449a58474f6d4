#include "tests/engine/format/rig.h"

#include "engine/format/formatted.h"
#include "engine/format/list.h"
#include "tests/test.h"

#include <stdlib.h>

static Channel channel;
static Buffer written;
static const char *unread;

static bool advance(Channel *moved) {
    if (!moved->reading) {
        buffer_append(&written, moved->text, moved->length);
        buffer_putc(&written, '\n');
        return true;
    }
    if (unread == NULL) {
        return channel_fail(moved, IO_END, "the end");
    }
    moved->length = strcspn(unread, "\n");
    memcpy(moved->text, unread, moved->length);
    /* Digits after the record would show a scan that runs past its end. */
    memset(moved->text + moved->length, '7', CHANNEL_SLACK);
    unread = unread[moved->length] == '\n' ? unread + moved->length + 1 : NULL;
    return true;
}

static Channel *begin(const char *name, bool reading) {
    const Machine *machine = machine_find(name);
    if (channel.own == NULL) {
        channel_init(&channel, machine, advance);
    }
    channel.machine = machine;
    channel.rules = io_rules(machine);
    channel_begin(&channel, reading, RECORD_LIMIT);
    return &channel;
}

Channel *rig_begin_write(const char *machine) {
    buffer_truncate(&written, 0);
    return begin(machine, false);
}

Channel *rig_begin_read(const char *machine, const char *lines) {
    unread = lines;
    channel_advance(begin(machine, true));
    return &channel;
}

const char *rig_written(void) {
    if (channel_advance(&channel)) {
        buffer_truncate(&written, written.length - 1);
    } else {
        buffer_truncate(&written, 0);
        buffer_printf(&written, "ERROR %02d", channel.status);
    }
    return buffer_text(&written);
}

const IoFault *rig_fault(void) {
    return &channel.fault;
}

static void transfer_formatted(const char *text, const Item *items) {
    /* The table is kept for rig_fault, which points into it. */
    static Format *format;
    FormatFault fault;
    free(format);
    format = format_compile(channel.machine, text, strlen(text), &fault);
    if (format == NULL) {
        channel_fail(&channel, IO_BAD_FORMAT, "%s", fault.message);
        return;
    }
    Cursor cursor;
    formatted_begin(&cursor, format, NULL);
    for (; items->address != NULL; items++) {
        formatted_items(&cursor, &channel, *items, 1);
    }
    formatted_end(&cursor, &channel);
}

const char *rig_write(const char *machine, const char *format, const Item *items) {
    rig_begin_write(machine);
    ListWriter writer = {0};
    if (format != NULL) {
        transfer_formatted(format, items);
    }
    for (; format == NULL && items->address != NULL; items++) {
        list_write(&writer, &channel, *items, 1);
    }
    return rig_written();
}

IoStatus rig_read(const char *machine, const char *format, const char *lines, const Item *items) {
    rig_begin_read(machine, lines);
    ListReader reader = {0};
    if (format != NULL) {
        transfer_formatted(format, items);
    }
    for (; format == NULL && items->address != NULL && channel.status == IO_OK; items++) {
        list_read(&reader, &channel, *items, 1);
    }
    list_reader_free(&reader);
    return channel.status;
}

Item rig_value(const char *machine, Type type, const char *text) {
    static ValueRoom rooms[16];
    static size_t used;
    Item item = {&rooms[used++ % 16], type, 0};
    EXPECT(rig_read(machine, NULL, text, ITEMS(item)) == IO_OK, "%s cannot read %s", machine, text);
    return item;
}

bool rig_expect_text(const char *file, unsigned line, const char *got, const char *wanted) {
    if (strcmp(got, wanted) != 0) {
        test_fail(file, line, "got '%s', wanted '%s'", got, wanted);
        return false;
    }
    return CU_assertImplementation(CU_TRUE, line, "", file, "", CU_FALSE);
}
