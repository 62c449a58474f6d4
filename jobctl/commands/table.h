/* The commands, as rows. Dispatch, help, the manual page and completion are all made from them. */
#ifndef JOBCTL_COMMANDS_TABLE_H
#define JOBCTL_COMMANDS_TABLE_H

#include "jobctl/commands/commands.h"

#define JOBCTL_VERSION "0.1.0"

typedef struct {
    const char *group; /* its first word, if it has two; or "" */
    const char *name, *operands;
    size_t least, most; /* operands */
    uint32_t flags;
    Command *run;
    const char *help;
    const char *example; /* what follows the command's name */
} CommandRow;

/* A null name ends it. */
extern const CommandRow command_table[];

/* help.c */
/* The command's name and operands. */
void help_usage(const CommandRow *command, Buffer *out);
/* Of every command, or of those in a group. */
void help_overview(const char *group, Buffer *out);
void help_command(const CommandRow *command, Buffer *out);

#endif
