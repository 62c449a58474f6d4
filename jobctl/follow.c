#include "jobctl/follow.h"

#include "jobctl/wording.h"

#include <inttypes.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { POLL_MILLISECONDS = 50 };

typedef struct {
    Home *home;
    const Selection *selection;
    Renderer *renderer;
    Arena arena;  /* of one look at the job */
    int64_t next; /* the first activity whose sections have not been shown; 0 stands for the banner */
    bool told;    /* that the job has not started */
    /* The print file of the activity that runs. */
    int64_t activity; /* 0 for none */
    uint64_t offset, records;
    Ticker ticker;
} Follower;

/* Shows the whole records from the reader's offset on, after passing over `skipped` of them. */
static void tick(Follower *follower, Reader *reader, Code code, uint64_t skipped) {
    Buffer text = {0};
    for (Span piece; (piece = reader_peek(reader, FORM_RECORD_LIMIT * CHARACTER_BYTES + 1)).length > 0;) {
        const char *last = memrchr(piece.bytes, '\n', piece.length), *from = piece.bytes;
        if (last == NULL) {
            break;
        }
        for (const char *at = from; at <= last;) {
            at = (const char *)memchr(at, '\n', (size_t)(last + 1 - at)) + 1;
            from = skipped > 0 ? at : from;
            follower->records += skipped == 0;
            skipped -= skipped > 0;
        }
        buffer_truncate(&text, 0);
        code_convert_lossy(code, CODE_UTF8, (Span){from, (size_t)(last + 1 - from)}, &text);
        ticker_show(&follower->ticker, (Span){buffer_text(&text), text.length});
        reader_skip(reader, (size_t)(last + 1 - piece.bytes));
    }
    buffer_free(&text);
}

static void show_section(Follower *follower, const JobRow *job, Section *section) {
    if (!selection_has(follower->selection, section, &follower->arena)) {
        return;
    }
    if (section->activity == follower->activity && follower->records > 0 && strcmp(section->code, "P*") == 0) {
        ContentReader content;
        Reader reader = {.source = content_open(&content, &follower->home->store, &section->content, section->title)};
        tick(follower, &reader, CODE_UTF8, follower->records);
        reader_free(&reader);
    } else {
        selection_render(follower->selection, job, (Sections){section, 1}, follower->renderer);
    }
}

static void show_stored(Follower *follower, const JobRow *job) {
    Sections sections = listing_sections(&follower->home->store, job->id, &follower->arena);
    int64_t first = follower->next;
    for (size_t i = 0; i < sections.count; i++) {
        Section *section = &sections.items[i];
        if (section->kind != SECTION_REPORT && section->activity >= first) {
            show_section(follower, job, section);
            follower->next = section->activity + 1;
        }
    }
    for (size_t i = 0; i < sections.count && job->state >= JOB_ENDED; i++) {
        if (sections.items[i].kind == SECTION_REPORT) {
            show_section(follower, job, &sections.items[i]);
        }
    }
}

/* Returns whether the job may yet print more. */
static bool look(Follower *follower, int64_t id) {
    Store *store = &follower->home->store;
    store_begin_reading(store);
    JobRow job = queue_get(store, id, &follower->arena);
    if (job.id != 0 || problem_input(store->problem, "job %" PRId64 " has been purged", id)) {
        show_stored(follower, &job);
    }
    store_end_reading(store);
    if (job.id != 0 && job.state < JOB_RUNNING && !follower->told) {
        wording_complain("job %" PRId64 " is %s; its output will follow when it runs", id, queue_state_name(job.state));
        follower->told = true;
    }
    arena_free(&follower->arena);
    return sink_flush(follower->renderer->out) && !follower->renderer->out->unread && job.state < JOB_ENDED;
}

bool follow_job(Home *home, int64_t job, const Selection *selection, Renderer *renderer) {
    Follower follower = {.home = home, .selection = selection, .renderer = renderer};
    while (look(&follower, job)) {
        nanosleep(&(struct timespec){.tv_nsec = POLL_MILLISECONDS * 1000000L}, NULL);
    }
    return problem_none(&home->problem);
}
