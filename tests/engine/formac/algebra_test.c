/* Simplification where the guide has no example, and its errors. */
#include "tests/engine/formac/rig.h"

#include <math.h>

TEST(forms_are_canonical) {
    static const char *const forms[][2] = {
        {"1+X+X**10+X**2", "X**(10)+X**(2)+X+1"},
        {"X10+X9+A(10)+A(9)+A+B", "A+A(9)+A(10)+B+X9+X10"},
        {"A+B-(A+B)", "0"},
        {"3*(A+B)-2*(A+B)+A", "2*A+B"},
        {"-(A+B)*C", "-C*(A+B)"},
        {"X**A*X**B/X**A", "X**(B)"},
        {"(2*X*Y**2)**-2", "1/4*X**(-2)*Y**(-4)"},
        {"SQRT(X**2)", "(X**(2))**(1/2)"},
        {"SQRT(A*B)*SQRT(A*B)/A", "B"},
        {"(SQRT(8),SQRT(9/4),SQRT(-4),1/SQRT(2),27**(2/3))", "(2*2**(1/2),3/2,2*#I,1/2*2**(1/2),9)"},
        {"(1/#I,#I**4,#I**-2)", "(-#I,1,-1)"},
        {"(COS(#P),SIN(-#P/2),COS(3*#P/4),SIND(240),SIN(#P/5))", "(-1,-1,-1/2*2**(1/2),-1/2*3**(1/2),SIN(1/5*#P))"},
        {"(LOG(#E**X),EXP(2*LOG(X)),COS(-X),SIN(-A-B))", "(X,X**(2),COS(X),-SIN(A+B))"},
        {"9223372036854775807+1-(-9223372036854775807-1)", "18446744073709551616"},
        {"(1/10+0.5,1.5-1.5,2**-1.0,2**3**2)", "(.6,0,.5,512)"},
        {"sin(x) /* a comment */ + Long_Name", "LONG_NAME+SIN(X)"},
        {"EXPAND((SQRT(A+B)*X+1)**2)", "A*X**(2)+B*X**(2)+2*X*(A+B)**(1/2)+1"},
        {"MULT((A*(B+C)+1)**2)", "A**(2)*(B**(2)+2*B*C+C**(2))+2*A*(B+C)+1"},
        {"REPLACE(2*A*B*C+X**4,A*C,Y,X**2,Z)", "2*B*Y+X**(4)"},
        {"EVAL(SIN(X)+F.(X),SIN($(1)),$(1)**3,F,G)", "X**(3)+G.(X)"},
        {"CODEM(1/X+1/X**2)", "X**(-2)*(X+1)"},
        {"DERIV(X**X,X)", "X**(X)*LOG(X)+X**(X)"},
    };
    FormacRig *rig = formac_rig_start(0);
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        EXPECT_TEXT(formac_rig_text(rig, forms[i][0]), forms[i][1]);
    }
}

TEST(constant_expressions_have_values) {
    FormacRig *rig = formac_rig_start(0);
    formac_rig_run(rig, FORMAC_OPTSET, "NOTRANS; NOINT");
    formac_rig_run(rig, FORMAC_ARITH, "#P*SQRT(2)+SIN(1)*FAC(3)+EXP(2)");
    EXPECT(fabs(rig->result.real - (M_PI * sqrt(2) + 6 * sin(1) + exp(2))) < 1e-13, "%.17g", rig->result.real);
    EXPECT_TEXT(formac_rig_text(rig, "SIN(1)"), "SIN(1)");
    formac_rig_run(rig, FORMAC_ARITH, "10**400/(10**401+1)");
    EXPECT(rig->result.real == 0.1, "%.17g", rig->result.real);
    EXPECT(formac_rig_try(rig, FORMAC_ARITH, "X+1") == FORMAC_DENSEM, "no value");
    EXPECT(formac_rig_try(rig, FORMAC_ARITH, "10**400") == FORMAC_DENSEM, "too large");
    EXPECT(formac_rig_try(rig, FORMAC_INTEGER, "2**31") == FORMAC_DENSEM, "too large");
}

TEST(bad_arguments_raise_densem_and_change_nothing) {
    static const char *const faults[][2] = {
        {"1/(X-X)", "division by zero"},
        {"1.5/0", "division by zero"},
        {"EVAL(1/(X-1),X,1)", "division by zero"},
        {"TAN(#P/2)", "division by zero"},
        {"(X**(2**62))**2", "exponent overflow"},
        {"X**(2**62)*X**(2**62)", "exponent overflow"},
        {"2**(10**12)", "exponent overflow"},
        {"1E300*1E300", "exponent overflow"},
        {"EXP(1000.0)", "exponent overflow"},
        {"LOG(0)", "no value"},
        {"LOG(-1)", "no real value"},
        {"ATANH(1)", "no real value"},
        {"FAC(-1)", "FAC must be from 0"},
        {"A(I)", "I has no FORMAC value"},
        {"(A,B)+1", "chain"},
        {"ARG(3,A+B)", "from 0 to 2"},
        {"DERIV(X,2)", "atomic variable"},
        {"DERIV(X,X,-1)", "order"},
        {"DERIV(FAC(X),X)", "no derivative"},
        {"DRV(F.(X),$(2))", "from 1 to 1"},
        {"EVAL(X,X+1,2)", "use REPLACE"},
        {"EVAL(X,X,1,Y)", "pair"},
        {"COEFF(X)", "at least 2"},
        {"EVAL(F.(X),F.($),$(2))", "only 1 argument"},
        {"HIGHPOW(X**A+X,X)", "cannot compare"},
    };
    FormacRig *rig = formac_rig_start(0);
    formac_rig_run(rig, FORMAC_LET, "R=7");
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        FormacStatus status = formac_rig_try(rig, FORMAC_LET, "R=%s", faults[i][0]);
        EXPECT(status == FORMAC_DENSEM && strstr(rig->result.message, faults[i][1]) != NULL, "%s: status %d, %s",
               faults[i][0], status, buffer_text(&rig->message));
    }
    EXPECT_TEXT(formac_rig_text(rig, "R"), "7");
}

TEST(a_long_sum_takes_terms_in_any_order) {
    FormacRig *rig = formac_rig_start(0);
    formac_rig_run(rig, FORMAC_LET, "S=3*(A+B)");
    for (int i = 0; i < 200; i++) {
        formac_rig_run(rig, FORMAC_LET, "S=S+X**%d", i * 37 % 100);
    }
    formac_rig_run(rig, FORMAC_LET, "S=S-2*(A+B); S=S-A-B");
    EXPECT(formac_rig_same(rig, "EXPAND(S*(X-1))", "2*X**100-2"), "%s", formac_rig_text(rig, "S"));
}

TEST(shared_parts_are_worked_on_once) {
    FormacRig *rig = formac_rig_start(0);
    formac_rig_run(rig, FORMAC_LET, "Y=X");
    for (int i = 0; i < 100; i++) { /* written out, it would have 2**100 leaves */
        formac_rig_run(rig, FORMAC_LET, "Y=SIN(Y)+COS(Y)");
    }
    formac_rig_run(rig, FORMAC_SAVE, "Y");
    double x = 0.25, slope = 1;
    for (int i = 0; i < 100; i++) {
        slope *= cos(x) - sin(x);
        x = sin(x) + cos(x);
    }
    formac_rig_run(rig, FORMAC_ARITH, "EVAL(CODEM(REPLACE(DERIV(Y,X),X,Z)),Z,1/4)");
    EXPECT(fabs(rig->result.real / slope - 1) < 1e-9, "%g, not %g", rig->result.real, slope);
}
