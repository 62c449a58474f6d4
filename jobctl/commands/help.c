/* What is written from the table of commands: the help, the manual page and the shell's completion. */
#include "jobctl/commands/table.h"

#include "fileio/base/memory.h"

#include <string.h>

enum { HELP_COLUMN = 28 };

static const char operand_notes[] =
    "A FILE or PATH of - is the standard input. JOB is a job's number, or a SNUMB for its newest job.\n"
    "Options may stand before or after the operands.\n";
static const char status_notes[] =
    "0 all ended normally; 1 a compile error or an abort; 2 the deck or the command was\n"
    "refused and nothing ran; 3 a fault of the system.\n";

static const char *const environment[][2] = {
    {"JOBCTL_HOME", "Where jobs, files and the optional site.yaml are kept; by default ~/.local/share/jobctl."},
    {"JOBCTL_CACHE", "Where load modules are kept; by default the home's modules folder."},
    {"JOBCTL_CC", "The C compiler that makes load modules; by default cc."},
    {"JOBCTL_PAGER, PAGER, NO_COLOR", "How a listing is shown on a terminal."},
};

static bool takes(const CommandRow *command, Flag flag) {
    return (command->flags >> flag & 1) != 0;
}

static void append_name(const CommandRow *command, Buffer *out) {
    buffer_printf(out, "%s%s%s", command->group, command->group[0] != '\0' ? " " : "", command->name);
}

void help_usage(const CommandRow *command, Buffer *out) {
    append_name(command, out);
    buffer_printf(out, "%s%s", command->operands[0] != '\0' ? " " : "", command->operands);
}

static void append_flag(Flag flag, Buffer *out) {
    const FlagRow *row = &flag_table[flag];
    buffer_printf(out, "%s%s%s%s%s", row->short_name != NULL ? row->short_name : "",
                  row->short_name != NULL ? ", " : "", row->name, row->value != NULL ? " " : "",
                  row->value != NULL ? row->value : "");
}

static void append_example(const CommandRow *command, Buffer *out) {
    buffer_puts(out, "jobctl ");
    append_name(command, out);
    buffer_printf(out, " %s\n", command->example);
}

/* ---- Help ---- */

/* Ends the line that began at `start` with its explanation. */
static void explain(Buffer *out, size_t start, const char *words) {
    size_t width = out->length - start;
    buffer_printf(out, "%*s%s\n", width < HELP_COLUMN ? (int)(HELP_COLUMN - width) : 1, "", words);
}

void help_overview(const char *group, Buffer *out) {
    buffer_puts(out, "usage: jobctl COMMAND [OPTION]... [OPERAND]...\n\n");
    for (const CommandRow *command = command_table; command->name != NULL; command++) {
        if (group == NULL || strcmp(command->group, group) == 0) {
            size_t start = out->length;
            buffer_puts(out, "  ");
            help_usage(command, out);
            explain(out, start, command->help);
        }
    }
    buffer_printf(
        out,
        "\n`jobctl COMMAND --help` shows a command's options and an example.\n%s"
        "Jobs and files are kept in $JOBCTL_HOME, which is ~/.local/share/jobctl unless you set it.\n\nExit status: %s",
        operand_notes, status_notes);
}

void help_command(const CommandRow *command, Buffer *out) {
    buffer_puts(out, "usage: jobctl ");
    help_usage(command, out);
    buffer_printf(out, "\n%s.\n\n", command->help);
    for (Flag flag = 0; flag < FLAG_COUNT; flag++) {
        if (takes(command, flag)) {
            size_t start = out->length;
            buffer_puts(out, "  ");
            append_flag(flag, out);
            explain(out, start, flag_table[flag].help);
        }
    }
    buffer_puts(out, command->flags != 0 ? "\nexample: " : "example: ");
    append_example(command, out);
}

/* ---- The manual page ---- */

static void append_manual_entry(const CommandRow *command, Buffer *out) {
    buffer_puts(out, ".TP\n.B ");
    help_usage(command, out);
    buffer_printf(out, "\n%s.\n", command->help);
    const char *separator = "Options: ";
    for (Flag flag = 0; flag < FLAG_COUNT; flag++) {
        if (takes(command, flag)) {
            buffer_printf(out, "%s%s", separator, flag_table[flag].name);
            separator = ", ";
        }
    }
    buffer_puts(out, command->flags != 0 ? ".\n.IP\n.EX\n" : ".IP\n.EX\n");
    append_example(command, out);
    buffer_puts(out, ".EE\n");
}

Status command_manual(Home *home, const Arguments *arguments) {
    (void)arguments;
    Buffer page = {0};
    buffer_printf(&page,
                  ".TH JOBCTL 1 \"\" \"jobctl " JOBCTL_VERSION "\"\n.nh\n.ad l\n.SH NAME\n"
                  "jobctl - run card decks of FORTRAN, PL/I and FORMAC with the arithmetic of their day\n"
                  ".SH SYNOPSIS\n.B jobctl\nCOMMAND [OPTION]... [OPERAND]...\n.SH DESCRIPTION\n"
                  "jobctl runs job decks of the ACOS-6 and GCOS family, or bare sources, now or from a queue.\n"
                  "It keeps their listings and files in one SQLite database.\n.PP\n%s.SH COMMANDS\n",
                  operand_notes);
    for (const CommandRow *command = command_table; command->name != NULL; command++) {
        append_manual_entry(command, &page);
    }
    buffer_puts(&page, ".SH OPTIONS\n");
    for (Flag flag = 0; flag < FLAG_COUNT; flag++) {
        buffer_puts(&page, ".TP\n.B ");
        append_flag(flag, &page);
        buffer_printf(&page, "\n%s\n", flag_table[flag].help);
    }
    buffer_puts(&page, ".SH ENVIRONMENT\n");
    for (size_t i = 0; i < COUNT_OF(environment); i++) {
        buffer_printf(&page, ".TP\n.B %s\n%s\n", environment[i][0], environment[i][1]);
    }
    buffer_printf(&page,
                  ".SH EXIT STATUS\n%s.SH SEE ALSO\nThe cards, the languages and a tutorial are in share/doc/jobctl.\n",
                  status_notes);

    /* To roff a plain dash is a hyphen, which cannot be pasted as an option. */
    Buffer roff = {0};
    for (const char *c = buffer_text(&page); *c != '\0'; c++) {
        buffer_puts(&roff, *c == '-' ? "\\-" : *c == '~' ? "\\(ti" : *c == '\'' ? "\\(aq" : (char[]){*c, '\0'});
    }
    buffer_free(&page);
    return command_print(home, &roff);
}

/* ---- Completion ---- */

/* The words that may follow `group`, which is "" at the start of the line. */
static void append_choices(const char *group, Buffer *out) {
    for (const CommandRow *command = command_table; command->name != NULL; command++) {
        if (strcmp(command->group, group) == 0) {
            buffer_printf(out, "%s ", command->name);
        } else if (group[0] == '\0' && strcmp(command->group, command[-1].group) != 0) {
            buffer_printf(out, "%s ", command->group);
        }
    }
}

Status command_completion(Home *home, const Arguments *arguments) {
    (void)arguments;
    Buffer script = {0};
    buffer_puts(&script, "_jobctl() {\n    local word=${COMP_WORDS[COMP_CWORD]} choices= options=\n"
                         "    case \"${COMP_WORDS[*]:1:COMP_CWORD-1} \" in\n    ' ') choices='");
    append_choices("", &script);
    buffer_puts(&script, "help' ;;\n");
    for (const CommandRow *command = command_table; command->name != NULL; command++) {
        if (command->group[0] != '\0' && strcmp(command->group, command[-1].group) != 0) {
            buffer_printf(&script, "    '%s ') choices='", command->group);
            append_choices(command->group, &script);
            buffer_puts(&script, "' ;;\n");
        }
        buffer_puts(&script, "    '");
        append_name(command, &script);
        buffer_puts(&script, " '*) options='--help");
        for (Flag flag = 0; flag < FLAG_COUNT; flag++) {
            if (takes(command, flag)) {
                buffer_printf(&script, " %s", flag_table[flag].name);
            }
        }
        buffer_puts(&script, "' ;;\n");
    }
    buffer_puts(&script, "    esac\n    [[ $word == -* ]] && choices=$options\n"
                         "    mapfile -t COMPREPLY < <(compgen -W \"$choices\" -- \"$word\")\n}\n"
                         "complete -o default -F _jobctl jobctl\n");
    return command_print(home, &script);
}
