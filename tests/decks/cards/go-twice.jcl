$      SNUMB   A0106
$      JOB     6001234567
$      FRT77   NATIVE
      READ *,N
      PRINT '(I4)',NEXT(N)
      END
$      FORTRAN NATIVE
      FUNCTION NEXT(N)
      NEXT=N+1
      END
$      GO
1
$      GO
$      DATA    I*
41
$      ENDJOB
