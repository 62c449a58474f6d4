      DIMENSION A(2,3),B(10)
      COMMON A,B
      DO 1 J=3,4
    1 A(1,J)=J
      CALL PUT(B,10)
      PRINT '(1X,2F4.0)',B(1),B(10)
      END
      SUBROUTINE PUT(B,N)
      DIMENSION B(1)
      B(N)=N
      END
