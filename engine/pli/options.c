#include "engine/pli/options.h"

#include "fileio/base/memory.h"

#include <stddef.h>
#include <stdio.h>
#include <string.h>

/* Each list has a blank on both sides of each word; the first is how the option is spelt. */
static const struct {
    size_t offset;
    const char *on, *off;
} switches[] = {
    {offsetof(PliOptions, char48), " CHAR48 C48 ", " CHAR60 C60 "},
    {offsetof(PliOptions, no_source), " NLSTIN NOSOURCE NS ", " LSTIN SOURCE S "},
    {offsetof(PliOptions, attributes), " MAP ATR ATTRIBUTES A XREF X ", " NOMAP NOATR NOATTRIBUTES NOXREF "},
    {offsetof(PliOptions, subchk), " SUBCHK ", " NSUBCHK "},
    {offsetof(PliOptions, no_optimising), " NOPTZ OPT=0 NOOPTIMIZE ", " OPTZ OPT=1 OPT=2 OPT=3 OPT OPTIMIZE "},
};

static const char *const margins[] = {
    [MARGINS_CARD] = " FORM ", [MARGINS_FREE] = " NFORM FREE ", [MARGINS_GUESSED] = " ANYFORM "};

static const char without_effect[] =
    " DECK NDECK NODECK LOAD NOLOAD LIST NOLIST LSTOU NLSTOU COMDK NCOMDK STMT NOSTMT GOSTMT GONUMBER NEST NONEST "
    "EXTREF NOEXTREF OPTIONS NOMACRO SNUMBER SYMT ALTNO ";

static const char machines[] = " HEX BIN HFP ROS ";

static bool lists(const char *list, const char *word) {
    char key[32];
    return snprintf(key, sizeof key, " %s ", word) < (int)sizeof key && strcasestr(list, key) != NULL;
}

OptionResult pli_options_apply(PliOptions *options, const char *word, Buffer *why) {
    for (size_t i = 0; i < COUNT_OF(switches); i++) {
        if (lists(switches[i].on, word) || lists(switches[i].off, word)) {
            *((bool *)((char *)options + switches[i].offset)) = lists(switches[i].on, word);
            return OPTION_TAKEN;
        }
    }
    for (size_t i = 0; i < COUNT_OF(margins); i++) {
        if (lists(margins[i], word)) {
            options->margins = (PliMargins)i;
            return OPTION_TAKEN;
        }
    }
    if (lists(" NATIVE ", word)) {
        return OPTION_TAKEN;
    }
    if (lists(machines, word) || lists(without_effect, word)) {
        buffer_printf(why, "%s has no effect%s", word, lists(machines, word) ? ": PL/I's floats are the host's" : "");
        return OPTION_MEANINGLESS;
    }
    buffer_printf(why, "%s is not a PL/I option; those are CHAR48, NLSTIN, MAP, SUBCHK, NOPTZ, FORM and NFORM", word);
    return OPTION_REFUSED;
}

static void spell_first(const char *list, Buffer *out) {
    buffer_append(out, list + 1, strcspn(list + 1, " "));
}

void pli_options_spell(const PliOptions *options, Buffer *out) {
    spell_first(margins[options->margins], out);
    for (size_t i = 0; i < COUNT_OF(switches); i++) {
        if (*(const bool *)((const char *)options + switches[i].offset)) {
            buffer_putc(out, ',');
            spell_first(switches[i].on, out);
        }
    }
}
