#include "fileio/catalog.h"
#include "jobctl/commands/submission.h"
#include "jobctl/run/runner.h"
#include "spool/listing.h"
#include "tests/fileio/temporary.h"

#include <signal.h>
#include <string.h>
#include <sys/wait.h>

static const char deck[] = "$ SNUMB AGAIN\n$ JOB X\n"
                           "$ CONVER\n$ PRMFL OT,A,S,LOG\nONCE\n"
                           "$ CONVER\n$ FILE OT,X1S\n$ PRMFL IN,R,S,LOG\n"
                           "$ SET 20\n"
                           "$ CONVER\n$ FILE IN,X1R\n$ PRMFL OT,W,S,HELD\n"
                           "$ IF 20,ENDJOB\n$ CONVER\n$ PRMFL OT,A,S,LOG\nJUMPED OVER\n$ ENDJOB\n";

static void submit_and_run(const char *folder) {
    Home home;
    Arguments arguments = {0};
    Submission submission;
    home_locate(&home, folder);
    const char *path = arena_printf(&home.arena, "%s/deck", folder);
    FILE *file = fopen(path, "w");
    LIST_ADD(&home.arena, arguments.operands, path);
    if (file != NULL && fputs(deck, file) >= 0 && fclose(file) == 0 &&
        submission_read(&submission, &home, &arguments) && submission_parse(&submission, "") &&
        submission_store(&submission, false).count == 1) {
        unlink(path);
        runner_run(&home, 1);
    }
}

static const char *text_of(Home *home, Content content) {
    ContentReader reader;
    const Source *source = content_open(&reader, &home->store, &content, "test");
    char *text = arena_allocate(&home->arena, content.size + 1);
    source->read(source, 0, text, content.size);
    return text;
}

static void never_waits(const char *name) {
    EXPECT(name == NULL, "%s is held", name);
}

/* The job is held up at its third activity by the turn at a file, and killed there. */
TEST(a_job_whose_process_died_goes_on_from_its_last_transaction) {
    Temporary folder;
    temporary_make(&folder);
    int turn = catalog_take_turn(temporary_open(&folder), (const char *[]){"HELD"}, 1, never_waits);
    store_close(&folder.store);
    pid_t child = fork();
    if (child == 0) {
        close(turn);
        submit_and_run(folder.path);
        _exit(EXIT_FAILURE);
    }
    Home home;
    CU_ASSERT(home_locate(&home, folder.path) && home_open(&home));
    while (queue_activities(&home.store, 1, &home.arena).count < 2 && waitpid(child, NULL, WNOHANG) == 0) {
        usleep(2000);
    }
    kill(child, SIGKILL);
    waitpid(child, NULL, 0);
    close(turn);

    CU_ASSERT(home_enter(&home) && queue_get(&home.store, 1, &home.arena).state == JOB_WAITING);
    CU_ASSERT(queue_claim(&home.store, 1) && runner_run(&home, 1) == STATUS_OK);
    CU_ASSERT_STRING_EQUAL(text_of(&home, catalog_find(&home.store, "LOG", 0).content), "ONCE\n");
    CU_ASSERT_STRING_EQUAL(text_of(&home, catalog_find(&home.store, "HELD", 0).content), "ONCE\n");
    const char *report = text_of(&home, listing_sections(&home.store, 1, &home.arena).items[1].content);
    const char *resumed = strstr(report, "taken up again");
    CU_ASSERT(resumed != NULL && strstr(report, "$ SET 20") < resumed && strstr(resumed, "$ SET 20") == NULL &&
              strstr(resumed, "ACTIVITY 3  CONVER  ENDED") != NULL);
    CU_ASSERT_FALSE(queue_claim(&home.store, 1));
    home_close(&home);
    temporary_remove(&folder);
}
