      SUBROUTINE AREA(R)
      DOUBLE PRECISION PI
      COMMON /CONST/ N,PI
      DO 5 N=1,2
    5 R=PI*SQRT(R)
      END
      CALL AREA(1.)
      END
