#include "jobctl/commands/arguments.h"

#include "fileio/base/spelling.h"

#include <stdlib.h>
#include <string.h>

const FlagRow flag_table[FLAG_COUNT] = {
    [FLAG_OPTIONS] = {"--options", NULL, "LIST", "compile options, after those on the cards, such as HFP,XREF"},
    [FLAG_DATA] = {"--data", NULL, "PATH", "the card input of each execution that has none in the deck"},
    [FLAG_FILE] = {"--file", NULL, "KEY=PATH", "stage a host file under a file code, or a name for OPEN or INCLUDE"},
    [FLAG_PARAM] = {"--param", NULL, "V,...", "values for #1, #2 ...; they win over a PARAM card"},
    [FLAG_CLASS] = {"--class", NULL, "NAME", "a job class of site.yaml, instead of standard"},
    [FLAG_AT] = {"--at", NULL, "TIME", "not before this time: 22:00, '2026-12-21 22:00' or +2h"},
    [FLAG_AFTER] = {"--after", NULL, "JOB", "only when that job has ended normally"},
    [FLAG_HOLD] = {"--hold", NULL, NULL, "not until `jobctl release`"},
    [FLAG_WORKERS] = {"--workers", NULL, "N", "run this many jobs at once, as far as their classes allow"},
    [FLAG_HOPPER] = {"--hopper", NULL, "DIR", "submit each deck that is dropped in this folder"},
    [FLAG_LISTEN] = {"--listen", NULL, "ADDR:PORT",
                     "where the console listens, or none; the default is 127.0.0.1:8660"},
    [FLAG_OLDER_THAN] = {"--older-than", NULL, "AGE", "every job that has been over for this long: 30d, 12h"},
    [FLAG_MACHINES] = {"--machines", NULL, "LIST", "the first is the reference; the default is HEX,BIN,HFP,NATIVE"},
    [FLAG_ENCODING] = {"--encoding", NULL, "FORM", "a code, a layout or both: shift_jis; ebcdic,fixed; h80; aws"},
    [FLAG_SYSPRINT] = {"--sysprint", NULL, NULL, "only the programs' print records, with carriage control in column 1"},
    [FLAG_CODE] = {"--code", NULL, "FC", "only the files with this file code or OPEN name"},
    [FLAG_ACTIVITY] = {"--activity", NULL, "N", "only what activity N left"},
    [FLAG_PAGES] = {"--pages", NULL, "A-B", "only these pages of the listing; A, A- and -B work too"},
    [FLAG_FORMAT] = {"--format", NULL, "FORMAT", "text, raw (the records as they are), html or pdf"},
    [FLAG_PAPER] = {"--paper", NULL, "PAPER", "green-bar or plain, for html and pdf"},
    [FLAG_FOLLOW] = {"--follow", "-f", NULL, "show the output as it is printed, until the job is over"},
    [FLAG_IGNORE_CASE] = {"--ignore-case", "-i", NULL, "capitals and small letters are alike"},
    [FLAG_REGEX] = {"--regex", "-E", NULL, "TEXT is an extended regular expression"},
    [FLAG_TOLERANCE] = {"--tolerance", NULL, "R[,A]", "numbers may differ by R times the larger, or by A"},
    [FLAG_VERSION] = {"--version", NULL, "N", "this version of the file"},
    [FLAG_OUTPUT] = {"--output", "-o", "PATH", "write to a file instead of the standard output"},
    [FLAG_JSON] = {"--json", NULL, NULL, "report as JSON"},
    [FLAG_HELP] = {"--help", "-h", NULL, "show this help"},
};

static Flag find_flag(const char *word, size_t length) {
    Flag flag = 0;
    while (flag < FLAG_COUNT &&
           !(strlen(flag_table[flag].name) == length && strncmp(word, flag_table[flag].name, length) == 0) &&
           !(flag_table[flag].short_name != NULL && strcmp(word, flag_table[flag].short_name) == 0)) {
        flag++;
    }
    return flag;
}

static bool refuse_flag(const char *word, uint32_t allowed, Problem *problem) {
    Spelling spelling = {.typed = word};
    for (Flag flag = 0; flag < FLAG_COUNT; flag++) {
        if ((allowed >> flag & 1) != 0) {
            spelling_offer(&spelling, flag_table[flag].name);
        }
    }
    return spelling.nearest != NULL
               ? problem_input(problem, "this command has no option %s; did you mean %s?", word, spelling.nearest)
               : problem_input(problem, "this command has no option %s; --help shows those that it has", word);
}

bool arguments_parse(Arguments *arguments, char *const *words, uint32_t allowed, Arena *arena, Problem *problem) {
    *arguments = (Arguments){0};
    for (bool flags_over = false; *words != NULL; words++) {
        const char *word = *words;
        if (flags_over || word[0] != '-' || word[1] == '\0') {
            LIST_ADD(arena, arguments->operands, word);
            continue;
        }
        flags_over = strcmp(word, "--") == 0;
        if (flags_over) {
            continue;
        }
        size_t length = strcspn(word, "=");
        Flag flag = find_flag(word, length);
        if (flag == FLAG_COUNT || ((allowed | TAKES(HELP)) >> flag & 1) == 0) {
            return refuse_flag(arena_copy(arena, word, length), allowed | TAKES(HELP), problem);
        }
        bool attached = word[length] == '=';
        if (flag_table[flag].value == NULL ? attached : !attached && words[1] == NULL) {
            return problem_input(problem, "%s takes %s", flag_table[flag].name,
                                 attached ? "no value" : flag_table[flag].value);
        }
        LIST_ADD(arena, arguments->values[flag],
                 flag_table[flag].value == NULL ? ""
                 : attached                     ? word + length + 1
                                                : *++words);
    }
    return true;
}

const char *arguments_last(const Arguments *arguments, Flag flag) {
    const Words *values = &arguments->values[flag];
    return values->count > 0 ? values->items[values->count - 1] : NULL;
}

const char *arguments_joined(const Arguments *arguments, Flag flag, Arena *arena) {
    const char *joined = "";
    for (size_t i = 0; i < arguments->values[flag].count; i++) {
        joined = arena_printf(arena, "%s%s%s", joined, i > 0 ? "," : "", arguments->values[flag].items[i]);
    }
    return joined;
}

int64_t arguments_number(const Arguments *arguments, Flag flag, Problem *problem) {
    const char *text = arguments_last(arguments, flag);
    char *end = NULL;
    int64_t number = text != NULL ? strtoll(text, &end, 10) : 0;
    if (text != NULL && (number < 1 || *end != '\0')) {
        return problem_input(problem, "%s takes a number from 1 up, not '%s'", flag_table[flag].name, text);
    }
    return number;
}
