/* The cards that steer a job: switches, jumps and labels. */
#include "jobctl/deck/parser.h"

#include <string.h>

enum { FIRST_USER_BIT = 18, LAST_BIT = 35 };

/* bit: [/] number */
static void read_bit(Parser *parser, Operand at, const char *text, uint64_t least, Switches *switches) {
    bool off = text[0] == '/';
    uint64_t number = 0;
    if (parser_number(text + off, least, LAST_BIT, &number)) {
        *(off ? &switches->off : &switches->on) |= UINT64_C(1) << (LAST_BIT - number);
    } else {
        parser_say(parser, SEVERITY_ERROR, at,
                   "'%s' is not a switch bit: a number from %d to %d, with / before it for off", text, (int)least,
                   LAST_BIT);
    }
}

/* set: SET bit {, bit} */
void card_set(Parser *parser, const Statement *statement) {
    Switches switches = {0};
    for (size_t i = 0; i == 0 || i < statement->operands.count; i++) {
        Operand operand = statement_operand(statement, i);
        if (i == 0 || operand.text[0] != '\0') {
            read_bit(parser, operand, operand.text, FIRST_USER_BIT, &switches);
        }
    }
    Step *step = parser_add_step(parser, STEP_SET);
    LIST_ADD(parser->arena, step->terms, switches);
}

static Step *add_flow_step(Parser *parser, StepKind kind, Operand label) {
    parser_close_activity(parser);
    size_t length = strlen(label.text);
    label.text = arena_copy(parser->arena, label.text, length - (length > 0 && label.text[length - 1] == '.'));
    Step *step = parser_add_step(parser, kind);
    step->label = label;
    return step;
}

/* if: IF (ABORT | term {+ term}) , label
 * term: bit {* bit} */
void card_if(Parser *parser, const Statement *statement) {
    Operand condition = statement_operand(statement, 0);
    bool on_abort = strcmp(condition.text, "ABORT") == 0;
    Step *step = add_flow_step(parser, on_abort ? STEP_IF_ABORT : STEP_IF, statement_operand(statement, 1));
    char *terms = on_abort ? NULL : arena_copy(parser->arena, condition.text, strlen(condition.text));
    while (terms != NULL) {
        Switches term = {0};
        for (char *bits = strsep(&terms, "+"); bits != NULL;) {
            read_bit(parser, condition, strsep(&bits, "*"), 0, &term);
        }
        LIST_ADD(parser->arena, step->terms, term);
    }
    statement_expect_at_most(parser, statement, 2, "condition,label");
}

/* goto: GOTO label */
void card_goto(Parser *parser, const Statement *statement) {
    add_flow_step(parser, STEP_GOTO, statement_operand(statement, 0));
    statement_expect_at_most(parser, statement, 1, "one label");
}

void card_break(Parser *parser, const Statement *statement) {
    add_flow_step(parser, STEP_BREAK, statement_name(statement));
}

/* label: NAME. */
void card_label(Parser *parser, const Statement *statement) {
    add_flow_step(parser, STEP_LABEL, statement_name(statement));
}

static void refuse_jump(Parser *parser, const Step *jump, const Step *earlier) {
    const char *name = jump->label.text;
    if (name[0] == '\0') {
        parser_say(parser, SEVERITY_ERROR, jump->label, "the jump needs a label, or ENDJOB");
    } else if (earlier != NULL) {
        parser_say(parser, SEVERITY_ERROR, jump->label,
                   "the jump to %s goes backward, to card %u; jumps go forward only", name,
                   earlier->label.card->number);
    } else if (!parser->job->lost) {
        parser_say(parser, SEVERITY_ERROR, jump->label, "there is no label %s; a label card reads `$      %s.`", name,
                   name);
    }
}

/* A jump goes to the next label of its name, so a file that is selected twice may have labels. */
void parser_resolve_jumps(Parser *parser) {
    Job *job = parser->job;
    Table labels = {0};
    for (size_t i = job->steps.count; i-- > 0;) {
        Step *step = &job->steps.items[i];
        if (step->kind == STEP_LABEL) {
            table_put(&labels, parser->arena, step->label.text, strlen(step->label.text), step);
        } else if (step->label.text != NULL) {
            const Step *label = table_get(&labels, step->label.text, strlen(step->label.text));
            step->target = label != NULL                             ? (size_t)(label - job->steps.items)
                           : strcmp(step->label.text, "ENDJOB") == 0 ? job->steps.count
                                                                     : 0;
        }
    }
    for (size_t i = 0; i < job->steps.count; i++) {
        const Step *step = &job->steps.items[i];
        if ((step->kind == STEP_GOTO || step->kind == STEP_IF || step->kind == STEP_IF_ABORT) && step->target == 0) {
            refuse_jump(parser, step, table_get(&labels, step->label.text, strlen(step->label.text)));
        }
    }
}
