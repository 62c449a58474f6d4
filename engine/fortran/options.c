#include "engine/fortran/options.h"

#include "fileio/base/memory.h"
#include "fileio/base/spelling.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { FULL_OPTIMISATION = 3 };

static const char *const families[] = {"HEX", "BIN", "HFP", "ROS", "NATIVE"};

/* A switch is spelt by the first row that gives its value. */
static const struct {
    const char *word;
    size_t field;
    bool value;
} switches[] = {
#define SWITCH(word, field, value) \
    { word, offsetof(FortranOptions, field), value }
    SWITCH("F66", rules_66, true),
    SWITCH("F77", rules_66, false),
    SWITCH("I8", i8, true),
    SWITCH("I4", i8, false),
    SWITCH("BCD", bcd, true),
    SWITCH("JIS", bcd, false),
    SWITCH("ASCII", bcd, false),
    SWITCH("ACCOM", accom, true),
    SWITCH("COLLATE=JIS", collate_jis, true),
    SWITCH("COLLATE=EBCDIC", collate_jis, false),
    SWITCH("CONSTEXT", constext, true),
    SWITCH("NOCONSTEXT", constext, false),
    SWITCH("NOALC", unaligned, true),
    SWITCH("ALC", unaligned, false),
    SWITCH("ALIGN", unaligned, false),
    SWITCH("LNO", line_numbers, true),
    SWITCH("NLNO", line_numbers, false),
    SWITCH("DOLLAR", dollar, true),
    SWITCH("DLR", dollar, true),
    SWITCH("NODOLLAR", dollar, false),
    SWITCH("NDLR", dollar, false),
    SWITCH("LSTIN", list_source, true),
    SWITCH("NLSTIN", list_source, false),
    SWITCH("XREF", xref, true),
    SWITCH("NXREF", xref, false),
    SWITCH("MAP", map, true),
    SWITCH("NOMAP", map, false),
    SWITCH("NMAP", map, false),
    SWITCH("SUBCHK", subchk, true),
    SWITCH("NSUBCHK", subchk, false),
#undef SWITCH
};

static const struct {
    const char *word;
    SourceForm form;
} forms[] = {{"FORM", SOURCE_FIXED}, {"WIDE", SOURCE_WIDE}, {"NFORM", SOURCE_FREE}, {"FREE2", SOURCE_FREE}};

/* They governed object decks, assembler listings, dumps and the array processor. */
static const char *const meaningless[] = {"DECK",  "NDECK", "COMDK", "NCOMDK", "LSTOU",  "NLSTOU", "STAB",
                                          "NSTAB", "DUMP",  "NDUMP", "DEBUG",  "NDEBUG", "FDS",    "NFDS",
                                          "WARN",  "NWARN", "IAP",   "NIAP",   "INLINE", "ULIB"};

FortranOptions fortran_options_default(bool rules_66) {
    return (FortranOptions){
        .family = families[0], .rules_66 = rules_66, .list_source = true, .optimisation = FULL_OPTIMISATION};
}

static bool apply_word(FortranOptions *options, const char *word) {
    for (size_t i = 0; i < COUNT_OF(families); i++) {
        if (strcasecmp(word, families[i]) == 0) {
            options->family = families[i];
            return true;
        }
    }
    for (size_t i = 0; i < COUNT_OF(switches); i++) {
        if (strcasecmp(word, switches[i].word) == 0) {
            *(bool *)((char *)options + switches[i].field) = switches[i].value;
            return true;
        }
    }
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        if (strcasecmp(word, forms[i].word) == 0) {
            options->form = forms[i].form;
            return true;
        }
    }
    if (strcasecmp(word, "OPTZ") == 0 || strcasecmp(word, "NOPTZ") == 0) {
        options->optz = toupper((unsigned char)word[0]) == 'O';
        options->optimisation = options->optz ? FULL_OPTIMISATION : 0;
        return true;
    }
    return false;
}

/* What follows `KEY=` in the word, or null. */
static const char *value_of(const char *word, const char *key) {
    size_t length = strlen(key);
    return strncasecmp(word, key, length) == 0 && word[length] == '=' ? word + length + 1 : NULL;
}

static OptionResult take_name(char *name, const char *word, const char *value, Buffer *why) {
    size_t length = 0;
    while (isalnum((unsigned char)value[length]) || value[length] == '_') {
        length++;
    }
    if (!isalpha((unsigned char)value[0]) || value[length] != '\0' || length >= FORTRAN_OPTION_NAME_SIZE) {
        buffer_printf(why, "the option %s needs a FORTRAN name of at most %d characters after its =", word,
                      FORTRAN_OPTION_NAME_SIZE - 1);
        return OPTION_REFUSED;
    }
    for (size_t i = 0; i <= length; i++) {
        name[i] = (char)toupper((unsigned char)value[i]);
    }
    return OPTION_TAKEN;
}

static const char *nearest_option(const char *word) {
    static const char *const others[] = {"OPTZ", "NOPTZ"};
    Spelling spelling = {.typed = word};
    for (size_t i = 0; i < COUNT_OF(families); i++) {
        spelling_offer(&spelling, families[i]);
    }
    for (size_t i = 0; i < COUNT_OF(switches); i++) {
        spelling_offer(&spelling, switches[i].word);
    }
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        spelling_offer(&spelling, forms[i].word);
    }
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        spelling_offer(&spelling, others[i]);
    }
    for (size_t i = 0; i < COUNT_OF(meaningless); i++) {
        spelling_offer(&spelling, meaningless[i]);
    }
    return spelling.nearest;
}

OptionResult fortran_options_apply(FortranOptions *options, const char *word, Buffer *why) {
    if (apply_word(options, word)) {
        return OPTION_TAKEN;
    }
    const char *level = value_of(word, "OPT");
    if (level != NULL && level[0] >= '0' && level[0] <= '3' && level[1] == '\0') {
        options->optimisation = level[0] - '0';
        options->optz = false;
        return OPTION_TAKEN;
    }
    if (value_of(word, "MAIN") != NULL) {
        return take_name(options->main_name, word, value_of(word, "MAIN"), why);
    }
    if (value_of(word, "BLKDATA") != NULL) {
        return take_name(options->block_data_name, word, value_of(word, "BLKDATA"), why);
    }
    for (size_t i = 0; i < COUNT_OF(meaningless); i++) {
        if (strcasecmp(word, meaningless[i]) == 0) {
            buffer_printf(why, "the option %s has no effect here", meaningless[i]);
            return OPTION_MEANINGLESS;
        }
    }
    const char *nearest = nearest_option(word);
    if (nearest != NULL) {
        buffer_printf(why, "%s is not a FORTRAN option; did you mean %s?", word, nearest);
        return OPTION_REFUSED;
    }
    buffer_printf(why,
                  "%s is not a FORTRAN option; the options are HEX, BIN, HFP, ROS, NATIVE, I8, ACCOM, JIS, BCD, F66, "
                  "F77, FORM, WIDE, NFORM, FREE2, LNO, LSTIN, NLSTIN, XREF, MAP, SUBCHK, OPTZ, NOPTZ, OPT=0 to 3, "
                  "DOLLAR, COLLATE=JIS, CONSTEXT, ALC, NOALC, MAIN=name and BLKDATA=name",
                  word);
    return OPTION_REFUSED;
}

/* BCD and COLLATE=JIS pick a row where the family has one, and otherwise change nothing, so that one option moves a
 * deck to another machine. I8 changes what a program computes, so it is never passed over. */
const Machine *fortran_options_machine(const FortranOptions *options, Buffer *why) {
    const struct {
        bool given;
        const char *word;
    } variants[] = {{options->i8, "I8"}, {options->bcd, "BCD"}, {options->collate_jis, "COLLATE=JIS"}};
    for (size_t i = 0; i < COUNT_OF(variants); i++) {
        if (variants[i].given) {
            char name[2 * FORTRAN_OPTION_NAME_SIZE];
            snprintf(name, sizeof name, "%s,%s", options->family, variants[i].word);
            const Machine *machine = machine_find(name);
            if (machine != NULL) {
                return machine;
            }
            if (options->i8) {
                buffer_printf(why, "I8 goes only with NATIVE: the word size of %s is fixed", options->family);
                return NULL;
            }
        }
    }
    const Machine *machine = machine_find(options->family);
    if (machine == NULL) {
        buffer_printf(why, "there is no machine %s; name NATIVE among the options", options->family);
    }
    return machine;
}

static bool switch_value(const FortranOptions *options, size_t field) {
    return *(const bool *)((const char *)options + field);
}

void fortran_options_spell(const FortranOptions *options, Buffer *out) {
    /* The rules differ between the two defaults, so they are always spelt. */
    FortranOptions spelt = fortran_options_default(!options->rules_66);
    buffer_puts(out, options->family);
    for (size_t i = 0; i < COUNT_OF(switches); i++) {
        size_t field = switches[i].field;
        if (switch_value(options, field) == switches[i].value && switch_value(&spelt, field) != switches[i].value) {
            buffer_printf(out, ",%s", switches[i].word);
            apply_word(&spelt, switches[i].word);
        }
    }
    if (options->form != SOURCE_FIXED) {
        buffer_printf(out, ",%s", forms[options->form].word);
    }
    if (options->optz) {
        buffer_puts(out, ",OPTZ");
    } else if (options->optimisation != FULL_OPTIMISATION) {
        buffer_printf(out, ",OPT=%d", options->optimisation);
    }
    if (options->main_name[0] != '\0') {
        buffer_printf(out, ",MAIN=%s", options->main_name);
    }
    if (options->block_data_name[0] != '\0') {
        buffer_printf(out, ",BLKDATA=%s", options->block_data_name);
    }
}
