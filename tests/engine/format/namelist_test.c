#include "engine/format/list.h"
#include "fileio/base/memory.h"
#include "tests/engine/format/rig.h"
#include "tests/test.h"

static struct {
    int32_t n, grid[3][2], t;
    float x;
    char names[2][4];
} storage;

static const JrtNamelistItem members[] = {
    {"N", &storage.n, TYPE_I4, 0, 0, NULL},
    {"GRID", storage.grid, TYPE_I4, 2, 0, (const JrtBounds[]){{1, 2}, {0, 2}}},
    {"T", &storage.t, TYPE_L4, 0, 0, NULL},
    {"X", &storage.x, TYPE_R4, 0, 0, NULL},
    {"NAMES", storage.names, TYPE_CHARACTER, 1, 4, (const JrtBounds[]){{1, 2}}},
};
static const JrtNamelist group = {"IN", COUNT_OF(members), members};

static IoStatus read_group(const char *lines) {
    memset(&storage, 0, sizeof storage);
    memset(storage.names, '.', sizeof storage.names);
    ListReader reader = {0};
    Channel *channel = rig_begin_read("NATIVE", lines);
    namelist_read(&reader, channel, &group);
    list_reader_free(&reader);
    return channel->status;
}

/* The members side by side, after reading. */
static const char *after(const char *lines) {
    if (read_group(lines) != IO_OK) {
        return rig_fault()->words;
    }
    int32_t *grid = storage.grid[0];
    return rig_write("NATIVE", "(I1,1X,6I1,L2,F4.1,1X,A)",
                     ITEMS(INTEGER(storage.n), INTEGER(grid[0]), INTEGER(grid[1]), INTEGER(grid[2]), INTEGER(grid[3]),
                           INTEGER(grid[4]), INTEGER(grid[5]), LOGICAL(storage.t), SINGLE(storage.x),
                           {storage.names, TYPE_CHARACTER, 8}));
}

TEST(a_group_is_found_among_others_and_ends_in_any_style) {
    EXPECT_TEXT(after("TITLE\n $INPUT N=9 $\n $IN N=1,X=2.5$"), "1 000000 F 2.5 ........");
    EXPECT_TEXT(after("&in n = 1 ! N=2\n x\n=3, t=t /"), "1 000000 T 3.0 ........");
    EXPECT_TEXT(after(" &IN T=.TRUE.,\n N=4,\n &END"), "4 000000 T 0.0 ........");
}

TEST(values_go_to_elements_sections_and_substrings) {
    EXPECT_TEXT(after("$IN GRID=1,2*2,,5 N=7$"), "7 122050 F 0.0 ........");
    EXPECT_TEXT(after("$IN GRID(2,1)=4,5,6, GRID(2)=9$"), "0 090456 F 0.0 ........");
    EXPECT_TEXT(after("$IN GRID(2,:)=1 2 3 GRID(1,2:0:-2)=8,9$"), "0 910283 F 0.0 ........");
    EXPECT_TEXT(after("$IN NAMES(2)(2:3)='XYZ', NAMES(1)=3HA$B$"), "0 000000 F 0.0 A$B .XY.");
}

TEST(a_file_that_ends_inside_a_group_is_its_end) {
    CU_ASSERT_EQUAL(read_group("$IN GRID\n=GRID"), IO_END);
}

TEST(hollerith_text_runs_on_through_a_numeric_array) {
    CU_ASSERT_EQUAL(read_group("$IN GRID=6HABCDEF,7$"), IO_OK);
    CU_ASSERT(memcmp(storage.grid, "ABCDEF  ", 8) == 0 && storage.grid[1][0] == 7);
}

TEST(a_mistake_names_its_member_and_stores_nothing_outside_it) {
    EXPECT_TEXT(after("$IN M=1$"), "this is not the name of a member of NAMELIST IN");
    EXPECT_TEXT(after("$IN GRID(3,0)=1$"), "the subscripts are not those of an element of GRID");
    EXPECT_TEXT(after("$IN NAMES(1)(2:5)='A'$"), "this is not a substring of NAMES");
    EXPECT_TEXT(after("$IN N 1$"), "an equals sign must follow N");
    EXPECT_TEXT(after("$IN GRID=7*1$"), "there are more values than elements of GRID");
    CU_ASSERT_EQUAL(storage.t, 0);
    CU_ASSERT_EQUAL(read_group("$IN N=1"), IO_END);
}

TEST(what_is_written_reads_back) {
    read_group("$IN N=-3 GRID=3*1,2 T=T X=.1 NAMES='A\"B','/$'$");
    char before[sizeof storage];
    memcpy(before, &storage, sizeof storage);
    for (size_t line = 24; line < 200; line += 75) {
        Channel *channel = rig_begin_write("NATIVE");
        channel->limit = channel->list_line = line;
        namelist_write(channel, &group, line > 24);
        CU_ASSERT_EQUAL(read_group(rig_written()), IO_OK);
        CU_ASSERT(memcmp(before, (const char *)&storage, sizeof storage) == 0);
    }
}
