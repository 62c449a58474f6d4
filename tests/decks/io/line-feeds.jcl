$      SNUMB   IO
$      JOB     TESTS
$      FRT77   NATIVE
C     A LINE FEED IN A RECORD COUNTS AGAINST THE LIMIT, IOSTAT OR NOT
    1 WRITE(6,'(3A)',IOSTAT=I) ' A',CHAR(10),' B'
      GO TO 1
      END
$      GO
$      LIMITS  ,,,4
$      ENDJOB
