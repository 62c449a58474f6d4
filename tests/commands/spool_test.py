"""spool list, spool show and compare."""
import shlex
import unittest

from support import ROOT, CommandTest, job, program


class Spool(CommandTest):
    def test_show_gives_what_run_printed_and_any_range_of_its_pages(self):
        listing = self.jobctl("run", "-", stdin=job("$      CONVER\n" + "".join(f"L{n}\n" for n in range(200)), "ABC"))
        self.assertEqual(self.jobctl("spool", "show", "abc"), listing)
        pages = listing.split("\f")
        self.assertEqual([page.count("\n") for page in pages[2:]], [60, 60, 60, 22])
        for wanted, first, end in (("4", 3, 4), ("2-5", 1, 5), ("-2", 0, 2), ("5-", 4, 6), ("6-99", 5, 6)):
            self.assertEqual(self.jobctl("spool", "show", "1", "--pages", wanted), "\f".join(pages[first:end]))
        self.assertEqual(self.jobctl("spool", "show", "1", "--pages", "4", "--format", "raw"),
                         "".join(f" L{n}\n" for n in range(58, 118)))
        sections = self.json_of("spool", "list", "1")["spool"]
        self.assertEqual([(section["kind"], section["first_page"], section["pages"]) for section in sections],
                         [("banner", 1, 1), ("report", 2, 1), ("print", 3, 4)])
        self.assertRegex(self.jobctl("spool", "list", "1"), r"1 +print +P\* +200 +\d+ +3-6")
        for words, arguments in [("only 6 pages", ["1", "--pages", "7"]), ("--pages takes", ["1", "--pages", "3-2"]),
                                 ("no job 9", ["9"]), ("no such output", ["1", "--code", "10"]),
                                 ("html or pdf", ["1", "--format", "gif"])]:
            self.refuses(words, "spool", "show", *arguments)

    def test_punched_cards_are_a_deck_again(self):
        inner = job("$      CONVER\nSECOND GENERATION\n")
        self.run_deck(f"$      CONVER\n$      PUNCH   OT\n$      DATA    IN,COPY\n{inner}$      ENDCOPY\n")
        punched = self.jobctl("spool", "show", "1", "--code", "ot")
        self.assertEqual(self.jobctl("run", "--sysprint", "-", stdin=punched), " SECOND GENERATION\n")

    def test_binary_and_long_scratch_files_are_kept_but_not_listed(self):
        self.run_deck(program("WRITE(8) 7", "WRITE(9,'(I5)') (10000+I,I=1,601)"))
        self.assertNotIn("10601", self.jobctl("spool", "show", "1"))
        self.assertEqual(self.jobctl("spool", "show", "1", "--code", "9").split()[-1], "10601")
        self.refuses("not text", "spool", "show", "1", "--code", "8")
        self.jobctl("spool", "show", "1", "--code", "8", "--format", "raw", "-o", "eight")
        self.assertEqual(self.read("eight"), b"\4\0\0\0\7\0\0\0\4\0\0\0")

    def test_the_command_that_the_report_gives_for_a_file_is_safe_to_paste(self):
        self.run_deck(program("OPEN(1,FILE='$(A) IT''S')", "WRITE(1,'(A)') 'FOUND'"))
        [line] = [line for line in self.jobctl("spool", "show", "1").splitlines() if "jobctl spool show" in line]
        self.assertEqual(self.jobctl(*shlex.split(line.partition("jobctl")[2])), "FOUND\n")
        self.assertIn("--code '$(A)", line)

    def test_no_control_character_reaches_a_terminal(self):
        self.write("a\x1b.jcl", job("$      COMMENT \x1b[2J\n$      CONVER\nX\x1b[31m\x07\u009b\n", "S\x1b"))
        listing = self.jobctl("run", "a\x1b.jcl")
        self.assertIn("X␛[31m␇", listing)
        self.jobctl("file", "put", "A", "a\x1b.jcl")
        self.jobctl("check", self.write("b.f", "      X=\x1b[2J\n      END\n"), status=1)
        for text in (listing, self.errors, self.jobctl("spool", "list"), self.jobctl("spool", "list", "--json"),
                     self.on_a_terminal("spool", "show", "1", "--sysprint"), self.on_a_terminal("file", "get", "A")):
            self.assertNotRegex(text, "[\x1b\x07\u009b]")
        self.assertEqual(self.jobctl("spool", "show", "1", "--sysprint"), " X\x1b[31m\x07\u009b\n")


class Compare(CommandTest):
    def test_it_finds_the_first_number_that_differs(self):
        # 2**24 + 1 needs 25 bits: BIN has 27, and IEEE single precision 24.
        deck = job(program("X=2.0**24", "PRINT '(F12.1)',X,X+1.0", machine="HEX"))
        reference, other = self.json_of("compare", "-", "--machines", "bin,native", stdin=deck)
        self.assertEqual((reference["machine"], reference["jobs"], other["jobs"]), ("BIN", [1], [2]))
        self.assertEqual(other["first"], {"line": 2, "digits": 7, "reference": " 16777217.0", "text": " 16777216.0"})
        self.assertEqual((other["numbers"], other["differing"], other["fewest_digits"]), (2, 1, 7))

    def test_a_trial_sees_its_own_files_and_changes_none(self):
        self.jobctl("file", "put", "COUNT", "-", stdin="1\n")
        self.write("out", "OLD\n")
        add = program("READ(10,*) N", "REWIND 10", "WRITE(10,'(I1)') N+1", "WRITE(11,'(I1)') N", "PRINT '(I2)',N",
                      files="$      PRMFL   10,R/W,S,COUNT\n")
        text = self.jobctl("compare", "-", "--machines", "NATIVE,HFP", "--file", "11=out", stdin=job(add) + job(add))
        self.assertIn("HFP prints the same as NATIVE", text)
        self.assertEqual([self.jobctl("spool", "show", n, "--sysprint") for n in "1234"], [" 1\n", " 2\n"] * 2)
        self.assertEqual((self.jobctl("file", "get", "COUNT"), self.read("out")), ("1\n", b"OLD\n"))

    def test_the_sample_depends_on_its_machine(self):
        text = self.jobctl("compare", str(ROOT / "samples/jcl/unstable.jcl"), "--machines", "BIN,HFP")
        self.assertRegex(text, r"HFP first parts from BIN at line \d+, where \d digits agree")

    def test_what_cannot_be_compared(self):
        self.refuses("'VAX' is not a machine", "compare", "-", "--machines", "HEX,VAX")
        self.refuses("two or more", "compare", "-", "--machines", "HEX")
        self.refuses("did you mean FORTRAN?", "compare", "-", stdin=job("$      FORTRN\n"))
        self.refuses("HFP: stdin:7:1: error: HFP has no tapes", "compare", "-", "--machines", "NATIVE,HFP", status=1,
                     stdin=job(program("X=1", files="$      TAPE    10,T1\n")))


if __name__ == "__main__":
    unittest.main()
