/* `samples`: the sample decks, which are built into the program. */
#include "jobctl/commands/commands.h"

#include "fileio/base/assets.h"
#include "fileio/host.h"
#include "jobctl/wording.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

/* A file of the same name may be the user's own edit, so it is never replaced. Gives whether the deck was written. */
static bool copy_out(const Asset *deck, const char *path, Problem *problem) {
    struct stat status;
    HostWriter writer;
    if (lstat(path, &status) == 0 || !host_start(&writer, path, problem)) {
        return false;
    }
    sink_write(&writer.sink, deck->bytes, deck->size);
    return host_finish(&writer);
}

Status command_samples(Home *home, const Arguments *arguments) {
    const char *folder = arguments->operands.count > 0 ? arguments->operands.items[0] : NULL;
    if (folder != NULL && mkdir(folder, S_IRWXU | S_IRWXG | S_IRWXO) != 0 && errno != EEXIST) {
        problem_input(&home->problem, "cannot make the folder %s: %s", folder, strerror(errno));
        return STATUS_REFUSED;
    }
    Buffer text = {0};
    Json json = {0};
    json_open(&json, NULL, '[');
    for (const Asset *deck = assets_next(ASSETS_SAMPLES, NULL); deck != NULL && problem_none(&home->problem);
         deck = assets_next(ASSETS_SAMPLES, deck)) {
        const char *name = deck->path + strlen(ASSETS_SAMPLES);
        const char *path = folder != NULL ? arena_printf(&home->arena, "%s/%s", folder, name) : name;
        bool written = folder != NULL && copy_out(deck, path, &home->problem);
        if (problem_none(&home->problem)) {
            buffer_printf(&text, "%s%s\n", wording_shown(CODE_UTF8, path, &home->arena),
                          folder != NULL && !written ? " is there already, and was left alone" : "");
        }
        json_open(&json, NULL, '{');
        json_string(&json, "name", name);
        json_boolean(&json, "written", written);
        json_close(&json, '}');
    }
    json_close(&json, ']');
    bool as_json = arguments_last(arguments, FLAG_JSON) != NULL;
    buffer_free(as_json ? &text : &json.text);
    return command_print(home, as_json ? &json.text : &text);
}
