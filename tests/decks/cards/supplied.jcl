$      FRT77   NATIVE,NDECK
$      LOWLOAD
      PRINT '(A)',' RAN'
      END
$      GO
