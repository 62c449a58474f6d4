/* The languages, as one table. The rest of jobctl knows a compiler only through its row. */
#ifndef JOBCTL_DECK_LANGUAGE_H
#define JOBCTL_DECK_LANGUAGE_H

#include "engine/module/compiler.h"
#include "engine/module/module.h"
#include "jobctl/deck/control.h"

typedef struct Language Language;

/* What a compilation leaves for a link: its source in the job's code, and its options. */
typedef struct {
    const Language *language;
    const char *options; /* as the language spells them, the machine first */
    const Card *cards;
    size_t count;
    bool library; /* it is linked only where something needs it */
} Unit;

/* Units can be linked together if their languages have the same `link`. */
struct Language {
    const char *name;
    const char *card;         /* the control card that takes any options that it spells */
    const char *bare_options; /* of a source with no deck around it */
    const char *suffixes;     /* of such sources, each with a blank on both sides */
    /* The options in force after each of these in turn; or null, with errors about them or else about the card. */
    const char *(*spell_options)(const Operands *options, const Card *card, Diagnostics *diagnostics, Arena *arena);
    /* Where a card's comment begins; its length, if it has none. */
    size_t (*comment_start)(Span card);
    /* Replaces the unit's cards by a list in the arena that holds all that they include. */
    void (*include)(Unit *unit, Includer includer, Arena *arena, Diagnostics *diagnostics);
    /* Returns whether there was no error. Unless `listing` is null, appends print records to it. */
    bool (*compile)(const Unit *unit, Diagnostics *diagnostics, Buffer *listing);
    ModuleStatus (*link)(const Unit *units, size_t count, const char *cache, Diagnostics *diagnostics, Module *module);
};

/* A control card that calls a compiler. */
typedef struct {
    const char *name;
    const Language *language;
    const char *implied_options;
} CompilerCard;

/* Each gives null if there is none. */
const CompilerCard *language_card(const char *name);
const CompilerCard *language_card_at(size_t index);
const Language *language_of_path(const char *path);

/* The card at a site of the module that was linked from these units, or null. */
const Card *language_site_card(const Unit *units, size_t count, uint32_t site);

/* Whether options, as a language spells them, are those of the back-end processor. */
bool language_options_are_hfp(const char *options);

#endif
