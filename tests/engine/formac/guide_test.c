/* The examples of the PL/I-FORMAC guide, by its sections, with its misprints put right. */
#include "tests/engine/formac/rig.h"

#include <math.h>

TEST(section_1_elements) {
    static const Example examples[] = {
        {"A=B+3; C=A+X; D=SIN(Y)", "(A,C,D)", "(B+3,B+X+3,SIN(Y))"},
        {"", "(.0032,6.0,-1.263E23,.034768817E-5,4E3)", "(32E-4,6.,-1263E20,3.4768817E-7,4000.)"},
        {"A=1/6+1/3; B=7.3*A; C=8*6/12; D=8*7/12", "(A,B,C,D)", "(1/2,3.65,4,14/3)"},
        {"A=#I**2; B=#E**LOG(X); C=SIN(#P/6)", "(A,B,C)", "(-1,X,1/2)"},
        {"", "V(3.4,3.5,7/3,3/2)+V(-3.4,-3.5)", "V(3,4,2,2)+V(-3,-4)"},
        {"A=B+C; B=X*Y; E=A+B", "(A,B,E)", "(B+C,X*Y,B+C+X*Y)"},
        {"B=X*Y; A=B+C; E=A+B", "(A,E)", "(X*Y+C,2*X*Y+C)"},
        {"", "(EXP(X),SQRT(X),SIND(X),COSD(X))", "(#E**X,X**(1/2),SIN(1/180*#P*X),COS(1/180*#P*X))"},
        {"", "(TAN(X),TAND(X),TANH(X))", "(SIN(X)/COS(X),SIN(1/180*#P*X)/COS(1/180*#P*X),SINH(X)/COSH(X))"},
        {"", "(ATAND(X),ATAND(X,Y),ERFC(X))", "(180*ATAN(X)/#P,180*ATAN(X,Y)/#P,1-ERF(X))"},
        {"A=EXP(SIND(X**2))", "A", "#E**SIN(1/180*#P*X**2)"},
        {"X=FAC(5); Y=COMB(5,2)", "(X,Y,COMB(6,1,2))", "(120,10,60)"},
        {"Y=STEP(-1,X,0)+STEP(0,X,1)*COS(Z)", "(EVAL(Y,X,-2),EVAL(Y,X,-.5),EVAL(Y,X,1/2),EVAL(Y,X,0))",
         "(0,1,COS(Z),0)"},
        {"", "STEP(2,2,2)", "1"},
        {"Y=F.(A+B,A-B)+SIN(G.(X+3))", "EVAL(Y,B,A)", "F.(2*A,0)+SIN(G.(X+3))"},
        {"I=1; J=2", "Y(I,J).(A,B,C)", "Y(1,2).(A,B,C)"},
        {"F=G; X=F.(A,B)", "X", "G.(A,B)"},
        {"FNC(F)=3*COS($(1)**2+$(2))+1; X=B+C; Y=F(X+4,3)+2", "Y", "3*COS((B+C+4)**2+3)+3"},
        {"B=5; FNC(R)=B*COS($(1)+2*$(2)); FNC(S)=R($(1),B)**3; B=6; Y=R(A+B,B*X); Z=S(ALPHA)", "(Y,Z)",
         "(5*COS(A+12*X+6),125*COS(ALPHA+10)**3)"},
        {"X=A+3*SIN(B); Y=CHAIN(A,X+A,B+7,4)", "Y", "(A,2*A+3*SIN(B),B+7,4)"},
        {"X=(A,B+2,C); Y=F.(X,D)", "Y", "F.(A,B+2,C,D)"},
    };
    formac_rig_check(examples, COUNT_OF(examples));
}

TEST(section_1_options_and_output) {
    FormacRig *rig = formac_rig_start(0);
    EXPECT_TEXT(formac_rig_print(rig, "A=LOG(X**2)+SIN(3/4)"), "\n         2\nA = LOG(X ) + .68163876\n");
    formac_rig_run(rig, FORMAC_OPTSET, "NOTRANS; NOINT");
    EXPECT_TEXT(formac_rig_text(rig, "LOG(X**2)+SIN(3/4)"), "LOG(X**(2))+SIN(3/4)");
    EXPECT_TEXT(formac_rig_print(rig, "P=FAC(5); Q=COMB(5,2)"), "\nP = 5!\n\nQ = (5;2)\n");
    EXPECT_TEXT(formac_rig_text(rig, "STEP(1,2,3)"), "STEP(1,2,3)");
    rig = formac_rig_start(0);
    formac_rig_run(rig, FORMAC_LET, "X=A**5+SIN(3*A)**2+2/3");
    EXPECT_TEXT(formac_rig_print(rig, "X"), "\n     5      2\nX = A  + SIN (3 A) + 2/3\n");
    EXPECT_TEXT(formac_rig_print(rig, "Y"), "\nY =\n");
    EXPECT_TEXT(formac_rig_print(rig, "A=B+C; D=SIN(Y)"), "\nA = B + C\n\nD = SIN(Y)\n");
}

TEST(section_2_1_expansion_and_denominators) {
    static const Example examples[] = {
        {"X=(A+B)*(A-B)**2", "MULT(X)", "(A+B)*(-2*A*B+A**2+B**2)"},
        {"", "(DIST(C*(A+B)),DIST((A+B)/C))", "(A*C+B*C,A/C+B/C)"},
        {"Y=(X-A)**2+2*(X-A)**4+3*(X-A)**6", "DIST(2*(X-A)**3*Y)", "2*(X-A)**5+4*(X-A)**7+6*(X-A)**9"},
        {"X=A*(COS(B*(C+D))+A); Y=3*(A-2)**2", "EXPAND(X-Y)", "12*A+COS(B*C+B*D)*A-2*A**2-12"},
        {"X=(A**2+A*B*C)/(A*B)", "EXPAND(X)+4*C", "A/B+5*C"},
        {"Z1=3+4*#I; Z2=-2+7*#I", "EXPAND(Z1*Z2)", "-34+13*#I"},
        {"X=3*(Q+7)/(P*(Q+R)**3)", "EXPAND(X)", "3*Q/(P*(Q+R)**3)+21/(P*(Q+R)**3)"},
        {"X=A/(B+C/D)+E/F", "CODEM(X)", "(F*A*D+(C+D*B)*E)/((C+D*B)*F)"},
        {"X=A/(B+C/D)+E/F", "FRACTN(X)", "(F*A+(B+C/D)*E)/((B+C/D)*F)"},
    };
    formac_rig_check(examples, COUNT_OF(examples));
    FormacRig *rig = formac_rig_start(0);
    formac_rig_run(rig, FORMAC_OPTSET, "NOINT");
    EXPECT(formac_rig_same(rig, "MULT(5*(A+B)**3)+A**5", "5*(COMB(3,1)*B**2*A+COMB(3,1)*B*A**2+A**3+B**3)+A**5"),
           "NOINT");
    formac_rig_run(rig, FORMAC_OPTSET, "INT; EXPND");
    EXPECT_TEXT(formac_rig_text(rig, "2*(A+B)**2"), "2*A**(2)+4*A*B+2*B**(2)");
}

TEST(section_2_2_substitution) {
    static const Example examples[] = {
        {"X=#P*(R-RHO)**2", "EVAL(X,#P,3.141592,R,A+B)", "3.141592*(A+B-RHO)**2"},
        {"X=CHAIN(A,B,B,E,C,A); Y=A*(A+B)+C*(A+D)", "EVAL(Y,X)", "B*(B+E)+A*(B+D)"},
        {"X=F.(A-B,A+B)+G.(C**2)**2", "EVAL(X,F.($),$(1)**2+$(2)**2,G.($),COS($(1)))",
         "(A-B)**2+(A+B)**2+COS(C**2)**2"},
        {"", "EVAL(F.(A,B),F.($(1),$(2)),$(1)/$(2))", "A/B"},
        {"Y=A*X**2+B*X+C*D*E", "REPLACE(Y,X**2,T(2),X,T(1),C*D*E,CONST)", "A*T(2)+B*T(1)+CONST"},
        {"Y=A*X**2+B*X+C*D+E", "REPLACE(Y,X**2,T(2),X,T(1),C*D+E,CONST)", "A*T(2)+B*T(1)+CONST"},
        {"X=CHAIN(A,B,B,E,C,A); Y=A*(A+B)+C*(A+D)", "REPLACE(Y,X)", "2*E**2+A*(E+D)"},
    };
    formac_rig_check(examples, COUNT_OF(examples));
}

TEST(section_2_3_differentiation) {
    static const Example examples[] = {
        {"P=3*SIN(A*X)+A*X**2", "(DERIV(P,X),DERIV(P,X,2,A,1))",
         "(3*A*COS(A*X)+2*A*X,-3*A**2*X*COS(A*X)-6*A*SIN(A*X)+2)"},
        {"", "(DERIV(F.(A,B,C),A,2,C,1),DERIV(G.(A),A,3))", "(DRV(F.(A,B,C),$(1),2,$(3)),DRV(G.(A),$(1),3))"},
        {"", "DERIV(A**2+F.(A,B),A,2)", "DRV(F.(A,B),$(1),2)+2"},
        {"", "EXPAND(DERIV(F.(A+B,2*A*B),A,2))",
         "DRV(F.(A+B,2*A*B),$(1),2)+4*B*DRV(F.(A+B,2*A*B),$(1),$(2))+4*B**2*DRV(F.(A+B,2*A*B),$(2),2)"},
        {"Q=DERIV(F.(A,B,C),A,2,C,1); R=DERIV(G.(A),A,3)",
         "(EVAL(Q,F.($),$(1)**5*$(2)*$(3)),EVAL(R,G.($),SIN(2*$(1))))", "(20*A**3*B,-8*COS(2*A))"},
        {"Y=F.(3*X); DIFF(F)=CHAIN($(1)**2+A**2)", "DERIV(Y,X)", "3*(9*X**2+A**2)"},
        {"Y=A**2+G.(A+B,2*A*B); DIFF(G)=CHAIN($(1)+$(2),1-$(2))", "DERIV(Y,A)", "3*A+B+2*A*B+2*B*(1-2*A*B)"},
        {"Y=F.(B-2*A,B+2*A); DIFF(F)=CHAIN($,SIN($(1)+$(2)))", "DERIV(Y,A)", "-2*DRV(F.(B-2*A,B+2*A),$(1))+2*SIN(2*B)"},
        {"", "DERIV(G.(X**2),X)", "2*X*DRV(G.(X**2),$(1))"},
        {"DIFF(G)=CHAIN($,$(1)*COS($(2)))", "DRV(G.(X*Y,X-W),$(2))", "X*Y*COS(X-W)"},
    };
    formac_rig_check(examples, COUNT_OF(examples));
    EXPECT_TEXT(formac_rig_print(formac_rig_start(0), "A=DRV(F.(X+Y,Y,X*Y),$(1),2,$(3))"),
                "\n     (1 1 3)\nA = F       .(X + Y,Y,X Y)\n");
}

TEST(section_2_4_comparison) {
    FormacRig *rig = formac_rig_start(0);
    EXPECT(formac_rig_same(rig, "A+C-D*E+A*SIN(-A)+A", "-D*E+C+2*A-SIN(A)*A"), "the same after simplification");
    EXPECT(!formac_rig_same(rig, "3*(A+B)", "3*A+3*B"), "equal, but not the same");
    EXPECT(formac_rig_same(rig, "EXPAND(3*(A+B))", "3*A+3*B"), "the same after EXPAND");
}

TEST(section_2_5_analysis) {
    static const Example examples[] = {
        {"Y=A*X**3+2*A*X+(A-B)*(A+B)**2+X**Z+7",
         "(COEFF(Y,X**3),COEFF(Y,X**Z),COEFF(Y,X),COEFF(EXPAND(X*Y),X),COEFF(Y,A),COEFF(Y,(A+B)**2))",
         "(A,1,2*A,-B**2*A+A**2*B+A**3-B**3+7,2*X+X**3,A-B)"},
        {"Y=X**5+(A+B)**4*X**2+7*LOG(X+1)", "(HIGHPOW(Y,X),LOWPOW(Y,X),HIGHPOW(Y,A+B),LOWPOW(Y,A))", "(5,2,4,0)"},
        {"P=A/B+C/D; Q=CODEM(P)", "(NUM(P),DENOM(P),NUM(Q),DENOM(Q))", "(A/B+C/D,1,A*D+B*C,B*D)"},
        {"X=(A+B)/3", "(NUM(X),DENOM(X))", "(1/3*(A+B),1)"},
        {"P=3*X**2+4*X+5; Q=A*G.(A+B,C)", "(LOP(P),LOP(Q),NARGS(P),NARGS(Q))", "(24,26,3,2)"},
        {"", "(LOP(A/B),LOP(A-B),ARG(2,A/B),LOP(ARG(2,A-B)),ARG(1,-B))", "(26,24,B**(-1),25,B)"},
        {"P=3*X**2+4*X+5", "(ARG(0,P),ARG(1,P),ARG(2,P),ARG(3,P))", "(3*X**2+4*X+5,3*X**2,4*X,5)"},
        {"P=3*A*X**2", "(ARG(1,P),ARG(2,P),ARG(3,P),ARG(1,X**2),ARG(2,X**2))", "(3,A,X**2,X,2)"},
        {"", "(LOP(ERF(X)),LOP(LOG(X)),LOP(LOG10(X)),LOP(LOG2(X)),LOP(SIN(X)),LOP(COS(X)),LOP(ATAN(X)),LOP(ATAN(X,Y)))",
         "(0,1,2,3,4,5,6,7)"},
        {"", "(LOP(SINH(X)),LOP(COSH(X)),LOP(ATANH(X)),LOP((A,B)),LOP(DERIV(F.(X),X)),LOP(COMB(N,2)),LOP(FAC(N)))",
         "(8,9,10,11,12,15,16)"},
        {"", "(LOP(STEP(A,B,C)),LOP(F.(X)),LOP(X**2),LOP(-1/2),LOP(-2**40),LOP(-.5),LOP(-3),LOP(0))",
         "(19,21,31,32,33,34,35,36)"},
        {"", "(LOP(1/2),LOP(2**70),LOP(.5),LOP(3),LOP(#P),LOP(#E),LOP(#I),LOP(X),LOP($(1)))",
         "(37,38,39,40,41,42,43,44,45)"},
    };
    formac_rig_check(examples, COUNT_OF(examples));
}

TEST(section_2_6_storage) {
    FormacRig *rig = formac_rig_start(0);
    formac_rig_run(rig, FORMAC_LET, "A=X+Y");
    formac_rig_run(rig, FORMAC_SAVE, "A");
    formac_rig_run(rig, FORMAC_LET, "B=A+C");
    formac_rig_run(rig, FORMAC_SAVE, "A; B");
    formac_rig_run(rig, FORMAC_LET, "A=X*Y");
    EXPECT_TEXT(formac_rig_text(rig, "(A,B)"), "(X*Y,C+X+Y)");
    formac_rig_run(rig, FORMAC_ATOMIZE, "A; B");
    EXPECT_TEXT(formac_rig_text(rig, "(A,B)"), "(A,B)");
}

TEST(section_2_7_options) {
    FormacRig *rig = formac_rig_start(0);
    formac_rig_run(rig, FORMAC_OPTSET, "PROPER");
    EXPECT_TEXT(formac_rig_print(rig, "A=14/3; B=7/2*X-5/2; C=1/2"),
                "\nA = 4+2/3\n\nB = (3+1/2) X - (2+1/2)\n\nC = 1/2\n");
    formac_rig_run(rig, FORMAC_OPTSET, "IMPROPER; NOEDIT; PRINT");
    buffer_truncate(&rig->printed, 0);
    formac_rig_run(rig, FORMAC_LET, "A=14/3*X**2");
    formac_rig_run(rig, FORMAC_OPTSET, "NOPRINT");
    formac_rig_run(rig, FORMAC_LET, "A=1");
    EXPECT_TEXT(buffer_text(&rig->printed), "A=14/3*X**(2)\n");
}

TEST(section_3_interface) {
    FormacRig *rig = formac_rig_start(0);
    memcpy(rig->splices, (const char *[]){"3", "22/7", "A*X**2+DERIV(Y,X)"}, 3 * sizeof(char *));
    formac_rig_run(rig, FORMAC_LET, "Y=SIN(X); Z=\"A\"*A*\"C\"+\"B\"");
    EXPECT(formac_rig_same(rig, "Z", "3*A*(A*X**2+COS(X))+22/7"), "%s", formac_rig_text(rig, "Z"));
    formac_rig_run(rig, FORMAC_LET, "Y=X**2+3*X");
    EXPECT_TEXT(formac_rig_text(rig, "Y+1"), "X**(2)+3*X+1");
    memcpy(rig->splices, (const char *[]){"X+2     ", "BETA    "}, 2 * sizeof(char *));
    formac_rig_run(rig, FORMAC_LET, "\"B\"=\"A\"+3");
    EXPECT_TEXT(formac_rig_text(rig, "BETA"), "X+5");
    formac_rig_run(rig, FORMAC_LET, "Y=A/B; Z=SIN(3*Y*B)/B");
    formac_rig_run(rig, FORMAC_CHAREX, "X=Z");
    EXPECT_TEXT(rig->result.text.bytes, "Z=B**(-1)*SIN(3*A)");
    formac_rig_run(rig, FORMAC_LET, "A=4; B=5.2; C=11/4");
    int32_t whole = 0;
    double real = 0;
    for (const char *name = "A\0B\0C\0"; *name != '\0'; name += 2) {
        whole += formac_rig_ask(rig, FORMAC_INTEGER, name);
        formac_rig_run(rig, FORMAC_ARITH, "%s", name);
        real += rig->result.real;
    }
    EXPECT(whole == 12 && fabs(real - 11.95) < 1e-14, "%d and %g", whole, real);
}
