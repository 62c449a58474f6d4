"""FORMAC under a job class's real limits."""
from support import CommandTest

PROGRAM = """\
 LIMITS: PROC OPTIONS(MAIN);
   ON CONDITION(DENSIZE) PUT SKIP EDIT('DENSIZE')(A);
   ON CONDITION(DENSYS) GO TO FULL;
   LET(P = EXPAND((A+B+C+D+E+1)**11*(F+G+H+K+L+1)**11));
   LET(N = 2**8000000);
   DO I = 1 TO 30;
     LET(V("I") = N + "I"); SAVE(V("I"));
   END;
   PUT SKIP EDIT(INTEGER(V(7) - V(2)))(F(1));
   DO I = 31 TO 99;
     LET(V("I") = N + "I"); SAVE(V("I"));
   END;
 FULL: PUT SKIP EDIT(INTEGER(V("I") - N) = I, I < 99)(2 B(1));
 END LIMITS;
"""


class LimitsTest(CommandTest):
    def test_densize_is_raised_and_save_holds_more_than_memory(self):
        self.write("home/site.yaml", "classes:\n  standard:\n    limits:\n      memory: 24M\n      file_size: 40M\n")
        # What ASan holds back after it is freed would count against the limit.
        self.environment["ASAN_OPTIONS"] = "quarantine_size_mb=0"
        for spelling in "DENSYS", "DENYSM", "DENERRR":
            with self.subTest(spelling):
                source = self.write("limits.formac", PROGRAM.replace("DENSYS", spelling))
                self.assertEqual(self.jobctl("run", "--sysprint", source).split(), ["DENSIZE", "5", "11"])
