C     LOOPS THAT RUN THROUGH A COMMON BLOCK BY WAY OF ITS FIRST ARRAY.
      COMMON /WHOLE/ A(3),B(3),S /WINDOW/ W(1),X,Y
      B(2)=5
      S=7
      DO 2 K=1,2
      T=B(2)+S
      DO 1 I=1,7
    1 A(I)=K*I
    2 PRINT 4,T,B(2)+S
      DO 3 I=2,3
      W(I)=X+10
    3 X=X+1
      PRINT 4,X,Y
    4 FORMAT(1X,2F4.0)
      END
