#include "tests/engine/runtime/scaffold.h"

#include "fileio/base/buffer.h"
#include "tests/test.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>

Scaffold scaffold_make(void) {
    Scaffold scaffold = {0};
    const char *parent = getenv("TMPDIR");
    char *folder = arena_printf(&scaffold.arena, "%s/jobctl-test-XXXXXX", parent != NULL ? parent : "/tmp");
    CU_ASSERT_PTR_NOT_NULL_FATAL(mkdtemp(folder));
    scaffold.folder = folder;
    return scaffold;
}

static int remove_one(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

void scaffold_remove(Scaffold *scaffold) {
    CU_ASSERT_EQUAL(nftw(scaffold->folder, remove_one, 4, FTW_DEPTH | FTW_PHYS), 0);
    arena_free(&scaffold->arena);
}

const char *scaffold_path(Scaffold *scaffold, const char *name) {
    return arena_printf(&scaffold->arena, "%s/%s", scaffold->folder, name);
}

void scaffold_write(Scaffold *scaffold, const char *name, const void *bytes, size_t length) {
    FILE *file = fopen(scaffold_path(scaffold, name), "w");
    CU_ASSERT(file != NULL && fwrite(bytes, 1, length, file) == length && fclose(file) == 0);
}

const char *scaffold_read(Scaffold *scaffold, const char *name, size_t *length) {
    Buffer contents = {0};
    FILE *file = fopen(scaffold_path(scaffold, name), "r");
    if (file != NULL) {
        char piece[4096];
        for (size_t count; (count = fread(piece, 1, sizeof piece, file)) > 0;) {
            buffer_append(&contents, piece, count);
        }
        fclose(file);
    }
    const char *copy = arena_copy(&scaffold->arena, buffer_text(&contents), contents.length);
    if (length != NULL) {
        *length = contents.length;
    }
    buffer_free(&contents);
    return copy;
}
