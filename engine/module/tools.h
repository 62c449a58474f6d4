/* Runs the host's programs: the C compiler and addr2line. No shell is involved. */
#ifndef ENGINE_MODULE_TOOLS_H
#define ENGINE_MODULE_TOOLS_H

#include "fileio/base/buffer.h"

#include <stdbool.h>

/* Appends the absolute path of a program: `name` if it has a slash, else the first on PATH. False if there is none. */
bool tool_find(const char *name, Buffer *path);

/* Runs each command, a list of arguments that ends with null, in `folder`, up to `width` at a time. What they print
 * goes to `output`, up to a bound. Gives whether all succeeded; after a failure no more are started. */
bool tools_run(const char *const *const *commands, size_t count, size_t width, const char *folder, Buffer *output);

#endif
