#include "fileio/survey.h"

#include "fileio/base/memory.h"
#include "fileio/guess.h"
#include "fileio/punch.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* How often each byte occurs in the first part of some text. */
typedef struct {
    uint64_t counts[256];
    uint64_t total;
} Sample;

enum { SAMPLE_BYTES = STREAM_BLOCK };

static void sample_add(Sample *sample, Span span) {
    for (size_t i = 0; i < span.length; i++) {
        /* Either EBCDIC code may begin a control card with 0x5B, so there it tells nothing. */
        uint8_t byte = (uint8_t)span.bytes[i];
        sample->counts[byte] +=
            byte != 0x5B || (i % CARD_COLUMNS != 0 && span.bytes[i - 1] != 0x25 && span.bytes[i - 1] != 0x15);
    }
    sample->total += span.length;
}

static uint64_t sample_range(const Sample *sample, uint32_t first, uint32_t last) {
    uint64_t count = 0;
    for (uint32_t byte = first; byte <= last; byte++) {
        count += sample->counts[byte];
    }
    return count;
}

/* EBCDIC text has nothing below its blank but line ends, where ASCII has its blank, digits and most signs. */
static bool looks_ebcdic(const Sample *sample) {
    const uint64_t *counts = sample->counts;
    uint64_t line_ends = counts[0x25] + counts[0x15] + counts['\r'], shifts = counts[0x0E] + counts[0x0F];
    uint64_t low = sample_range(sample, 0, 0x3F) - line_ends - shifts - counts[0x05] - counts[0x1A] - counts[0x3F];
    uint64_t plain = counts[0x40] + sample_range(sample, 0x81, 0xA9) + sample_range(sample, 0xC1, 0xF9) + line_ends;
    uint64_t telling = counts[0x40] + counts[0x25] + counts[0x15];
    return low == 0 && 2 * plain > sample->total &&
           (telling > 0 || sample_range(sample, 0xF0, 0xF9) * 2 > sample->total);
}

static bool looks_gbcd(const Sample *sample) {
    return sample_range(sample, 0, 077) == sample->total && 8 * sample->counts[020] >= sample->total &&
           2 * sample->counts[0] < sample->total;
}

static bool looks_binary(const Sample *sample) {
    uint64_t controls = sample_range(sample, 0, 0x08) + sample_range(sample, 0x0E, 0x19);
    return controls > sample->total / 50 + 1 || 20 * sample->counts[0] > sample->total;
}

/* The code of some records; CODE_ASCII stands for all that extend it, and CODE_NONE for binary. */
static Guess guess_family(const Sample *sample) {
    if (looks_ebcdic(sample)) {
        return guess_ebcdic(sample->counts, CODE_EBCDIC);
    }
    if (sample->total > 0 && sample->total % CARD_COLUMNS == 0 && looks_gbcd(sample)) {
        return (Guess){.code = CODE_GBCD};
    }
    return (Guess){.code = looks_binary(sample) ? CODE_NONE : CODE_ASCII};
}

/* ---- Card images ---- */

/* Counts the patterns of holes on the first cards, and returns whether they are whole. */
static bool sample_cards(const Source *source, Layout layout, uint64_t counts[4096]) {
    Reader reader = {.source = source};
    PunchedCard card;
    for (uint64_t number = 1; reader.offset < SAMPLE_BYTES && punch_read(&reader, layout, number, &card); number++) {
        for (size_t i = 0; i < CARD_COLUMNS; i++) {
            counts[card.columns[i]]++;
        }
    }
    reader_free(&reader);
    return problem_none(source->problem);
}

/* Only H80 has a signature. So that binary data is not taken for cards, they must read as varied text. */
static bool looks_like_cards(const Source *source, Layout layout, uint64_t counts[4096]) {
    enum { LEAST_PATTERNS = 3 };
    Problem problem = {0};
    Source trial = *source;
    trial.problem = &problem;
    Reader reader = {.source = &trial};
    PunchedCard first;
    bool begins_well = punch_read(&reader, layout, 1, &first);
    reader_free(&reader);
    if (!begins_well || layout == LAYOUT_H80) {
        return begins_well;
    }
    bool whole = sample_cards(&trial, layout, counts);
    size_t patterns = 0;
    bool text = true;
    for (uint16_t holes = 0; holes < 4096; holes++) {
        patterns += counts[holes] > 0;
        text = text && (counts[holes] == 0 || punch_byte(CODE_EBCDIC, holes) >= 0x40);
    }
    bool spaced = counts[0] > 0 && (layout == LAYOUT_SIMH_CARDS || source->size > CARD_COLUMNS / 4);
    memset(counts, 0, 4096 * sizeof counts[0]);
    return whole && text && spaced && patterns >= LEAST_PATTERNS;
}

static bool detect_cards(const Source *source, FormHint hint, Survey *survey) {
    uint64_t *counts = memory_allocate(4096, sizeof counts[0]);
    Layout layout = hint.has_layout ? hint.form.layout : LAYOUT_SIMH_CARDS;
    while (!hint.has_layout && layout_is_cards(layout) && !looks_like_cards(source, layout, counts)) {
        layout++;
    }
    if (layout_is_cards(layout)) {
        sample_cards(source, layout, counts);
        Guess guess = hint.has_code ? (Guess){.code = hint.form.code} : guess_keypunch(counts);
        *survey = (Survey){.form = {.code = guess.code, .layout = layout}, .rival = guess.rival};
    }
    free(counts);
    return layout_is_cards(layout);
}

/* ---- Tapes and unformatted files ---- */

typedef struct {
    Sample sample;
    uint64_t blocks, marks;
    bool whole, card_multiples;
} TapeWalk;

static void walk_tape(const Source *source, Layout layout, TapeWalk *walk) {
    Problem problem = {0};
    Source trial = *source;
    trial.problem = &problem;
    Reader reader = {.source = &trial};
    Tape tape = {.layout = layout};
    *walk = (TapeWalk){.card_multiples = true};
    /* A file of zeros would pass for any number of tape marks. */
    for (Block block; (walk->blocks > 0 || reader.offset < SAMPLE_BYTES) && tape_read(&tape, &reader, &block);) {
        walk->marks += block.mark;
        walk->blocks += block.bytes.length > 0;
        walk->card_multiples = walk->card_multiples && block.bytes.length % CARD_COLUMNS == 0;
        sample_add(&walk->sample, block.bytes);
    }
    walk->whole = problem_none(&problem) && walk->blocks > 0;
    tape_free(&tape);
    reader_free(&reader);
}

static bool has_suffix(const char *name, const char *suffix) {
    size_t length = strlen(name);
    return length > strlen(suffix) && strcasecmp(name + length - strlen(suffix), suffix) == 0;
}

/* A tape of even blocks that ends with two marks is also an unformatted file whose last record is empty. */
static Layout detect_tape_layout(const Source *source, TapeWalk *walk) {
    walk_tape(source, LAYOUT_AWS_TAPE, walk);
    if (walk->whole) {
        return LAYOUT_AWS_TAPE;
    }
    walk_tape(source, LAYOUT_UNFORMATTED, walk);
    bool unformatted = walk->whole;
    walk_tape(source, LAYOUT_SIMH_TAPE, walk);
    bool text = walk->whole && walk->marks > 0 && guess_family(&walk->sample).code != CODE_NONE;
    if (has_suffix(source->name, ".tap") || (walk->whole && (text || !unformatted))) {
        return LAYOUT_SIMH_TAPE;
    }
    if (has_suffix(source->name, ".aws")) {
        return LAYOUT_AWS_TAPE;
    }
    return unformatted ? LAYOUT_UNFORMATTED : LAYOUT_BYTES;
}

static bool detect_tape(const Source *source, FormHint hint, Survey *survey) {
    TapeWalk walk;
    Layout layout = hint.has_layout ? hint.form.layout : detect_tape_layout(source, &walk);
    if (!layout_is_tape(layout)) {
        survey->form = (Form){.code = CODE_NONE, .layout = layout};
        return layout == LAYOUT_UNFORMATTED;
    }
    walk_tape(source, layout, &walk);
    Guess guess = hint.has_code ? (Guess){.code = hint.form.code} : guess_family(&walk.sample);
    uint32_t length = guess.code != CODE_NONE && walk.card_multiples ? CARD_COLUMNS : 0;
    *survey = (Survey){.form = {guess.code, layout, hint.has_length ? hint.form.length : length}, .rival = guess.rival};
    return true;
}

/* ---- Text ---- */

/* UTF-16 without a mark shows in the zero halves of its ASCII. */
static Code detect_unicode(Span head, bool *bom) {
    static const Code marked[] = {CODE_UTF8, CODE_UTF16LE, CODE_UTF16BE};
    for (size_t i = 0; i < COUNT_OF(marked) && head.length > 0; i++) {
        if (code_take(marked[i], &(Span){head.bytes, head.length}) == 0xFEFF) {
            *bom = true;
            return marked[i];
        }
    }
    for (size_t i = 1; i < COUNT_OF(marked) && head.length % 2 == 0; i++) {
        size_t plain = 0, odd = 0, spaces = 0;
        for (Span rest = head; rest.length > 0 && odd == 0;) {
            uint32_t character = code_take(marked[i], &rest);
            bool space = character == ' ' || (character >= '\t' && character <= '\r') || character == 0x1A;
            spaces += space;
            plain += character < 0x7F;
            odd += character < ' ' && !space;
        }
        if (odd == 0 && spaces > 0 && 10 * plain > head.length) {
            return marked[i];
        }
    }
    return CODE_NONE;
}

static bool is_mostly_padded(Span head) {
    size_t padded = 0;
    for (size_t end = CARD_COLUMNS; end <= head.length; end += CARD_COLUMNS) {
        padded += head.bytes[end - 2] == ' ' && head.bytes[end - 1] == ' ';
    }
    return 2 * padded > head.length / CARD_COLUMNS;
}

/* Text with no line end inside is cards end to end, if its size or its first card says so. With a line end after it, it
 * is more likely one long line, unless it is padded like cards too. */
static bool looks_fixed(Span head, Code code, uint64_t size, uint64_t final_line_end) {
    uint64_t body = size - final_line_end;
    if (code_is_ebcdic(code)) {
        return final_line_end == 0;
    }
    bool deck = body > CARD_COLUMNS && head.bytes[0] == '$' && head.bytes[1] == ' ';
    bool whole = body % CARD_COLUMNS == 0 && (final_line_end == 0 || (body > CARD_COLUMNS && is_mostly_padded(head)));
    return !code_is_utf16(code) && size > 0 && (deck || whole);
}

static Layout detect_line_ends(const Source *source, Span head, Code code, uint64_t size) {
    const char *feeds = code_is_ebcdic(code) ? "\x25\x15" : "\n";
    bool cr = false, lf = false;
    uint64_t first_end = size;
    Source text = *source;
    text.size = size;
    Reader reader = {.source = &text};
    for (Span span = reader_peek(&reader, 1); span.length > 0 && !(cr && lf); span = reader_peek(&reader, 1)) {
        for (size_t i = 0; i <= strlen(feeds); i++) {
            bool feed = feeds[i] != '\0';
            const char *end = memchr(span.bytes, feed ? feeds[i] : '\r', span.length);
            uint64_t at = end != NULL ? reader.offset + (uint64_t)(end - span.bytes) : size;
            *(feed ? &lf : &cr) |= end != NULL;
            first_end = at < first_end ? at : first_end;
        }
        reader_skip(&reader, span.length);
    }
    reader_free(&reader);
    if (size - first_end <= (uint64_t)cr + lf && looks_fixed(head, code, size, size - first_end)) {
        return LAYOUT_FIXED;
    }
    if (cr) {
        return lf ? LAYOUT_CRLF : LAYOUT_CR;
    }
    return first_end > FORM_RECORD_LIMIT && !lf ? LAYOUT_BYTES : LAYOUT_LF;
}

static void detect_text(const Source *source, Span head, FormHint hint, Survey *survey) {
    Form form = {0};
    Guess guess = {.code = detect_unicode(head, &form.bom)};
    if (hint.has_code && !(form.bom && code_is_utf16(guess.code) && code_is_utf16(hint.form.code))) {
        form.bom = form.bom && guess.code == hint.form.code;
        guess.code = hint.form.code;
    }
    uint64_t size = guess.code == CODE_GBCD ? source->size : records_size_before_ctrl_z(source, guess.code);
    if (guess.code == CODE_NONE && !hint.has_code) {
        Sample sample = {0};
        size_t whole_cards = SAMPLE_BYTES - SAMPLE_BYTES % CARD_COLUMNS;
        sample_add(&sample, (Span){head.bytes, size < whole_cards ? (size_t)size : whole_cards});
        guess = guess_family(&sample);
    }
    form.code = guess.code;
    form.layout = hint.has_layout                             ? hint.form.layout
                  : form.code == CODE_NONE                    ? LAYOUT_BYTES
                  : form.code == CODE_GBCD || hint.has_length ? LAYOUT_FIXED
                                                              : detect_line_ends(source, head, form.code, size);
    form.ctrl_z = size < source->size && form.layout != LAYOUT_BYTES && form.code != CODE_NONE;
    form.length = hint.form.length > 0 ? hint.form.length : form.layout == LAYOUT_FIXED ? CARD_COLUMNS : 0;
    if (form.layout == LAYOUT_BYTES) {
        form = (Form){.code = CODE_NONE, .layout = LAYOUT_BYTES, .length = form.length};
    } else if (form.code == CODE_NONE && layout_is_lines(form.layout)) {
        form.code = CODE_ASCII;
    }
    *survey = (Survey){.form = form, .rival = guess.rival};
}

/* ---- The whole file ---- */

/* Most files are plain ASCII lines, and need no more than this. */
static bool count_ascii_lines(const Source *source, uint64_t *lines) {
    Reader reader = {.source = source};
    bool ascii = true, ended = true;
    *lines = 0;
    for (Span span = reader_peek(&reader, 1); span.length > 0 && ascii; span = reader_peek(&reader, 1)) {
        ascii = text_is_ascii(span);
        const char *end = span.bytes + span.length;
        for (const char *at = span.bytes; (at = memchr(at, '\n', (size_t)(end - at))) != NULL; at++) {
            ++*lines;
        }
        ended = end[-1] == '\n';
        reader_skip(&reader, span.length);
    }
    *lines += !ended;
    reader_free(&reader);
    return ascii;
}

static bool records_are_ascii(const Source *source, Form form) {
    RecordReader records;
    bool ascii = true;
    records_open(&records, source, form);
    for (Block record; ascii && records_next(&records, &record);) {
        ascii = text_is_ascii(record.bytes);
    }
    records_close(&records);
    return ascii;
}

static bool is_plain(const Source *source, Form form, Survey *survey) {
    bool plain = form.layout == LAYOUT_LF && !form.bom && !form.ctrl_z && code_extends_ascii(form.code) &&
                 count_ascii_lines(source, &survey->records);
    survey->form = plain ? form_lines(CODE_ASCII) : form;
    return plain;
}

static bool check_records(const Source *source, Survey *survey) {
    Form form = survey->form;
    if (form.layout == LAYOUT_BYTES) {
        survey->records = form.length > 0 ? source->size / form.length : 0;
        return true;
    }
    RecordReader records;
    Buffer text = {0}, why = {0};
    records_open(&records, source, form);
    for (Block record; records_next(&records, &record);) {
        buffer_truncate(&text, 0);
        if (form.code != CODE_NONE && !code_convert(form.code, CODE_UTF8, record.bytes, &text, &why)) {
            problem_input(source->problem, "%s: record %" PRIu64 ", %s; --encoding names another code", source->name,
                          records.count, why.bytes);
            break;
        }
        survey->needs |= code_needs(CODE_UTF8, (Span){buffer_text(&text), text.length});
    }
    survey->records = records.count;
    buffer_free(&text);
    buffer_free(&why);
    return records_close(&records);
}

bool survey_check(const Source *source, Form form, Survey *survey) {
    *survey = (Survey){0};
    return is_plain(source, form, survey) ? problem_none(source->problem) : check_records(source, survey);
}

static void detect_form(const Source *source, FormHint hint, Survey *survey) {
    Layout layout = hint.form.layout;
    Reader reader = {.source = source};
    Span head = reader_peek(&reader, SAMPLE_BYTES);
    /* Images hold small numbers in binary, or frames with a mark; text has neither. */
    bool framed = memchr(head.bytes, '\0', head.length) != NULL;
    bool named_tape = has_suffix(source->name, ".tap") || has_suffix(source->name, ".aws");
    bool open = !hint.has_layout && !(hint.has_code && hint.form.code == CODE_NONE);
    bool may_be_cards = !hint.has_code || code_is_ebcdic(hint.form.code) || hint.form.code == CODE_GBCD;
    bool tape = open ? framed || named_tape : layout_is_tape(layout) || layout == LAYOUT_UNFORMATTED;
    bool cards = open ? may_be_cards && (framed || (head.bytes[0] & 0x80) != 0) : layout_is_cards(layout);
    if (!(tape && detect_tape(source, hint, survey)) && !(cards && detect_cards(source, hint, survey))) {
        detect_text(source, head, hint, survey);
    }
    reader_free(&reader);
}

bool survey_detect(const Source *source, FormHint hint, Survey *survey) {
    *survey = (Survey){.form = form_lines(CODE_ASCII)};
    if (source->size > 0) {
        detect_form(source, hint, survey);
    }
    if (!problem_none(source->problem) || is_plain(source, survey->form, survey)) {
        return problem_none(source->problem);
    }
    if (survey->form.code == CODE_ASCII && !hint.has_code && !records_are_ascii(source, survey->form)) {
        Guess guess = guess_ascii_family(source, survey->form);
        survey->form.code = guess.code;
        survey->rival = guess.rival;
    }
    return problem_none(source->problem) && check_records(source, survey);
}
