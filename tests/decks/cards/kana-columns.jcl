$      SNUMB   A0112
$      JOB     6001234567
$      FORTRAN NATIVE
C     計算機センター, café ✓
      READ(5,1) A,N
    1 FORMAT(A4,I2)
      WRITE(6,2) A,N
    2 FORMAT(5H ｹｯｶ=,A4,I3,' 大阪')
      END
$      GO
ｵｵｻｶ42
$      ENDJOB
