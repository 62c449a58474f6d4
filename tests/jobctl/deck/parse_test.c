#include "fileio/base/memory.h"
#include "jobctl/deck/parse.h"
#include "tests/test.h"

#include <string.h>

static SelectResult select_a_step(void *arena, const char *name, Deck *deck, Buffer *why) {
    if (strcmp(name, "STEP") != 0) {
        buffer_puts(why, "no such file");
        return SELECT_FAILED;
    }
    deck_add(deck, name, 1, "$ CONVER", arena);
    deck_add(deck, name, 2, "SELECTED", arena);
    return SELECT_FOUND;
}

static SelectResult select_nothing(void *context, const char *name, Deck *deck, Buffer *why) {
    (void)context, (void)deck;
    buffer_printf(why, "%s is gone", name);
    return SELECT_FAILED;
}

static const char *outline(const Job *job, Arena *arena) {
    const char *text = arena_printf(arena, "%s %s %zu", job->snumb, job->account, job->controls.count);
    for (size_t i = 0; i < job->steps.count; i++) {
        const Step *step = &job->steps.items[i];
        text = arena_printf(arena, "%s; %d>%zu", text, step->kind, step->target);
        for (size_t k = 0; step->activity != NULL && k < step->activity->files.count; k++) {
            const Binding *file = step->activity->files.items[k];
            text = arena_printf(arena, "%s %s=%d%s+%zu", text, file->code, file->kind, file->name, file->cards.count);
        }
    }
    return text;
}

static Deck random_deck(Arena *arena) {
    static const char *const cards[] = {"$ SNUMB S,9",
                                        "$ JOB A$SECRET",
                                        "$ USERID U$SECRET",
                                        "$ FORTRAN NATIVE",
                                        "$ FRT77 HFP",
                                        "$ GO",
                                        "$ CONVER",
                                        "$ CONVER",
                                        "$ FORMAT SKIP",
                                        "$ PROGRAM P",
                                        "$ LIMITS 1",
                                        "$ LIBRARY CH",
                                        "$ SELECT STEP",
                                        "$ SELECT #1",
                                        "$ PARAM STEP",
                                        "$ DATA 11,COPY",
                                        "$ ENDCOPY",
                                        "$ PRMFL 10,W,S,A/",
                                        "$ ETC B",
                                        "$ FILE 12,X1S",
                                        "$ TAPE 13,X1,,V",
                                        "$ SET 20",
                                        "$ IF 20,L",
                                        "$ GOTO ENDJOB",
                                        "$ L.",
                                        "$ BREAK",
                                        "$ COMMENT ¥",
                                        "$ ENDJOB",
                                        "***EOF",
                                        "DATA",
                                        ""};
    Deck deck = {0};
    for (uint32_t count = 1 + (uint32_t)(test_random() % 12); deck.count < count;) {
        const char *card = cards[test_random() % COUNT_OF(cards)];
        char *text = arena_printf(arena, "%s", card);
        if (test_random() % 16 == 0 && text[0] != '\0') {
            text[test_random() % strlen(text)] = " ,/$#.\t\xFF"[test_random() % 8];
        }
        deck_add(&deck, "test", (uint32_t)deck.count + 1, text, arena);
    }
    return deck;
}

/* This is what lets a job be run, and taken up again, from its stored deck alone. */
TEST(a_job_is_the_same_when_its_own_deck_is_saved_and_read_again) {
    size_t accepted = 0;
    for (int trial = 0; trial < 3000; trial++) {
        Arena arena = {0};
        Deck deck = random_deck(&arena);
        Parser *parser = parser_start(&deck, (ParseSettings){"", "", select_a_step, &arena}, &arena);
        for (Job *job; (job = parser_next_job(parser)) != NULL; job_free(job)) {
            if (job->diagnostics.counts[SEVERITY_ERROR] > 0) {
                continue;
            }
            Problem problem = {0};
            Buffer bytes = {0};
            Sink sink = sink_to_buffer(&bytes, &problem);
            CU_ASSERT(deck_save(&job->deck, &sink) && sink_flush(&sink));
            Source source = source_of_memory(bytes.bytes, bytes.length, "saved", &problem);
            Deck loaded = {0};
            CU_ASSERT(deck_load(&loaded, &source, &arena));
            Parser *second = parser_start(&loaded, (ParseSettings){"", "", select_nothing, NULL}, &arena);
            Job *again = parser_next_job(second);
            EXPECT(again->diagnostics.counts[SEVERITY_ERROR] == 0 && parser_next_job(second) == NULL &&
                       strcmp(outline(job, &arena), outline(again, &arena)) == 0,
                   "%s became %s", outline(job, &arena), outline(again, &arena));
            accepted++;
            job_free(again);
            buffer_free(&bytes);
        }
        arena_free(&arena);
    }
    CU_ASSERT(accepted > 300);
}

TEST(a_job_has_at_most_63_activities) {
    Arena arena = {0};
    Deck deck = {0};
    for (uint32_t count = 1; count <= JOB_ACTIVITY_LIMIT + 1; count++) {
        deck_add(&deck, "test", count, "$ CONVER", &arena);
        Job *job = parser_next_job(parser_start(&deck, (ParseSettings){"", "", select_nothing, NULL}, &arena));
        CU_ASSERT_EQUAL(job->diagnostics.counts[SEVERITY_ERROR], count > JOB_ACTIVITY_LIMIT);
        job_free(job);
    }
    arena_free(&arena);
}
