/* The options of a PL/I compilation. */
#ifndef ENGINE_PLI_OPTIONS_H
#define ENGINE_PLI_OPTIONS_H

#include "engine/module/compiler.h"

#include <stdbool.h>

typedef enum {
    MARGINS_CARD,    /* columns 1-72 */
    MARGINS_FREE,    /* whole lines */
    MARGINS_GUESSED, /* whole lines, unless all that lies past column 72 is sequence numbers */
} PliMargins;

/* Zeroed, these are a deck's defaults. */
typedef struct {
    PliMargins margins;
    bool char48;
    bool no_source;  /* it is not listed */
    bool attributes; /* the names are listed */
    bool subchk;     /* SUBSCRIPTRANGE and STRINGRANGE are enabled throughout */
    bool no_optimising;
    bool formac; /* the FORMAC statements are recognised. The card says this, not an option */
} PliOptions;

/* Applies a word of a control card, in either case. Unless it is taken, appends the reason to `why`. */
OptionResult pli_options_apply(PliOptions *options, const char *word, Buffer *why);
/* Appends the words that give these options, with commas between them. */
void pli_options_spell(const PliOptions *options, Buffer *out);

#endif
