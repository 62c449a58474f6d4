/* The activity's own process. */
#ifndef ENGINE_RUNTIME_RUNTIME_H
#define ENGINE_RUNTIME_RUNTIME_H

/* Carries out the plan in the stage `folder` (stage.h) confined and under its limits, leaves the outcome there, and
 * exits: with 0 if an outcome was written, whether of a normal end or an abort, and with 3 if not. */
_Noreturn void runtime_run(const char *folder);

#endif
