C     INTEGER DIVISION AND UNPREDICTABLE BRANCHES: THE LONGEST HAILSTONE
C     SEQUENCE, AND EUCLID'S ALGORITHM.
      PROGRAM HAIL
      INTEGER*8 M
      LONGST=0
      DO 20 I=1,1500000
         M=I
         LENGTH=1
   10    IF (M.NE.1) THEN
            IF (MOD(M,2).EQ.0) THEN
               M=M/2
            ELSE
               M=3*M+1
            END IF
            LENGTH=LENGTH+1
            GO TO 10
         END IF
   20 LONGST=MAX(LONGST,LENGTH)
      KOUNT=0
      DO 30 I=1,3000
      DO 30 J=1,3000
   30 IF (IGCD(I,J).EQ.1) KOUNT=KOUNT+1
      WRITE(6,'(1X,2I10)') LONGST,KOUNT
      END

      FUNCTION IGCD(M,N)
      IGCD=M
      J=N
   10 IF (J.EQ.0) RETURN
      K=MOD(IGCD,J)
      IGCD=J
      J=K
      GO TO 10
      END
