$      SNUMB   MIXED
$      JOB
$      FORTRAN HEX
      CALL SHOW
      END
$      FORTRAN BIN
      SUBROUTINE SHOW
      END
$      GO
$      ENDJOB
