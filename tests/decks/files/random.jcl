$      SNUMB   A0121
$      JOB     6001234567
$      FRT77   NATIVE
      OPEN(10,ACCESS='DIRECT',RECL=8)
      DO 1 I=1,5
    1 WRITE(10,REC=I) I,10*I
      END
$      GO
$      PRMFL   10,W,R,LAB/TABLE
$      FRT77   NATIVE
      OPEN(10,ACCESS='DIRECT',RECL=8)
      WRITE(10,REC=2) 2,-1
      END
$      GO
$      PRMFL   10,R/W,R,LAB/TABLE
$      CONVER
$      PRMFL   IN,R,R,LAB/TABLE
$      FILE    OT,A1S,5R
$      FRT77   NATIVE
      OPEN(10,ACCESS='DIRECT',RECL=8)
      DO 1 N=3,1,-1
      READ(10,REC=N) I,J
    1 PRINT '(2I4)',I,J
      END
$      GO
$      FILE    10,A1R
$      ENDJOB
