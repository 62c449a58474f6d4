#include "jobctl/home.h"

#include "spool/queue.h"

#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *setting(const char *name) {
    const char *value = getenv(name);
    return value != NULL && value[0] != '\0' ? value : NULL;
}

/* An activity's process works in its stage, so every path that it is given must be absolute. */
static const char *absolute(const char *path, Arena *arena) {
    char *folder = path[0] == '/' ? NULL : getcwd(NULL, 0);
    const char *whole = arena_printf(arena, "%s%s%s", folder != NULL ? folder : "", folder != NULL ? "/" : "", path);
    free(folder);
    return whole;
}

static const char *usual_path(Arena *arena) {
    const char *named = setting("JOBCTL_HOME"), *data = setting("XDG_DATA_HOME"), *user = setting("HOME");
    if (named != NULL) {
        return named;
    }
    if (data != NULL && data[0] == '/') {
        return arena_printf(arena, "%s/jobctl", data);
    }
    const struct passwd *account = user == NULL ? getpwuid(getuid()) : NULL;
    user = account != NULL ? account->pw_dir : user;
    return user != NULL ? arena_printf(arena, "%s/.local/share/jobctl", user) : NULL;
}

static int64_t site_stamp(const Home *home) {
    Buffer path = {0};
    struct stat status = {0};
    buffer_printf(&path, "%s/site.yaml", home->path);
    stat(path.bytes, &status);
    buffer_free(&path);
    return status.st_ctim.tv_sec * INT64_C(1000000000) + status.st_ctim.tv_nsec + status.st_size;
}

bool home_locate(Home *home, const char *path) {
    *home = (Home){0};
    Arena *arena = &home->arena;
    path = path != NULL ? path : usual_path(arena);
    if (path == NULL) {
        return problem_system(&home->problem, "there is no home folder; set JOBCTL_HOME to a folder for the store");
    }
    const char *modules = setting("JOBCTL_CACHE");
    home->path = absolute(path, arena);
    home->modules = modules != NULL ? absolute(modules, arena) : arena_printf(arena, "%s/modules", home->path);
    home->site_stamp = site_stamp(home);
    return site_load(&home->site, arena_printf(arena, "%s/site.yaml", home->path), arena, &home->problem);
}

bool home_reread_site(Home *home, Problem *problem) {
    int64_t before = home->site_stamp;
    home->site_stamp = site_stamp(home);
    Site site;
    if (home->site_stamp != before &&
        site_load(&site, arena_printf(&home->arena, "%s/site.yaml", home->path), &home->arena, problem)) {
        home->site = site;
    }
    return problem_none(problem);
}

const JobClass *home_class(Home *home, const char *name) {
    const JobClass *class = site_class(&home->site, name != NULL ? name : SITE_USUAL_CLASS);
    if (class == NULL) {
        Buffer names = {0};
        for (size_t i = 0; i < home->site.classes.count; i++) {
            buffer_printf(&names, "%s%s", i > 0 ? ", " : "", home->site.classes.items[i].name);
        }
        problem_input(&home->problem, "there is no class %s in site.yaml; the classes are %s", name,
                      buffer_text(&names));
        buffer_free(&names);
    }
    return class;
}

bool home_open(Home *home) {
    return problem_none(&home->problem) &&
           (home->store.database != NULL || store_open(&home->store, home->path, &schema_current, &home->problem));
}

bool home_enter(Home *home) {
    return home_open(home) &&
           (home->store.workspace.path != NULL || (store_enter(&home->store) && queue_recover(&home->store)));
}

bool home_open_existing(Home *home) {
    return (home->store.database != NULL || store_exists(home->path)) && home_open(home);
}

const char *home_spare_folder(const Home *home) {
    const char *temporary = setting("TMPDIR");
    return home->store.workspace.path != NULL ? home->store.workspace.path : temporary != NULL ? temporary : P_tmpdir;
}

void home_close(Home *home) {
    store_close(&home->store);
    arena_free(&home->arena);
}
