#include "jobctl/follow.h"

#include "fileio/host.h"
#include "jobctl/queue/view.h"
#include "jobctl/wording.h"

#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { POLL_MILLISECONDS = 50 };

typedef struct {
    Home *home;
    const Selection *selection;
    Renderer *renderer;
    Arena arena;     /* of one look at the job */
    int64_t next;    /* the first activity whose sections have not been shown; 0 stands for the banner */
    int64_t running; /* the activity that was to end next when the store was last read */
    bool told;       /* that the job has not started */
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
    for (size_t i = 0; i < sections.count && queue_is_over(job->state); i++) {
        if (sections.items[i].kind == SECTION_REPORT) {
            show_section(follower, job, &sections.items[i]);
        }
    }
}

bool follow_open(Home *home, int64_t job, LiveFile *live) {
    Arena arena = {0};
    LivePrint print = view_live_print(home, job, &arena);
    int file = print.path != NULL ? open(print.path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC) : -1;
    /* If the activity has ended meanwhile, the stage may be that of the next one, or of another job. */
    LivePrint again = file >= 0 ? view_live_print(home, job, &arena) : print;
    struct stat status;
    bool opened = file >= 0 && again.path != NULL && again.activity == print.activity && fstat(file, &status) == 0 &&
                  S_ISREG(status.st_mode);
    if (opened) {
        *live = (LiveFile){source_of_descriptor(file, (uint64_t)status.st_size, "the print file", &home->problem),
                           print.activity, print.code};
    } else if (file >= 0) {
        close(file);
    }
    arena_free(&arena);
    return opened;
}

static void show_live(Follower *follower, int64_t job) {
    LiveFile live;
    if (!follow_open(follower->home, job, &live)) {
        return;
    }
    Section printed = {.activity = live.activity, .kind = SECTION_PRINT, .code = "P*", .pages = 1, .first_page = 1};
    /* What earlier activities left comes first, so one that began since the store was read must wait a turn. */
    if (live.activity == follower->running && selection_has(follower->selection, &printed, &follower->arena)) {
        if (follower->activity != live.activity) {
            follower->activity = live.activity;
            follower->offset = follower->records = 0;
            follower->ticker = (Ticker){
                follower->renderer, follower->selection->format == FORMAT_RAW,
                .title = arena_printf(&follower->home->arena, "ACTIVITY %" PRId64 "  OUTPUT  (P*)", live.activity)};
        }
        /* A file that is cut short as it is read is no fault: the spool will have what it held. */
        live.source.problem = &(Problem){0};
        Reader reader = {.source = &live.source, .offset = follower->offset};
        if (follower->offset < live.source.size) {
            tick(follower, &reader, live.code, 0);
        }
        follower->offset = reader.offset;
        reader_free(&reader);
    }
    host_close(&live.source);
}

/* Returns whether the job may yet print more. */
static bool look(Follower *follower, int64_t id) {
    Store *store = &follower->home->store;
    queue_recover(store);
    store_begin_reading(store);
    JobRow job = queue_get(store, id, &follower->arena);
    if (job.id != 0 || problem_input(store->problem, "job %" PRId64 " has been purged", id)) {
        show_stored(follower, &job);
    }
    follower->running = (int64_t)queue_activities(store, id, &follower->arena).count + 1;
    store_end_reading(store);
    show_live(follower, id);
    if (job.id != 0 && job.state < JOB_RUNNING && !follower->told) {
        wording_complain("job %" PRId64 " is %s: %s", id, queue_state_name(job.state),
                         view_reason(follower->home, &job, &follower->arena));
        follower->told = true;
    }
    arena_free(&follower->arena);
    return sink_flush(follower->renderer->out) && !follower->renderer->out->unread && !queue_is_over(job.state);
}

bool follow_job(Home *home, int64_t job, const Selection *selection, Renderer *renderer) {
    Follower follower = {.home = home, .selection = selection, .renderer = renderer};
    while (look(&follower, job)) {
        nanosleep(&(struct timespec){.tv_nsec = POLL_MILLISECONDS * 1000000L}, NULL);
    }
    return problem_none(&home->problem);
}
