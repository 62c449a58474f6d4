/* The activity that this process is running: its machine, its notes for the report, and its one way out. */
#ifndef ENGINE_RUNTIME_ACTIVITY_H
#define ENGINE_RUNTIME_ACTIVITY_H

#include "engine/arith/machine.h"
#include "engine/runtime/stage.h"

/* The abort codes. The first six are those of GCOS. */
#define ABORT_TIME "I8"
#define ABORT_OUTPUT "O>"
#define ABORT_DIVIDE_CHECK "I0"
#define ABORT_ADDRESS "F0"
#define ABORT_FILE_CODE "I3"
#define ABORT_CANCELLED "X2"
#define ABORT_END_OF_FILE "EF"
#define ABORT_IO_ERROR "ER"
#define ABORT_LANGUAGE_RULE "LR"
#define ABORT_MEMORY "M>"
#define ABORT_FILE_SIZE "F>"
#define ABORT_LOAD "LD"

enum { ACTIVITY_NOTES_KEPT = 100, ACTIVITY_TEXT_SIZE = 512 };

/* `folder` is the stage, as an open directory. */
void activity_begin(int folder, uint64_t switches);
/* Says what is about to run. The load module lies from `first` up to `end`; both are 0 if there is none. */
void activity_set_program(const Machine *machine, uintptr_t first, uintptr_t end);

/* A program of several machines changes it as it goes. */
void activity_set_machine(const Machine *machine);
const Machine *activity_machine(void);
/* The job's switch word, which goes back to the job when the activity ends. */
uint64_t *activity_switches(void);
/* The place of the call that returns to `code_address`; nowhere, if that is outside the load module. */
StagePlace activity_place_of(const void *code_address);

/* Adds a line to the execution report. Past ACTIVITY_NOTES_KEPT, notes are only counted. */
void activity_note(StagePlace place, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Whether this is the first call for the site: for what a loop might otherwise note again and again. */
bool activity_first_time(StagePlace place);
/* The same as activity_note, for one that must not be crowded out. There is room for one. */
void activity_last_note(StagePlace place, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Each writes out the files and the outcome, and exits. */
_Noreturn void activity_end(void);
_Noreturn void activity_abort(const char *code, StagePlace place, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
/* For a signal handler: it calls nothing that a signal may have interrupted. */
_Noreturn void activity_abort_now(const char *code, StagePlace place, const char *message);

#endif
