$      SNUMB   A0122
$      JOB     6001234567
$      CONVER
$      PRMFL   OT,W,S,LAB/MASTER
PRECIOUS
$      FRT77   NATIVE
      WRITE(10,'(A)') 'SPOILT'
      END
$      GO
$      PRMFL   10,R,S,LAB/MASTER
$      BREAK
$      CONVER
$      PRMFL   IN,R,S,LAB/MASTER
$      ENDJOB
