$      SNUMB   A0113
$      JOB     6001234567
$      SET     20
$      FORTRAN NATIVE
      CALL SSWTCH(20,J)
      IF(J.EQ.1) CALL SETSW(35)
      END
$      GO
$      IF      /35,ENDJOB
$      CONVER
THE PROGRAM SAW BIT 20 AND SET BIT 35
$      ENDJOB
