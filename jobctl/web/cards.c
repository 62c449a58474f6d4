/* The routes that show cards: a job's, and the samples. */
#include "fileio/base/assets.h"
#include "jobctl/run/finder.h"
#include "jobctl/web/routes.h"
#include "jobctl/wording.h"

#include <inttypes.h>
#include <string.h>

enum { WINDOW_CARDS = 400 };

/* The cards that a file gave to the job's deck. A listing has the file's name as it is shown, so that will do too. */
static Cards cards_of_file(Exchange *exchange, const JobRow *job, const char *file) {
    Store *store = &exchange->home->store;
    Content stored = content_describe(store, job->deck);
    ContentReader reader;
    Deck deck = {0};
    Cards cards = {0};
    if (stored.id != 0) {
        deck_load(&deck, content_open(&reader, store, &stored, "the job's deck"), &exchange->arena);
    }
    bool wanted = false;
    for (size_t i = 0; i < deck.count; i++) {
        const Card *card = &deck.items[i].card;
        if (i == 0 || card->file != deck.items[i - 1].card.file) {
            wanted = strcmp(card->file, file) == 0 ||
                     strcmp(wording_shown(CODE_UTF8, card->file, &exchange->arena), file) == 0;
        }
        /* A file that was selected twice gives its cards once, and a card that jobctl supplied has no number. */
        if (wanted && card->number > (cards.count > 0 ? cards.items[cards.count - 1].number : 0)) {
            LIST_ADD(&exchange->arena, cards, *card);
        }
    }
    return cards;
}

/* A source that a compiler read from the catalog is not in the deck. Gives its version, or 0. */
static int64_t cards_of_catalog(Exchange *exchange, const char *file, Cards *cards) {
    const char *name = catalog_name(file, &exchange->arena, &(Problem){0});
    Version version = name != NULL ? catalog_find(&exchange->home->store, name, 0) : (Version){0};
    Finder finder = {.home = exchange->home, .arena = &exchange->arena};
    Deck deck = {0};
    Buffer why = {0};
    if (version.number != 0 && finder_read(&finder, &version.content, name, CARD_PLAIN, &deck, &why)) {
        *cards = cards_of_deck(&deck, &exchange->arena);
    }
    buffer_free(&why);
    return version.number;
}

static void cards_as_json(const Card *cards, size_t count, Json *json) {
    Buffer text = {0};
    json_open(json, "cards", '[');
    for (const Card *card = cards; card < cards + count; card++) {
        buffer_truncate(&text, 0);
        wording_card(card, CODE_UTF8, 0, &text);
        json_open(json, NULL, '{');
        json_number(json, "number", card->number);
        json_string(json, "text", buffer_text(&text));
        json_close(json, '}');
    }
    json_close(json, ']');
    buffer_free(&text);
}

void route_cards(Exchange *exchange) {
    JobRow job = exchange_job(exchange);
    if (job.id == 0) {
        return;
    }
    const char *named = exchange_text(exchange, "file"), *file = named != NULL ? named : job.origin;
    int64_t number = exchange_number(exchange, "card", 1);
    Cards cards = cards_of_file(exchange, &job, file);
    int64_t version = cards.count == 0 ? cards_of_catalog(exchange, file, &cards) : 0;
    if (cards.count == 0) {
        exchange_refuse(exchange, HTTP_NOT_FOUND, "neither the deck of job %" PRId64 " nor the catalog has cards of %s",
                        job.id, file);
        return;
    }
    size_t at = 0;
    while (at + 1 < cards.count && cards.items[at].number < number) {
        at++;
    }
    size_t first = at > WINDOW_CARDS / 2 ? at - WINDOW_CARDS / 2 : 0, left = cards.count - first;
    Json *json = &exchange->json;
    json_open(json, NULL, '{');
    json_string(json, "file", file);
    json_number(json, "version", version);
    json_number(json, "first", cards.items[0].number);
    json_number(json, "last", cards.items[cards.count - 1].number);
    cards_as_json(cards.items + first, left < WINDOW_CARDS ? left : WINDOW_CARDS, json);
    json_close(json, '}');
}

void route_deck(Exchange *exchange) {
    JobRow job = exchange_job(exchange);
    Sink *out = job.id != 0 ? exchange_download(exchange, basename(job.origin), "text/plain; charset=utf-8") : NULL;
    Cards cards = out != NULL ? cards_of_file(exchange, &job, job.origin) : (Cards){0};
    for (size_t i = 0; i < cards.count; i++) {
        sink_write(out, cards.items[i].text, cards.items[i].length);
        sink_write(out, "\n", 1);
    }
}

void route_samples(Exchange *exchange) {
    Json *json = &exchange->json;
    json_open(json, NULL, '[');
    for (const Asset *sample = NULL; (sample = assets_next(ASSETS_SAMPLES, sample)) != NULL;) {
        json_open(json, NULL, '{');
        json_string(json, "name", sample->path + strlen(ASSETS_SAMPLES));
        json_string(json, "text", sample->bytes);
        json_close(json, '}');
    }
    json_close(json, ']');
}
