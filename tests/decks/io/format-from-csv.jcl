$      SNUMB   IO
$      JOB     TESTS
$      FORMAT  HFP
IN     CSV
OUT    (1X,I4,F8.2,1X,A6,Z17)
NAMES  N,X,NAME,BITS
HEAD   1
$      DATA    IN
"n";"x";"name";"bits"
1;2,5;"A;B";255
;;;

2;;C;1
$      FORMAT
IN     CSV
OUT    (1X,2I4)
$      DATA    IN
1,2
3,4,5
$      ENDJOB
