/* A FORMAC with a host that keeps what is printed and saved in memory. */
#ifndef TESTS_ENGINE_FORMAC_RIG_H
#define TESTS_ENGINE_FORMAC_RIG_H

#include "engine/formac/formac.h"
#include "fileio/base/buffer.h"
#include "fileio/base/memory.h"
#include "tests/test.h"

#include <string.h>

typedef struct {
    Formac *formac;
    Buffer printed, store, message, text;
    bool store_fails;
    const char *splices[4]; /* for "A", "B", "C" and "D" */
    FormacResult result;
} FormacRig;

/* Throws away the last one. */
FormacRig *formac_rig_start(size_t memory_limit);
/* A syntax error is FORMAC_DENSYN. */
FormacStatus formac_rig_try(FormacRig *rig, FormacVerb verb, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
/* Fails the test unless the statement works. */
void formac_rig_run(FormacRig *rig, FormacVerb verb, const char *format, ...) __attribute__((format(printf, 3, 4)));
int32_t formac_rig_ask(FormacRig *rig, FormacVerb verb, const char *text);
/* The linear form of an expression. It lasts until the next call. */
const char *formac_rig_text(FormacRig *rig, const char *expression);
const char *formac_rig_print(FormacRig *rig, const char *clauses);
bool formac_rig_same(FormacRig *rig, const char *got, const char *wanted);

/* After the assignments, which may be "", the two expressions are identical. */
typedef struct {
    const char *let, *got, *wanted;
} Example;
void formac_rig_check(const Example *examples, size_t count);

#define EXPECT_TEXT(got, wanted)                                                  \
    do {                                                                          \
        const char *text_ = (got);                                                \
        EXPECT(strcmp(text_, wanted) == 0, "got\n%s\nwanted\n%s", text_, wanted); \
    } while (0)

#endif
