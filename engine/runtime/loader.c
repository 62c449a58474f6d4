#include "engine/runtime/loader.h"

#include "engine/runtime/activity.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <inttypes.h>
#include <link.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    ALIGNMENT_ROOM = 4 << 20, /* the kernel may put a large mapping on a huge page's boundary */
    LEAST_GUARD = 1 << 20,
    MOST_PLUGS = 4096
};

/* No 32-bit subscript of a 16-byte element reaches farther. */
static const size_t full_guard = (size_t)32 << 30;

static size_t whole_pages(size_t size) {
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    return (size + page - 1) / page * page;
}

/* How much memory the module's segments stretch over; 0 if it is no module, which dlopen will then explain. */
static size_t module_span(const char *path) {
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        return 0;
    }
    ElfW(Ehdr) header;
    ElfW(Phdr) segment;
    size_t span = 0;
    bool elf = read(descriptor, &header, sizeof header) == sizeof header && header.e_phentsize == sizeof segment;
    for (size_t i = 0; elf && i < header.e_phnum; i++) {
        if (pread(descriptor, &segment, sizeof segment, (off_t)(header.e_phoff + i * sizeof segment)) ==
                sizeof segment &&
            segment.p_type == PT_LOAD && segment.p_vaddr + segment.p_memsz > span) {
            span = segment.p_vaddr + segment.p_memsz;
        }
    }
    close(descriptor);
    return whole_pages(span);
}

/* Addresses that fault, and cost nothing. Null if they cannot be had. */
static char *reserve(char *at, size_t size) {
    int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | (at != NULL ? MAP_FIXED_NOREPLACE : 0);
    char *region = mmap(at, size, PROT_NONE, flags, -1, 0);
    return region != MAP_FAILED ? region : NULL;
}

/* dlopen cannot be told where to load. So this leaves a hole between two guards, and plugs every other gap that the
 * kernel would choose first. Returns the hole, or null. */
static char *make_hole(size_t span, size_t hole_size) {
    char *hole = NULL;
    for (size_t guard = full_guard; hole == NULL && guard >= LEAST_GUARD; guard /= 32) {
        char *region = reserve(NULL, guard + hole_size + guard);
        hole = region != NULL ? region + guard : NULL;
    }
    if (hole == NULL || munmap(hole, hole_size) != 0) {
        return NULL;
    }
    for (int i = 0; i < MOST_PLUGS; i++) {
        char *plug = reserve(NULL, span);
        if (plug == NULL || (uintptr_t)plug - (uintptr_t)hole < hole_size) {
            munmap(plug, plug != NULL ? span : 0);
            break;
        }
    }
    return hole;
}

static void fill_hole(char *hole, size_t hole_size, size_t module_offset, size_t span) {
    if (hole != NULL && module_offset <= hole_size - span) {
        reserve(hole, module_offset);
        reserve(hole + module_offset + span, hole_size - module_offset - span);
    }
}

const JrtModule *loader_load(const char *path, uint64_t memory_limit) {
    size_t span = module_span(path);
    if (memory_limit > 0 && span > memory_limit) {
        activity_abort(ABORT_MEMORY, (StagePlace){0},
                       "the program's storage takes %zu MiB, and its job class allows %" PRIu64, (span >> 20) + 1,
                       memory_limit >> 20);
    }
    char *hole = span > 0 ? make_hole(span, span + ALIGNMENT_ROOM) : NULL;
    void *handle = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    const JrtModule *module = handle != NULL ? dlsym(handle, "jrt_module") : NULL;
    struct link_map *map = NULL;
    if (module == NULL || dlinfo(handle, RTLD_DI_LINKMAP, (void *)&map) != 0) {
        activity_abort(ABORT_LOAD, (StagePlace){0}, "the program cannot be loaded: %s", dlerror());
    }
    fill_hole(hole, span + ALIGNMENT_ROOM, map->l_addr - (uintptr_t)hole, span);
    const Machine *machine = machine_find(module->machine);
    if (machine == NULL) {
        activity_abort(ABORT_LOAD, (StagePlace){0}, "the program is for an unknown machine, %s", module->machine);
    }
    activity_set_program(machine, map->l_addr, map->l_addr + span);
    return module;
}
