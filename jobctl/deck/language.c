#include "jobctl/deck/language.h"

#include "engine/fortran/fortran.h"
#include "engine/pli/pli.h"
#include "fileio/base/memory.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef OptionResult ApplyOption(void *options, const char *word, Buffer *why);

static bool apply_options(ApplyOption *apply, void *options, const Operands *words, Diagnostics *diagnostics) {
    bool good = true;
    for (size_t i = 0; i < words->count; i++) {
        const Operand *word = &words->items[i];
        Buffer why = {0};
        OptionResult result = word->text[0] == '\0' ? OPTION_TAKEN : apply(options, word->text, &why);
        if (result != OPTION_TAKEN) {
            diagnostics_add(diagnostics, result == OPTION_REFUSED ? SEVERITY_ERROR : SEVERITY_NOTE, word->card,
                            word->column, "%s", buffer_text(&why));
        }
        good = good && result != OPTION_REFUSED;
        buffer_free(&why);
    }
    return good;
}

/* A unit's options were checked when they were spelt. */
static void reapply_options(ApplyOption *apply, void *options, const Unit *unit) {
    Arena arena = {0};
    Operands words = {0};
    Diagnostics notes = {0};
    control_split(unit->options, &words, &arena);
    apply_options(apply, options, &words, &notes);
    diagnostics_free(&notes);
    arena_free(&arena);
}

/* ---- FORTRAN ---- */

static OptionResult apply_fortran_option(void *options, const char *word, Buffer *why) {
    return fortran_options_apply(options, word, why);
}

static const char *spell_fortran_options(const Operands *words, const Card *card, Diagnostics *diagnostics,
                                         Arena *arena) {
    FortranOptions options = fortran_options_default(false);
    Buffer text = {0};
    const char *spelt = NULL;
    if (!apply_options(apply_fortran_option, &options, words, diagnostics)) {
        return NULL;
    }
    if (fortran_options_machine(&options, &text) == NULL) {
        diagnostics_add(diagnostics, SEVERITY_ERROR, card, 0, "%s", buffer_text(&text));
    } else {
        fortran_options_spell(&options, &text);
        spelt = arena_copy(arena, text.bytes, text.length);
    }
    buffer_free(&text);
    return spelt;
}

static size_t fortran_comment_start(Span card) {
    enum { CONTINUATION_COLUMN = 6 };
    char quote = '\0';
    for (size_t at = 0; at < card.length; at++) {
        char character = card.bytes[at];
        if ((at == 0 && strchr("Cc*", character) != NULL) ||
            (character == '!' && quote == '\0' && at + 1 != CONTINUATION_COLUMN)) {
            return at;
        }
        if (character == quote) {
            quote = '\0';
        } else if (quote == '\0' && (character == '\'' || character == '"')) {
            quote = character;
        }
    }
    return card.length;
}

static FortranSource fortran_source(const Unit *unit) {
    FortranSource source = {unit->cards, unit->count, fortran_options_default(false), unit->library};
    reapply_options(apply_fortran_option, &source.options, unit);
    return source;
}

static FortranSource *fortran_sources(const Unit *units, size_t count) {
    FortranSource *sources = memory_allocate(count, sizeof *sources);
    for (size_t i = 0; i < count; i++) {
        sources[i] = fortran_source(&units[i]);
    }
    return sources;
}

static void include_fortran(Unit *unit, Includer includer, Arena *arena, Diagnostics *diagnostics) {
    FortranSource source = fortran_source(unit);
    fortran_include(&source, includer, arena, diagnostics);
    unit->cards = source.cards;
    unit->count = source.count;
}

static bool compile_fortran(const Unit *unit, Diagnostics *diagnostics, Buffer *listing) {
    FortranSource source = fortran_source(unit);
    return fortran_compile(&source, diagnostics, listing);
}

static ModuleStatus link_fortran(const Unit *units, size_t count, const char *cache, Diagnostics *diagnostics,
                                 Module *module) {
    FortranSource *sources = fortran_sources(units, count);
    ModuleStatus status = fortran_link(sources, count, cache, diagnostics, module);
    free(sources);
    return status;
}

/* ---- PL/I, and FORMAC within it ---- */

static OptionResult apply_pli_option(void *options, const char *word, Buffer *why) {
    return pli_options_apply(options, word, why);
}

static const char *spell_pli_options(const Operands *words, const Card *card, Diagnostics *diagnostics, Arena *arena) {
    (void)card;
    PliOptions options = {0};
    if (!apply_options(apply_pli_option, &options, words, diagnostics)) {
        return NULL;
    }
    Buffer text = {0};
    pli_options_spell(&options, &text);
    const char *spelt = arena_copy(arena, text.bytes, text.length);
    buffer_free(&text);
    return spelt;
}

/* Only a comment that runs to the end of its card can be told from the card alone. */
static size_t pli_comment_start(Span card) {
    bool quoted = false;
    for (size_t at = 0; at + 1 < card.length; at++) {
        quoted ^= card.bytes[at] == '\'';
        if (quoted || memcmp(card.bytes + at, "/*", 2) != 0) {
            continue;
        }
        const char *close = memmem(card.bytes + at + 2, card.length - at - 2, "*/", 2);
        size_t end = close != NULL ? (size_t)(close - card.bytes) + 2 : card.length;
        if (text_is_ascii((Span){card.bytes + end, card.length - end})) {
            return at;
        }
        at = end - 1;
    }
    return card.length;
}

static PliSource pli_source(const Unit *unit) {
    PliSource source = {
        unit->cards, unit->count, {.formac = unit->language == language_card("FORMAC")->language}, unit->library};
    reapply_options(apply_pli_option, &source.options, unit);
    return source;
}

static void include_pli(Unit *unit, Includer includer, Arena *arena, Diagnostics *diagnostics) {
    PliSource source = pli_source(unit);
    pli_include(&source, includer, arena, diagnostics);
    unit->cards = source.cards;
    unit->count = source.count;
}

static bool compile_pli(const Unit *unit, Diagnostics *diagnostics, Buffer *listing) {
    PliSource source = pli_source(unit);
    return pli_compile(&source, diagnostics, listing);
}

static ModuleStatus link_pli(const Unit *units, size_t count, const char *cache, Diagnostics *diagnostics,
                             Module *module) {
    PliSource *sources = memory_allocate(count, sizeof *sources);
    for (size_t i = 0; i < count; i++) {
        sources[i] = pli_source(&units[i]);
    }
    ModuleStatus status = pli_link(sources, count, cache, diagnostics, module);
    free(sources);
    return status;
}

/* ---- The tables ---- */

#define PLI_COMPILER                                                                                   \
    .bare_options = "ANYFORM", .spell_options = spell_pli_options, .comment_start = pli_comment_start, \
    .include = include_pli, .compile = compile_pli, .link = link_pli

enum { FORTRAN, PLI, FORMAC };

static const Language languages[] = {
    [FORTRAN] = {.name = "FORTRAN",
                 .card = "FRT77",
                 .bare_options = "NATIVE",
                 .suffixes = " .f .for .ftn .f77 ",
                 .spell_options = spell_fortran_options,
                 .comment_start = fortran_comment_start,
                 .include = include_fortran,
                 .compile = compile_fortran,
                 .link = link_fortran},
    [PLI] = {.name = "PL/I", .card = "PL1", .suffixes = " .pli .pl1 ", PLI_COMPILER},
    [FORMAC] = {.name = "FORMAC", .card = "FORMAC", .suffixes = " .formac ", PLI_COMPILER},
};

static const CompilerCard cards[] = {
    {"FORTRAN", &languages[FORTRAN], "F66"},
    {"FORTY", &languages[FORTRAN], "F66,BCD"},
    {"FRT77", &languages[FORTRAN], "F77"},
    {"FORT77", &languages[FORTRAN], "F77"},
    {"PL1", &languages[PLI], ""},
    {"FORMAC", &languages[FORMAC], ""},
};

const CompilerCard *language_card_at(size_t index) {
    return index < COUNT_OF(cards) ? &cards[index] : NULL;
}

const CompilerCard *language_card(const char *name) {
    for (size_t i = 0; i < COUNT_OF(cards); i++) {
        if (control_names_match(name, cards[i].name)) {
            return &cards[i];
        }
    }
    return NULL;
}

const Language *language_of_path(const char *path) {
    const char *suffix = strrchr(path, '.');
    char key[16];
    if (suffix == NULL || strchr(suffix, ' ') != NULL || snprintf(key, sizeof key, " %s ", suffix) >= (int)sizeof key) {
        return NULL;
    }
    for (size_t i = 0; i < COUNT_OF(languages); i++) {
        if (strcasestr(languages[i].suffixes, key) != NULL) {
            return &languages[i];
        }
    }
    return NULL;
}

bool language_options_are_hfp(const char *options) {
    return strcspn(options, ",") == strlen("HFP") && strncmp(options, "HFP", strlen("HFP")) == 0;
}

const Card *language_site_card(const Unit *units, size_t count, uint32_t site) {
    for (size_t i = 0; site > 0 && i < count; site -= (uint32_t)units[i++].count) {
        if (site <= units[i].count) {
            return &units[i].cards[site - 1];
        }
    }
    return NULL;
}
