#include "spool/order.h"

#include "tests/fileio/temporary.h"

enum { JOBS = 60, FILES = 4 };

static int64_t add(Store *store, int64_t urgency, int64_t not_before) {
    JobRow job = {.snumb = "",
                  .account = "",
                  .origin = "",
                  .options = "",
                  .parameters = "",
                  .class = "standard",
                  .queued = true,
                  .state = JOB_WAITING,
                  .urgency = urgency,
                  .not_before = not_before};
    CU_ASSERT(queue_add(store, &job));
    return job.id;
}

static void finish(Store *store, int64_t id) {
    CU_ASSERT(queue_save(store, &(JobRow){.id = id, .state = JOB_ENDED, .progress = {.code = CODE_UTF8, .cause = ""}}));
}

TEST(a_job_that_has_waited_long_enough_goes_before_a_more_urgent_one) {
    Temporary folder;
    temporary_make(&folder);
    Store *store = temporary_open(&folder);
    int64_t later = store_now() + INT64_C(10) * ORDER_MILLISECONDS_A_POINT;
    int64_t old = add(store, 5, 0), urgent = add(store, 14, later), most_urgent = add(store, 16, later);
    CU_ASSERT(order_first(store, "standard").id == old && order_next_time(store) == later);
    order_pass_time(store, later);
    const int64_t wanted[] = {most_urgent, old, urgent, 0};
    for (size_t i = 0; i < 4; i++) {
        CU_ASSERT_EQUAL(order_first(store, "standard").id, wanted[i]);
        order_hold(store, wanted[i]);
    }
    temporary_remove(&folder);
}

typedef struct {
    uint64_t reads, writes; /* a bit for each file */
    bool over;
} Model;

static bool is_free(const Model *jobs, int64_t id) {
    bool free = !jobs[id].over;
    for (int64_t other = 1; other < id; other++) {
        uint64_t shared =
            (jobs[other].writes & (jobs[id].reads | jobs[id].writes)) | (jobs[other].reads & jobs[id].writes);
        free = free && (jobs[other].over || shared == 0);
    }
    return free;
}

/* Jobs end in any order, as they do when some are cancelled. */
TEST(a_job_is_ready_just_when_no_earlier_one_conflicts_with_it) {
    Temporary folder;
    temporary_make(&folder);
    Store *store = temporary_open(&folder);
    CU_ASSERT(store_begin(store));
    Model jobs[JOBS + 1] = {{0}};
    for (int64_t id = 1; id <= JOBS; id++) {
        add(store, 5, 0);
        for (uint64_t count = test_random() % 3; count > 0; count--) {
            uint64_t file = test_random() % FILES;
            bool writes = test_random() % 2 == 0;
            *(writes ? &jobs[id].writes : &jobs[id].reads) |= UINT64_C(1) << file;
            order_add_use(store, id, (const char[]){(char)('A' + file), '\0'}, writes);
        }
        order_place(store, id);
    }
    for (int left = JOBS; left > 0;) {
        int64_t id = 1 + (int64_t)(test_random() % JOBS);
        if (!jobs[id].over) {
            queue_claim(store, id);
            finish(store, id);
            jobs[id].over = true;
            left--;
        }
        for (id = 1; id <= JOBS; id++) {
            int64_t ready = store_number(store, "SELECT state = 'waiting' AND behind ISNULL FROM job WHERE id = ?1",
                                         WITH(NUMBER(id)));
            EXPECT((ready != 0) == is_free(jobs, id), "job %d with %d left", (int)id, left);
        }
    }
    CU_ASSERT(store_commit(store));
    temporary_remove(&folder);
}
