      DO 2 I=1,3
      GO TO (1,2),I
    1 PRINT '(1X,I2)',I
    2 CONTINUE
      END
