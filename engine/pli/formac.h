/* FORMAC's statements and functions. Their text is checked here, and goes into the C as data, a clause at a time. */
#ifndef ENGINE_PLI_FORMAC_H
#define ENGINE_PLI_FORMAC_H

#include "engine/pli/builtins.h"
#include "engine/pli/parser.h"

/* The rule for any of the statements. It makes a sequence with a STATEMENT_FORMAC for each clause. */
void pli_parse_formac(Parser *parser, Statement *statement);
void pli_emit_formac(Generator *g, Statement *statement);

/* IDENT, LOP, NARGS, INTEGER and ARITH. */
const RawText *pli_parse_formac_argument(Parser *parser, const char *function);
Evaluator pli_builtin_formac;

#endif
