$      SNUMB   SHORT
$      JOB     TESTS
$      FRT77   HEX,NOPTZ
      CHARACTER*6 C(2)
      WRITE(C,'(I3)') 1,2,3
      END
$      GO
$      ENDJOB
