C     THE LENGTHS THAT NATIVE HAS.
      INTEGER*1 B
      INTEGER*2 H
      INTEGER*8 L
      REAL*16 Q
      COMPLEX*16 Z
      COMPLEX*32 W
      LOGICAL*1 T
      COMMON I,Q,H,B,T
      DATA L/2000000000/,H/-300/,B/100/
      L=L*L+H
      Q=SQRT(2.Q0)
      Z=DCMPLX(1D0,Q)**2
      W=EXP(Z*(0.Q0,1.Q0))
      T=H.LT.B
      PRINT '(1X,I20,I6,L2)',L,H+B,T
      PRINT '(1X,F36.33)',Q,1/(3*Q),ATAN(Q)
      PRINT '(1X,2F20.15)',Z,W
C     INTEGER ARITHMETIC WRAPS, AS RANDU NEEDS.
      IX=1
      DO 2 K=1,4
         IX=IX*65539
         IF (IX) 1,2,2
    1    IX=IX+2147483647+1
    2 PRINT '(1X,I10)',IX
      END
