/* A store in a folder of its own, for a test. */
#ifndef TESTS_FILEIO_TEMPORARY_H
#define TESTS_FILEIO_TEMPORARY_H

#include "fileio/store.h"
#include "tests/test.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct {
    char path[64];
    Problem problem;
    Store store;
} Temporary;

static inline void temporary_make(Temporary *home) {
    *home = (Temporary){.path = P_tmpdir "/jobctl-test-XXXXXX"};
    CU_ASSERT_PTR_NOT_NULL(mkdtemp(home->path));
}

static inline Store *temporary_open(Temporary *home) {
    EXPECT(store_open(&home->store, home->path, &schema_current, &home->problem) && store_enter(&home->store), "%s",
           home->problem.message);
    return &home->store;
}

static inline void temporary_remove(Temporary *home) {
    EXPECT(problem_none(&home->problem), "%s", home->problem.message);
    store_close(&home->store);
    folder_empty(home->path);
    rmdir(home->path);
}

#endif
