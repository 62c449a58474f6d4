/* The table of commands, and the help that is made from it. */
#include "jobctl/commands/commands.h"

#include "fileio/base/memory.h"
#include "jobctl/wording.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define JOBCTL_VERSION "0.1.0"
#define TERM_FLAGS (TAKES(CLASS) | TAKES(AT) | TAKES(AFTER) | TAKES(HOLD))
#define DECK_FLAGS (TAKES(OPTIONS) | TAKES(DATA) | TAKES(FILE) | TAKES(PARAM) | TAKES(ENCODING) | TAKES(JSON))
#define SHOW_FLAGS (TAKES(SYSPRINT) | TAKES(CODE) | TAKES(ACTIVITY) | TAKES(PAGES) | TAKES(FORMAT) | TAKES(OUTPUT))

typedef struct {
    const char *group; /* its first word, if it has two; or "" */
    const char *name, *operands;
    size_t least, most; /* operands */
    uint32_t flags;
    Command *run;
    const char *help;
} CommandRow;

static const CommandRow commands[] = {
    {"", "run", "FILE...", 1, SIZE_MAX, DECK_FLAGS | TAKES(CLASS) | TAKES(SYSPRINT), command_run,
     "Run decks, or bare sources as one job, and print the listing"},
    {"", "check", "FILE...", 1, SIZE_MAX, DECK_FLAGS | TAKES(CLASS), command_check,
     "Read decks and check their sources; store and run nothing"},
    {"", "compare", "FILE...", 1, SIZE_MAX, DECK_FLAGS | TAKES(MACHINES), command_compare,
     "Run a deck on several machines, and show where the numbers part"},
    {"", "submit", "FILE...", 1, SIZE_MAX, DECK_FLAGS | TERM_FLAGS, command_submit,
     "Queue jobs, and print their numbers"},
    {"", "drain", "", 0, 0, TAKES(WORKERS) | TAKES(JSON), command_drain, "Run all the queued jobs that may run now"},
    {"", "serve", "", 0, 0, TAKES(LISTEN) | TAKES(WORKERS) | TAKES(HOPPER) | TAKES(CLASS), command_serve,
     "Run the queue by the clock, with the web console, until stopped"},
    {"", "queue", "", 0, 0, TAKES(JSON), command_queue, "List the jobs, and why each waits"},
    {"", "status", "JOB", 1, 1, TAKES(JSON), command_status, "Show a job's state and activities"},
    {"", "wait", "JOB...", 1, SIZE_MAX, TAKES(JSON), command_wait, "Wait until jobs are over"},
    {"", "hold", "JOB...", 1, SIZE_MAX, TAKES(JSON), command_hold, "Keep waiting jobs from starting"},
    {"", "release", "JOB...", 1, SIZE_MAX, TAKES(JSON), command_release, "Let held jobs start"},
    {"", "cancel", "JOB...", 1, SIZE_MAX, TAKES(JSON), command_cancel, "Stop jobs, and keep what they have printed"},
    {"", "rerun", "JOB...", 1, SIZE_MAX, TERM_FLAGS | TAKES(JSON), command_rerun,
     "Queue jobs that are over again, as new jobs"},
    {"", "purge", "[JOB...]", 0, SIZE_MAX, TAKES(OLDER_THAN) | TAKES(JSON), command_purge,
     "Remove jobs that are over, with their listings"},
    {"spool", "list", "[JOB]", 0, 1, TAKES(JSON), command_spool_list, "List the jobs, or what one of them left"},
    {"spool", "show", "JOB", 1, 1, SHOW_FLAGS | TAKES(PAPER) | TAKES(FOLLOW), command_spool_show,
     "Print a job's listing, or a file that it left"},
    {"spool", "grep", "TEXT [JOB...]", 1, SIZE_MAX, TAKES(IGNORE_CASE) | TAKES(REGEX) | TAKES(JSON), command_spool_grep,
     "Find text in the listings, and give its job, page and line"},
    {"spool", "diff", "JOB JOB", 2, 2, TAKES(TOLERANCE) | TAKES(JSON), command_spool_diff,
     "Show how two listings differ, apart from times and job numbers"},
    {"file", "put", "NAME PATH", 2, 2, TAKES(ENCODING) | TAKES(JSON), command_file_put,
     "Keep a host file in the catalog, as a new version"},
    {"file", "get", "NAME", 1, 1, TAKES(ENCODING) | TAKES(VERSION) | TAKES(OUTPUT), command_file_get,
     "Write a catalog file, as it is or in another form"},
    {"file", "list", "[CATALOG]", 0, 1, TAKES(JSON), command_file_list, "List the catalog, or a part of it"},
    {"file", "versions", "NAME", 1, 1, TAKES(JSON), command_file_versions, "List the versions of a file"},
    {"file", "rm", "NAME...", 1, SIZE_MAX, TAKES(VERSION), command_file_rm, "Remove files, or one version"},
    {"", "verify", "", 0, 0, TAKES(JSON), command_verify, "Check the whole store"},
    {"", "backup", "PATH", 1, 1, TAKES(JSON), command_backup, "Copy the store, even while jobs run"},
};

Status command_print(Home *home, Buffer *text) {
    Sink out = sink_to_descriptor(STDOUT_FILENO, "the standard output", &home->problem);
    sink_write(&out, text->bytes, text->length);
    sink_flush(&out);
    buffer_free(text);
    return STATUS_OK;
}

static void append_usage(const CommandRow *command, Buffer *out) {
    buffer_printf(out, "%s%s%s %s", command->group, command->group[0] != '\0' ? " " : "", command->name,
                  command->operands);
}

/* Of every command, or of those in a group. */
static void append_overview(const char *group, Buffer *out) {
    enum { HELP_COLUMN = 28 };
    buffer_puts(out, "usage: jobctl COMMAND [OPTION]... [OPERAND]...\n\n");
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (group == NULL || strcmp(commands[i].group, group) == 0) {
            size_t start = out->length;
            buffer_puts(out, "  ");
            append_usage(&commands[i], out);
            buffer_fill(out, ' ', HELP_COLUMN - (out->length - start));
            buffer_printf(out, "%s\n", commands[i].help);
        }
    }
    buffer_puts(out, "\n`jobctl COMMAND --help` shows a command's options. A FILE or PATH of - is the standard input.\n"
                     "JOB is a job's number, or a SNUMB for its newest job. Jobs and files are kept in $JOBCTL_HOME,\n"
                     "which is ~/.local/share/jobctl unless you set it.\n\n"
                     "Exit status: 0 all ended normally; 1 a compile error or an abort; 2 the deck or the command was\n"
                     "refused and nothing ran; 3 a fault of the system.\n");
}

static Status show(Buffer *text, FILE *to, Status status) {
    bool written = fputs(buffer_text(text), to) >= 0 && fflush(to) == 0;
    buffer_free(text);
    return written ? status : STATUS_FAULT;
}

static Status show_help(const CommandRow *command) {
    Buffer text = {0};
    buffer_puts(&text, "usage: jobctl ");
    append_usage(command, &text);
    buffer_printf(&text, "\n%s.\n\n", command->help);
    arguments_help(command->flags, &text);
    return show(&text, stdout, STATUS_OK);
}

static Status run_command(const CommandRow *command, char *const *words) {
    Home home;
    Arguments arguments;
    Problem usage = {0};
    Status status = STATUS_REFUSED;
    home_locate(&home, NULL);
    if (!arguments_parse(&arguments, words, command->flags, &home.arena, &usage)) {
        wording_complain("%s", usage.message);
    } else if (arguments_last(&arguments, FLAG_HELP) != NULL) {
        status = show_help(command);
    } else if (arguments.operands.count < command->least || arguments.operands.count > command->most) {
        Buffer text = {0};
        append_usage(command, &text);
        wording_complain("usage: jobctl %s", text.bytes);
        buffer_free(&text);
    } else {
        status = problem_none(&home.problem) ? command->run(&home, &arguments) : status;
        if (!problem_none(&home.problem)) {
            wording_complain("%s", home.problem.message);
            status = home.problem.kind == PROBLEM_INPUT ? STATUS_REFUSED : STATUS_FAULT;
        }
    }
    home_close(&home);
    return status;
}

static bool asks_for_help(const char *word) {
    return word != NULL && (strcmp(word, "help") == 0 || strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0);
}

Status commands_dispatch(char *const *words) {
    Buffer text = {0};
    if (words[0] != NULL && (strcmp(words[0], "--version") == 0 || strcmp(words[0], "version") == 0)) {
        buffer_puts(&text, "jobctl " JOBCTL_VERSION "\n");
        return show(&text, stdout, STATUS_OK);
    }
    bool help = asks_for_help(words[0]);
    words += help;
    const char *group = NULL;
    for (size_t i = 0; i < COUNT_OF(commands) && words[0] != NULL; i++) {
        const CommandRow *command = &commands[i];
        bool grouped = command->group[0] != '\0';
        group = grouped && strcmp(words[0], command->group) == 0 ? command->group : group;
        if ((!grouped || strcmp(words[0], command->group) == 0) && words[grouped] != NULL &&
            strcmp(words[grouped], command->name) == 0) {
            return help ? show_help(command) : run_command(command, words + grouped + 1);
        }
    }
    const char *unknown = group != NULL ? words[1] : words[0];
    if (unknown != NULL && !asks_for_help(unknown)) {
        wording_complain("there is no command %s%s%s; `jobctl help` lists them", group != NULL ? group : "",
                         group != NULL ? " " : "", unknown);
        return STATUS_REFUSED;
    }
    append_overview(group, &text);
    return help || unknown != NULL ? show(&text, stdout, STATUS_OK) : show(&text, stderr, STATUS_REFUSED);
}
