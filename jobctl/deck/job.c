#include "jobctl/deck/job.h"

#include <ctype.h>
#include <string.h>

Binding *activity_binding(const Activity *activity, const char *code) {
    for (size_t i = 0; i < activity->files.count; i++) {
        if (strcmp(activity->files.items[i]->code, code) == 0) {
            return activity->files.items[i];
        }
    }
    return NULL;
}

bool activity_links_from(const Activity *activity, const char *code) {
    for (size_t i = 0; i < activity->libraries.count; i++) {
        if (strcmp(activity->libraries.items[i].text, code) == 0) {
            return true;
        }
    }
    return activity->kind == TASK_PROGRAM && (strcmp(code, "**") == 0 || strcmp(code, "H*") == 0);
}

static bool has_own_input(const Activity *activity) {
    const Binding *input = activity_binding(activity, "I*");
    bool own = input->card != NULL;
    for (size_t i = 0; i < input->cards.count && !own; i++) {
        own = !card_is_blank(&input->cards.items[i]);
    }
    return own;
}

bool activity_takes_host_file(const Activity *activity, const char *code) {
    switch (activity->kind) {
    case TASK_COMPILE:
        return strcmp(code, "C*") == 0;
    case TASK_FORMAT:
    case TASK_CONVERT:
        return strcmp(code, "IN") == 0 || strcmp(code, "OT") == 0 ||
               (activity->kind == TASK_FORMAT && strcmp(code, "RJ") == 0);
    default:
        return strcmp(code, "I*") == 0 ? !has_own_input(activity) : strcmp(code, "C*") != 0;
    }
}

const char *binding_hfp_objection(const Binding *binding) {
    if (binding->tape) {
        return "HFP has no tapes; copy the tape to a permanent file with CONVER first";
    }
    if (binding->kind == BOUND_TO_CATALOG && binding->random && strcmp(binding->code, "H*") != 0) {
        return "only a sequential formatted permanent file can pass between ACOS and HFP, and this one is random";
    }
    return NULL;
}

const char *file_code_of(const char *word, Arena *arena) {
    size_t length = strlen(word);
    if (length == 1 && isdigit((unsigned char)word[0])) {
        return arena_printf(arena, "0%s", word);
    }
    for (size_t i = 0; i < length; i++) {
        if (length != 2 || (!isalnum((unsigned char)word[i]) && word[i] != '*')) {
            return NULL;
        }
    }
    return length == 0 ? NULL
                       : arena_printf(arena, "%c%c", toupper((unsigned char)word[0]), toupper((unsigned char)word[1]));
}

static uint32_t needs_of_cards(const Cards *cards, const Language *language, uint32_t *comments) {
    uint32_t needs = 0;
    for (size_t i = 0; i < cards->count; i++) {
        Span text = card_span(&cards->items[i]);
        if (!text_is_ascii(text)) {
            size_t start = language != NULL ? language->comment_start(text) : text.length;
            needs |= code_needs(CODE_UTF8, (Span){text.bytes, start});
            *comments |= code_needs(CODE_UTF8, (Span){text.bytes + start, text.length - start});
        }
    }
    return needs;
}

uint32_t job_code_needs(const Job *job, uint32_t *comments) {
    uint32_t needs = 0;
    for (size_t i = 0; i < job->activities.count; i++) {
        const Activity *activity = job->activities.items[i];
        needs |= activity->kind == TASK_FORMAT ? needs_of_cards(&activity->cards, NULL, comments) : 0;
        for (size_t k = 0; k < activity->files.count; k++) {
            needs |= needs_of_cards(&activity->files.items[k]->cards, activity->language, comments);
        }
    }
    return needs;
}

void job_free(Job *job) {
    diagnostics_free(&job->diagnostics);
}
