"""run and check: the command line, bare sources and host files."""
import os
import unittest

from support import CommandTest, job, program

COPY = """\
      CHARACTER*8 A
    1 READ(10,'(A)',END=2) A
      WRITE(11,'(A,A)') A,'!'
      GO TO 1
    2 READ(5,*,END=3) N
      N=1/N
    3 END
"""


class CommandLine(CommandTest):
    def test_help_names_every_command_and_makes_no_home(self):
        overview = self.jobctl("help")
        for command in ("run", "check", "compare", "spool list", "spool show", "file put", "file get", "file rm"):
            self.assertIn(f"  {command} ", overview)
            self.assertIn(f"usage: jobctl {command} ", self.jobctl(*command.split(), "--help"))
        self.assertFalse(self.home.exists())

    def test_a_wrong_command_line_is_refused(self):
        self.write("a.f", COPY)
        for words, arguments in [
            ("usage: jobctl COMMAND", []),
            ("there is no command frob", ["frob"]),
            ("there is no command file frob", ["file", "frob"]),
            ("no command stauts; did you mean status?", ["stauts", "1"]),
            ("no command spol; did you mean spool?", ["spol", "list"]),
            ("no command spool shwo; did you mean show?", ["spool", "shwo"]),
            ("no option --option; did you mean --options?", ["run", "a.f", "--option=HEX"]),
            ("SUBCHECK is not a FORTRAN option; did you mean SUBCHK?", ["run", "a.f", "--options", "subcheck"]),
            ("usage: jobctl run FILE...", ["run"]),
            ("no option --fast", ["run", "a.f", "--fast"]),
            ("--data takes PATH", ["run", "a.f", "--data"]),
            ("cannot read nosuch.jcl", ["run", "nosuch.jcl"]),
            ("cannot read nosuch.dat", ["run", "a.f", "--data", "nosuch.dat"]),
            ("it is a folder", ["run", "."]),
            ("stdin holds no job", ["run", "-"]),
            ("only once", ["run", "-", "--data", "-"]),
            ("--file takes CODE=PATH", ["run", "a.f", "--file", "10"]),
            ("07 is staged twice", ["run", "a.f", "--file", "7=x", "--file", "07=y"]),
            ("cannot use nosuch/out", ["run", "a.f", "--file", "11=nosuch/out"]),
            ("FAST is not a FORTRAN option", ["run", "a.f", "--options", "fast"]),
            ("'morse' is not an encoding", ["run", "a.f", "--encoding", "morse"]),
            ("nothing reads --data", ["run", self.write("own.jcl", job(program("X=1") + "1\n")), "--data", "a.f"]),
            ("nothing uses --file 10", ["run", self.write("c.jcl", job("$      CONVER\n")), "--file", "10=a.f"]),
            ("FAST is not a PL/I option", ["run", self.write("a.pli", ""), "--options", "FAST"]),
        ]:
            with self.subTest(arguments):
                self.refuses(words, *arguments)
        self.assertFalse(self.home.exists())

    def test_one_wrong_job_refuses_them_all(self):
        deck = job("$      CONVER\n$      PRMFL   OT,W,S,A\n") + job("$      FORTRN\n")
        self.refuses("stdin:8:8: error: there is no FORTRN card; did you mean FORTRAN?", "run", "-", stdin=deck)
        self.assertEqual(self.json_of("spool", "list"), [])
        [_, refused] = self.json_of("run", "-", stdin=deck, status=2)
        self.assertEqual([(d["card"], d["column"]) for d in refused["diagnostics"]], [(8, 8)])

    def test_a_failure_is_one_line_and_later_jobs_still_run(self):
        deck = job("$      CONVER\n$      PRMFL   IN,R,S,LAB/NOSUCH\n", "ONE") + job("$      CONVER\nHELLO\n", "TWO")
        first, second = self.json_of("run", "-", stdin=deck, status=1)
        self.assertRegex(self.errors, r"\Ajobctl: job 1 \(ONE\): activity 1 \(CONVER\) aborted: .*LAB/NOSUCH.*\n\Z")
        self.assertEqual([(j["id"], j["snumb"], j["state"]) for j in (first, second)],
                         [(1, "ONE", "failed"), (2, "TWO", "ended")])
        self.assertEqual(second["activities"][0]["lines"], 1)

    def test_parameters_from_the_command_line_win(self):
        self.run_deck("$      PARAM   A,B\n$      CONVER\n$      PRMFL   OT,W,S,#1/#2\n", "--param", ",c")
        self.assertEqual([file["name"] for file in self.json_of("file", "list")], ["A/C"])

    def test_without_cc_the_fault_is_the_systems_and_the_listing_is_kept(self):
        self.environment.update(PATH=str(self.folder), JOBCTL_CACHE=str(self.folder / "cache"))
        self.environment.pop("JOBCTL_CC", None)
        self.run_deck(program("X=1"), status=3)
        self.assertIn("ACTIVITY 2  GO  ABORTED", self.jobctl("spool", "show", "1"))


class Check(CommandTest):
    def test_it_reports_deck_and_source_errors_together_and_stores_nothing(self):
        self.write("a.jcl", job(program("X=(", "GO TO 9", files="$      LIMITS  SOON\n")))
        self.jobctl("check", "a.jcl", status=2)
        self.assertRegex(self.errors, r"(?s)a.jcl:4:.*a.jcl:5:.*a.jcl:8:16: error")
        self.assertFalse(self.home.exists())

    def test_its_statuses(self):
        self.assertEqual(self.jobctl("check", self.write("good.f", COPY)) + self.errors, "")
        [report] = self.json_of("check", self.write("bad.FOR", "      A='ｱｲ'+)\n      END\n"), status=1)
        self.assertEqual([(d["file"], d["card"], d["column"]) for d in report["diagnostics"]], [("bad.FOR", 1, 14)])

    def test_it_warns_of_a_file_that_nothing_will_have_written(self):
        deck = job("$ CONVER\n$ PRMFL OT,W,S,A\n$ CONVER\n$ PRMFL IN,R,S,A\n$ CONVER\n$ PRMFL IN,R,S,B\n")
        self.jobctl("check", "-", stdin=deck)
        self.assertEqual(self.errors.count("warning"), 1)
        self.assertIn("stdin:8:1: warning: B is not in the catalog now", self.errors)


class BareSources(CommandTest):
    def test_several_make_one_job_with_options_data_and_includes(self):
        self.write("main.f", "      INCLUDE 'size.h'\n      INCLUDE 'LAB/MORE'\n      READ *,N\n"
                             "      PRINT '(I4)',NEXT(N)*K+M\n      END\n")
        self.write("next.ftn", "      FUNCTION NEXT(N)\n      DO 1 NEXT=N,0\n    1 CONTINUE\n      END\n")
        self.jobctl("file", "put", "lab/more", "-", stdin="      PARAMETER (M=3)\n")
        arguments = ["main.f", "--file", "size.h=" + self.write("k.txt", "      PARAMETER (K=10)\r\n"), "next.ftn"]
        self.jobctl("check", *arguments)
        self.assertEqual(self.jobctl("run", "--sysprint", *arguments, "--data", "-", stdin="4"), "  43\n")
        self.assertEqual(self.jobctl("run", "--sysprint", *arguments, "--data=-", "--options", "f66", stdin="4"),
                         "  53\n")

    def test_there_may_be_more_than_a_job_has_activities(self):
        names = [self.write(f"s{n}.f", f"      SUBROUTINE S{n}\n      END\n") for n in range(70)]
        self.jobctl("check", self.write("main.f", "      CALL S69\n      END\n"), *names)


class HostFiles(CommandTest):
    def copy(self, *more, **options):
        return self.jobctl("run", self.write("copy.f", COPY), "--file", "10=in", "--file", "11=out", *more, **options)

    def test_an_output_is_made_and_an_input_is_left_alone(self):
        self.write("in", "ｵｵｻｶ ﾀﾞ\r\n".encode("shift_jis"))
        before = os.stat(self.folder / "in")
        self.copy("--file", "12=unused")
        self.assertEqual(self.read("out").decode(), "ｵｵｻｶ ﾀﾞ !\n")
        self.assertEqual(os.stat(self.folder / "in").st_ino, before.st_ino)
        self.assertFalse((self.folder / "unused").exists())

    def test_a_rewritten_file_keeps_its_form_its_mode_and_its_link(self):
        self.write("in", "Köln\n")
        self.write("real", "Müller\r\n".encode("latin-1"))
        os.chmod(self.folder / "real", 0o640)
        os.symlink("real", self.folder / "out")
        self.copy()
        self.assertEqual(self.read("real"), "Köln    !\r\n".encode("latin-1"))
        self.assertEqual(os.stat(self.folder / "real").st_mode & 0o777, 0o640)

    def test_an_abort_leaves_the_file_and_spools_what_was_written(self):
        self.write("in", "NEW\n")
        self.write("out", "OLD\n")
        self.copy("--data", self.write("zero", "0\n"), status=1)
        self.assertEqual(self.read("out"), b"OLD\n")
        self.assertEqual(self.jobctl("spool", "show", "1", "--code", "11"), "NEW     !\n")

    def test_a_later_activity_reads_what_an_earlier_wrote(self):
        body = program("WRITE(10,'(A)') 'ONE'") + program("CHARACTER*3 A", "READ(10,'(A)') A", "WRITE(10,'(2A)') A,A")
        self.run_deck(body, "--file", "10=out")
        self.assertEqual(self.read("out"), b"ONE\nONEONE\n")

    def test_the_standard_output_can_be_a_file(self):
        self.write("in", "A\n")
        output = self.jobctl("run", "--sysprint", self.write("copy.f", COPY), "--file=10=in", "--file=11=/dev/stdout")
        self.assertEqual(output, "A       !\n")

    def test_a_direct_file_that_looks_like_cards_is_not_made_into_lines(self):
        self.write("table", "FIRST".ljust(80) + "SECOND".ljust(80))
        body = program("CHARACTER*6 A", "OPEN(1,FILE='T.DAT',ACCESS='DIRECT',FORM='FORMATTED',RECL=80)",
                       "READ(1,'(A)',REC=2) A", "PRINT '(1X,A)',A", "WRITE(1,'(A)',REC=1) 'ONE'")
        self.assertEqual(self.run_deck(body, "--file", "T.DAT=table"), " SECOND\n")
        self.assertEqual(self.read("table").decode(), "ONE".ljust(80) + "SECOND".ljust(80))

    def test_one_takes_the_place_of_a_card(self):
        body = "$      CONVER\n$      PRMFL   IN,R,S,LAB/NOSUCH\n"
        self.assertEqual(self.run_deck(body, "--file", "in=" + self.write("in", "HOST\n")), " HOST\n")

    def test_a_character_that_the_job_cannot_hold_is_named(self):
        self.write("in", "OK\nMüller\n")
        self.run_deck("$      CONVER\n$      FILE    OT,NULL\n$      CONVER\n$      DATA    XX\nｵｵｻｶ\n",
                      "--file", "IN=in", status=1)
        self.assertIn("in: record 2, column 2: the character ü (U+00FC) has no counterpart", self.errors)


if __name__ == "__main__":
    unittest.main()
