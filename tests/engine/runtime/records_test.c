/* The bytes of each medium, as stage.h promises them to the rest of the program. */
#include "engine/runtime/records.h"
#include "tests/engine/format/rig.h"
#include "tests/engine/runtime/scaffold.h"
#include "tests/test.h"

#include <stdlib.h>

static Scaffold scaffold;
static File file;
static IoFault fault;

static void begin(Medium medium, const char *bytes, size_t length, bool append) {
    scaffold = scaffold_make();
    scaffold_write(&scaffold, "file", bytes, length);
    file = (File){.use.file = {"10", "", scaffold_path(&scaffold, "file"), medium, true, true, append}};
    CU_ASSERT(record_prepare_write(&file, &fault));
}

static void end_with(const char *bytes, size_t length) {
    size_t found = 0;
    CU_ASSERT(file_close(&file, &fault));
    const char *contents = scaffold_read(&scaffold, "file", &found);
    CU_ASSERT(found == length && memcmp(contents, bytes, length) == 0);
    free(file.marks);
    scaffold_remove(&scaffold);
}

static bool put(const char *text) {
    Channel *channel = rig_begin_write("NATIVE");
    channel_put(channel, text, strlen(text));
    return record_write_text(&file, channel, false);
}

/* The next record, or the number of the status. */
static const char *get(void) {
    Channel *channel = rig_begin_read("NATIVE", "");
    return record_read_text(&file, channel) ? arena_copy(&scaffold.arena, channel->text, channel->length)
                                            : arena_printf(&scaffold.arena, "%d", channel->status);
}

#define BYTES(literal) literal, sizeof(literal) - 1

TEST(a_tape_is_a_simh_image) {
    begin(MEDIUM_TAPE, BYTES(""), false);
    CU_ASSERT(put("ODD") && record_endfile(&file, &fault) && put("") && record_rewind(&file, &fault));
    EXPECT_TEXT(get(), "ODD");
    EXPECT_TEXT(get(), "-1");
    EXPECT_TEXT(get(), " ");
    EXPECT_TEXT(get(), "-1");
    end_with(BYTES("\3\0\0\0ODD\0\3\0\0\0"
                   "\0\0\0\0"
                   "\1\0\0\0 \0\1\0\0\0"));
}

TEST(a_damaged_tape_is_an_error_and_not_an_end) {
    begin(MEDIUM_TAPE, BYTES("\2\0\0\0OK\2\0\0\0\2\0\0\0NO\7\0\0\0\77\0\0\0CUT"), false);
    EXPECT_TEXT(get(), "OK");
    EXPECT_TEXT(get(), "121");
    EXPECT_TEXT(get(), "121");
    CU_ASSERT(record_rewind(&file, &fault) && record_endfile(&file, &fault));
    end_with(BYTES("\0\0\0\0"));
}

TEST(an_unformatted_record_has_its_length_at_both_ends_and_one_left_unfinished_is_dropped) {
    begin(MEDIUM_DISK, BYTES(""), false);
    Block block;
    CU_ASSERT(block_begin_write(&file, &block, &fault) && stream_write(&file.stream, BYTES("XYZ")) &&
              block_end_write(&file, &block, 0, &fault));
    CU_ASSERT(block_begin_write(&file, &block, &fault) && stream_write(&file.stream, BYTES("HALF")));
    end_with(BYTES("\3\0\0\0XYZ\3\0\0\0"));
}

TEST(lines_may_end_with_crlf_and_the_last_with_nothing) {
    begin(MEDIUM_DISK, BYTES("A\r\n\r\nB"), false);
    EXPECT_TEXT(get(), "A");
    EXPECT_TEXT(get(), "");
    EXPECT_TEXT(get(), "B");
    CU_ASSERT(put("C"));
    end_with(BYTES("A\r\n\r\nB\nC\n"));
}

TEST(permission_to_append_protects_what_was_there) {
    begin(MEDIUM_DISK, BYTES("OLD\n"), true);
    CU_ASSERT(put("NEW") && record_rewind(&file, &fault));
    CU_ASSERT_FALSE(put("OVER"));
    end_with(BYTES("OLD\nNEW\n"));
}

TEST(lines_longer_than_the_window_are_read_forwards_and_backwards) {
    begin(MEDIUM_DISK, BYTES(""), false);
    char *line = arena_allocate(&scaffold.arena, RECORD_LIMIT + 1);
    static const size_t lengths[] = {STREAM_WINDOW - 1, 0, RECORD_LIMIT, 5, STREAM_WINDOW};
    for (size_t i = 0; i < 5; i++) {
        memset(line, 'X', lengths[i]);
        line[lengths[i]] = '\0';
        CU_ASSERT(put(line));
    }
    for (size_t i = 5; i-- > 0;) {
        CU_ASSERT(record_backspace(&file, false, &fault) && strlen(get()) == lengths[i] &&
                  record_backspace(&file, false, &fault));
    }
    CU_ASSERT(put("ONLY"));
    end_with(BYTES("ONLY\n"));
}
