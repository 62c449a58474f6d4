/* Runs the host's programs, such as the C compiler. No shell is involved, and none outlives this process. */
#ifndef ENGINE_MODULE_TOOLS_H
#define ENGINE_MODULE_TOOLS_H

#include "fileio/base/buffer.h"

#include <stdbool.h>
#include <stdint.h>

/* What the tools run under. A limit of 0 is none. */
typedef struct {
    uint64_t cpu_seconds, memory_bytes, file_bytes; /* of each process */
    uint64_t wall_seconds;                          /* of each call of tools_run */
    bool temporary_files_in_folder;
    bool (*cancelled)(void); /* if not null, it is asked now and then whether to stop them */
} ToolRules;

/* Sets the rules for the whole process, and gives the earlier ones. */
ToolRules tools_set_rules(ToolRules new_rules);

/* Appends the absolute path of a program: `name` if it has a slash, else the first on PATH. False if there is none. */
bool tool_find(const char *name, Buffer *path);

/* Runs each command, a list of arguments that ends with null, in `folder`, up to `width` at a time. What they print
 * goes to `output`, up to a bound. Gives whether all succeeded; after a failure no more are started. */
bool tools_run(const char *const *const *commands, size_t count, size_t width, const char *folder, Buffer *output);

#endif
