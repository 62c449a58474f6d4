$      SNUMB   A0110
$      USRID   LAB$SESAME
$      ENDJOB
