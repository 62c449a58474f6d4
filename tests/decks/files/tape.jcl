$      SNUMB   A0123
$      JOB     6001234567
$      FRT77   NATIVE
      WRITE(10,'(A)') 'ONE','TWO'
      END FILE 10
      WRITE(10,'(A)') 'THREE'
      END FILE 10
      END
$      GO
$      TAPE9   10,T1S,,V00123
$      FRT77   NATIVE
      CHARACTER*5 A
      DO 2 N=1,2
    1 READ(20,'(A)',END=2) A
      PRINT '(I2,1X,A)',N,A
      GO TO 1
    2 CONTINUE
      END
$      GO
$      TAPE    20,T1R
$      CONVER
$      TAPE7   IN,T2D,,V00123
$      ENDJOB
