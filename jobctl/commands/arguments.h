/* The words of a command line after the command's name. Options may stand before or after the operands. */
#ifndef JOBCTL_COMMANDS_ARGUMENTS_H
#define JOBCTL_COMMANDS_ARGUMENTS_H

#include "fileio/base/arena.h"
#include "fileio/base/buffer.h"
#include "fileio/base/problem.h"

#include <stdint.h>

typedef enum {
    FLAG_OPTIONS,
    FLAG_DATA,
    FLAG_FILE,
    FLAG_PARAM,
    FLAG_CLASS,
    FLAG_AT,
    FLAG_AFTER,
    FLAG_HOLD,
    FLAG_WORKERS,
    FLAG_HOPPER,
    FLAG_LISTEN,
    FLAG_OLDER_THAN,
    FLAG_MACHINES,
    FLAG_ENCODING,
    FLAG_SYSPRINT,
    FLAG_CODE,
    FLAG_ACTIVITY,
    FLAG_PAGES,
    FLAG_FORMAT,
    FLAG_PAPER,
    FLAG_FOLLOW,
    FLAG_IGNORE_CASE,
    FLAG_REGEX,
    FLAG_TOLERANCE,
    FLAG_VERSION,
    FLAG_OUTPUT,
    FLAG_JSON,
    FLAG_HELP,
    FLAG_COUNT
} Flag;

#define TAKES(flag) (UINT32_C(1) << FLAG_##flag)

typedef struct {
    const char *name, *short_name;
    const char *value; /* null if it takes none */
    const char *help;
} FlagRow;

extern const FlagRow flag_table[FLAG_COUNT];

typedef LIST(const char *) Words;

typedef struct {
    Words operands;
    Words values[FLAG_COUNT]; /* for each time that a flag was given; "" for one that takes no value */
} Arguments;

/* `allowed` is a union of TAKES. */
bool arguments_parse(Arguments *arguments, char *const *words, uint32_t allowed, Arena *arena, Problem *problem);
/* The last value given, or null. */
const char *arguments_last(const Arguments *arguments, Flag flag);
/* All the values given, with commas between them. */
const char *arguments_joined(const Arguments *arguments, Flag flag, Arena *arena);
/* The last value as a number from 1 up; 0 if there is none, or with a problem. */
int64_t arguments_number(const Arguments *arguments, Flag flag, Problem *problem);

#endif
