  $      USERID  LAB$SESAME
  $      CONVER
  $      ENDJOB
