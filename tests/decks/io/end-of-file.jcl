$      SNUMB   IO
$      JOB     TESTS
$      FORTRAN NATIVE
      READ(5,1) I,J
    1 FORMAT(I5)
      END
$      GO
    1
$      BREAK
$      FORTRAN NATIVE
      READ(12) I
      END
$      GO
$      ENDJOB
