#include "engine/runtime/stage.h"
#include "tests/engine/runtime/scaffold.h"
#include "tests/test.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

static const StageFile odd_file = {"I*", "A NAME\nWITH 2 LINES", "input", MEDIUM_TAPE, true, false, true};

TEST(a_plan_reads_back_as_it_was_written) {
    Scaffold scaffold = scaffold_make();
    StagePlan plan = {.task = STAGE_FORMAT, .program = "/a b/c", .lines = UINT64_MAX, .switches = 5}, back = {0};
    LIST_ADD(&scaffold.arena, plan.files, odd_file);
    CU_ASSERT_FATAL(stage_write_plan(scaffold.folder, &plan) &&
                    stage_read_plan(scaffold.folder, &scaffold.arena, &back));
    CU_ASSERT(back.task == STAGE_FORMAT && back.lines == UINT64_MAX && back.switches == 5);
    if (!EXPECT(back.files.count == 1, "the file is lost")) {
        return;
    }
    CU_ASSERT_STRING_EQUAL(back.program, plan.program);
    CU_ASSERT_STRING_EQUAL(back.options, "");
    CU_ASSERT_STRING_EQUAL(back.files.items[0].name, odd_file.name);
    CU_ASSERT(back.files.items[0].medium == MEDIUM_TAPE && back.files.items[0].append && !back.files.items[0].writable);
    scaffold_remove(&scaffold);
}

static bool outcome_is_accepted(Scaffold *scaffold, const char *path) {
    StageOutcome outcome = {.abort_code = "I8", .place = {3, 4}}, back;
    StageFileUse use = {.file = odd_file, .records_read = 7};
    use.file.path = path;
    LIST_ADD(&scaffold->arena, outcome.files, use);
    LIST_ADD(&scaffold->arena, outcome.notes, (StageNote){"PAUSE", {9, 0}});
    int folder = open(scaffold->folder, O_PATH | O_DIRECTORY);
    CU_ASSERT(stage_write_outcome(folder, &outcome));
    close(folder);
    return stage_read_outcome(scaffold->folder, &scaffold->arena, &back) && back.place.offset == 4 &&
           back.notes.items[0].place.site == 9 && back.files.items[0].records_read == 7;
}

TEST(an_outcome_may_name_only_files_in_its_folder) {
    Scaffold scaffold = scaffold_make();
    CU_ASSERT_TRUE(outcome_is_accepted(&scaffold, "scratch.1"));
    CU_ASSERT_FALSE(outcome_is_accepted(&scaffold, "../other"));
    CU_ASSERT_FALSE(outcome_is_accepted(&scaffold, "/other"));
    CU_ASSERT_FALSE(outcome_is_accepted(&scaffold, ".."));
    scaffold_remove(&scaffold);
}

TEST(an_outcome_that_is_missing_or_cut_short_anywhere_is_refused) {
    Scaffold scaffold = scaffold_make();
    StageOutcome outcome;
    CU_ASSERT_FALSE(stage_read_outcome(scaffold.folder, &scaffold.arena, &outcome));
    outcome_is_accepted(&scaffold, "input");
    size_t length = 0;
    const char *whole = scaffold_read(&scaffold, "outcome", &length);
    size_t accepted = 0;
    for (size_t cut = 0; cut <= length; cut++) {
        scaffold_write(&scaffold, "outcome", whole, cut);
        accepted += stage_read_outcome(scaffold.folder, &scaffold.arena, &outcome);
    }
    CU_ASSERT_EQUAL(accepted, 1);
    scaffold_remove(&scaffold);
}
