$      SNUMB   A0131
$      JOB     6001234567
$      CONVER
$      PRMFL   OT,W,S,LAB/NAMES
ｵｵｻｶ a$
ABCD
$      FRT77   HFP
      CHARACTER*7 T
      READ(10,'(A)') T
      WRITE(12) T
      REWIND 12
      READ(12) T
      WRITE(11,'(2A)') T,'!!'
      END
$      GO
$      PRMFL   10,R,S,LAB/NAMES
$      PRMFL   11,W,S,LAB/BACK
$      FILE    12,X1S
$      CONVER
$      PRMFL   IN,R,S,LAB/BACK
$      ENDJOB
