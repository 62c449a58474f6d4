#include "fileio/form.h"

#include "fileio/base/memory.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char *const layout_names[LAYOUT_COUNT] = {
    [LAYOUT_LF] = "lf",
    [LAYOUT_CRLF] = "crlf",
    [LAYOUT_CR] = "cr",
    [LAYOUT_FIXED] = "fixed",
    [LAYOUT_SIMH_CARDS] = "simh",
    [LAYOUT_SIMH_CBN] = "simh-cbn",
    [LAYOUT_SIMH_BCD] = "simh-bcd",
    [LAYOUT_H80] = "h80",
    [LAYOUT_SIMH_TAPE] = "tap",
    [LAYOUT_AWS_TAPE] = "aws",
    [LAYOUT_UNFORMATTED] = "unformatted",
    [LAYOUT_BYTES] = "random",
};

static bool parse_length(const char *digits, FormHint *hint, Problem *problem) {
    char *end = NULL;
    uint64_t length = strtoull(digits, &end, 10);
    if (end == digits || *end != '\0' || length > FORM_RECORD_LIMIT) {
        return problem_input(problem, "length= takes a number of bytes up to %d, not '%s'", FORM_RECORD_LIMIT, digits);
    }
    hint->form.length = (uint32_t)length;
    hint->has_length = true;
    return true;
}

static bool refuse_word(const char *word, Problem *problem) {
    Buffer known = {0};
    for (Code code = CODE_NONE; code < CODE_COUNT; code++) {
        buffer_printf(&known, " %s", code_name(code));
    }
    buffer_puts(&known, "; the layouts are");
    for (Layout layout = LAYOUT_LF; layout < LAYOUT_COUNT; layout++) {
        buffer_printf(&known, " %s", layout_names[layout]);
    }
    problem_input(problem, "'%s' is not an encoding. The codes are%s", word, buffer_text(&known));
    buffer_free(&known);
    return false;
}

static bool parse_word(const char *word, FormHint *hint, Problem *problem) {
    for (Layout layout = LAYOUT_LF; layout < LAYOUT_COUNT; layout++) {
        if (strcasecmp(word, layout_names[layout]) == 0) {
            hint->form.layout = layout;
            hint->has_layout = true;
            return true;
        }
    }
    if (strncasecmp(word, "length=", strlen("length=")) == 0) {
        return parse_length(word + strlen("length="), hint, problem);
    }
    if (strcasecmp(word, "bom") == 0) {
        hint->form.bom = true;
    } else if (strcasecmp(word, "ctrl-z") == 0) {
        hint->form.ctrl_z = true;
    } else if (strcasecmp(word, "utf-16") == 0 || strcasecmp(word, "utf16") == 0) {
        hint->form.code = CODE_UTF16LE;
        hint->form.bom = hint->has_code = true;
    } else if (code_find(word, &hint->form.code)) {
        hint->has_code = true;
    } else {
        return refuse_word(word, problem);
    }
    return true;
}

static bool check_agreement(const char *words, const FormHint *hint, Problem *problem) {
    Form form = hint->form;
    if (!hint->has_code || !hint->has_layout) {
        return true;
    }
    bool agree = !code_is_utf16(form.code) || layout_is_lines(form.layout);
    if (layout_is_cards(form.layout)) {
        agree = code_is_ebcdic(form.code) || form.code == CODE_GBCD;
    } else if (layout_is_lines(form.layout)) {
        agree = form.code != CODE_GBCD && form.code != CODE_NONE;
    }
    return agree || problem_input(problem, "in '%s', the layout %s cannot hold the code %s", words,
                                  layout_names[form.layout], code_name(form.code));
}

bool form_parse(const char *words, FormHint *hint, Problem *problem) {
    *hint = (FormHint){0};
    char *copy = memory_copy_string(words);
    char *rest = copy;
    bool good = true;
    while (good && rest != NULL) {
        good = parse_word(strsep(&rest, ","), hint, problem);
    }
    free(copy);
    return good && check_agreement(words, hint, problem);
}

void form_spell(Form form, Buffer *out) {
    buffer_printf(out, "%s,%s%s%s", code_name(form.code), layout_names[form.layout], form.bom ? ",bom" : "",
                  form.ctrl_z ? ",ctrl-z" : "");
    if (form.length > 0) {
        buffer_printf(out, ",length=%u", form.length);
    }
}

Form form_for_writing(FormHint hint, Form from) {
    Form form = hint.form;
    if (hint.has_code && form.code == CODE_NONE && !hint.has_layout) {
        return from;
    }
    if (!hint.has_layout) {
        bool stays_fixed = code_is_ebcdic(form.code) && from.layout == LAYOUT_FIXED;
        form.layout = form.code == CODE_GBCD || hint.has_length || stays_fixed ? LAYOUT_FIXED : LAYOUT_LF;
        form.length = stays_fixed && !hint.has_length ? from.length : form.length;
    }
    if (!hint.has_code && layout_is_cards(form.layout)) {
        form.code = CODE_EBCDIC_US;
    } else if (!hint.has_code && layout_is_lines(form.layout)) {
        form.code = CODE_UTF8;
    } else if (!hint.has_code) {
        form.code = code_is_utf16(from.code) ? CODE_UTF8 : from.code;
    }
    if (form.layout == LAYOUT_FIXED && form.length == 0) {
        form.length = CARD_COLUMNS;
    }
    return form;
}
