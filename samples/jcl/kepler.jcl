$      SNUMB   FMC04
$      JOB     SAMPLES
$      COMMENT FORMAC WRITES A FUNCTION, AND FORTRAN RUNS IT
$      FORMAC
 /* KEPLER'S EQUATION, U = M + E*SIN(U), SOLVED FOR U BY LAGRANGE'S
    SERIES TO THE TWELFTH POWER OF THE ECCENTRICITY E.                */
 DERIVE: PROCEDURE OPTIONS(MAIN);
   LET(U = AM);
   DO N = 1 TO 12;
     LET(N = "N";
         U = U + E**N/FAC(N) * DERIV(SIN(AM)**N, AM, N-1));
     IF N = 3 THEN PRINT_OUT(U);
   END;

   PUT FILE(F1) EDIT('DOUBLE PRECISION FUNCTION SERIES(AM,E)',
                     'IMPLICIT DOUBLE PRECISION (A-H,O-Z)')
                    (COLUMN(7), A);
   OPTSET(FORTRAN; FILE = F1);
   PRINT_OUT(SERIES = U);
   PUT FILE(F1) EDIT('END') (COLUMN(7), A);
 END DERIVE;
$      GO
$      FILE    F1,X1S
$      FRT77   NATIVE
$      FILE    S*,X1R
$      FRT77   NATIVE
      PROGRAM KEPLER
      IMPLICIT DOUBLE PRECISION (A-H,O-Z)
      E = 0.0934D0
      PRINT '(A/A)', '0THE ORBIT OF MARS',
     &      '    M          SERIES          NEWTON'
      DO 20 I = 1, 6
        AM = I / 2D0
        U = AM
        DO 10 K = 1, 8
   10   U = U - (U - E*SIN(U) - AM) / (1 - E*COS(U))
   20 PRINT '(1X,F4.1,2F16.10)', AM, SERIES(AM,E), U
      END
$      GO
$      ENDJOB
