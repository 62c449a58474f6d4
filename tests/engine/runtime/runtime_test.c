/* Whole activities, each in a process of its own, with a load module that misbehaves as it is told to. */
#include "engine/runtime/runtime.h"
#include "engine/runtime/stage.h"
#include "tests/engine/runtime/scaffold.h"
#include "tests/test.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { RETURNS, LOOPS, RUNS_UP, RUNS_DOWN, JUMPS_FAR, BAD_ITEM, RECURSES, PRINTS_ON, WRITES_ON, CANCELLED };

static const char source[] = "#include \"engine/runtime/inline/abi.h\"\n"
                             "#include <signal.h>\n"
                             "#include <stdlib.h>\n"
                             "static volatile int array[300000];\n"
                             "static void put(int unit, void *text) {\n"
                             "    static JrtFormat format = {\"(A)\", 3, 0};\n"
                             "    JrtTransfer transfer = {.site = 7, .flags = JRT_WRITE, .form = JRT_FORMATTED, .unit "
                             "= unit, .format = &format};\n"
                             "    jrt_begin(&transfer); jrt_item(TYPE_CHARACTER, text, 1, 5); jrt_end();\n"
                             "}\n"
                             "static int deeper(void) { return deeper() + array[0]; }\n"
                             "static void run(void) {\n"
                             "    put(6, \"FIRST\");\n"
                             "    switch (atoi(getenv(\"MISDEED\"))) {\n"
                             "    case 1: for (;;) {}\n"
                             "    case 2: for (long i = 0;; i++) array[i] = -1;\n"
                             "    case 3: for (long i = -20000;; i--) array[i] = -1;\n"
                             "    case 4: for (long i = 310000;; i += 100000) array[i] = -1;\n"
                             "    case 5: put(6, (void *)8);\n"
                             "    case 6: deeper();\n"
                             "    case 7: for (;;) put(6, \"AGAIN\");\n"
                             "    case 8: for (;;) put(10, \"AGAIN\");\n"
                             "    case 9: raise(SIGTERM);\n"
                             "    }\n"
                             "}\n"
                             "const JrtModule jrt_module = {\"NATIVE\", run};\n";

typedef struct {
    Scaffold scaffold;
    StagePlan plan;
    StageOutcome outcome;
} Trial;

static void prepare(Trial *trial) {
    *trial =
        (Trial){.scaffold = scaffold_make(),
                .plan = {.program = "module.so", .cpu_milliseconds = 10000, .memory_bytes = 16 << 20, .switches = 6}};
    Scaffold *scaffold = &trial->scaffold;
    scaffold_write(scaffold, "module.c", source, sizeof source - 1);
    scaffold_write(scaffold, "cards", "", 0);
    CU_ASSERT_EQUAL_FATAL(
        system(arena_printf(&scaffold->arena, "cc -w -shared -fPIC -I. -o '%s/module.so' '%s/module.c'",
                            scaffold->folder, scaffold->folder)),
        0);
    LIST_ADD(&scaffold->arena, trial->plan.files, (StageFile){"I*", "", "cards", MEDIUM_CARDS, true, false, false});
    LIST_ADD(&scaffold->arena, trial->plan.files, (StageFile){"P*", "", "print", MEDIUM_PRINTER, false, true, false});
}

static pid_t start(Trial *trial, int misdeed) {
    scaffold_write(&trial->scaffold, "print", "", 0);
    CU_ASSERT_FATAL(stage_write_plan(trial->scaffold.folder, &trial->plan));
    pid_t child = fork();
    if (child == 0) {
        setenv("MISDEED", arena_printf(&trial->scaffold.arena, "%d", misdeed), 1);
        runtime_run(trial->scaffold.folder);
    }
    return child;
}

static void expect_end(Trial *trial, int misdeed, const char *code, const char *word, const char *printed) {
    int status = -1;
    waitpid(start(trial, misdeed), &status, 0);
    CU_ASSERT_FATAL(status == 0 && stage_read_outcome(trial->scaffold.folder, &trial->scaffold.arena, &trial->outcome));
    const char *found = scaffold_read(&trial->scaffold, "print", NULL);
    EXPECT(strcmp(trial->outcome.abort_code, code) == 0 && strstr(trial->outcome.message, word) != NULL &&
               strcmp(found, printed) == 0,
           "misdeed %d: '%s' (%s) after '%.40s'", misdeed, trial->outcome.abort_code, trial->outcome.message, found);
}

TEST(a_fault_has_its_code_and_its_place_and_loses_no_output) {
    Trial trial;
    prepare(&trial);
    expect_end(&trial, RETURNS, "", "", "FIRST\n");
    CU_ASSERT(trial.outcome.switches == 6 && trial.outcome.files.items[1].records_written == 1);
    for (int misdeed = RUNS_UP; misdeed <= CANCELLED; misdeed = misdeed == RECURSES ? CANCELLED : misdeed + 1) {
        expect_end(&trial, misdeed, misdeed == CANCELLED ? "X2" : "F0",
                   misdeed == CANCELLED  ? "cancelled"
                   : misdeed == RECURSES ? "stack"
                                         : "subscript",
                   "FIRST\n");
        EXPECT(trial.outcome.place.offset != 0, "misdeed %d has no place", misdeed);
    }
    scaffold_remove(&trial.scaffold);
}

TEST(each_limit_ends_the_activity_with_its_own_code) {
    Trial trial;
    prepare(&trial);
    trial.plan.lines = 3;
    expect_end(&trial, PRINTS_ON, "O>", "3 lines", "FIRST\nAGAIN\nAGAIN\n");
    CU_ASSERT_EQUAL(trial.outcome.place.site, 7);
    trial.plan.file_bytes = 600;
    expect_end(&trial, WRITES_ON, "F>", "600 bytes", "FIRST\n");
    CU_ASSERT_FATAL(trial.outcome.files.count == 3 && trial.outcome.files.items[2].scratch);
    CU_ASSERT_EQUAL(strlen(scaffold_read(&trial.scaffold, trial.outcome.files.items[2].file.path, NULL)), 600);
    trial.plan.cpu_milliseconds = 50;
    expect_end(&trial, LOOPS, "I8", "0.05 seconds", "FIRST\n");
    CU_ASSERT(trial.outcome.place.offset != 0);
    trial.plan.memory_bytes = 1 << 20;
    expect_end(&trial, RETURNS, "M>", "2 MiB", "");
    trial.plan.program = "cards";
    expect_end(&trial, RETURNS, "LD", "cannot be loaded", "");
    scaffold_remove(&trial.scaffold);
}

TEST(what_was_printed_outlasts_a_kill) {
    Trial trial;
    prepare(&trial);
    pid_t child = start(&trial, LOOPS);
    int status = 0;
    while (scaffold_read(&trial.scaffold, "print", NULL)[0] == '\0' && waitpid(child, &status, WNOHANG) == 0) {
        usleep(10000);
    }
    CU_ASSERT_FATAL(waitpid(child, &status, WNOHANG) == 0);
    kill(child, SIGKILL);
    waitpid(child, &status, 0);
    CU_ASSERT_STRING_EQUAL(scaffold_read(&trial.scaffold, "print", NULL), "FIRST\n");
    scaffold_remove(&trial.scaffold);
}
