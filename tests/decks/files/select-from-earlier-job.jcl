$      SNUMB   A0126
$      JOB     6001234567
$      CONVER
$      PRMFL   OT,W,S,LAB/STEP
$      DATA    IN,COPY
$      FRT77   NATIVE
      READ *,N
      PRINT '(A,I3)',' SQUARE',N*N
      END
$      GO
$      ENDCOPY
***EOF
$      SNUMB   A0127
$      JOB     6001234567
$      SELECT  LAB/STEP
7
$      SELECTA LAB/STEP
9
$      ENDJOB
