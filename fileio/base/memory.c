#include "fileio/base/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { EXIT_SYSTEM_FAULT = 3 };

static void *checked(void *block) {
    if (block == NULL) {
        fputs("jobctl: out of memory\n", stderr);
        exit(EXIT_SYSTEM_FAULT);
    }
    return block;
}

void *memory_allocate(size_t count, size_t size) {
    return checked(calloc(count ? count : 1, size ? size : 1));
}

void *memory_resize(void *block, size_t count, size_t size) {
    return checked(reallocarray(block, count ? count : 1, size ? size : 1));
}

char *memory_copy_string(const char *text) {
    return checked(strdup(text));
}
