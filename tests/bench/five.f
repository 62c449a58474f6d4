      DO 1 I=1,5
    1 WRITE(6,2) I,SQRT(REAL(I))
    2 FORMAT(1X,I3,F10.5)
      STOP
      END
