$      SNUMB   QUEENS
$      JOB     SAMPLES
$      COMMENT PL/I counts the ways to place N queens, and leaves them in
$      COMMENT the file TALLY, which is file code TY. FORTRAN reads that.
$      PL1
 QUEENS: PROCEDURE OPTIONS(MAIN);
   DECLARE TALLY FILE OUTPUT;
   DO N = 4 TO 9;
     BEGIN;
       DECLARE (COLUMN(N), UP(2:2*N), DOWN(1-N:N-1)) BIT(1);
       COLUMN, UP, DOWN = '0'B;
       PUT FILE(TALLY) SKIP EDIT(N, WAYS(1))(F(2), F(6));

       WAYS: PROCEDURE(I) RECURSIVE RETURNS(FIXED BINARY(31));
         DECLARE (J, FOUND INITIAL(0)) FIXED BINARY(31);
         IF I > N THEN RETURN(1);
         DO J = 1 TO N;
           IF ¬(COLUMN(J) | UP(I+J) | DOWN(I-J)) THEN DO;
             COLUMN(J), UP(I+J), DOWN(I-J) = '1'B;
             FOUND = FOUND + WAYS(I+1);
             COLUMN(J), UP(I+J), DOWN(I-J) = '0'B;
           END;
         END;
         RETURN(FOUND);
       END WAYS;
 END QUEENS;
$      GO
$      FILE    TY,X1S
$      FRT77
   10 READ(10,'(I2,I6)',END=20) N,K
      WRITE(6,'(1X,I2,A,I4,A)') N,' QUEENS:',K,' WAYS'
      GO TO 10
   20 END
$      GO
$      FILE    10,X1R
$      ENDJOB
