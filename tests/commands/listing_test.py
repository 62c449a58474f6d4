"""Listings on a terminal, as PDF and as HTML; --follow, spool grep and spool diff."""
import contextlib
import html
import random
import re
import sqlite3
import subprocess
import unittest

from support import JOBCTL, CommandTest, job, program

# A program that prints its cards as print records, carriage control and all.
ECHO = program("CHARACTER*300 A", "1 READ(5,'(A)',END=2) A", "PRINT '(A)',A", "GO TO 1", "2 CONTINUE")
FANCY = [" MONTHLY SALES", "+MONTHLY", "+_____________", "0ｵｵｻｶ END1", " ABCD END2", " 大阪 END3", " <b>&\x1b[31m", "1LAST"]


class ListingTest(CommandTest):
    def printed(self, records, snumb="T1"):
        """Runs a job whose output, from page 4 on, is these records."""
        self.jobctl("run", "-", stdin=job(ECHO + "".join(record + "\n" for record in records), snumb))

    def copied(self, lines, snumb="T1"):
        """Runs a job whose output, from page 3 on, is these lines."""
        self.jobctl("run", "-", stdin=job("$      CONVER\n" + "".join(line + "\n" for line in lines), snumb))


class Terminal(ListingTest):
    def test_colour_is_for_our_own_lines_and_for_overprinting(self):
        self.printed([*FANCY, " a.f:1:1: error: not ours"])
        shown = self.on_a_terminal("spool", "show", "1")
        self.assertIn("\x1b[32m        JOB 1 ENDED", shown)
        self.assertIn("\x1b[1;4mMONTHLY\x1b[22;4m SALES\x1b[m\n", shown)
        self.assertIn("\n<b>&␛[31m\n", shown)
        self.assertIn("\na.f:1:1: error: not ours\n", shown)
        plain = self.on_a_terminal("spool", "show", "1", NO_COLOR="1")
        self.assertEqual(plain, re.sub("\x1b\\[[0-9;]*m", "", shown))
        self.assertEqual(plain, self.on_a_terminal("spool", "show", "1", TERM="dumb"))
        self.assertEqual(re.sub("\n(- )+page \\d\n", "\f", plain), self.jobctl("spool", "show", "1"))
        self.jobctl("run", "-", stdin=job(program("X=(")), status=1)
        self.assertEqual([line[:5] for line in self.on_a_terminal("spool", "list").splitlines()],
                         ["\x1b[1mJ", "\x1b[m  ", "\x1b[31m"])

    def test_the_pager_is_for_a_terminal_only(self):
        self.copied(f"LINE {n:070}" for n in range(9000))
        self.assertEqual(self.on_a_terminal("spool", "show", "1", JOBCTL_PAGER="grep -c LINE"), "9000\n")
        self.assertEqual(self.on_a_terminal("spool", "grep", "LINE", JOBCTL_PAGER="wc -l"), "9000\n")
        self.assertEqual(self.on_a_terminal("spool", "show", "1", JOBCTL_PAGER="head -c 3"), "***")
        self.on_a_terminal("spool", "show", "1", JOBCTL_PAGER="./no-such-pager", status=2)
        self.assertIn("the pager could not be run", self.errors)
        self.environment["JOBCTL_PAGER"] = "false"
        self.assertEqual(self.jobctl("spool", "show", "1").count("LINE"), 9000)


class Follow(ListingTest):
    def test_output_shows_while_its_program_runs_and_no_record_twice(self):
        endless = program("PRINT '(1X,A)','FIRST','ｶﾅ'", "X=0", "1 X=SIN(X+1)", "IF(X.LT.2) GO TO 1", "PRINT *,X")
        self.jobctl("submit", "-", stdin=job("$      CONVER\nEARLIER\n" + endless))
        raw, text = (self.start("spool", "show", "1", "--follow", *more) for more in (["--sysprint"], []))
        self.assertIn(b"job 1 is waiting: nothing is running the queue", raw.stderr.readline())
        drain = self.start("drain")
        self.assertEqual([raw.stdout.readline().decode() for _ in range(3)], [" EARLIER\n", " FIRST\n", " ｶﾅ\n"])
        self.assertEqual(self.json_of("status", "1")["state"], "running")
        self.jobctl("cancel", "1")
        self.assertEqual(self.finish(raw, 0), b"")
        pages = self.finish(text, 0).decode().split("\f")
        stored = self.jobctl("spool", "show", "1").split("\f")
        self.assertEqual(pages[:3] + pages[4:], [stored[0], *stored[2:4], stored[1]])
        self.assertTrue(pages[3].endswith("(P*)\n\nFIRST\nｶﾅ\n"), pages[3])
        drain.wait()
        self.refuses("no --pages", "spool", "show", "1", "--follow", "--pages", "2")


class Documents(ListingTest):
    def tool(self, *command):
        done = subprocess.run(command, cwd=self.folder, capture_output=True, check=True)
        self.assertEqual(done.stderr, b"")
        return done.stdout

    def test_pdf(self):
        self.printed(FANCY, "AB")
        self.jobctl("spool", "show", "1", "-o", "a.pdf")
        self.assertEqual(self.errors, "")
        self.assertRegex(self.tool("pdfinfo", "a.pdf").decode(), r"(?s)AB, job 1.*Pages: +5\n.*1071 x 792")
        pages = self.tool("pdftotext", "-layout", "a.pdf", "-").decode().split("\f")
        self.assertRegex(pages[0], "A{20} +B{16}\n")
        self.assertRegex(pages[3], r"(?s)PAGE 4.*\nMONTHLY SALES\n+ｵｵｻｶ END1\nABCD END2\n大阪 END3\n<b>&␛\[31m\n")
        boxes = self.tool("pdftotext", "-bbox", "-f", "4", "-l", "4", "a.pdf", "-").decode()
        self.assertEqual([round(float(x), 1) for x in re.findall(r'xMin="([\d.]+)"[^>]*>END', boxes)], [60.3 + 5 * 7.2] * 3)
        outline = self.tool("pdftohtml", "-xml", "-stdout", "-i", "a.pdf").decode()
        self.assertEqual([(page, " ".join(title.split())) for page, title in re.findall(r'<item page="(\d+)">([^<]*)', outline)],
                         [("1", "BANNER"), ("2", "EXECUTION REPORT"), ("3", "ACTIVITY 1 FRT77"), ("3", "SOURCE LISTING"),
                          ("4", "ACTIVITY 2 GO"), ("4", "OUTPUT (P*)")])
        for paper, bar in (("green-bar", b"\xe3\xf1\xdf"), ("plain", b"\xff\xff\xff")):
            self.write("b.pdf", self.bytes_of("spool", "show", "1", "--format", "pdf", "--pages", "5", "--paper", paper))
            self.assertRegex(self.tool("pdftotext", "b.pdf", "-").decode(), r"^[^\f]*LAST[^\f]*\f$")
            self.assertEqual(self.tool("pdftoppm", "-r", "72", "-x", "500", "-y", "50", "-W", "1", "-H", "1", "b.pdf")[-3:], bar)
        self.on_a_terminal("spool", "show", "1", "--format", "pdf", status=2)
        self.refuses("green-bar or plain", "spool", "show", "1", "--format", "pdf", "--paper", "blue")
        self.refuses("no such output", "spool", "show", "1", "--activity", "1", "--pages", "5", "-o", "c.pdf")
        self.assertFalse((self.folder / "c.pdf").exists())

    def test_html_has_the_same_pages_and_needs_nothing_else(self):
        self.printed(FANCY, "<I>")
        page = self.jobctl("spool", "show", "1", "--format", "html")
        self.assertNotRegex(page, r"<script|<link|<b>|<I>|src=|url\(|@import|href=[^#]|\x1b")
        sheets = re.findall(r"(?s)<pre>\n(.*?)</pre>", re.sub(r"<span class=over.*?</span>", "", page))
        self.assertEqual([html.unescape(re.sub("<[^>]*>", "", sheet)) for sheet in sheets[1:]],
                         self.jobctl("spool", "show", "1").split("\f")[1:])
        self.assertEqual(re.findall(r"href=#(\w+)", page), re.findall(r"<a id=(\w+)", page))

    def test_the_heavy_libraries_stay_off_the_start_up(self):
        self.assertNotRegex(self.tool("readelf", "-d", JOBCTL).decode(), "cairo|pango|microhttpd")


class Grep(ListingTest):
    def test_each_match_is_where_it_is_said_to_be(self):
        self.copied([f"VALUE {n}" for n in range(200)])
        self.copied(["value 177", "A.C", "ｱｲｳ"], "T2")
        found = self.jobctl("spool", "grep", "VALUE 1").splitlines()
        self.assertEqual(len(found), 111)
        pages = self.jobctl("spool", "show", "1").split("\f")
        for number, page, line, text in (match.split(":") for match in found):
            self.assertEqual((number, pages[int(page) - 1].split("\n")[int(line) - 1]), ("1", text))
        self.assertEqual(self.jobctl("spool", "grep", "-i", "E 177"), "1:5:60:VALUE 177\n2:3:3:value 177\n")
        self.assertEqual(self.json_of("spool", "grep", "-E", "e 1.7$", "T2"),
                         [{"job": 2, "activity": 1, "code": "P*", "page": 3, "line": 3, "text": "value 177"}])
        self.assertEqual(self.jobctl("spool", "grep", "e 1.7", status=1), "")
        self.assertEqual(self.json_of("spool", "grep", "A.C", "1", status=1), [])
        self.assertEqual(self.jobctl("spool", "grep", "-E", "^ｱ.ｳ$"), "2:3:5:ｱｲｳ\n")
        self.refuses("not a regular expression", "spool", "grep", "-E", "(")
        self.refuses("no job 9", "spool", "grep", "A", "9")

    def test_a_number_is_found_across_a_fold_and_in_a_file_that_is_not_listed(self):
        self.printed([" "] * 57 + [" " + "x" * 128 + " 3.14159 y"])
        self.assertEqual(self.jobctl("spool", "grep", "3.14159"), "1:4:60:" + "x" * 128 + " 3.1\n")
        self.assertEqual(self.jobctl("spool", "grep", "159 y"), "1:5:1:4159 y\n")
        self.run_deck(program("WRITE(9,'(I5)') (10000+I,I=1,700)"))
        self.assertEqual(self.jobctl("spool", "grep", "10650", "2"), "2:2/09:650:10650\n")


class Diff(ListingTest):
    def changes(self, *arguments):
        found = self.json_of("spool", "diff", *arguments, status=1)
        return [(change["job"], change["text"]) for change in found if change["activity"] > 0]

    def test_times_and_job_numbers_do_not_count(self):
        self.printed([" SAME"], "ONE")
        self.printed([" SAME"], "OTHER")
        self.assertEqual(self.jobctl("spool", "diff", "ONE", "OTHER"), "")

    def test_a_time_that_a_program_prints_counts_unless_it_is_the_clock(self):
        self.copied(["AT 10:00:01 ON 2001-02-03", "SUNRISE 05:10:00"])
        self.copied(["AT 23:59:59 ON 2004-05-06", "SUNRISE 05:11:00"])
        self.environment["TZ"] = "UTC"
        with contextlib.closing(sqlite3.connect(self.home / "jobctl.db")) as store, store:
            for number, start in ((1, "2001-02-03 10:00:00"), (2, "2004-05-06 23:59:58")):
                store.execute("UPDATE job SET started = 1000 * unixepoch(?1), ended = 1000 * unixepoch(?1) + 5000"
                              " WHERE id = ?2", (start, number))
        self.assertEqual(self.changes("1", "2"), [(1, "SUNRISE 05:10:00"), (2, "SUNRISE 05:11:00")])

    def test_tolerance(self):
        self.copied(["X =  1.0000000  0.1D+03", "ZERO 0.0", "X1 7"])
        self.copied(["X = 0.9999999  100.00001", "ZERO -1.0E-15", "X2 7"])
        self.assertEqual(self.jobctl("spool", "diff", "1", "2", "--tolerance", "1e-7,1e-15", status=1),
                         "@@ 1:3:5  ACTIVITY 1  CONVER  OUTPUT  (P*)\n-X1 7\n+X2 7\n")
        self.assertEqual([text for _, text in self.changes("1", "2", "--tolerance", "1e-7")],
                         ["ZERO 0.0", "X1 7", "ZERO -1.0E-15", "X2 7"])
        self.assertEqual(len(self.changes("1", "2", "--tolerance", "9e-8")), 6)
        self.assertEqual(len(self.changes("1", "2")), 6)
        self.refuses("--tolerance takes", "spool", "diff", "1", "2", "--tolerance", "-1")

    def test_only_what_was_edited_differs_however_the_pages_shift(self):
        chance = random.Random(8)
        old = [f"LINE {n}" for n in range(3000)]
        dropped = {line for line in old if chance.random() < 0.02} | set(old[1000:1400])
        new = [line for line in old if line not in dropped]
        for n in range(50):
            new.insert(chance.randrange(len(new) + 1), f"NEW {n}")
        self.copied(old)
        self.copied(new)
        self.assertEqual(sorted(self.changes("1", "2")),
                         sorted([(1, line) for line in dropped] + [(2, f"NEW {n}") for n in range(50)]))


if __name__ == "__main__":
    unittest.main()
