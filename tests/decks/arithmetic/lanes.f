C     EACH LOOP IS RUN IN VECTOR LANES, AND THEN A TRIP AT A TIME, TO
C     WHICH THE ASSIGNMENT TO J FORCES IT. THE RESULTS MUST BE THE SAME.
      IMPLICIT DOUBLE PRECISION (A-H,O-Z)
      LOGICAL RIGHT(11)
      DIMENSION X(302),Y(302)
      DO 1 L=1,11
      CALL LOOPS(L,.TRUE.,X)
      CALL LOOPS(L,.FALSE.,Y)
      RIGHT(L)=.TRUE.
      DO 1 I=1,302
    1 RIGHT(L)=RIGHT(L).AND.X(I).EQ.Y(I)
      WRITE(6,'(1X,20L1)') RIGHT
      END
      SUBROUTINE LOOPS(L,LANES,RESULT)
      IMPLICIT DOUBLE PRECISION (A-H,O-Z)
      LOGICAL LANES
      DIMENSION A(150),B(150),SAME(150),RESULT(302)
      EQUIVALENCE (A,SAME)
      N=150
      K=3
      C=0.7D0
      T=0
      DO 1 I=1,N
      A(I)=SIN(DBLE(I))
    1 B(I)=MOD(I,3)/7.D0*I
C     AN AXPY
      IF(L.EQ.1.AND.LANES) THEN
        DO I=1,N
          A(I)=A(I)+C*B(I)
        END DO
      ELSE IF(L.EQ.1) THEN
        DO I=1,N
          J=I
          A(J)=A(J)+C*B(J)
        END DO
      END IF
C     BACKWARDS, WITH A QUOTIENT, A SQUARE AND AN INTEGER
      IF(L.EQ.2.AND.LANES) THEN
        DO I=N,2,-1
          A(I)=-(B(I)**2/(A(I)+K))+0.25
        END DO
      ELSE IF(L.EQ.2) THEN
        DO I=N,2,-1
          J=I
          A(J)=-(B(J)**2/(A(J)+K))+0.25
        END DO
      END IF
C     UNROLLED
      IF(L.EQ.3.AND.LANES) THEN
        DO I=1,N,2
          A(I)=A(I)-C*B(I)
          A(I+1)=A(I+1)-C*B(I+1)
        END DO
      ELSE IF(L.EQ.3) THEN
        DO I=1,N,2
          J=I
          A(J)=A(J)-C*B(J)
          A(J+1)=A(J+1)-C*B(J+1)
        END DO
      END IF
C     A ROTATION THROUGH A TEMPORARY
      IF(L.EQ.4.AND.LANES) THEN
        DO I=1,N
          T=C*A(I)+B(I)
          B(I)=C*B(I)-A(I)
          A(I)=T
        END DO
      ELSE IF(L.EQ.4) THEN
        DO I=1,N
          J=I
          T=C*A(J)+B(J)
          B(J)=C*B(J)-A(J)
          A(J)=T
        END DO
      END IF
C     A VALUE USED AFTER IT IS STORED
      IF(L.EQ.5.AND.LANES) THEN
        DO I=1,N
          A(I)=A(I)*C
          B(I)=A(I)+B(I)
        END DO
      ELSE IF(L.EQ.5) THEN
        DO I=1,N
          J=I
          A(J)=A(J)*C
          B(J)=A(J)+B(J)
        END DO
      END IF
C     SUMS, ONE OF THEM IN AN ELEMENT
      IF(L.EQ.6.AND.LANES) THEN
        DO I=2,N
          T=T+A(I)*B(I)
          A(1)=A(1)-B(I)*C
        END DO
      ELSE IF(L.EQ.6) THEN
        DO I=2,N
          J=I
          T=T+A(J)*B(J)
          A(1)=A(1)-B(J)*C
        END DO
      END IF
C     ROWS OF A MATRIX, BY A STRIDE THAT IS NOT CONSTANT
      IF(L.EQ.7.AND.LANES) THEN
        DO I=1,N/K
          A(K*(I-1)+1)=A(K*(I-1)+1)+C*A(K*(I-1)+2)
        END DO
      ELSE IF(L.EQ.7) THEN
        DO I=1,N/K
          J=I
          A(K*(J-1)+1)=A(K*(J-1)+1)+C*A(K*(J-1)+2)
        END DO
      END IF
C     READING AHEAD
      IF(L.EQ.8.AND.LANES) THEN
        DO I=1,N-1
          A(I)=A(I+1)*C
        END DO
      ELSE IF(L.EQ.8) THEN
        DO I=1,N-1
          J=I
          A(J)=A(J+1)*C
        END DO
      END IF
C     A RECURRENCE
      IF(L.EQ.9.AND.LANES) THEN
        DO I=2,N
          A(I)=A(I-1)*C+B(I)
        END DO
      ELSE IF(L.EQ.9) THEN
        DO I=2,N
          J=I
          A(J)=A(J-1)*C+B(J)
        END DO
      END IF
C     A FACTOR THAT THE LOOP OVERWRITES
      IF(L.EQ.10.AND.LANES) THEN
        DO I=1,N
          A(I)=A(I)-A(40)*C
        END DO
      ELSE IF(L.EQ.10) THEN
        DO I=1,N
          J=I
          A(J)=A(J)-A(40)*C
        END DO
      END IF
C     AN ARRAY THAT MEETS ITSELF THROUGH EQUIVALENCE
      IF(L.EQ.11.AND.LANES) THEN
        DO I=1,N
          A(I)=B(I)*C
          B(I)=B(I)+SAME(I)
        END DO
      ELSE IF(L.EQ.11) THEN
        DO I=1,N
          J=I
          A(J)=B(J)*C
          B(J)=B(J)+SAME(J)
        END DO
      END IF
      RESULT(301)=T
      RESULT(302)=I
      DO 2 I=1,N
      RESULT(I)=A(I)
    2 RESULT(N+I)=B(I)
      END
