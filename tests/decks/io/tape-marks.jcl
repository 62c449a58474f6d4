$      SNUMB   IO
$      JOB     TESTS
$      FORTRAN NATIVE
C     TWO FILES ON ONE TAPE, AND ON A DISK THAT STANDS IN FOR ONE
      DO 5 N=10,11
      WRITE(N,1) 1
    1 FORMAT(I3)
      ENDFILE N
      WRITE(N,1) 2,3
      ENDFILE N
      REWIND N
      DO 4 IFILE=1,2
    2 READ(N,1,END=4) K
      WRITE(6,3) N,IFILE,K
    3 FORMAT(1X,3I3)
      GO TO 2
    4 CONTINUE
      BACKSPACE N
      BACKSPACE N
      READ(N,1) K
    5 WRITE(6,3) K
      END
$      GO
$      TAPE    10,X1R
$      FILE    11,X2R
$      ENDJOB
