$      SNUMB   ACCOM
$      JOB
$      FORTRAN HEX,ACCOM
      X=1.5
      CALL SHOW(3)
      WRITE(6,1) X,X
    1 FORMAT(1H ,F4.1,1X,O12)
      END
$      FORTRAN BIN
      SUBROUTINE SHOW(N)
      X=N/2.
      WRITE(6,1) X,X
    1 FORMAT(1H ,F4.1,1X,O12)
      END
$      GO
$      ENDJOB
