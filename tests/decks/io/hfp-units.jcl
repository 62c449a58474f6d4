$      SNUMB   IO
$      JOB     TESTS
$      FRT77   HFP
      DOUBLE PRECISION D
      READ(5,'(F12.0,T1,F12.0)') X,D
      WRITE(6,*) X,D,-7,.TRUE.
      WRITE(6,'(1X,E12.4D1)') X
      OPEN(10,ACTION='WRITE')
      WRITE(10,*) 1
      REWIND(10,IOSTAT=I)
      N=7
      READ(N,*,IOSTAT=J) K
      WRITE(6,*) I,J
      WRITE(N+35,*) 1
      END
$      GO
$      FILE    10,X1R
1.2500000009
$      ENDJOB
