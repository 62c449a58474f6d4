$      SNUMB   A0125
$      JOB     6001234567
$      FRT77   NATIVE
      WRITE(6,'(1X,A,I1)') 'PRINTED',1
      WRITE(7,'(A,I1)') 'PUNCHED',2
      WRITE(8,'(1X,A,I1)') 'SYSOUT',3
      WRITE(9,'(A,I1)') 'SCRATCH',4
      OPEN(11,FILE='RESULTS')
      WRITE(11,'(A,I1)') 'NAMED',5
      END
$      GO
$      SYSOUT  08
$      ENDJOB
