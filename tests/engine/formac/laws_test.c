/* Random expressions, against values that are worked out here beside their text: exactly, and as dual numbers. */
#include "tests/engine/formac/rig.h"

#include <gmp.h>
#include <math.h>
#include <stdlib.h>

static int pick(int count) {
    return (int)(test_random() % (uint64_t)count);
}

/* ---- Rational functions ---- */

enum { VARIABLES = 3 };

typedef struct {
    Buffer text;
    int above[VARIABLES], below[VARIABLES]; /* the point */
} Rational;

static void raise_to(mpq_t value, int exponent) {
    mpz_pow_ui(mpq_numref(value), mpq_numref(value), (unsigned long)abs(exponent));
    mpz_pow_ui(mpq_denref(value), mpq_denref(value), (unsigned long)abs(exponent));
    if (exponent < 0) {
        mpq_inv(value, value);
    }
}

static void grow_rational(Rational *r, int depth, mpq_t value) {
    if (depth == 0 || pick(8) == 0) {
        int variable = pick(VARIABLES + 1), above = pick(19) - 9, below = 1 + pick(3);
        if (variable < VARIABLES) {
            buffer_putc(&r->text, (char)('X' + variable));
            mpq_set_si(value, r->above[variable], (unsigned long)r->below[variable]);
        } else {
            buffer_printf(&r->text, "(%d/%d)", above, below);
            mpq_set_si(value, above, (unsigned long)below);
        }
        mpq_canonicalize(value);
        return;
    }
    char operation = "++--**/^"[pick(8)];
    buffer_putc(&r->text, '(');
    grow_rational(r, depth - 1, value);
    if (operation == '^') {
        int exponent = mpq_sgn(value) == 0 ? 2 : pick(6) - 2;
        buffer_printf(&r->text, "**%d)", exponent);
        raise_to(value, exponent);
        return;
    }
    mpq_t other;
    mpq_init(other);
    size_t at = r->text.length;
    buffer_putc(&r->text, operation);
    grow_rational(r, depth - 1, other);
    if (operation == '/' && mpq_sgn(other) == 0) {
        r->text.bytes[at] = operation = '*';
    }
    (operation == '+'   ? mpq_add
     : operation == '-' ? mpq_sub
     : operation == '*' ? mpq_mul
                        : mpq_div)(value, value, other);
    buffer_putc(&r->text, ')');
    mpq_clear(other);
}

static void check_reads_back(FormacRig *rig, const char *name) {
    char *text = memory_copy_string(formac_rig_text(rig, name));
    EXPECT(formac_rig_same(rig, name, text), "%s does not read back", text);
    free(text);
}

TEST(values_survive_every_rewriting) {
    static const char *const rewritings[] = {"E",        "EXPAND(E)", "MULT(E)",          "DIST(E)",
                                             "CODEM(E)", "FRACTN(E)", "EXPAND(CODEM(E))", "NUM(E)/DENOM(E)"};
    FormacRig *rig = formac_rig_start(0);
    for (int round = 0; round < 400; round++) {
        Rational r = {0};
        for (int i = 0; i < VARIABLES; i++) {
            r.above[i] = pick(2001) - 1000;
            r.below[i] = 1 + pick(100);
        }
        mpq_t value;
        mpq_init(value);
        grow_rational(&r, 4, value);
        char *wanted = mpq_get_str(NULL, 10, value);
        formac_rig_run(rig, FORMAC_LET, "E=%s; AT=(X,%d/%d,Y,%d/%d,Z,%d/%d)", r.text.bytes, r.above[0], r.below[0],
                       r.above[1], r.below[1], r.above[2], r.below[2]);
        for (size_t i = 0; i < COUNT_OF(rewritings); i++) {
            formac_rig_run(rig, FORMAC_LET, "R=%s", rewritings[i]);
            const char *got = formac_rig_text(rig, "EVAL(R,AT)");
            EXPECT(strcmp(got, wanted) == 0, "%s of %s is %s, not %s", rewritings[i], r.text.bytes, got, wanted);
            check_reads_back(rig, "R");
        }
        free(wanted);
        mpq_clear(value);
        buffer_free(&r.text);
    }
}

/* ---- Derivatives ---- */

typedef struct {
    double value, slope;
} Dual;

static Dual grow_dual(Buffer *text, int depth, double x);

/* Each form keeps its argument, @, within the function's domain, and its result small. */
static Dual grow_function(Buffer *text, int depth, double x) {
    static const char *const forms[] = {"SIN(@)",        "COS(@)",         "ATAN(@)",         "ERF(@)",
                                        "SINH(SIN(@))",  "COSH(SIN(@))",   "EXP(SIN(@))",     "ATANH(SIN(@)/2)",
                                        "LOG(2+SIN(@))", "LOG2(2+SIN(@))", "LOG10(2+SIN(@))", "SQRT(2+SIN(@))",
                                        "TANH(SIN(@))",  "(2+SIN(@))**X",  "ATAN(SIN(@),X)",  "X/(2+SIN(@))**3"};
    int form = pick(COUNT_OF(forms));
    const char *hole = strchr(forms[form], '@');
    buffer_append(text, forms[form], (size_t)(hole - forms[form]));
    Dual u = grow_dual(text, depth - 1, x);
    buffer_puts(text, hole + 1);
    double v = u.value, d = u.slope, s = sin(v), ds = cos(v) * d, w = 2 + s;
    const Dual results[] = {
        {s, ds},
        {cos(v), -s * d},
        {atan(v), d / (1 + v * v)},
        {erf(v), M_2_SQRTPI * exp(-v * v) * d},
        {sinh(s), cosh(s) * ds},
        {cosh(s), sinh(s) * ds},
        {exp(s), exp(s) * ds},
        {atanh(s / 2), ds / 2 / (1 - s * s / 4)},
        {log(w), ds / w},
        {log2(w), ds / w / M_LN2},
        {log10(w), ds / w / M_LN10},
        {sqrt(w), ds / 2 / sqrt(w)},
        {tanh(s), ds / cosh(s) / cosh(s)},
        {pow(w, x), pow(w, x) * (log(w) + x * ds / w)},
        {atan2(s, x), (x * ds - s) / (s * s + x * x)},
        {x / pow(w, 3), 1 / pow(w, 3) - 3 * x * ds / pow(w, 4)},
    };
    return results[form];
}

static Dual grow_dual(Buffer *text, int depth, double x) {
    if (depth == 0) {
        int number = pick(8) - 4;
        buffer_printf(text, number > 0 ? "%d" : "X", number);
        return number > 0 ? (Dual){number, 0} : (Dual){x, 1};
    }
    if (pick(2) == 0) {
        return grow_function(text, depth, x);
    }
    bool product = pick(2) == 0;
    buffer_putc(text, '(');
    Dual a = grow_dual(text, depth - 1, x);
    buffer_puts(text, product ? ")*(" : ")-(");
    Dual b = grow_dual(text, depth - 1, x);
    buffer_putc(text, ')');
    return product ? (Dual){a.value * b.value, a.slope * b.value + a.value * b.slope}
                   : (Dual){a.value - b.value, a.slope - b.slope};
}

TEST(derivatives_agree_with_dual_numbers) {
    FormacRig *rig = formac_rig_start(0);
    for (int round = 0; round < 600; round++) {
        Buffer text = {0};
        int sixty_fourths = 16 + pick(100);
        Dual wanted = grow_dual(&text, 4, sixty_fourths / 64.0);
        formac_rig_run(rig, FORMAC_OPTSET, round % 2 == 0 ? "TRANS" : "NOTRANS");
        formac_rig_run(rig, FORMAC_LET, "D=DERIV(%s,X)", text.bytes);
        check_reads_back(rig, "D");
        formac_rig_run(rig, FORMAC_ARITH, "EVAL(D,X,%d/64)", sixty_fourths);
        EXPECT(fabs(rig->result.real - wanted.slope) <= 1e-8 * (1 + fabs(wanted.slope)),
               "%s at %d/64: %.15g, not %.15g", text.bytes, sixty_fourths, rig->result.real, wanted.slope);
        buffer_free(&text);
    }
}

/* ---- Large products ---- */

TEST(flint_agrees_with_multiplying_term_by_term) {
    static const char *const variables[] = {"X", "Y", "1/Z", "SIN(X)", "SQRT(Y)", "#I", "#E**X", "1/(A+B)", "V(2)"};
    FormacRig *rig = formac_rig_start(0);
    formac_rig_run(rig, FORMAC_LET, "P=EXPAND((1+X+Y+Z+T)**8); Q=EXPAND(P*(P+1))"); /* large enough to load it */
    EXPECT(formac_rig_ask(rig, FORMAC_NARGS, "Q") == 4845, "C(20,4) terms");
    EXPECT(formac_rig_same(rig, "EVAL(Q,X,1,Y,1,Z,1,T,1)", "5**8*(5**8+1)"), "the sum of the coefficients");
    for (int round = 0; round < 6; round++) {
        formac_rig_run(rig, FORMAC_LET, "P=0; Q=0; WANT=0");
        for (int i = 0; i < 160; i++) {
            formac_rig_run(rig, FORMAC_LET, "%c=%c+%d**%d/%d*(%s)**%d*(%s)**%d", "PQ"[i % 2], "PQ"[i % 2], 2 + pick(9),
                           pick(30), pick(2) == 0 ? -1 - pick(6) : 1, variables[pick(round < 3 ? 4 : 9)], pick(9),
                           variables[pick(round < 3 ? 4 : 9)], pick(9));
        }
        for (int i = formac_rig_ask(rig, FORMAC_NARGS, "Q"); i > 0; i--) {
            formac_rig_run(rig, FORMAC_LET, "WANT=WANT+EXPAND(P*ARG(%d,Q))", i);
        }
        EXPECT(formac_rig_same(rig, "EXPAND(P*Q)", "WANT"), "a product, in round %d", round);
        EXPECT(formac_rig_same(rig, "EXPAND(P*Q-(P+1)*(Q-1)+Q-P)", "1"), "two products, in round %d", round);
    }
    formac_rig_run(rig, FORMAC_LET, "P=X**2/3-X*Y+2/Y+X-5; WANT=1");
    for (int i = 0; i < 12; i++) {
        formac_rig_run(rig, FORMAC_LET, "WANT=EXPAND(WANT*P)");
    }
    EXPECT(formac_rig_same(rig, "EXPAND(P**12)", "WANT"), "a power");
}
