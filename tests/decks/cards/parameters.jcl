$      SNUMB   A0105
$      JOB     6001234567
$      USERID  LAB$SESAME
$      PARAM   NATIVE,JUNE,,10
$      FRT77   #1
      WRITE(10,'(A)') 'KEPT'
      END
$      GO
$      PRMFL   #4,W,S#3,/RUNS$OPENUP/#2
$      CONVER
$      PRMFL   IN,R,S,LAB/RUNS/JUNE
$      ENDJOB
