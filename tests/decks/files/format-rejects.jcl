$      SNUMB   A0134
$      JOB     6001234567
$      FORMAT  SKIP
IN     (I3,1X,A4)
OUT    CSV
NAMES  N,NAME
$      DATA    IN
  1 ｵｵｻｶ
 X2 BAD
  3 A,B
$      PRMFL   OT,W,S,LAB/TABLE
$      FILE    RJ,R1S
$      CONVER
$      PRMFL   IN,R,S,LAB/TABLE
$      CONVER
$      FILE    IN,R1R
$      ENDJOB
