$      SNUMB   A0104
$      JOB     6001234567
$      FRT77   NATIVE
      X=(
      END
$      CONVER
A UTILITY STILL RUNS
$      IF      ABORT,ENDJOB
$      BREAK
$      GO
$      FRT77   NATIVE
      PRINT '(A)',' A WHOLE PROGRAM RUNS AFTER BREAK'
      END
$      GO
$      ENDJOB
