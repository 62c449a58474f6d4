$      SNUMB   A0109,64
$      JOB     6001234567
$      BACK.
$      FORTRAN NATIVE,FAST
      END
$      GO
$      LIMITS  SOON
$      PRMFL   10,X,S,LAB/A
$      FILE    10,X1S
$      PRMFL   11,R,S,../../etc/passwd
$      FILE    12,11X
$      LIBRARY L9
$      CONVER
$      PRMFL   OT,R,S,LAB/A
$      SET     3
$      GOTO    BACK
$      GOTO    NOWHERE
$      PL1     FAST
$      ENDJOB
