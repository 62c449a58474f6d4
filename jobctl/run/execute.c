/* GO and PROGRAM: link a load module, and run it. */
#include "jobctl/run/task.h"

#include <string.h>

typedef struct {
    Units units;
    Module module;
} Program;

/* What was compiled since the last execution; or, if nothing was, what that one ran. */
static void add_compiled(Task *task, Units *units) {
    Run *run = task->run;
    size_t first = run->done.count;
    for (bool compiled = false; first > 0; first--) {
        ActivityKind kind = run->job->activities.items[first - 1]->kind;
        bool reached = run->done.items[first - 1].state != ACTIVITY_SKIPPED;
        if (reached && kind == TASK_EXECUTE && compiled) {
            break;
        }
        compiled = compiled || (reached && kind == TASK_COMPILE);
    }
    for (size_t i = first; i < run->done.count; i++) {
        Content object = queue_file(run->store, run->row.id, ROLE_OBJECT, arena_printf(&task->arena, "%zu", i + 1));
        if (object.id != 0) {
            objects_add_compiled(task, &object, units);
        }
    }
}

static void add_library(Task *task, Operand code, Units *units) {
    TaskFile *file = staging_file(task, code.text);
    const char *name = site_library(&task->run->home->site, code.text);
    if (file == NULL && name != NULL) {
        file = staging_add(task, (Binding){.code = code.text, .kind = BOUND_TO_CATALOG, .name = name});
        if (file->found.content.id == 0) {
            file->fate = "missing";
            task_note(task, "The library %s is %s, which is not in the catalog; it counts as empty.", code.text, name);
        }
    }
    if (file == NULL) {
        problem_input(task->problem, "%s:%u: nothing binds the library %s", code.card->file, code.card->number,
                      code.text);
    } else {
        Unit like = units->items[0];
        objects_add_kept(task, file, true, &like, units);
    }
}

/* A library may serve several languages, and each program takes only its own. */
static bool keep_one_language(Task *task, Units *units) {
    const Language *language = units->items[0].language;
    size_t kept = 0;
    for (size_t i = 0; i < units->count; i++) {
        const Unit *unit = &units->items[i];
        if (unit->language->link == language->link) {
            units->items[kept++] = *unit;
        } else if (!unit->library) {
            return task_abort(task, "LD", "%s and %s cannot be linked into one program; give each its own $ GO",
                              language->name, unit->language->name);
        }
    }
    units->count = kept;
    return true;
}

static bool gather_units(Task *task, Units *units) {
    const Activity *activity = task->activity;
    if (activity->kind == TASK_PROGRAM) {
        TaskFile *file = staging_file(task, "**");
        objects_add_kept(task, file != NULL ? file : staging_file(task, "H*"), false, NULL, units);
    } else {
        add_compiled(task, units);
    }
    if (!task_is_well(task)) {
        return false;
    }
    if (units->count == 0) {
        task_abort(task, "", "there is no program to run: %s",
                   activity->kind == TASK_PROGRAM ? "its file is empty" : "every compilation was jumped over");
        return false;
    }
    for (size_t i = 0; i < activity->libraries.count && task_is_well(task); i++) {
        add_library(task, activity->libraries.items[i], units);
    }
    return task_is_well(task) && keep_one_language(task, units);
}

static bool check_for_hfp(Task *task, const TaskFile *file) {
    const char *objection = binding_hfp_objection(&file->binding);
    if (file->binding.kind == BOUND_TO_TEMPORARY && file->found.content.id != 0) {
        objection = "a temporary file cannot pass to HFP; use a permanent file";
    }
    return objection == NULL || problem_input(task->problem, "%s: %s", file->title, objection);
}

static bool lay_out_files(Task *task) {
    for (size_t i = 0; i < task->files.count && task_is_well(task); i++) {
        TaskFile *file = task->files.items[i];
        const char *code = file->binding.code;
        bool for_the_linker = activity_links_from(task->activity, code) || strcmp(code, "H*") == 0;
        if (!for_the_linker && (!task->hfp || check_for_hfp(task, file))) {
            staging_lay_out(task, file, file->use.file.medium != MEDIUM_PRINTER || file->binding.append);
        }
    }
    return task_is_well(task);
}

static bool link_program(Task *task, Program *program) {
    const char *cache = task->run->home->modules;
    const Module *module = &program->module;
    Diagnostics diagnostics = {0};
    ModuleStatus status = MODULE_FAULT;
    if (folder_make(cache, task->problem)) {
        task_limit_compile(task, true);
        status = program->units.items[0].language->link(program->units.items, program->units.count, cache, &diagnostics,
                                                        &program->module);
        task_limit_compile(task, false);
    }
    if (status == MODULE_FAULT) {
        problem_system(task->problem, "%s", buffer_text(&module->fault));
    } else if (status == MODULE_REFUSED) {
        task_diagnose(task, &diagnostics, ACTIVITY_ABORTED);
        task_abort(task, "", "the program cannot be linked");
        task->row.abort_code = "LD";
    } else if (task_diagnose(task, &diagnostics, ACTIVITY_ABORTED) && module->cached) {
        task_note(task, "The load module came from the cache.");
    } else {
        task_note(task, "The load module was made in %.3f s of translation and %.3f s of cc.",
                  module->translate_seconds, module->cc_seconds);
    }
    diagnostics_free(&diagnostics);
    return task_is_well(task);
}

static const Card *card_at(void *context, StagePlace place) {
    const Program *program = context;
    uint32_t site = place.site != 0 || place.offset == 0 ? place.site : module_site(&program->module, place.offset);
    return language_site_card(program->units.items, program->units.count, site);
}

void perform_execution(Task *task) {
    Program program = {0};
    store_begin_reading(task->run->store);
    bool ready = staging_find(task) && gather_units(task, &program.units);
    task->hfp = ready && language_options_are_hfp(program.units.items[0].options);
    ready = ready && lay_out_files(task);
    store_end_reading(task->run->store);
    if (ready && link_program(task, &program)) {
        process_run(task, (StagePlan){.task = STAGE_LOAD_MODULE, .program = program.module.path.bytes, .options = ""},
                    card_at, &program);
        TaskFile *kept = task->activity->kind == TASK_EXECUTE ? staging_file(task, "H*") : NULL;
        if (kept != NULL && task_is_well(task)) {
            objects_write(task, kept, program.units.items, program.units.count);
        }
    }
    module_free(&program.module);
}
