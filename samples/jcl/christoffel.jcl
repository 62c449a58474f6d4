$      SNUMB   FMC03
$      JOB     SAMPLES
$      FORMAC
 /* THE CHRISTOFFEL SYMBOLS OF SCHWARZSCHILD'S METRIC, AND THE PROOF
    THAT IT DESCRIBES EMPTY SPACE: ITS RICCI TENSOR IS ZERO. THE METRIC
    IS DIAGONAL, SO ITS INVERSE IS 1/G(I,I). RS IS THE HORIZON.       */
 METRIC: PROCEDURE OPTIONS(MAIN);
   LET(X(0) = T; X(1) = R; X(2) = THETA; X(3) = PHI);
   DO I = 0 TO 3; DO J = 0 TO 3; LET(G("I","J") = 0); END; END;
   PRINT_OUT(G(0,0) = -(R-RS)/R;   G(1,1) = R/(R-RS);
             G(2,2) = R**2;        G(3,3) = (R*SIN(THETA))**2);

   DO I = 0 TO 3; DO J = 0 TO 3; DO K = 0 TO 3;
     LET(I = "I"; J = "J"; K = "K";
         S = DERIV(G(I,J), X(K)) + DERIV(G(I,K), X(J))
           - DERIV(G(J,K), X(I));
         S = CODEM(S);
         GAMMA(I,J,K) = EXPAND(NUM(S)) / DENOM(S) / (2*G(I,I)));
     IF J <= K & ^IDENT(S; 0) THEN PRINT_OUT(GAMMA(I,J,K));
   END; END; END;

   NONZERO = 0;
   DO I = 0 TO 3; DO J = 0 TO 3;
     LET(I = "I"; J = "J"; RICCI = 0);
     DO K = 0 TO 3;
       LET(K = "K";
           RICCI = RICCI + DERIV(GAMMA(K,I,J), X(K))
                         - DERIV(GAMMA(K,I,K), X(J)));
       DO L = 0 TO 3;
         LET(L = "L";
             RICCI = RICCI + GAMMA(K,K,L)*GAMMA(L,I,J)
                           - GAMMA(K,J,L)*GAMMA(L,I,K));
       END;
     END;
     IF ^IDENT(EXPAND(NUM(CODEM(RICCI))); 0) THEN NONZERO = NONZERO + 1;
   END; END;
   PUT SKIP(2) EDIT('RICCI COMPONENTS THAT ARE NOT ZERO:', NONZERO)
                   (A, F(3));
 END METRIC;
$      GO
$      ENDJOB
