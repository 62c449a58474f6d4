$      SNUMB   A0132
$      JOB     6001234567
$      FRT77   HFP
      WRITE(10) 1
      END
$      GO
$      PRMFL   10,W,S,LAB/BINARY
$      ENDJOB
