$      SNUMB   SHORT
$      JOB     TESTS
$      FRT77   HEX,NOPTZ
      WRITE(2) 1,2
      REWIND 2
      READ(2) I,J,K
      END
$      GO
$      ENDJOB
