/* compare: the same deck on several machines, to see whether its results depend on the machine. */
#include "jobctl/commands/commands.h"

#include "engine/arith/machine.h"
#include "jobctl/columns.h"
#include "jobctl/commands/submission.h"
#include "jobctl/run/child.h"
#include "jobctl/wording.h"
#include "spool/agreement.h"

#include <inttypes.h>
#include <string.h>

typedef struct {
    const char *machine;
    JobIds jobs;
    const char *state;
    const char *cause; /* of its first failure, or null */
    Sections sections;
    Agreement agreement; /* with the first trial */
} Trial;

typedef LIST(Trial) Trials;

static bool choose_machines(Home *home, const Arguments *arguments, Trials *trials) {
    const char *list = arguments_last(arguments, FLAG_MACHINES);
    Operands names = {0};
    control_split(list != NULL ? list : "HEX,BIN,HFP,NATIVE", &names, &home->arena);
    for (size_t i = 0; i < names.count; i++) {
        const char *name = names.items[i].text;
        if (machine_find(name) == NULL) {
            return problem_input(&home->problem, "'%s' is not a machine; they are HEX, BIN, HFP, ROS and NATIVE", name);
        }
        LIST_ADD(&home->arena, *trials, (Trial){.machine = name, .state = "refused"});
    }
    return trials->count >= 2 || problem_input(&home->problem, "--machines takes two or more, as in HEX,HFP");
}

static void take_job(Home *home, const JobRow *job, void *context) {
    Trial *trial = context;
    if (trial->cause == NULL) {
        trial->state = queue_state_name(job->state);
        trial->cause = job->progress.cause[0] != '\0' ? arena_printf(&home->arena, "%s", job->progress.cause) : NULL;
    }
    Sections sections = listing_sections(&home->store, job->id, &home->arena);
    for (size_t i = 0; i < sections.count; i++) {
        LIST_ADD(&home->arena, trial->sections, sections.items[i]);
    }
}

static Status run_trial(Home *home, Submission *submission, Trial *trial) {
    if (!submission_parse(submission, trial->machine)) {
        for (size_t i = 0; i < submission->jobs.count && trial->cause == NULL; i++) {
            const char *error =
                wording_first_error(&submission->jobs.items[i].job->diagnostics, CODE_UTF8, &home->arena);
            trial->cause = error[0] != '\0' ? error : NULL;
        }
        return STATUS_REFUSED;
    }
    trial->jobs = submission_store(submission, true);
    Status status = submission_run(home, trial->jobs, take_job, trial);
    if (trial->jobs.count > 0) {
        queue_drop_file(&home->store, trial->jobs.items[0], ROLE_TRIAL, NULL);
    }
    return status;
}

static bool is_compared(const Trials *trials, size_t index) {
    return index > 0 && trials->items[0].jobs.count > 0 && trials->items[index].jobs.count > 0;
}

/* ---- As text ---- */

static const char *digits_cell(Columns *table, int32_t digits) {
    return digits == AGREE_FULLY ? "all" : digits < 0 ? "text" : columns_number(table, (uint64_t)digits);
}

static void append_table(Home *home, const Trials *trials, Buffer *out) {
    Columns table = {.arena = &home->arena, .alignments = "lrlrrrrr"};
    COLUMNS_ADD(&table, "MACHINE", "JOB", "STATE", "NUMBERS", "DIFFER", "FIRST AT LINE", "DIGITS THERE",
                "FEWEST DIGITS");
    for (size_t i = 0; i < trials->count; i++) {
        const Trial *trial = &trials->items[i];
        const Agreement *found = &trial->agreement;
        const char *job = trial->jobs.count > 0 ? columns_number(&table, (uint64_t)trial->jobs.items[0]) : "";
        if (!is_compared(trials, i)) {
            COLUMNS_ADD(&table, trial->machine, job, trial->state, "", "", "", "", "");
            continue;
        }
        COLUMNS_ADD(&table, trial->machine, job, trial->state, columns_number(&table, found->numbers),
                    columns_number(&table, found->differing),
                    found->parted ? columns_number(&table, found->first[0].line_number) : "",
                    found->parted ? digits_cell(&table, found->first_digits) : "",
                    digits_cell(&table, found->fewest_digits));
    }
    columns_render(&table, "", out);
}

enum { LINE_MARGIN = 10 };

static void append_line(const char *machine, Spot spot, Buffer *out) {
    buffer_printf(out, "  %-*s", LINE_MARGIN - 2, machine);
    const char *line = spot.line != NULL ? spot.line : "(no more output)";
    code_show(CODE_UTF8, (Span){line, strlen(line)}, out);
    buffer_putc(out, '\n');
}

static void append_parting(Home *home, const Trial *reference, const Trial *trial, Buffer *out) {
    const Agreement *found = &trial->agreement;
    if (!found->parted) {
        buffer_printf(out, "\n%s prints the same as %s.\n", trial->machine, reference->machine);
        return;
    }
    buffer_printf(out, "\n%s first parts from %s at line %" PRIu64 ", ", trial->machine, reference->machine,
                  found->first[0].line_number);
    if (found->first_digits < 0) {
        buffer_puts(out, "in more than a number:\n");
    } else {
        buffer_printf(out, "where %s agree%s:\n", wording_count((uint64_t)found->first_digits, "digit", &home->arena),
                      found->first_digits == 1 ? "s" : "");
    }
    append_line(reference->machine, found->first[0], out);
    append_line(trial->machine, found->first[1], out);
    Spot spot = found->first[1];
    if (spot.line != NULL) {
        buffer_fill(out, ' ', LINE_MARGIN + wording_width((Span){spot.line, spot.start}));
        buffer_fill(out, '^', wording_width((Span){spot.line + spot.start, spot.length}));
        buffer_putc(out, '\n');
    }
    if (found->diverged && found->first_digits >= 0) {
        buffer_puts(out, "Further on the text differs too, and the numbers after that are not compared.\n");
    }
}

static void print_text(Home *home, const Trials *trials) {
    Buffer text = {0};
    append_table(home, trials, &text);
    for (size_t i = 0; i < trials->count; i++) {
        if (is_compared(trials, i)) {
            append_parting(home, &trials->items[0], &trials->items[i], &text);
        }
    }
    command_print(home, &text);
}

/* ---- As JSON ---- */

static void digits_as_json(Json *json, const char *key, int32_t digits) {
    if (digits < 0 || digits == AGREE_FULLY) {
        json_string(json, key, NULL);
    } else {
        json_number(json, key, digits);
    }
}

static void agreement_as_json(const Agreement *found, Json *json) {
    json_boolean(json, "same", !found->parted);
    json_number(json, "numbers", (int64_t)found->numbers);
    json_number(json, "differing", (int64_t)found->differing);
    digits_as_json(json, "fewest_digits", found->fewest_digits);
    json_boolean(json, "text_differs", found->diverged);
    if (found->parted) {
        json_open(json, "first", '{');
        json_number(json, "line", (int64_t)found->first[0].line_number);
        digits_as_json(json, "digits", found->first_digits);
        json_string(json, "reference", found->first[0].line);
        json_string(json, "text", found->first[1].line);
        json_close(json, '}');
    }
}

static void print_json(Home *home, const Trials *trials) {
    Json json = {0};
    json_open(&json, NULL, '[');
    for (size_t i = 0; i < trials->count; i++) {
        const Trial *trial = &trials->items[i];
        json_open(&json, NULL, '{');
        json_string(&json, "machine", trial->machine);
        json_string(&json, "state", trial->state);
        json_string(&json, "cause", trial->cause);
        json_open(&json, "jobs", '[');
        for (size_t k = 0; k < trial->jobs.count; k++) {
            json_number(&json, NULL, trial->jobs.items[k]);
        }
        json_close(&json, ']');
        if (is_compared(trials, i)) {
            agreement_as_json(&trial->agreement, &json);
        }
        json_close(&json, '}');
    }
    json_close(&json, ']');
    command_print(home, &json.text);
}

/* A deck that every machine refuses is at fault itself. One that only some refuse has failed on those. */
static Status run_trials(Home *home, Submission *submission, Trials *trials) {
    Status worst = STATUS_OK;
    size_t refused = 0;
    for (size_t i = 0; i < trials->count && problem_none(&home->problem); i++) {
        Status status = run_trial(home, submission, &trials->items[i]);
        refused += status == STATUS_REFUSED;
        status = status == STATUS_REFUSED ? STATUS_FAILED : status;
        worst = status > worst ? status : worst;
        trials->count = child_cancelled() ? i + 1 : trials->count;
    }
    if (refused == trials->count) {
        submission_complain(submission);
    }
    return refused == trials->count ? STATUS_REFUSED : worst;
}

Status command_compare(Home *home, const Arguments *arguments) {
    Trials trials = {0};
    if (!choose_machines(home, arguments, &trials)) {
        return STATUS_REFUSED;
    }
    Submission submission;
    Status status =
        submission_read(&submission, home, arguments) ? run_trials(home, &submission, &trials) : STATUS_REFUSED;
    submission_free(&submission);
    if (status == STATUS_REFUSED || !problem_none(&home->problem)) {
        return status;
    }
    store_begin_reading(&home->store);
    for (size_t i = 0; i < trials.count; i++) {
        if (is_compared(&trials, i)) {
            trials.items[i].agreement =
                agreement_of(&home->store, &trials.items[0].sections, &trials.items[i].sections, &home->arena);
        }
    }
    store_end_reading(&home->store);
    (arguments_last(arguments, FLAG_JSON) != NULL ? print_json : print_text)(home, &trials);
    for (size_t i = 0; i < trials.count; i++) {
        if (trials.items[i].cause != NULL) {
            wording_complain("%s: %s", trials.items[i].machine, trials.items[i].cause);
        }
    }
    return status;
}
