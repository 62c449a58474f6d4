$      SNUMB   IO
$      JOB     TESTS
$      FRT77   HEX
      CHARACTER*5 LINES(3),SHORT*3
      INTEGER AREA(4)
      LINES(3)='KEPT'
      WRITE(LINES,'(I3)') 1,2
      READ(LINES,*) I,J
      WRITE(6,'(1X,3A,2I2)') LINES,I,J
      WRITE(SHORT,'(I4)',IOSTAT=I) 1
      WRITE(SHORT,'(I1)',IOSTAT=J) 1,2
      READ(SHORT,'(I1)',IOSTAT=K) L,L
      WRITE(6,'(1X,3I3)') I,J,K
      ENCODE(8,1,AREA) 12,34,56,78
    1 FORMAT(2I4)
      DECODE(8,2,AREA) K
    2 FORMAT(/4X,I4)
      WRITE(6,'(1X,4A4,I3)') AREA,K
      ENCODE(6,1,AREA) 12,34
      WRITE(6,'(1X,2A4)') AREA(1),AREA(2)
      END
$      GO
$      ENDJOB
