#include "engine/runtime/pli/conditions.h"

#include "engine/runtime/activity.h"
#include "engine/runtime/pli/file.h"
#include "fileio/base/memory.h"

#include <inttypes.h>
#include <setjmp.h>
#include <stdio.h>
#include <string.h>

_Static_assert(sizeof(jmp_buf) <= sizeof((PlLanding){0}.registers), "a landing holds a jmp_buf");

enum { NESTED_SIGNALS = 100, ONCODE_BAD_LABEL = 9002 };

const ConditionRow pl_conditions[PL_CONDITION_COUNT] = {
    [PL_CONVERSION] = {"CONVERSION", "CONV", 600, KEYED_BY_NOTHING, ACTION_IS_ERROR, "characters cannot be converted"},
    [PL_FIXEDOVERFLOW] = {"FIXEDOVERFLOW", "FOFL", 310, KEYED_BY_NOTHING, ACTION_IS_ERROR,
                          "a fixed-point result needs more digits than its precision has. A quotient keeps all the "
                          "places it can, so 25+1/3 overflows: use DIVIDE, or a FLOAT operand"},
    [PL_OVERFLOW] = {"OVERFLOW", "OFL", 300, KEYED_BY_NOTHING, ACTION_IS_ERROR, "a floating-point value is too great"},
    [PL_UNDERFLOW] = {"UNDERFLOW", "UFL", 330, KEYED_BY_NOTHING, ACTION_IS_NOTE,
                      "a floating-point value is too small, and becomes zero"},
    [PL_ZERODIVIDE] = {"ZERODIVIDE", "ZDIV", 320, KEYED_BY_NOTHING, ACTION_IS_ERROR, "a number was divided by zero"},
    [PL_SIZE] = {"SIZE", "SIZE", 340, KEYED_BY_NOTHING, ACTION_IS_ERROR, "a value has more digits than its target"},
    [PL_SUBSCRIPTRANGE] = {"SUBSCRIPTRANGE", "SUBRG", 520, KEYED_BY_NOTHING, ACTION_IS_ERROR,
                           "a subscript is outside its bounds"},
    [PL_STRINGRANGE] = {"STRINGRANGE", "STRG", 350, KEYED_BY_NOTHING, ACTION_IS_NOTE,
                        "SUBSTR reaches outside its string, and is cut to fit"},
    [PL_STRINGSIZE] = {"STRINGSIZE", "STRZ", 150, KEYED_BY_NOTHING, ACTION_IS_NOTE,
                       "a string is longer than its target, and is cut"},
    [PL_CHECK] = {"CHECK", "CHECK", 510, KEYED_BY_NAME, ACTION_IS_NOTHING, ""},
    [PL_ENDFILE] = {"ENDFILE", "ENDFILE", 70, KEYED_BY_FILE, ACTION_IS_ERROR, "there is no more to read"},
    [PL_ENDPAGE] = {"ENDPAGE", "ENDPAGE", 90, KEYED_BY_FILE, ACTION_IS_NOTHING, ""},
    [PL_UNDEFINEDFILE] = {"UNDEFINEDFILE", "UNDF", 80, KEYED_BY_FILE, ACTION_IS_ERROR, "the file cannot be opened"},
    [PL_RECORD] = {"RECORD", "RECORD", 20, KEYED_BY_FILE, ACTION_IS_ERROR, "record and variable differ in size"},
    [PL_TRANSMIT] = {"TRANSMIT", "TRANSMIT", 40, KEYED_BY_FILE, ACTION_IS_ERROR, "a record cannot be transmitted"},
    [PL_NAME] = {"NAME", "NAME", 10, KEYED_BY_FILE, ACTION_IS_NOTE, "GET DATA met a name that it does not know"},
    [PL_KEY] = {"KEY", "KEY", 50, KEYED_BY_FILE, ACTION_IS_ERROR, "it was signalled"},
    [PL_CONDITION] = {"CONDITION", "COND", 500, KEYED_BY_NAME, ACTION_IS_NOTE, "it was signalled, and has no ON-unit"},
    [PL_ERROR] = {"ERROR", "ERROR", 9, KEYED_BY_NOTHING, ACTION_IS_ERROR, "it was signalled"},
    [PL_FINISH] = {"FINISH", "FINISH", 4, KEYED_BY_NOTHING, ACTION_IS_NOTHING, ""},
};

/* All that a GO TO out of a block must undo is on one stack, in the order of the activations that own it. */
typedef enum { HOLDS_UNIT, HOLDS_LANDING, HOLDS_SIGNAL } Holding;

typedef struct {
    Holding holding;
    int64_t block;
    PlCondition condition;
    const void *key; /* or the landing, or the signal */
    PlEntry unit;
} Held;

static struct {
    Held *items;
    size_t count, capacity;
    int64_t last_block;
} stack;

static void hold(Held held) {
    if (stack.count == stack.capacity) {
        stack.capacity = 2 * stack.capacity + 16;
        stack.items = memory_resize(stack.items, stack.capacity, sizeof *stack.items);
    }
    stack.items[stack.count++] = held;
}

int64_t jrt_pli_enter(PlLanding *landing) {
    stack.last_block++;
    if (landing != NULL) {
        landing->block = stack.last_block;
        hold((Held){.holding = HOLDS_LANDING, .block = stack.last_block, .key = landing});
    }
    return stack.last_block;
}

void jrt_pli_unwind(int64_t block) {
    while (stack.count > 0 && stack.items[stack.count - 1].block > block) {
        stack.count--;
    }
}

void jrt_pli_go_to(PlLabel label, uint32_t site) {
    for (size_t i = stack.count; i-- > 0 && label.format == NULL;) {
        if (stack.items[i].holding == HOLDS_LANDING && stack.items[i].block == label.block) {
            PlLanding *landing = label.frame;
            landing->label = (int32_t)label.number;
            _longjmp((void *)landing->registers, 1);
        }
    }
    jrt_pli_error(ONCODE_BAD_LABEL, site, "GO TO through a label variable that %s",
                  label.format != NULL  ? "names a FORMAT statement"
                  : label.frame == NULL ? "has no value"
                                        : "names a block that has ended");
}

/* The newest unit for the condition, among those of activations from `block` on. */
static Held *find_unit(int64_t block, PlCondition condition, const void *key) {
    bool named = key != NULL && pl_conditions[condition].key == KEYED_BY_NAME;
    for (size_t i = stack.count; i-- > 0 && stack.items[i].block >= block;) {
        Held *held = &stack.items[i];
        if (held->holding == HOLDS_UNIT && held->condition == condition &&
            (named ? strcmp(held->key, key) == 0 : held->key == key)) {
            return held;
        }
    }
    return NULL;
}

void jrt_pli_revert(int64_t block, PlCondition condition, const void *key) {
    Held *held = find_unit(block, condition, key);
    if (held != NULL) {
        *held = stack.items[--stack.count];
    }
}

void jrt_pli_on(int64_t block, PlCondition condition, const void *key, PlEntry unit) {
    jrt_pli_revert(block, condition, key);
    hold((Held){HOLDS_UNIT, block, condition, key, unit});
}

bool pl_is_handled(PlCondition condition, const void *key) {
    const Held *held = find_unit(0, condition, key);
    return held != NULL && held->unit.code != NULL;
}

static PlSignal completed(PlSignal signal) {
    const ConditionRow *row = &pl_conditions[signal.condition];
    signal.oncode = signal.oncode != 0 ? signal.oncode : row->oncode;
    signal.words = signal.words != NULL ? signal.words : row->words;
    signal.file = row->key == KEYED_BY_FILE ? signal.key : signal.file;
    return signal;
}

static const char *describe(const PlSignal *signal) {
    static char text[ACTIVITY_TEXT_SIZE];
    const ConditionRow *row = &pl_conditions[signal->condition];
    const char *key = row->key == KEYED_BY_NAME                           ? signal->key
                      : row->key == KEYED_BY_FILE && signal->file != NULL ? signal->file->name
                                                                          : NULL;
    snprintf(text, sizeof text, "%s%s%.64s%s condition, ONCODE %" PRId32 ": %s", row->name, key != NULL ? "(" : "",
             key != NULL ? key : "", key != NULL ? ")" : "", signal->oncode, signal->words);
    return text;
}

static _Noreturn void abort_for(const PlSignal *signal) {
    static const char *const codes[PL_CONDITION_COUNT] = {[PL_ZERODIVIDE] = ABORT_DIVIDE_CHECK,
                                                          [PL_ENDFILE] = ABORT_END_OF_FILE,
                                                          [PL_UNDEFINEDFILE] = ABORT_FILE_CODE,
                                                          [PL_RECORD] = ABORT_IO_ERROR,
                                                          [PL_TRANSMIT] = ABORT_IO_ERROR};
    const char *code = codes[signal->condition];
    pl_finish_files(signal->site);
    activity_abort(code != NULL ? code : ABORT_LANGUAGE_RULE, (StagePlace){.site = signal->site}, "%s",
                   describe(signal));
}

static size_t signals_in_progress(PlCondition condition) {
    size_t count = 0;
    for (size_t i = 0; i < stack.count; i++) {
        count += stack.items[i].holding == HOLDS_SIGNAL && stack.items[i].condition == condition;
    }
    return count;
}

static bool run_unit(PlCondition condition, const void *key, const PlSignal *signal) {
    if (!pl_is_handled(condition, key)) {
        return false;
    }
    size_t nested = signals_in_progress(condition);
    if (condition == PL_FINISH && nested > 0) {
        return false;
    }
    if (nested == NESTED_SIGNALS) {
        PlSignal endless = *signal;
        endless.words = "its ON-unit raises it again without end";
        abort_for(&endless);
    }
    PlEntry unit = find_unit(0, condition, key)->unit;
    int64_t block = jrt_pli_enter(NULL);
    hold((Held){.holding = HOLDS_SIGNAL, .block = block, .condition = condition, .key = signal});
    ((void (*)(void *))unit.code)(unit.frame);
    jrt_pli_unwind(block - 1);
    return true;
}

void pl_fail(PlSignal signal) {
    signal = completed(signal);
    run_unit(PL_ERROR, NULL, &signal);
    run_unit(PL_FINISH, NULL, &signal);
    abort_for(&signal);
}

bool pl_signal(PlSignal signal) {
    signal = completed(signal);
    SystemAction action = pl_conditions[signal.condition].action;
    if (signal.condition != PL_ERROR && run_unit(signal.condition, signal.key, &signal)) {
        return true;
    }
    if (action == ACTION_IS_ERROR) {
        pl_fail(signal);
    }
    if (action == ACTION_IS_NOTE && activity_first_time((StagePlace){.site = signal.site})) {
        activity_note((StagePlace){.site = signal.site}, "%s", describe(&signal));
    }
    return false;
}

bool jrt_pli_signal(PlCondition condition, const void *key, uint32_t site) {
    const char *words = condition != PL_CONDITION ? "it was signalled" : NULL;
    return pl_signal((PlSignal){.condition = condition, .key = key, .site = site, .words = words});
}

void jrt_pli_raise(PlCondition condition, uint32_t site) {
    pl_signal((PlSignal){.condition = condition, .site = site});
}

void jrt_pli_raise_last(PlCondition condition, uint32_t site) {
    pl_fail((PlSignal){.condition = condition, .site = site});
}

void jrt_pli_bad_subscript(const char *name, int64_t subscript, int64_t lower, int64_t upper, uint32_t site) {
    char words[ACTIVITY_TEXT_SIZE];
    snprintf(words, sizeof words, "a subscript of %.100s is %" PRId64 ", outside %" PRId64 " to %" PRId64, name,
             subscript, lower, upper);
    PlSignal signal = {.condition = PL_SUBSCRIPTRANGE, .site = site, .words = words};
    pl_signal(signal);
    pl_fail(signal);
}

void jrt_pli_error(int32_t oncode, uint32_t site, const char *format, ...) {
    char words[ACTIVITY_TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(words, sizeof words, format, arguments);
    va_end(arguments);
    pl_fail((PlSignal){.condition = PL_ERROR, .site = site, .oncode = oncode, .words = words});
}

void jrt_pli_stop(uint32_t site) {
    pl_signal((PlSignal){.condition = PL_FINISH, .site = site});
    pl_finish_files(site);
    activity_end();
}

void jrt_pli_run(void (*program)(void)) {
    jrt_pli_grow_scratch(0);
    program();
    jrt_pli_stop(0);
}

static const PlSignal *current_signal(void) {
    static const PlSignal none;
    for (size_t i = stack.count; i-- > 0;) {
        if (stack.items[i].holding == HOLDS_SIGNAL) {
            return stack.items[i].key;
        }
    }
    return &none;
}

int64_t jrt_pli_oncode(void) {
    return current_signal()->oncode;
}

uint32_t jrt_pli_onsite(void) {
    return current_signal()->site;
}

PlText jrt_pli_onfile(void) {
    const char *name = current_signal()->file != NULL ? current_signal()->file->name : "";
    return (PlText){(char *)name, (int64_t)strlen(name)};
}

PlText jrt_pli_onsource(void) {
    return current_signal()->source.at != NULL ? current_signal()->source : (PlText){pl_scratch(0), 0};
}

PlText jrt_pli_onchar(void) {
    const PlSignal *signal = current_signal();
    bool known = signal->fault < signal->source.length;
    return (PlText){known ? signal->source.at + signal->fault : memset(pl_scratch(1), ' ', 1), 1};
}
