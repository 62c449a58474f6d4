$      SNUMB   A0124
$      JOB     6001234567
$      CONVER
$      FILE    OT,X1S
SAVED
$      CONVER
$      FILE    IN,X1S
$      CONVER
$      FILE    IN,X1R
$      CONVER
$      FILE    IN,X1R
$      CONVER
$      FILE    OT,NULL
VANISHES
$      ENDJOB
