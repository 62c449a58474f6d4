#include "tests/engine/formac/rig.h"

TEST(edited_lines_break_between_terms) {
    FormacRig *rig = formac_rig_start(0);
    formac_rig_run(rig, FORMAC_OPTSET, "LINELENGTH=30");
    EXPECT_TEXT(formac_rig_print(rig, "P=EXPAND((X-Y)**5)"), "\n"
                                                             "     5      4         3  2\n"
                                                             "P = X  - 5 X  Y + 10 X  Y\n"
                                                             "\n"
                                                             "          2  3        4    5\n"
                                                             "    - 10 X  Y  + 5 X Y  - Y\n");
    EXPECT_TEXT(formac_rig_print(rig, "N=10**30"), "\nN = 10000000000000000000000000\n\n    00000\n");
    EXPECT(formac_rig_try(rig, FORMAC_OPTSET, "LINELENGTH=3") == FORMAC_DENSEM, "too short");
}

TEST(edited_quotients_exponents_and_floats) {
    FormacRig *rig = formac_rig_start(0);
    EXPECT_TEXT(formac_rig_print(rig, "Y=3*Q/(2*P*(Q+R)**3)"), "\n                    3\nY = 3 Q/(2 P (Q + R) )\n");
    EXPECT_TEXT(formac_rig_print(rig, "Y=#E**(1-X**2)/X"), "\n      -X**2+1\nY = #E       /X\n");
    EXPECT_TEXT(formac_rig_print(rig, "(2./3,.01,.00999,999999.,1E6,-1/3E20)"),
                "\n(.666666667,.01,9.99E-3,999999.0,1.0E6,-3.33333333E-21)\n");
}

TEST(fortran_has_no_integer_division) {
    FormacRig *rig = formac_rig_start(0);
    formac_rig_run(rig, FORMAC_OPTSET, "FORTRAN");
    EXPECT_TEXT(formac_rig_print(rig, "Y(-1)=X**2/3-1/N+EXP(-X)*SQRT(Z)+X**(2/3)*1.5E-7"),
                "      Y(-1)=EXP(-X)*SQRT(Z)-1D0/N+1D0/3D0*X**2+1.5D-7*X**(2D0/3D0)\n");
    EXPECT_TEXT(formac_rig_print(rig, "G=(FAC(25),ATAN(A,B)+DERIV(F.(X),X,2))"),
                "      G(1)=1.5511210043330986D25\n      G(2)=ATAN2(A,B)+FD11(X)\n");
    EXPECT(formac_rig_try(rig, FORMAC_PRINT_OUT, "Y=A#B") == FORMAC_DENSEM, "not a FORTRAN name");
    EXPECT(formac_rig_try(rig, FORMAC_PRINT_OUT, "Y=10**400") == FORMAC_DENSEM, "not a FORTRAN number");
}

TEST(fortran_keeps_to_its_cards) {
    FormacRig *rig = formac_rig_start(0);
    formac_rig_run(rig, FORMAC_OPTSET, "FORTRAN");
    formac_rig_run(rig, FORMAC_LET, "P=EXPAND((A+B+C+Y+1)**8)");
    int cards = 0, statements = 0;
    for (const char *line = formac_rig_print(rig, "Y=P+SIN(P)/P"); *line != '\0'; line = strchr(line, '\n') + 1) {
        statements += line[5] == ' ';
        cards = line[5] == ' ' ? 1 : cards + 1;
        EXPECT(strncmp(line, "     ", 5) == 0 && strcspn(line, "\n") <= 72 && cards <= 20, "%.80s", line);
    }
    EXPECT(statements > 10 && strstr(rig->printed.bytes, "Y=Y") == NULL, "Y is an operand, so it is assigned last");
}

TEST(latex) {
    FormacRig *rig = formac_rig_start(0);
    formac_rig_run(rig, FORMAC_OPTSET, "LATEX");
    EXPECT_TEXT(formac_rig_print(rig, "G(1,2)=SIN(THETA)**2*(A+B)/(2*R_S)-SQRT(X)*#P"),
                "\\begin{align*}\n"
                "G_{1, 2} &= -\\pi \\sqrt{X} + \\frac{\\sin^{2}\\left(\\theta\\right) \\left(A + B\\right)}{2 "
                "\\mathit{R\\_S}}\n"
                "\\end{align*}\n");
    formac_rig_run(rig, FORMAC_OPTSET, "LINELENGTH=24");
    EXPECT_TEXT(formac_rig_print(rig, "Y=EXPAND((X+1)**3)"),
                "\\begin{align*}\nY &= X^{3} + 3 X^{2}\n\\\\ &\\quad + 3 X + 1\n\\end{align*}\n");
}
