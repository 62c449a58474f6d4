/* PL/I's conditions: the table that the compiler shares, and raising one from within the run-time library. */
#ifndef ENGINE_RUNTIME_PLI_CONDITIONS_H
#define ENGINE_RUNTIME_PLI_CONDITIONS_H

#include "engine/runtime/pli/inline/abi.h"

typedef enum { KEYED_BY_NOTHING, KEYED_BY_FILE, KEYED_BY_NAME } ConditionKey;
typedef enum { ACTION_IS_ERROR, ACTION_IS_NOTE, ACTION_IS_NOTHING } SystemAction;

typedef struct {
    const char *name, *abbreviation;
    int32_t oncode;
    ConditionKey key;
    SystemAction action;
    const char *words;
} ConditionRow;

/* Those up to PL_CHECK can be enabled and disabled by a prefix. */
extern const ConditionRow pl_conditions[PL_CONDITION_COUNT];

typedef struct {
    PlCondition condition;
    const void *key;
    uint32_t site;
    int32_t oncode;    /* 0 for the table's */
    const char *words; /* null for the table's */
    PlText source;     /* ONSOURCE, or DATAFIELD */
    int64_t fault;     /* the place of ONCHAR in it */
    const PlFile *file;
} PlSignal;

/* Runs the ON-unit and returns true; or takes the system's action, and returns false if that lets the program go on. */
bool pl_signal(PlSignal signal);
/* Raises ERROR for the signal, and ends the activity unless an ON-unit leaves by a GO TO. */
_Noreturn void pl_fail(PlSignal signal);
/* Whether an ON-unit would take it. */
bool pl_is_handled(PlCondition condition, const void *key);

#endif
