#include "engine/fortran/fortran.h"

#include "engine/fortran/emit.h"
#include "engine/fortran/link.h"
#include "engine/fortran/listing.h"
#include "engine/fortran/parse.h"

#include <stdlib.h>

static int by_place(const void *a, const void *b) {
    const Finding *left = a;
    const Finding *right = b;
    if (left->place.site != right->place.site) {
        return left->place.site < right->place.site ? -1 : 1;
    }
    return (left->order > right->order) - (left->order < right->order);
}

/* The passes find faults out of order; the user reads them by card. */
static void report(Program *program, bool warnings, Diagnostics *diagnostics) {
    if (program->findings.count > 0) {
        qsort(program->findings.items, program->findings.count, sizeof(Finding), by_place);
    }
    for (size_t i = 0; i < program->findings.count; i++) {
        const Finding *finding = &program->findings.items[i];
        if (warnings || finding->severity == SEVERITY_ERROR) {
            diagnostics_add(diagnostics, finding->severity, program_card(program, finding->place.site),
                            finding->place.column, "%s", finding->message);
        }
    }
}

bool fortran_compile(const FortranSource *source, Diagnostics *diagnostics, Buffer *listing) {
    Program program = {0};
    parse_sources(&program, source, 1, false);
    if (source->options.subchk && source->options.optz) {
        diagnostics_add(diagnostics, SEVERITY_WARNING, NULL, 0,
                        "OPTZ turns SUBCHK off; leave OPTZ out to have subscripts checked");
    }
    link_check_mains(&program);
    report(&program, true, diagnostics);
    if (listing != NULL) {
        compiler_listing(&program, listing);
    }
    arena_free(&program.arena);
    return program.errors == 0;
}

bool fortran_translate(const FortranSource *sources, size_t count, Diagnostics *diagnostics, ModuleText *text) {
    Program program = {0};
    parse_sources(&program, sources, count, false);
    if (program.errors == 0) {
        link_program(&program);
    }
    if (program.errors == 0) {
        emit_program(&program, text);
    }
    report(&program, false, diagnostics);
    arena_free(&program.arena);
    return program.errors == 0;
}

typedef struct {
    const FortranSource *sources;
    size_t count;
    Diagnostics *diagnostics;
} Link;

static bool translate_link(void *context, ModuleText *text) {
    const Link *link = context;
    return fortran_translate(link->sources, link->count, link->diagnostics, text);
}

ModuleStatus fortran_link(const FortranSource *sources, size_t count, const char *cache_folder,
                          Diagnostics *diagnostics, Module *module) {
    Sha256 digest = sha256_start();
    Buffer heading = {0};
    for (size_t i = 0; i < count; i++) {
        buffer_truncate(&heading, 0);
        buffer_printf(&heading, "FORTRAN %d ", sources[i].library);
        fortran_options_spell(&sources[i].options, &heading);
        module_digest_source(&digest, heading.bytes, sources[i].cards, sources[i].count);
    }
    buffer_free(&heading);
    return module_obtain(cache_folder, &digest, translate_link, &(Link){sources, count, diagnostics}, module);
}
