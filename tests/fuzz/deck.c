/* Any bytes as a deck: its form is found, and its jobs are parsed. SELECT finds the deck itself. */
#include "fileio/survey.h"
#include "jobctl/deck/parse.h"
#include "tests/fuzz/fuzz.h"

typedef struct {
    Source source;
    Survey survey;
    Arena arena;
    int selections;
} Input;

static SelectResult select_itself(void *context, const char *name, Deck *deck, Buffer *why) {
    Input *input = context;
    if (name[0] != 'S' || ++input->selections > 12) {
        buffer_puts(why, "there is none");
        return SELECT_FAILED;
    }
    deck_read(deck, &input->source, input->survey.form, CARD_AS_PUNCHED, &input->arena);
    return SELECT_FOUND;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    Problem problem = {0};
    Input input = {.source = source_of_memory((const char *)bytes, size, "fuzz.jcl", &problem)};
    Deck deck = {0};
    if (survey_detect(&input.source, (FormHint){0}, &input.survey) &&
        deck_read(&deck, &input.source, input.survey.form, CARD_AS_PUNCHED, &input.arena)) {
        Parser *parser = parser_start(&deck, (ParseSettings){"", "1,,THIRD", select_itself, &input}, &input.arena);
        for (Job *job; (job = parser_next_job(parser)) != NULL;) {
            job_free(job);
        }
    }
    arena_free(&input.arena);
    return 0;
}
