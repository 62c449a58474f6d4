$      SNUMB   IO
$      JOB     TESTS
$      FORMAT  SKIP
IN     (I3,F7.2/A8)
OUT    CSV
NAMES  RUN,MASS,NOTE
HEAD   1
$      DATA    IN
A TITLE
  1   1250
=SUM(A1)
  2  1.5.0
DROPPED
  3 -1.E-7
A, "B"
$      FILE    RJ,R1S
$      FORMAT
IN     (A)
OUT    (' REJECTED ',A)
$      FILE    IN,R1R
$      ENDJOB
