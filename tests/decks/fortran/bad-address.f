      DIMENSION A(10)
      PRINT '(A)',' BEFORE'
      CALL FILL(A,2000000000)
      PRINT '(1X,F3.0)',A(1)
      END
      SUBROUTINE FILL(A,N)
      DIMENSION A(1)
      DO 1 I=1,N
    1 A(I)=I
      END
