#include "fileio/base/dynamic.h"

#include <dlfcn.h>
#include <string.h>

bool dynamic_load(const char *library, const DynamicImport *imports, size_t count, const char *purpose,
                  Problem *problem) {
    void *handle = dlopen(library, RTLD_LAZY | RTLD_LOCAL);
    for (size_t i = 0; i < count; i++) {
        void *symbol = handle != NULL ? dlsym(handle, imports[i].name) : NULL;
        if (symbol == NULL) {
            return problem_system(problem, "%s needs the library %s, which could not be loaded: %s", purpose, library,
                                  dlerror());
        }
        memcpy(imports[i].pointer, &symbol, sizeof symbol);
    }
    return true;
}
