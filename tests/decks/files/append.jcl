$      SNUMB   A0120
$      JOB     6001234567
$      CONVER
$      PRMFL   OT,A,S,LAB/LOG
FIRST
$      FRT77   NATIVE
      WRITE(10,'(A)') 'SECOND'
      END
$      GO
$      PRMFL   10,A,S,LAB/LOG
$      CONVER
$      PRMFL   OT,A,S,LAB/LOG
THIRD
$      CONVER
$      PRMFL   IN,R,S,LAB/LOG
$      SYSOUT  OT
$      ENDJOB
