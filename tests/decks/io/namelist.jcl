$      SNUMB   IO
$      JOB     TESTS
$      FORTRAN HEX
      DIMENSION A(4)
      LOGICAL ON
      NAMELIST /CASE/ N,A,ON
      READ(5,CASE)
      WRITE(6,CASE)
      READ(5,CASE)
      END
$      GO
 $OTHER N=9 $
 $CASE N=3, A(2)=2*1.5,
   ON=.TRUE. $END
 $CASE M=1 $
$      ENDJOB
