/* GET and PUT with LIST and DATA. */
#include "engine/runtime/activity.h"
#include "engine/runtime/pli/conditions.h"
#include "engine/runtime/pli/number.h"
#include "engine/runtime/pli/transfer.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { ONCODE_BAD_NAME = 1005 };

/* ---- Output ---- */

static PlText quoted(PlText text, bool bits) {
    PlText result = {pl_scratch(2 * text.length + 3), 0};
    result.at[result.length++] = '\'';
    for (int64_t i = 0; i < text.length; i++) {
        result.at[result.length++] = text.at[i];
        if (text.at[i] == '\'') {
            result.at[result.length++] = '\'';
        }
    }
    result.length = (char *)mempcpy(result.at + result.length, "'B", 1 + bits) - result.at;
    return result;
}

static PlText constant_of(const PlTransfer *transfer, PlItem item, bool quoting) {
    PlText text = jrt_pli_characters(item, transfer->site);
    bool bits = item.type->kind == PL_BIT;
    return bits || (quoting && item.type->kind == PL_CHARACTER) ? quoted(text, bits) : text;
}

void jrt_pli_put_list(PlTransfer *transfer, PlItem item) {
    char *mark = jrt_pli_scratch.top;
    if (pl_begin_item(transfer)) {
        pl_put_separated(transfer, constant_of(transfer, item, !pl_is_print(transfer)));
    }
    jrt_pli_scratch.top = mark;
}

void jrt_pli_put_data(PlTransfer *transfer, PlItem item, const char *name, int32_t rank, const int64_t *subscripts) {
    if (name == NULL) {
        pl_put(transfer, (PlText){";", 1});
        return;
    }
    char *mark = jrt_pli_scratch.top;
    PlText text = {(char *)name, (int64_t)strlen(name)};
    for (int32_t i = 0; i < rank; i++) {
        char subscript[32];
        int length = snprintf(subscript, sizeof subscript, "%c%" PRId64 "%s", i == 0 ? '(' : ',', subscripts[i],
                              i + 1 == rank ? ")" : "");
        text = jrt_pli_join(text, (PlText){subscript, length});
    }
    if (pl_begin_item(transfer)) {
        pl_put_separated(transfer,
                         jrt_pli_join(jrt_pli_join(text, (PlText){"=", 1}), constant_of(transfer, item, true)));
    }
    jrt_pli_scratch.top = mark;
}

/* ---- Input ---- */

static bool is_blank(int32_t character) {
    return character == ' ' || character == '\t' || character == PL_END_OF_LINE;
}

static int32_t pass_blanks(PlTransfer *transfer) {
    while (is_blank(pl_peek(transfer))) {
        pl_advance(transfer);
    }
    return pl_peek(transfer);
}

/* The text is the last thing on the scratch stack, and grows there. */
static void append(PlText *text, int32_t character) {
    jrt_pli_scratch.top = text->at;
    pl_scratch(text->length + 1)[text->length] = (char)character;
    text->length++;
}

/* Reads up to one of the `stops`, or a blank, that is not within quotes. */
static PlText scan_constant(PlTransfer *transfer, const char *stops) {
    PlText text = {pl_scratch(0), 0};
    bool in_quotes = false;
    for (int32_t next; (next = pl_peek(transfer)) != PL_END_OF_DATA; pl_advance(transfer)) {
        if (next == PL_END_OF_LINE && in_quotes) {
            continue;
        }
        if (!in_quotes && (is_blank(next) || (next != '\0' && strchr(stops, next) != NULL))) {
            break;
        }
        in_quotes ^= next == '\'' && (text.length == 0 || text.at[0] == '\'');
        append(&text, next);
    }
    return text;
}

static void assign_constant(const PlTransfer *transfer, PlItem item, PlText text) {
    bool bits = text.length > 2 && text.at[0] == '\'' && toupper((uint8_t)text.at[text.length - 1]) == 'B';
    pl_converting_from(transfer->file != NULL ? transfer->file->owner : NULL);
    if (text.length > 1 && text.at[0] == '\'' && text.at[text.length - 1 - bits] == '\'') {
        int64_t length = 0;
        for (int64_t i = 1; i < text.length - 1 - bits; i++) {
            text.at[length++] = text.at[i];
            i += text.at[i] == '\'';
        }
        text.length = length;
    } else {
        bits = false;
    }
    if (bits) {
        pl_store_bits(item, jrt_pli_bits_of_characters(text, transfer->site), transfer->site);
    } else {
        jrt_pli_from_characters(item, text, transfer->site);
    }
    pl_converting_from(NULL);
}

/* Passes the blank or the comma that ends an item. After a blank, a comma may still belong to it. */
static void end_item(PlTransfer *transfer, bool *owes_separator) {
    int32_t next = pl_peek(transfer);
    *owes_separator = next != ',';
    if (next >= 0) {
        pl_advance(transfer);
    }
}

void jrt_pli_get_list(PlTransfer *transfer, PlItem item) {
    if (!pl_begin_item(transfer)) {
        return;
    }
    bool *owes_separator = transfer->file != NULL ? &transfer->file->owes_separator : &transfer->owes_separator;
    if (pass_blanks(transfer) == ',' && *owes_separator) {
        pl_advance(transfer);
    }
    if (pass_blanks(transfer) == PL_END_OF_DATA) {
        pl_run_dry(transfer);
        return;
    }
    char *mark = jrt_pli_scratch.top;
    PlText text = scan_constant(transfer, ",");
    end_item(transfer, owes_separator);
    if (text.length > 0) {
        assign_constant(transfer, item, text);
    }
    jrt_pli_scratch.top = mark;
}

/* Whether `given`, such as S.C, is the full name S.B.C with some of its qualifiers left out. */
static bool name_matches(const char *given, const char *full) {
    for (;;) {
        size_t length = strcspn(full, ".");
        bool same = strncmp(given, full, length) == 0 && given[length] == full[length];
        if (full[length] == '\0') {
            return same;
        }
        given += same ? length + 1 : 0;
        full += length + 1;
    }
}

/* Finds the element that a name such as A(2,3) stands for. The name has no blanks, and ends with a NUL. */
static bool find_named(char *name, const PlNamed *variables, int32_t count, PlItem *item) {
    enum { MOST_SUBSCRIPTS = 32 };
    int64_t subscripts[MOST_SUBSCRIPTS];
    int32_t rank = 0;
    char *bare = name;
    for (char *at = name; *at != '\0'; at++) {
        if (*at != '(') {
            *bare++ = (char)toupper((uint8_t)*at);
            continue;
        }
        do {
            subscripts[rank++] = strtoll(at + 1, &at, 10);
        } while (*at == ',' && rank < MOST_SUBSCRIPTS);
        if (*at != ')' || rank == MOST_SUBSCRIPTS) {
            return false;
        }
    }
    *bare = '\0';
    for (const PlNamed *variable = variables; variable < variables + count; variable++) {
        bool found = variable->rank == rank && name_matches(name, variable->name);
        *item = variable->first;
        for (int32_t i = 0; found && i < rank; i++) {
            const PlAxis *axis = &variable->axes[i];
            found = subscripts[i] >= axis->lower && subscripts[i] <= axis->upper;
            item->address = (char *)item->address + (found ? (subscripts[i] - axis->lower) * axis->stride : 0);
        }
        if (found) {
            return true;
        }
    }
    return false;
}

static void raise_name(const PlTransfer *transfer, PlText name, PlText value) {
    char words[ACTIVITY_TEXT_SIZE];
    snprintf(words, sizeof words, "GET DATA has no variable %.*s", (int)(name.length < 100 ? name.length : 100),
             name.at);
    if (transfer->file == NULL) {
        jrt_pli_error(ONCODE_BAD_NAME, transfer->site, "%s", words);
    }
    pl_signal((PlSignal){.condition = PL_NAME,
                         .key = transfer->file->owner,
                         .site = transfer->site,
                         .words = words,
                         .source = jrt_pli_join(jrt_pli_join(name, (PlText){"=", 1}), value)});
}

static void get_assignment(PlTransfer *transfer, const PlNamed *variables, int32_t count) {
    PlText name = {pl_scratch(0), 0};
    for (int32_t next; (next = pass_blanks(transfer)) != '=' && next != ';' && next != PL_END_OF_DATA;) {
        append(&name, next);
        pl_advance(transfer);
    }
    bool whole = pl_peek(transfer) == '=';
    if (whole) {
        pl_advance(transfer);
        pass_blanks(transfer);
    }
    PlText value = scan_constant(transfer, ",;");
    PlItem item;
    if (!whole || !find_named(jrt_pli_join(name, (PlText){"", 1}).at, variables, count, &item)) {
        raise_name(transfer, name, value);
    } else if (value.length > 0 && pl_begin_item(transfer)) {
        assign_constant(transfer, item, value);
    }
}

void jrt_pli_get_data(PlTransfer *transfer, const PlNamed *variables, int32_t count) {
    char *mark = jrt_pli_scratch.top;
    while (pl_is_live(transfer)) {
        int32_t next = pass_blanks(transfer);
        if (next == PL_END_OF_DATA) {
            if (transfer->file != NULL) {
                pl_run_dry(transfer);
            }
            return;
        }
        if (next == ',' || next == ';') {
            pl_advance(transfer);
            transfer->ended = next == ';';
        } else {
            get_assignment(transfer, variables, count);
        }
        jrt_pli_scratch.top = mark;
    }
}
