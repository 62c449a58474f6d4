#include "fileio/base/assets.h"

#include <string.h>

const Asset *assets_find(const char *path) {
    const Asset *asset = assets_next(path, NULL);
    return asset != NULL && strcmp(asset->path, path) == 0 ? asset : NULL;
}

const Asset *assets_next(const char *folder, const Asset *after) {
    for (const Asset *asset = after != NULL ? after + 1 : assets; asset->path != NULL; asset++) {
        if (strncmp(asset->path, folder, strlen(folder)) == 0) {
            return asset;
        }
    }
    return NULL;
}
