#include "engine/module/module.h"

#include "engine/module/tools.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* addr2line comes with the assembler and linker that `cc` needs. It lists the inlined functions around an address from
 * the innermost out; the first that is not the prelude's is the statement. */
uint32_t module_site(const Module *module, uint64_t offset) {
    static const char mark[] = MODULE_SITE_FILE ":";
    char address[32];
    snprintf(address, sizeof address, "%" PRIx64, offset);
    Buffer tool = {0};
    Buffer answer = {0};
    char *path = realpath(buffer_text(&module->path), NULL);
    uint32_t site = 0;
    if (path != NULL && tool_find("addr2line", &tool)) {
        const char *const *command = (const char *const[]){tool.bytes, "-i", "-s", "-e", path, address, NULL};
        const char *line = tools_run(&command, 1, 1, "/", &answer) ? strstr(buffer_text(&answer), mark) : NULL;
        site = line != NULL ? (uint32_t)strtoul(line + strlen(mark), NULL, 10) : 0;
    }
    free(path);
    buffer_free(&tool);
    buffer_free(&answer);
    return site;
}

void module_free(Module *module) {
    buffer_free(&module->path);
    buffer_free(&module->fault);
    *module = (Module){0};
}
