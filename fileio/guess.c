/* A reading is scored by how surprising its characters are, roughly in bits; the least surprising one wins. */
#include "fileio/guess.h"

#include "fileio/base/memory.h"
#include "fileio/punch.h"

#include <ctype.h>
#include <string.h>

enum { KANA_FIRST = 0xFF61, KANA_WO = 0xFF66, KANA_A = 0xFF71, KANA_N = 0xFF9D, VOICED = 0xFF9E, HALF_VOICED = 0xFF9F };

typedef struct {
    uint32_t before, character, after;
    uint8_t lead; /* the character's first byte */
} Context;

static bool is_letter(uint32_t character) {
    return character < 0x80 && isalpha((int)character);
}

static bool is_kana(uint32_t character) {
    return character >= KANA_FIRST && character <= HALF_VOICED;
}

/* Only the KA, SA, TA and HA rows, and U, take a voicing mark. */
static bool can_be_voiced(uint32_t kana) {
    return (kana >= 0xFF76 && kana <= 0xFF84) || (kana >= 0xFF8A && kana <= 0xFF8E) || kana == 0xFF73;
}

static uint32_t kana_surprise(Context at) {
    uint32_t bits = at.character < KANA_WO ? 9 : 5;
    bool leans_on_the_one_before = at.character > KANA_WO && (at.character < KANA_A || at.character >= KANA_N);
    if (at.character >= VOICED ? !can_be_voiced(at.before) : leans_on_the_one_before && !is_kana(at.before)) {
        bits += 10;
    }
    if (!is_kana(at.before) && !is_kana(at.after)) {
        bool in_a_word = (is_letter(at.before) && at.before != 'H') || is_letter(at.after); /* 1H is Hollerith */
        bits += in_a_word ? 7 : 1;
    }
    return bits;
}

static uint32_t japanese_surprise(Code code, Context at) {
    if (is_kana(at.character)) {
        return kana_surprise(at);
    }
    if ((at.character >= 0x3000 && at.character <= 0x30FF) || (at.character >= 0xFF01 && at.character <= 0xFF5E)) {
        return 6;
    }
    bool first_level = code == CODE_JIS ? at.lead >= 0x88 && at.lead <= 0x98 : at.lead >= 0xB0 && at.lead <= 0xCF;
    bool alone_in_a_word = at.before < 0x80 && at.after < 0x80 && (is_letter(at.before) || is_letter(at.after));
    return (first_level ? 11 : 19) + (alone_in_a_word ? 4 : 0);
}

static uint32_t latin_surprise(Context at) {
    static const char common_signs[] = "\x80\x85\x91\x92\x93\x94\x96\x97\xA0\xA3\xA5\xA7\xA9\xAB\xAC\xB0\xB1\xB2\xB3"
                                       "\xB5\xB7\xBB\xBD\xD7";
    uint32_t crowding = at.before >= 0x80 && at.before != 0xA0 ? 6 : 0;
    if (strchr(common_signs, at.lead) != NULL) {
        return 7 + crowding;
    }
    return (at.lead < 0xC0 ? 13 : is_letter(at.before) || is_letter(at.after) ? 5 : 9) + crowding;
}

typedef struct {
    uint64_t surprise, valid, invalid;
    uint64_t high_bytes;
} Reading;

static void score_record(Code code, Span text, Reading *reading) {
    for (size_t i = 0; i < text.length; i++) {
        reading->high_bytes += (uint8_t)text.bytes[i] >= 0x80;
    }
    Context at = {.after = ' ', .character = ' '};
    for (bool more = true; more;) {
        more = text.length > 0;
        uint8_t next_lead = more ? (uint8_t)text.bytes[0] : 0;
        at = (Context){at.character, at.after, more ? code_take(code, &text) : ' ', at.lead};
        if (at.character == CHARACTER_INVALID) {
            reading->invalid++;
        } else if (at.character >= 0x80) {
            reading->valid++;
            reading->surprise += code == CODE_LATIN1 ? latin_surprise(at) : japanese_surprise(code, at);
        }
        at.lead = next_lead;
    }
}

static Reading read_as(const Source *source, Form form, Code code) {
    Reading reading = {0};
    RecordReader records;
    form.code = code;
    records_open(&records, source, form);
    for (Block record; records_next(&records, &record) && (code == CODE_UTF8 || reading.invalid == 0);) {
        if (!text_is_ascii(record.bytes)) {
            score_record(code, record.bytes, &reading);
        }
    }
    records_close(&records);
    return reading;
}

Guess guess_ascii_family(const Source *source, Form form) {
    enum { BITS_IN_A_STRANGE_BYTE = 8 };
    static const Code candidates[] = {CODE_JIS, CODE_EUC_JP, CODE_LATIN1};
    /* Other codes are rarely valid UTF-8 by chance. So a few bad bytes are damage, to be reported where they are. */
    Reading utf8 = read_as(source, form, CODE_UTF8);
    if (utf8.valid >= 4 * utf8.invalid) {
        return (Guess){.code = CODE_UTF8};
    }
    Guess guess = {0};
    uint64_t best = UINT64_MAX, second = UINT64_MAX;
    for (size_t i = 0; i < COUNT_OF(candidates); i++) {
        Reading reading = read_as(source, form, candidates[i]);
        if (reading.invalid == 0 && reading.surprise < best) {
            guess = (Guess){.code = candidates[i], .rival = guess.code};
            second = best;
            best = reading.surprise;
        } else if (reading.invalid == 0 && reading.surprise < second) {
            guess.rival = candidates[i];
            second = reading.surprise;
        }
    }
    bool unlikely = best > BITS_IN_A_STRANGE_BYTE * utf8.high_bytes;
    guess.rival = second - best <= best / 5 ? guess.rival : unlikely ? guess.code : CODE_NONE;
    return guess;
}

static uint32_t character_at(Code code, uint8_t byte) {
    return code_take(code, &(Span){(const char *)&byte, 1});
}

/* The two codes share capitals, digits and most signs. One has its kana where the other has its small letters. */
Guess guess_ebcdic(const uint64_t counts[256], Code usual) {
    enum { ENOUGH_LETTERS = 12 };
    uint64_t only_katakana = 0, either = 0;
    for (uint32_t byte = 0x41; byte < 0xFF; byte++) {
        uint32_t us = character_at(CODE_EBCDIC_US, (uint8_t)byte), kana = character_at(CODE_EBCDIC, (uint8_t)byte);
        if (us >= 0x80 && (is_kana(kana) || kana < 0x80)) {
            only_katakana += counts[byte];
        } else if (is_letter(us) && us != kana) {
            either += counts[byte];
        }
    }
    if (only_katakana > either / 50) {
        return (Guess){.code = CODE_EBCDIC};
    }
    if (either >= ENOUGH_LETTERS) {
        return (Guess){.code = CODE_EBCDIC_US};
    }
    /* A text with yen signs and no dollar may be US EBCDIC with dollars. */
    bool doubt = either > 0 || (usual == CODE_EBCDIC && counts[0x5B] > 0 && counts[0xE0] == 0);
    Code other = usual == CODE_EBCDIC ? CODE_EBCDIC_US : CODE_EBCDIC;
    return (Guess){.code = usual, .rival = doubt ? other : CODE_NONE};
}

/* Keypunches agree on capitals and digits. The right one finds the most of the signs that programs are made of. */
Guess guess_keypunch(const uint64_t counts[4096]) {
    static const Code keypunches[] = {CODE_EBCDIC_US, CODE_026, CODE_GBCD};
    Code best = CODE_EBCDIC_US;
    uint64_t best_score = 0, ebcdic_counts[256] = {0};
    for (size_t i = 0; i < COUNT_OF(keypunches); i++) {
        uint64_t score = 0;
        for (const char *sign = "()=+'"; *sign != '\0'; sign++) {
            char byte[CHARACTER_BYTES] = {0};
            code_encode(keypunches[i], (uint8_t)*sign, byte);
            score += counts[punch_holes(keypunches[i], (uint8_t)byte[0])];
        }
        for (uint16_t holes = 0; holes < 4096; holes++) {
            score = counts[holes] > 0 && punch_byte(keypunches[i], holes) < 0 ? 0 : score;
        }
        if (score > best_score) {
            best = keypunches[i];
            best_score = score;
        }
    }
    for (uint32_t byte = 0; byte < 256; byte++) {
        ebcdic_counts[byte] = counts[punch_holes(CODE_EBCDIC, (uint8_t)byte)];
    }
    return best == CODE_EBCDIC_US ? guess_ebcdic(ebcdic_counts, CODE_EBCDIC_US) : (Guess){.code = best};
}
