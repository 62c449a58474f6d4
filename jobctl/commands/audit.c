/* verify and backup. */
#include "jobctl/commands/commands.h"

#include "jobctl/wording.h"
#include "spool/audit.h"

#include <string.h>
#include <sys/stat.h>

Status command_verify(Home *home, const Arguments *arguments) {
    if (!home_open(home)) {
        return STATUS_FAULT;
    }
    Arena *arena = &home->arena;
    Audit audit = audit_store(&home->store, arena);
    Json out = {0};
    if (arguments_last(arguments, FLAG_JSON) != NULL) {
        json_open(&out, NULL, '{');
        json_boolean(&out, "sound", audit.faults.count == 0);
        json_number(&out, "jobs", audit.jobs);
        json_number(&out, "files", audit.files);
        json_number(&out, "bytes", audit.bytes);
        json_open(&out, "faults", '[');
        for (size_t i = 0; i < audit.faults.count; i++) {
            json_string(&out, NULL, audit.faults.items[i]);
        }
        json_close(&out, ']');
        json_close(&out, '}');
    } else if (audit.faults.count == 0) {
        buffer_printf(&out.text, "The store is sound: %s, %s, %s.\n", wording_count((uint64_t)audit.jobs, "job", arena),
                      wording_count((uint64_t)audit.files, "permanent file", arena),
                      wording_count((uint64_t)audit.bytes, "byte", arena));
    } else {
        for (size_t i = 0; i < audit.faults.count; i++) {
            buffer_printf(&out.text, "%s\n", wording_shown(CODE_UTF8, audit.faults.items[i], arena));
        }
    }
    command_print(home, &out.text);
    if (audit.faults.count > 0) {
        problem_system(&home->problem, "the store in %s is damaged; copy out what you can, or restore a backup",
                       home->path);
    }
    return STATUS_OK;
}

Status command_backup(Home *home, const Arguments *arguments) {
    const char *path = arguments->operands.items[0];
    size_t length = strlen(path);
    struct stat status;
    if (length == 0 || strcmp(path, "-") == 0) {
        problem_input(&home->problem, "backup takes the path of a file or a folder");
    } else if (path[length - 1] == '/' || (stat(path, &status) == 0 && S_ISDIR(status.st_mode))) {
        folder_make(path, &home->problem);
        path = arena_printf(&home->arena, "%s%sjobctl.db", path, path[length - 1] == '/' ? "" : "/");
    }
    if (home_open(home) && audit_copy(&home->store, path) && arguments_last(arguments, FLAG_JSON) != NULL) {
        Json out = {0};
        json_open(&out, NULL, '{');
        json_string(&out, "path", path);
        json_number(&out, "bytes", stat(path, &status) == 0 ? status.st_size : 0);
        json_close(&out, '}');
        command_print(home, &out.text);
    }
    return STATUS_OK;
}
