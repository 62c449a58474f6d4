/* Program units, and how they are dealt into C files. */
#include "engine/fortran/emit.h"

#include "engine/fortran/analysis.h"
#include "engine/fortran/emitter.h"

#include <inttypes.h>
#include <string.h>

/* `cc` can inline only within a file, and each file costs it a start. Statements are a fair measure of its work. */
enum { LEAST_FILE_STATEMENTS = 600, MOST_FILE_STATEMENTS = 4000 };

/* ---- One unit ---- */

static void line(Emitter *emitter, uint32_t site, const char *text) {
    c_begin_line(emitter, site);
    buffer_puts(&emitter->body, text);
    c_end_line(emitter);
}

static void declare_targets(Emitter *emitter) {
    const Unit *unit = emitter->unit;
    for (size_t i = 0; i < unit->symbols.count; i++) {
        const Entry *target = unit->symbols.items[i]->target;
        if (target != NULL) {
            buffer_printf(&emitter->statics, "%s;\n", emit_signature(emitter, target, false));
        }
    }
}

static void function(Emitter *emitter, const char *heading) {
    const Unit *unit = emitter->unit;
    line(emitter, unit->place.site, c_printf(emitter, "%s {", heading));
    emitter->depth = 1;
    emit_locals(emitter);
    for (size_t i = 1; i < unit->entries.count; i++) {
        line(emitter, unit->place.site, c_printf(emitter, "if (entry == %zu) goto entry%zu;", i, i));
    }
    emit_statements(emitter);
    emitter->depth = 0;
    line(emitter, unit->last_site, "}");
}

static void keep_argument(Emitter *emitter, const char *name, bool text) {
    c_step(emitter, "%s_address%s = %s_address;", name, emitter->argument_suffix, name);
    if (text) {
        c_step(emitter, "%s_size%s = %s_size;", name, emitter->argument_suffix, name);
    }
}

static void entry_function(Emitter *emitter, const Entry *entry) {
    const Symbol *result = entry->result;
    c_begin_line(emitter, entry->place.site);
    c_step(emitter, "%s {", emit_signature(emitter, entry, true));
    if (result != NULL && result->type == TYPE_CHARACTER) {
        keep_argument(emitter, "result", true);
    }
    for (size_t i = 0; i < entry->dummies.count; i++) {
        const Symbol *dummy = entry->dummies.items[i];
        keep_argument(emitter, c_name(emitter, dummy->name),
                      dummy->type == TYPE_CHARACTER && dummy->kind == SYMBOL_VARIABLE);
    }
    const char *value =
        c_hold(emitter, "int32_t", c_printf(emitter, "body%s(%" PRIu32 ")", emitter->argument_suffix, entry->number));
    if (result != NULL && result->type != TYPE_CHARACTER) {
        value =
            c_get(emitter, result->type,
                  c_printf(emitter, "*(%s *)(%s + %" PRId64 ")", c_type(result->type),
                           emit_block(emitter, result->block), storage_host_offset(emitter->machine, result->offset)));
    }
    c_step(emitter, "return %s; }", value);
    c_end_line(emitter);
}

/* With ENTRY, the body is one function and each entry a small one that leaves its arguments in statics. So a dummy
 * keeps its argument through calls of entries that do not list it, which programs of the time relied on. */
static void function_with_entries(Emitter *emitter) {
    const Unit *unit = emitter->unit;
    const char *suffix = emitter->argument_suffix = c_printf(emitter, "_u%" PRIu32, unit->number);
    for (size_t i = 0; i <= unit->symbols.count; i++) {
        if (i == unit->symbols.count || unit->symbols.items[i]->dummy) {
            const char *name = i < unit->symbols.count ? c_name(emitter, unit->symbols.items[i]->name) : "result";
            buffer_printf(&emitter->statics, "static void *%s_address%s = absent;\nstatic int64_t %s_size%s;\n", name,
                          suffix, name, suffix);
        }
    }
    function(emitter, c_printf(emitter, "static int32_t body%s(int32_t entry)", suffix));
    for (size_t i = 0; i < unit->entries.count; i++) {
        entry_function(emitter, unit->entries.items[i]);
    }
}

static void emit_unit(const Program *program, Unit *unit, Buffer *out) {
    const FortranOptions *options = unit->origin->options;
    Emitter emitter = {.program = program,
                       .unit = unit,
                       .machine = unit->origin->machine,
                       .argument_suffix = "",
                       .checks_subscripts = options->subchk && !options->optz};
    if (unit->linked) {
        analyse_flow(unit);
        declare_targets(&emitter);
        emit_formats(&emitter);
    }
    emit_statics(&emitter);
    if (unit->kind == UNIT_MAIN && unit->linked) {
        function(&emitter, "int32_t main_program(void)");
    } else if (unit->linked && unit->entries.count > 1) {
        function_with_entries(&emitter);
    } else if (unit->linked) {
        function(&emitter, emit_signature(&emitter, unit->entries.items[0], true));
    }
    if (unit->initials.count > 0) {
        emit_initial_values(&emitter);
    }
    buffer_printf(out, "\n/* %s */\n", c_name(&emitter, unit->name));
    buffer_append(out, emitter.statics.bytes, emitter.statics.length);
    buffer_append(out, emitter.body.bytes, emitter.body.length);
    buffer_free(&emitter.statics);
    buffer_free(&emitter.body);
    arena_free(&emitter.arena);
}

/* ---- The program ---- */

typedef struct {
    const Block *block;
    int64_t bytes; /* the most that any unit gives it */
} Common;

static void emit_commons(Emitter *emitter, Buffer *out, ModuleText *text) {
    Table by_name = {0};
    LIST(Common *) commons = {0};
    for (size_t i = 0; i < emitter->program->units.count; i++) {
        const Unit *unit = emitter->program->units.items[i];
        for (size_t k = 0; k < unit->blocks.count; k++) {
            const Block *block = unit->blocks.items[k];
            int64_t bytes = storage_host_size(unit->origin->machine, block->size);
            if (block->name == NULL || (!unit->initialises && unit->origin->source->library)) {
                continue;
            }
            Common *common = table_get(&by_name, block->name, strlen(block->name));
            if (common == NULL) {
                common = ARENA_NEW(&emitter->arena, Common);
                common->block = block;
                table_put(&by_name, &emitter->arena, block->name, strlen(block->name), common);
                LIST_ADD(&emitter->arena, commons, common);
            }
            common->bytes = bytes > common->bytes ? bytes : common->bytes;
        }
    }
    for (size_t i = 0; i < commons.count; i++) {
        buffer_printf(out, "char %s[%" PRId64 "] LINE_ALIGNED;\n", emit_block(emitter, commons.items[i]->block),
                      commons.items[i]->bytes);
        text->static_bytes += (uint64_t)commons.items[i]->bytes;
    }
}

static void emit_start(const Program *program, Buffer *out, ModuleText *text) {
    Emitter emitter = {.program = program};
    buffer_puts(out, "\n");
    emit_commons(&emitter, out, text);
    arena_free(&emitter.arena);
    /* Its lines lie past the last site, so that nothing here is taken for a card. */
    buffer_printf(
        out, "#line %" PRIu32 "\nchar absent[ABSENT_BYTES] ALIGNED;\n\nstatic void start(void) {\n    jrt_start();\n",
        program->sites + 1);
    for (size_t i = 0; i < program->units.count; i++) {
        const Unit *unit = program->units.items[i];
        if (unit->initialises && unit->initials.count > 0) {
            buffer_printf(out, "    void start_u%" PRIu32 "(void);\n    start_u%" PRIu32 "();\n", unit->number,
                          unit->number);
        }
    }
    buffer_printf(out,
                  "    main_program();\n}\n\n__attribute__((visibility(\"default\"))) const JrtModule jrt_module = "
                  "{\"%s\", start};\n",
                  program->main->origin->machine->name);
}

static uint64_t local_bytes(const Unit *unit) {
    const Machine *machine = unit->origin->machine;
    uint64_t bytes = 0;
    for (size_t i = 0; i < unit->symbols.count; i++) {
        const Symbol *symbol = unit->symbols.items[i];
        int64_t size = symbol_element_size(machine, symbol);
        if (symbol->used && !symbol->dummy && (symbol->block == NULL || symbol->block->name == NULL) && size > 0) {
            bytes += (uint64_t)storage_host_size(machine, size * symbol->elements + symbol->offset);
        }
    }
    return bytes;
}

static size_t file_statements(const Program *program) {
    size_t total = 0;
    for (size_t i = 0; i < program->units.count; i++) {
        total += program->units.items[i]->linked ? program->units.items[i]->statements.count : 0;
    }
    size_t share = total / (4 * module_processors());
    return share < LEAST_FILE_STATEMENTS  ? LEAST_FILE_STATEMENTS
           : share > MOST_FILE_STATEMENTS ? MOST_FILE_STATEMENTS
                                          : share;
}

void emit_program(Program *program, ModuleText *text) {
    analyse_sharing(program);
    size_t limit = file_statements(program);
    const Origin *origin = NULL;
    size_t statements = 0;
    Buffer *out = NULL;
    for (size_t i = 0; i < program->units.count; i++) {
        Unit *unit = program->units.items[i];
        if (!unit->initialises) {
            continue;
        }
        int32_t optimisation = unit->origin->options->optimisation;
        if (origin == NULL || (statements >= limit && !unit->origin->built_in) ||
            origin->machine != unit->origin->machine || origin->options->optimisation != optimisation) {
            origin = unit->origin;
            statements = 0;
            out = module_text_add(text, optimisation);
            buffer_printf(out,
                          "#include \"%s\"\n#include \"engine/runtime/inline/services.h\"\n"
                          "#pragma GCC visibility push(hidden)\nextern char absent[];\n",
                          origin->machine->prelude);
        }
        emit_unit(program, unit, out);
        statements += unit->statements.count;
        text->static_bytes += local_bytes(unit);
        if (unit == program->main) {
            emit_start(program, out, text);
        }
    }
}
