$      SNUMB   FMT02
$      JOB     TESTS
$      FORMAC
 BAD: PROC OPTIONS(MAIN);
   LET(A = 1;
       B = A +* 2);
   OPTSET(EXPAND);
   IF IDENT(A; 2B) THEN STOP;
   CHAREX(3 = A);
 END BAD;
$      GO
$      ENDJOB
