$      SNUMB   DEVICE
$      JOB     TESTS
$      CONVER
$      DATA    IN
PASSED ALONG
$      DISC    OT,X1S,5L
$      CONVER
$      MASS    IN,X1R
$      DRUM    OT,X2S
$      CONVER
$      FILE    IN,X2R
$      REMOTE  OT
$      ENDJOB
