/* From the words of a command line to the command that they name. */
#include "jobctl/commands/table.h"

#include "fileio/base/spelling.h"
#include "jobctl/wording.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

Status command_print(Home *home, Buffer *text) {
    Sink out = sink_to_descriptor(STDOUT_FILENO, "the standard output", &home->problem);
    sink_write(&out, text->bytes, text->length);
    sink_flush(&out);
    buffer_free(text);
    return STATUS_OK;
}

static Status show(Buffer *text, FILE *to, Status status) {
    bool written = fputs(buffer_text(text), to) >= 0 && fflush(to) == 0;
    buffer_free(text);
    return written ? status : STATUS_FAULT;
}

static Status show_help(const CommandRow *command) {
    Buffer text = {0};
    help_command(command, &text);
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
        help_usage(command, &text);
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

/* `group` is empty for a command of one word. */
static Status refuse_command(const char *group, const char *word) {
    Spelling spelling = {.typed = word};
    for (const CommandRow *command = command_table; command->name != NULL; command++) {
        if (strcmp(command->group, group) == 0) {
            spelling_offer(&spelling, command->name);
        } else if (group[0] == '\0') {
            spelling_offer(&spelling, command->group);
        }
    }
    const char *gap = group[0] != '\0' ? " " : "";
    if (spelling.nearest != NULL) {
        wording_complain("there is no command %s%s%s; did you mean %s?", group, gap, word, spelling.nearest);
    } else {
        wording_complain("there is no command %s%s%s; `jobctl help` lists them", group, gap, word);
    }
    return STATUS_REFUSED;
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
    for (const CommandRow *command = command_table; command->name != NULL && words[0] != NULL; command++) {
        bool grouped = command->group[0] != '\0';
        group = grouped && strcmp(words[0], command->group) == 0 ? command->group : group;
        if ((!grouped || strcmp(words[0], command->group) == 0) && words[grouped] != NULL &&
            strcmp(words[grouped], command->name) == 0) {
            return help ? show_help(command) : run_command(command, words + grouped + 1);
        }
    }
    const char *unknown = group != NULL ? words[1] : words[0];
    if (unknown != NULL && !asks_for_help(unknown)) {
        return refuse_command(group != NULL ? group : "", unknown);
    }
    help_overview(group, &text);
    return help || unknown != NULL ? show(&text, stdout, STATUS_OK) : show(&text, stderr, STATUS_REFUSED);
}
