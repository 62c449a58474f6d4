$      SNUMB   IO
$      JOB     TESTS
$      FRT77   NATIVE
C     A FUNCTION IN A LIST THAT HAS OUTPUT OF ITS OWN, AND OPEN LINES
      CHARACTER*4 SPELL
      WRITE(6,'(1X,A,I2,1X,A)') 'OUTER',LOUD(1),SPELL(27)
      WRITE(6,'(1X,A,$)') 'ONE'
      WRITE(6,'(1X,A)',ADVANCE='NO') 'LINE'
      WRITE(6,'(I2)') 3
      READ(5,'(I2)',ADVANCE='NO') I
      READ(5,'(I2)') J
      WRITE(6,'(1X,2I3,$)') I,J
      K=1/(I-12)
      WRITE(6,*) K
      END
      FUNCTION LOUD(N)
      WRITE(6,'(1X,A)') 'INNER'
      LOUD=N+1
      END
      CHARACTER*4 FUNCTION SPELL(N)
      WRITE(SPELL,'(I4.4)') N
      END
$      GO
1234
$      ENDJOB
