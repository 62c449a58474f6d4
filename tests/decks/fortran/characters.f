C     CHARACTER ASSIGNMENT, SUBSTRINGS, CONCATENATION AND FUNCTIONS.
      PROGRAM TEXT
      CHARACTER*7 A,B(3)*3,TWICE*10,FIRST*2,S*5
      CHARACTER*(*) P
      PARAMETER (P='DON''T'//' GO')
      FIRST(S)=S(2:)
      DATA B/'X','YY','ZZZZ'/,A(3:4)/'CD'/
      A(:2)='ABX'
      A(5:)='E'
      PRINT 1,A,B,P,P(6:8)
      A=B(3)(2:)//'-'//B(1)//B(2)
      PRINT 1,A,TWICE(A(1:4)),FIRST('PQRSTUVW'),FIRST(A)//FIRST('K')
      PRINT 2,LEN(P),INDEX(A,'-X'),INDEX(A,'Q'),LEN(A//B(1)),
     +        ICHAR('C')-ICHAR('A'),LEN_TRIM(B(2))
      PRINT 3,'AB'.EQ.'AB  ',B(2).LT.B(3),B(2).GT.'YY',LLT('1','A'),
     +        CHAR(ICHAR('A')+1).EQ.'B',LGE(B(1),'X')
      CALL SHOW(B(1)(1:1)//A(3:5),B,2)
      CALL SHOW('',B(2),1)
    1 FORMAT(1X,6('/',A,:))
    2 FORMAT(1X,6I3)
    3 FORMAT(1X,6L2)
      END
      CHARACTER*(*) FUNCTION TWICE(S)
      CHARACTER*(*) S
      TWICE=S//S//S
      END
      SUBROUTINE SHOW(S,T,N)
      CHARACTER S*(*),T(N)*4
      PRINT '(1X,I2,4A)',LEN(S),'['//S//']',T
      END
