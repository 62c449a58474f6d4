C     EVERY KIND OF LOOP, BRANCH AND RETURN.
      PROGRAM CONTRL
      INTEGER TRACE(12)
      N=0
      DO 10 I=5,1
   10 N=N+1
      DO 20 J=10,1,-4
   20 N=N+J
      PRINT 900,N,I,J
      N=0
      M=3
      DO 30 I=1,M
         M=100
   30 N=N+1
      DO 35 X=0.5,2.1,0.5
   35 N=N+10
      PRINT 900,N,NINT(10*X)
      K=0
      DO 40 I=1,3
      DO 40 J=I,3
         IF (I.EQ.J) GO TO 40
         K=K+1
         TRACE(K)=10*I+J
   40 CONTINUE
      PRINT 900,(TRACE(I),I=1,K)
      DO 60 I=0,4
         GO TO (51,52,53),I
         TRACE(I+1)=9
         GO TO 60
   51    IF (I-2) 52,60,60
   52    IF (FLOAT(I-2)) 54,53,54
   53    TRACE(I+1)=3
         GO TO 60
   54    TRACE(I+1)=4
   60 CONTINUE
      PRINT 900,(TRACE(I),I=1,5)
      I=0
      DO WHILE (NEXT(I).LT.9)
         IF (I.EQ.2) THEN
            CYCLE
         ELSE IF (NEXT(I).EQ.2) THEN
            PRINT 900,-I
         ELSE IF (NEXT(I).GT.6 .AND. K.GT.0) THEN
            EXIT
         ELSE
            PRINT 900,I
         END IF
      END DO
      PRINT 900,I
      DO 80 I=0,3
         CALL PICK(*71,I,*72)
         TRACE(I+1)=0
         GO TO 80
   71    TRACE(I+1)=71
         GO TO 80
   72    TRACE(I+1)=72
   80 CONTINUE
      ASSIGN 900 TO IFMT
      ASSIGN 90 TO JUMP
      GO TO JUMP
      STOP 1
   90 PRINT IFMT,(TRACE(I),I=1,4)
  900 FORMAT(1X,12I4)
      END
      FUNCTION NEXT(I)
      I=I+1
      NEXT=I
      END
      SUBROUTINE PICK(*,I,*)
      RETURN I
      END
