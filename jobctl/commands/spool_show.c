/* spool show. */
#include "jobctl/commands/commands.h"

#include "jobctl/follow.h"
#include "jobctl/screen.h"
#include "jobctl/wording.h"

#include <inttypes.h>

/* A user may leave a pager open for days, and a read transaction as old as that would keep the store's log growing. So
 * there is none while the pager is written to, and afterwards the job must still be there. */
typedef struct {
    Store *store;
    int64_t job;
    Sink *pager;
} Pause;

static bool drain_between_readings(Sink *sink, const char *bytes, size_t length) {
    const Pause *pause = sink->context;
    store_end_reading(pause->store);
    sink_write(pause->pager, bytes, length);
    sink_flush(pause->pager);
    sink->unread = pause->pager->unread;
    store_begin_reading(pause->store);
    Arena arena = {0};
    bool kept = queue_get(pause->store, pause->job, &arena).id != 0;
    arena_free(&arena);
    return kept || problem_input(sink->problem, "job %" PRId64 " was purged while it was being read", pause->job);
}

static Renderer renderer_for(Home *home, const Screen *screen) {
    return (Renderer){
        .store = &home->store, .out = screen->sink, .terminal = screen->terminal, .colour = screen->colour};
}

static bool show(Home *home, int64_t job, const Selection *selection, Screen *screen, bool after_another) {
    Renderer renderer = renderer_for(home, screen);
    Pause pause = {&home->store, job, screen->sink};
    Sink pausing = {.drain = drain_between_readings, .context = &pause, .problem = &home->problem};
    renderer.out = screen->pager != 0 ? &pausing : screen->sink;
    renderer.pages_shown = after_another;
    store_begin_reading(&home->store);
    JobRow row = queue_get(&home->store, job, &home->arena);
    if (row.id != 0 || problem_input(&home->problem, "job %" PRId64 " has been purged", job)) {
        selection_show(selection, &row, &renderer, &home->arena);
    }
    sink_flush(&pausing);
    store_end_reading(&home->store);
    if (renderer.lacking != 0) {
        wording_complain("warning: no font has U+%04" PRIX32 ", so it shows as a box; for kana and kanji, install"
                         " fonts-vlgothic",
                         renderer.lacking);
    }
    return screen_close(screen);
}

bool spool_print_job(Home *home, int64_t job, bool sysprint, bool after_another) {
    Selection all;
    Screen screen;
    return selection_read(&all, (SelectionWords){.sysprint = sysprint}, &home->problem) &&
           screen_open(&screen, "-", false, &home->problem) && show(home, job, &all, &screen, after_another);
}

Status command_spool_show(Home *home, const Arguments *arguments) {
    SelectionWords words = {.format = arguments_last(arguments, FLAG_FORMAT),
                            .paper = arguments_last(arguments, FLAG_PAPER),
                            .pages = arguments_last(arguments, FLAG_PAGES),
                            .code = arguments_last(arguments, FLAG_CODE),
                            .path = arguments_last(arguments, FLAG_OUTPUT),
                            .activity = arguments_number(arguments, FLAG_ACTIVITY, &home->problem),
                            .sysprint = arguments_last(arguments, FLAG_SYSPRINT) != NULL};
    bool follow = arguments_last(arguments, FLAG_FOLLOW) != NULL;
    Selection selection;
    if (!selection_read(&selection, words, &home->problem)) {
        return STATUS_REFUSED;
    }
    if (follow && (words.pages != NULL || selection.format >= FORMAT_HTML)) {
        problem_input(&home->problem,
                      "--follow shows text or raw records as they come, so it takes no --pages, html or pdf");
        return STATUS_REFUSED;
    }
    JobRow job = home_open(home) ? queue_find(&home->store, arguments->operands.items[0], &home->arena) : (JobRow){0};
    Screen screen;
    bool paged = !follow && selection.format < FORMAT_HTML;
    if (job.id == 0 || !screen_open(&screen, words.path != NULL ? words.path : "-", paged, &home->problem)) {
        return STATUS_REFUSED;
    }
    if (follow) {
        Renderer renderer = renderer_for(home, &screen);
        follow_job(home, job.id, &selection, &renderer);
        screen_close(&screen);
    } else {
        show(home, job.id, &selection, &screen, false);
    }
    return STATUS_OK;
}
