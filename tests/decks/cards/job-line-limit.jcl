$      SNUMB   A0108
$      JOB     6001234567
$      LIMITS  ,,,3
$      CONVER
ONE
TWO
$      CONVER
THREE
FOUR
$      ENDJOB
