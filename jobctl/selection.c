#include "jobctl/selection.h"

#include "fileio/base/memory.h"
#include "jobctl/deck/job.h"
#include "jobctl/wording.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* ---- Reading ---- */

static const char *const formats[] = {"text", "raw", "html", "pdf"};
static const char *const papers[] = {"green-bar", "plain"};

/* `count` if it is none of them. */
static size_t index_of(const char *word, const char *const *words, size_t count) {
    size_t i = 0;
    while (i < count && strcasecmp(word, words[i]) != 0) {
        i++;
    }
    return i;
}

/* pages: A | A-B | A- | -B */
static bool read_pages(const char *text, Selection *selection, Problem *problem) {
    size_t first = strspn(text, "0123456789"), dash = text[first] == '-';
    size_t last = strspn(text + first + dash, "0123456789");
    selection->first_page = first > 0 ? strtoull(text, NULL, 10) : 1;
    selection->last_page = last > 0 ? strtoull(text + first + dash, NULL, 10)
                           : dash   ? UINT64_MAX
                                    : selection->first_page;
    return (first + last > 0 && text[first + dash + last] == '\0' && selection->first_page >= 1 &&
            selection->first_page <= selection->last_page) ||
           problem_input(problem, "--pages takes a page or a range such as 3-7, not '%s'", text);
}

static size_t format_of(SelectionWords words) {
    if (words.format != NULL) {
        return index_of(words.format, formats, COUNT_OF(formats));
    }
    const char *dot = words.path != NULL ? strrchr(words.path, '.') : NULL;
    size_t named = dot != NULL ? index_of(dot + 1, formats, COUNT_OF(formats)) : FORMAT_TEXT;
    return named == FORMAT_HTML || named == FORMAT_PDF ? named : words.sysprint ? FORMAT_RAW : FORMAT_TEXT;
}

bool selection_read(Selection *selection, SelectionWords words, Problem *problem) {
    size_t format = format_of(words);
    size_t paper = words.paper != NULL ? index_of(words.paper, papers, COUNT_OF(papers)) : PAPER_GREEN_BAR;
    if (format == COUNT_OF(formats)) {
        return problem_input(problem, "--format takes text, raw, html or pdf, not '%s'", words.format);
    }
    if (paper == COUNT_OF(papers)) {
        return problem_input(problem, "--paper takes green-bar or plain, not '%s'", words.paper);
    }
    if (words.paper != NULL && format < FORMAT_HTML) {
        return problem_input(problem, "--paper goes with --format pdf or html");
    }
    *selection = (Selection){.format = (ListingFormat)format,
                             .paper = (Paper)paper,
                             .code = words.code,
                             .activity = words.activity,
                             .sysprint = words.sysprint};
    return read_pages(words.pages != NULL ? words.pages : "1-", selection, problem) && problem_none(problem);
}

/* ---- Showing ---- */

static bool has_code(const Section *section, const char *wanted, Arena *arena) {
    static const char *const same[][2] = {{"06", "P*"}, {"42", "P*"}, {"07", "43"}, {"43", "07"}};
    const char *code = file_code_of(wanted, arena);
    for (size_t i = 0; code != NULL && i < COUNT_OF(same); i++) {
        if (strcmp(code, same[i][0]) == 0 && strcmp(section->code, same[i][1]) == 0 && section->kind != SECTION_FILE) {
            return true;
        }
    }
    return strcasecmp(section->code, wanted) == 0 || (code != NULL && strcmp(section->code, code) == 0);
}

bool selection_has(const Selection *selection, const Section *section, Arena *arena) {
    uint64_t from = 0, end = 0;
    return (selection->activity == 0 || section->activity == selection->activity) &&
           (!selection->sysprint || section->kind == SECTION_PRINT) &&
           (selection->code != NULL ? has_code(section, selection->code, arena) : section->pages > 0) &&
           (section->pages == 0 ||
            section_pages_within(section, selection->first_page, selection->last_page, &from, &end));
}

static bool render_document(const Selection *selection, Sections sections, Renderer *renderer) {
    Problem *problem = renderer->store->problem;
    for (size_t i = 0; i < sections.count; i++) {
        if (!section_is_text(&sections.items[i])) {
            return problem_input(problem, "%s is not text; save it with --format raw -o PATH", sections.items[i].code);
        }
    }
    if (selection->format == FORMAT_PDF && renderer->terminal) {
        return problem_input(problem, "a terminal cannot show PDF; save it with -o PATH");
    }
    return selection->format == FORMAT_PDF ? render_pdf(renderer, sections) : render_html(renderer, sections);
}

bool selection_render(const Selection *selection, const JobRow *job, Sections sections, Renderer *renderer) {
    renderer->first_page = selection->first_page;
    renderer->last_page = selection->last_page;
    renderer->paper = selection->paper;
    renderer->job = job->id;
    renderer->snumb = job->snumb;
    if (selection->format >= FORMAT_HTML) {
        return render_document(selection, sections, renderer);
    }
    bool raw = selection->format == FORMAT_RAW;
    for (size_t i = 0; i < sections.count; i++) {
        /* A file that is asked for by its code comes without a heading, so that punched cards are a deck again. */
        if (raw || (selection->code != NULL && !section_has_carriage_control(&sections.items[i]))) {
            render_records(renderer, &sections.items[i], !raw);
        } else {
            render_text(renderer, (Sections){&sections.items[i], 1});
        }
    }
    return problem_none(renderer->store->problem);
}

bool selection_show(const Selection *selection, const JobRow *job, Renderer *renderer, Arena *arena) {
    Problem *problem = renderer->store->problem;
    Sections all = listing_sections(renderer->store, job->id, arena), selected = {0};
    for (size_t i = 0; i < all.count; i++) {
        if (selection_has(selection, &all.items[i], arena)) {
            LIST_ADD(arena, selected, all.items[i]);
        }
    }
    if (all.count == 0) {
        return problem_input(problem, "job %" PRId64 " has no listing yet", job->id);
    }
    if (selection->first_page > listing_last_page(&all)) {
        return problem_input(problem, "job %" PRId64 " has only %s", job->id,
                             wording_count(listing_last_page(&all), "page", arena));
    }
    /* That a program printed nothing is an answer, but no document can be made of it. */
    if (selected.count == 0 && (selection->code != NULL || !selection->sysprint || selection->format >= FORMAT_HTML)) {
        return problem_input(problem,
                             "job %" PRId64 " has no such output; `jobctl spool list %" PRId64 "` shows what it has",
                             job->id, job->id);
    }
    return selection_render(selection, job, selected, renderer);
}
