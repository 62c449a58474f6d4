$      SNUMB   FMT03
$      JOB     TESTS
$      COMMENT LONG FORMULAS, AGAINST THEIR SHORT FORMS
$      FORMAC
 WRITER: PROC OPTIONS(MAIN);
   PUT FILE(F1) EDIT('SUBROUTINE LONG(A,B,N,Y,G)',
                     'IMPLICIT DOUBLE PRECISION (A-H,O-Z)',
                     'DIMENSION G(3)') (COLUMN(7), A);
   LET(P = EXPAND((A/3-B+Y+1/N)**6); Q = -1);
   DO I = 1 TO 120; LET(Q = Q*(1+A/"I")); END;
   OPTSET(FORTRAN; FILE=F1);
   PRINT_OUT(G = (Q, LOG2(A)*ERF(B)-#P*EXP(-A)/SQRT(B)+FAC(A),
                  ATAN(A,B)**(-2/3)-2**B);
             Y = P-SIN(P)/P**2);
   PUT FILE(F1) EDIT('END') (COLUMN(7), A);
 END WRITER;
$      GO
$      FILE    F1,X1S
$      FRT77   NATIVE
$      FILE    S*,X1R
$      FRT77   NATIVE
      IMPLICIT DOUBLE PRECISION (A-H,O-Z)
      DIMENSION G(3)
      A = 3
      B = 0.25D0
      Y = 0.5D0
      P = (A/3-B+Y+0.5D0)**6
      CALL LONG(A, B, 2, Y, G)
      PRINT '(1X,4F14.10)', Y/(P-SIN(P)/P**2), G(1)/(123*122*121/6),
     &  G(2)/(LOG(A)/LOG(2D0)*ERF(B)-ACOS(-1D0)*EXP(-A)*2+6),
     &  G(3)/(ATAN2(A,B)**(-2D0/3)-2**B)
      END
$      GO
$      ENDJOB
