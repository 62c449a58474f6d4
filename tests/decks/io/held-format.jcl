$      SNUMB   IO
$      JOB     TESTS
$      FORTRAN HEX
C     A FORMAT THAT IS READ, CHANGED BY READING INTO IT, AND REPLACED
      INTEGER F(5)
      READ(5,1) F
    1 FORMAT(5A4)
      READ(5,F) K
      CALL SHOW(F,K+1)
      WRITE(6,2) F
    2 FORMAT(1X,5A4)
      READ(5,1) F
      CALL SHOW(F,K)
      READ(5,1) F
      CALL SHOW(F,K)
      END
      SUBROUTINE SHOW(F,K)
      INTEGER F(1)
      WRITE(6,F) K
      END
$      GO
(6H......,I3)
 TITLE 41
(1X,O12)
(1X,K3)
$      ENDJOB
