/* From cards to one text: margins, *PROCESS and %INCLUDE. */
#ifndef ENGINE_PLI_SOURCE_H
#define ENGINE_PLI_SOURCE_H

#include "engine/pli/tree.h"

/* What lies within the margins, with a line feed after each card. */
typedef struct {
    Buffer text;
    struct SourceLine {
        size_t start;
        uint32_t column; /* of its first character */
        uint32_t blanks; /* that fill the card to its margin, for a string that runs on */
    } * lines;
    size_t line_count;
    uint32_t first_site;
    PliOptions options; /* with those of *PROCESS */
} SourceText;

/* Release the text with buffer_free. */
SourceText pli_source_text(Program *program, const PliSource *source, uint32_t first_site);
/* The line that holds an offset in the text. */
size_t pli_source_line(const SourceText *source, size_t offset);
Place pli_source_place(const SourceText *source, size_t offset);

#endif
