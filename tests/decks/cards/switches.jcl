$      SNUMB   A0102
$      JOB     6001234567
$      SET     20,21,/22
$      SET     /21
$      IF      21+22,WRONG
$      IF      20*21,WRONG
$      IF      22+20*/21,RIGHT
$      WRONG.
$      MSG1    NEVER SHOWN
$      CONVER
WRONG
$      RIGHT.
$      MSG2    THE SWITCHES HELD
$      CONVER
RIGHT
$      IF      ABORT,ENDJOB
$      GOTO    LAST
$      CONVER
JUMPED OVER
$      LAST.
$      CONVER
LAST
$      ENDJOB
