/* The form of a file: how its bytes make records, and in which code. Users and the store spell it the same way, as
 * words with commas between them: `shift_jis,crlf`, `ebcdic,aws,length=80`. */
#ifndef FILEIO_FORM_H
#define FILEIO_FORM_H

#include "fileio/code.h"

enum { CARD_COLUMNS = 80, FORM_RECORD_LIMIT = 1 << 20 };

typedef enum {
    LAYOUT_LF,   /* lines, in which a CR is data */
    LAYOUT_CRLF, /* lines; this and the next are read with any line end */
    LAYOUT_CR,
    LAYOUT_FIXED,
    LAYOUT_SIMH_CARDS, /* card images */
    LAYOUT_SIMH_CBN,
    LAYOUT_SIMH_BCD,
    LAYOUT_H80,
    LAYOUT_SIMH_TAPE,
    LAYOUT_AWS_TAPE,
    LAYOUT_UNFORMATTED, /* each record between two copies of its length */
    LAYOUT_BYTES,       /* a random file, or anything else that is never converted */
    LAYOUT_COUNT
} Layout;

typedef struct {
    Code code;
    Layout layout;
    uint32_t length; /* of a fixed record, of a record in a tape's blocks, or of a random file's; 0 if there is none */
    bool bom, ctrl_z;
} Form;

/* As much of a form as a user has named. Zeroed, it names nothing. */
typedef struct {
    Form form;
    bool has_code, has_layout, has_length;
} FormHint;

/* Lines that end with LF: the form of staged text. */
static inline Form form_lines(Code code) {
    return (Form){.code = code, .layout = LAYOUT_LF};
}

static inline bool layout_is_lines(Layout layout) {
    return layout <= LAYOUT_CR;
}

static inline bool layout_is_cards(Layout layout) {
    return layout >= LAYOUT_SIMH_CARDS && layout <= LAYOUT_H80;
}

static inline bool layout_is_tape(Layout layout) {
    return layout == LAYOUT_SIMH_TAPE || layout == LAYOUT_AWS_TAPE;
}

bool form_parse(const char *words, FormHint *hint, Problem *problem);
/* Appends words that form_parse reads back as the same form. */
void form_spell(Form form, Buffer *out);
/* The form in which to write a file that now has the form `from`, when a user asks for `hint`. */
Form form_for_writing(FormHint hint, Form from);

#endif
