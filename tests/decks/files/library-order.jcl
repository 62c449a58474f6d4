$      SNUMB   A0128
$      JOB     6001234567
$      FRT77   NATIVE
$      PRMFL   C*,W,S,LAB/FIRST
      FUNCTION K()
      K=1
      END
$      FRT77   NATIVE
$      FILE    C*,L1S
      FUNCTION M()
      M=20
      END
$      FRT77   NATIVE
      END
$      GO
$      CONVER
$      PRMFL   OT,W,S,LAB/PLAIN
      FUNCTION K()
      K=2
      END
      FUNCTION N()
      N=300
      END
      SUBROUTINE UNUSED
      CALL NOSUCH
      END
$      LIBRARY L1,CH,L2,L3
$      PRMFL   L1,R,S,LAB/FIRST
$      FRT77   NATIVE
      PRINT '(I4)',K()+M()+N()
      END
$      GO
$      PRMFL   L2,R,S,LAB/PLAIN
$      FILE    L3,L1R
$      PRMFL   H*,W,R,LAB/SUM
$      PROGRAM SUM
$      PRMFL   **,R,R,LAB/SUM
$      ENDJOB
