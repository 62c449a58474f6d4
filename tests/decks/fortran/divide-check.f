      DO 1 I=2,-2,-1
      J=7/I
    1 PRINT '(1X,I2)',J
      END
