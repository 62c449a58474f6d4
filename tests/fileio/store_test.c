#include "fileio/catalog.h"
#include "tests/fileio/temporary.h"

#include <string.h>
#include <sys/wait.h>

static const Survey binary = {.form = {.code = CODE_NONE, .layout = LAYOUT_BYTES}};

static char byte_at(uint64_t offset) {
    return (char)(offset * 0x9E3779B97F4A7C15U >> 56);
}

static bool read_pattern(const Source *source, uint64_t offset, char *bytes, size_t length) {
    (void)source;
    for (size_t i = 0; i < length; i++) {
        bytes[i] = byte_at(offset + i);
    }
    return true;
}

static Content save_pattern(Store *store, uint64_t size) {
    return content_save(store, &(Source){.read = read_pattern, .size = size, .problem = store->problem}, binary);
}

TEST(an_older_store_is_migrated_whole_or_not_at_all) {
    Temporary home;
    temporary_make(&home);
    const char *steps[] = {"CREATE TABLE t(a); INSERT INTO t VALUES(7)", "ALTER TABLE t ADD b DEFAULT 8", "NONSENSE"};
    Store *store = &home.store;
    CU_ASSERT(store_open(store, home.path, &(Schema){steps, 1}, &home.problem));
    store_close(store);
    CU_ASSERT_FALSE(store_open(store, home.path, &(Schema){steps, 3}, &home.problem));
    store_close(store);
    problem_clear(&home.problem);
    CU_ASSERT(store_open(store, home.path, &(Schema){steps, 2}, &home.problem));
    CU_ASSERT_EQUAL(store_number(store, "SELECT 10 * a + b FROM t", NULL), 78);
    store_close(store);
    CU_ASSERT_FALSE(store_open(store, home.path, &(Schema){steps, 1}, &home.problem));
    CU_ASSERT_PTR_NOT_NULL(strstr(home.problem.message, "newer jobctl"));
    problem_clear(&home.problem);
    temporary_remove(&home);
}

TEST(any_range_of_a_content_reads_back) {
    enum { SIZE = 3 * STREAM_BLOCK + 17 };
    static char bytes[SIZE];
    Temporary home;
    temporary_make(&home);
    Store *store = temporary_open(&home);
    store_begin(store);
    Content content = content_describe(store, save_pattern(store, SIZE).id);
    CU_ASSERT(store_commit(store) && content.size == SIZE);
    ContentReader reader;
    const Source *source = content_open(&reader, store, &content, "test");
    for (int trial = 0; trial < 40; trial++) {
        size_t offset = test_random() % SIZE, length = test_random() % (SIZE - offset + 1), wrong = 0;
        CU_ASSERT(source->read(source, offset, bytes, length));
        for (size_t i = 0; i < length; i++) {
            wrong += bytes[i] != byte_at(offset + i);
        }
        CU_ASSERT_EQUAL(wrong, 0);
    }
    temporary_remove(&home);
}

enum { MORE_THAN_ONE_COMMIT = 17 << 20 };

TEST(the_drafts_of_a_dead_process_are_deleted_and_those_of_a_live_one_are_not) {
    Temporary home;
    temporary_make(&home);
    int written[2] = {0}, released[2] = {0};
    CU_ASSERT(pipe(written) == 0 && pipe(released) == 0);
    pid_t child = fork();
    if (child == 0) {
        Store *store = temporary_open(&home);
        store_begin(store);
        save_pattern(store, MORE_THAN_ONE_COMMIT);
        store_run(store, "ROLLBACK", NULL);
        close(released[1]);
        _exit(write(written[1], "", 1) != 1 || read(released[0], &(char){0}, 1) != 0);
    }
    CU_ASSERT_EQUAL(read(written[0], &(char){0}, 1), 1);
    CU_ASSERT_EQUAL(store_number(temporary_open(&home), "SELECT count(*) FROM chunk", NULL), 64);
    store_close(&home.store);
    for (size_t i = 0; i < 2; i++) {
        close(written[i]);
        close(released[i]);
    }
    waitpid(child, NULL, 0);
    CU_ASSERT_EQUAL(store_number(temporary_open(&home), "SELECT count(*) FROM chunk", NULL), 0);
    temporary_remove(&home);
}

TEST(a_transaction_that_has_given_an_owner_commits_nothing_early) {
    Temporary home;
    temporary_make(&home);
    Store *store = temporary_open(&home);
    store_begin(store);
    catalog_add(store, "A", save_pattern(store, 1).id, 0, 1);
    save_pattern(store, MORE_THAN_ONE_COMMIT);
    problem_input(&home.problem, "a change of mind");
    CU_ASSERT_FALSE(store_commit(store));
    problem_clear(&home.problem);
    CU_ASSERT_EQUAL(catalog_find(store, "A", 0).number, 0);
    CU_ASSERT_EQUAL(store_number(store, "SELECT count(*) FROM content", NULL), 0);
    temporary_remove(&home);
}
