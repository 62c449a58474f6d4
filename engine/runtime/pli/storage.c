/* The scratch stack, and what ALLOCATE gives. */
#include "engine/runtime/activity.h"
#include "engine/runtime/pli/inline/abi.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { SCRATCH_STEP = 1 << 20 };

static const size_t most_scratch = (size_t)64 << 30;

PlScratch jrt_pli_scratch;

static _Noreturn void run_out(int64_t size, uint32_t site) {
    activity_abort(ABORT_MEMORY, (StagePlace){.site = site},
                   "the program ran out of memory when it asked for %" PRId64 " bytes", size);
}

/* The stack never moves: its addresses are reserved whole, and count as memory only once they are made writable. */
void jrt_pli_grow_scratch(int64_t size) {
    static char *limit;
    for (size_t reserved = most_scratch; limit == NULL && reserved >= SCRATCH_STEP; reserved /= 2) {
        char *start = mmap(NULL, reserved, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
        if (start != MAP_FAILED) {
            jrt_pli_scratch = (PlScratch){start, start};
            limit = start + reserved;
        }
    }
    size_t step = ((size_t)size / SCRATCH_STEP + 1) * SCRATCH_STEP;
    if (size < 0 || limit == NULL || step > (size_t)(limit - jrt_pli_scratch.end) ||
        mprotect(jrt_pli_scratch.end, step, PROT_READ | PROT_WRITE) != 0) {
        run_out(size, 0);
    }
    jrt_pli_scratch.end += step;
}

void *jrt_pli_allocate(int64_t size, uint32_t site) {
    void *storage = size >= 0 && (size_t)size < most_scratch ? calloc((size_t)size + 1, 1) : NULL;
    if (storage == NULL) {
        run_out(size, site);
    }
    return storage;
}

void jrt_pli_free(void *storage) {
    free(storage);
}

void jrt_pli_push(PlGeneration **newest, const int64_t *extents, int32_t count, int64_t size, uint32_t site) {
    size_t extent_bytes = (size_t)count * sizeof *extents;
    int64_t heading = (int64_t)(sizeof(PlGeneration) + extent_bytes + 15) & -16;
    PlGeneration *generation = jrt_pli_allocate(heading + size, site);
    generation->previous = *newest;
    generation->data = (char *)generation + heading;
    memcpy(generation->extents, extents, extent_bytes);
    *newest = generation;
}

void jrt_pli_pop(PlGeneration **newest) {
    PlGeneration *generation = *newest;
    if (generation != NULL) {
        *newest = generation->previous;
        free(generation);
    }
}

int64_t jrt_pli_allocation(const PlGeneration *newest) {
    int64_t count = 0;
    for (; newest != NULL; newest = newest->previous) {
        count++;
    }
    return count;
}
