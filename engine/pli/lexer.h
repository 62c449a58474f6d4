/* From text to tokens. No word is reserved, so a keyword is only a name. */
#ifndef ENGINE_PLI_LEXER_H
#define ENGINE_PLI_LEXER_H

#include "engine/pli/source.h"

typedef enum { TOKEN_END, TOKEN_NAME, TOKEN_CONSTANT, TOKEN_MARK } TokenKind;

typedef struct {
    TokenKind kind;
    Operator operation; /* of a mark that is an operator */
    const char *text;   /* a name in upper case, or a mark in one spelling: NOT is ^, and OR is | */
    Expr *constant;
    Place place;
    size_t start, end; /* in the source's text */
    size_t match;      /* of a left parenthesis: the index of its partner, or 0 */
} Token;

/* The tokens, and a TOKEN_END after them. Comments in the source's text become blanks. With FORMAC, a double quote is a
 * mark, and parentheses may hold semicolons. Release the tokens with free. */
Token *pli_tokens(Program *program, SourceText *source);

#endif
