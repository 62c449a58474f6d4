$      SNUMB   A0133
$      JOB     6001234567
$      CONVER
$      FILE    OT,X1S
$      FRT77   HFP
      END
$      GO
$      FILE    10,X1R
$      PRMFL   11,W,R,LAB/RANDOM
$      TAPE    12,T1,,V1
$      ENDJOB
