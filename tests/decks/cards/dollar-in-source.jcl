$      SNUMB   A0111
$      JOB     6001234567
$      FRT77   NATIVE
      NAMELIST /IN/ K
      READ(5,IN)
      PRINT '(I3)',
     $K
      END
$      GO
 $IN K=7
 $END
$      ENDJOB
