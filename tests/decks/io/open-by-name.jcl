$      SNUMB   IO
$      JOB     TESTS
$      FRT77   NATIVE
      LOGICAL EX,OP
      CHARACTER*20 NAME,LINE
      OPEN(1,FILE='MISSING',STATUS='OLD',IOSTAT=I)
      OPEN(1,FILE='../kept.dat',STATUS='NEW')
      WRITE(1,'(A)') 'FIRST'
      OPEN(2,FILE='../kept.dat',IOSTAT=J)
      CLOSE(1)
      OPEN(2,FILE='../kept.dat',STATUS='NEW',IOSTAT=K)
      OPEN(2,FILE='../kept.dat',STATUS='MAYBE',IOSTAT=L)
      OPEN(2,FILE='../kept.dat',POSITION='APPEND')
      WRITE(2,'(A)') 'SECOND'
      INQUIRE(FILE='../kept.dat',EXIST=EX,OPENED=OP,NUMBER=N,NAME=NAME)
      WRITE(6,'(1X,5I4,2L2,1X,A)') I,J,K,L,N,EX,OP,NAME
      CLOSE(2)
      OPEN(5,FILE='../kept.dat',STATUS='OLD',ACTION='READ')
      READ(5,'(/A)') LINE
      WRITE(5,'(A)',IOSTAT=I) LINE
      CLOSE(5)
      OPEN(5)
      READ(5,'(A)') NAME
      OPEN(6,FILE='report')
      WRITE(6,'(A)') 'GONE'
      CLOSE(6)
      OPEN(6,FILE='report',STATUS='REPLACE')
      WRITE(6,'(2A)') 'ELSE','WHERE'
      CLOSE(6)
      OPEN(3,FILE='../kept.dat')
      CLOSE(3,STATUS='DELETE')
      INQUIRE(FILE='../kept.dat',EXIST=EX)
      WRITE(6,'(1X,2A7,I4,L2)') LINE,NAME,I,EX
      END
$      GO
A CARD
$      ENDJOB
