/* The ACOS rule: a file's code is the first and the last character of its name. The compiler shares it. */
#ifndef ENGINE_RUNTIME_PLI_FILE_CODE_H
#define ENGINE_RUNTIME_PLI_FILE_CODE_H

#include <ctype.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

static inline void pl_file_code(const char *name, char code[3]) {
    size_t length = strlen(name);
    if (strcasecmp(name, "SYSIN") == 0 || strcasecmp(name, "SYSPRINT") == 0) {
        snprintf(code, 3, "%s", length == strlen("SYSIN") ? "I*" : "P*");
    } else {
        snprintf(code, 3, "%c%c", toupper((uint8_t)name[0]), toupper((uint8_t)name[length - (length > 0)]));
    }
}

#endif
