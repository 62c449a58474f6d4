"""The file commands, and the site file."""
import random
import unittest

from support import CommandTest, job, program


class Catalog(CommandTest):
    def versions(self, name):
        return [version["version"] for version in self.json_of("file", "versions", name)]

    def test_any_bytes_come_back(self):
        generator = random.Random(1972)
        for size in (0, 1, 256 * 1024, 600_001):
            content = generator.randbytes(size)
            self.jobctl("file", "put", "lab/noise", "-", stdin=content)
            self.assertEqual(self.bytes_of("file", "get", "LAB/NOISE"), content)

    def test_the_site_file_says_how_many_versions_are_kept(self):
        self.write("home/site.yaml", "versions: 2\n")
        for text in "ABC":
            self.jobctl("file", "put", "A", "-", stdin=text)
        self.assertEqual(self.versions("A"), [2, 3])
        self.assertEqual(self.jobctl("file", "get", "A", "--version", "2"), "B")
        self.refuses("A has no version 1", "file", "get", "A", "--version", "1")
        self.jobctl("file", "rm", "A", "--version", "3")
        self.assertEqual(self.jobctl("file", "get", "A"), "B")

    def test_list_and_rm(self):
        for name in ("LAB/A", "LAB/B/C", "LABEL"):
            self.jobctl("file", "put", name, "-", stdin="ONE\nTWO\n")
        files = self.json_of("file", "list", "lab/")
        self.assertEqual([(file["name"], file["records"], file["bytes"]) for file in files],
                         [("LAB/A", 2, 8), ("LAB/B/C", 2, 8)])
        self.refuses("NOSUCH is not in the catalog", "file", "rm", "LAB/A", "NOSUCH")
        self.jobctl("file", "rm", "LAB/A", "LABEL")
        self.assertEqual([line.split()[0] for line in self.jobctl("file", "list").splitlines()], ["NAME", "LAB/B/C"])
        self.refuses("LAB/A is not in the catalog", "file", "get", "LAB/A")

    def test_a_name_is_not_a_path_or_sql(self):
        for name in ("../x", "/etc/passwd", "A//B", "A/", "", "A';DROP TABLE version;--", "A\x1b[2J", "A" * 256):
            self.refuses("is not a catalog name", "file", "put", name, "-")
            self.assertNotIn("\x1b", self.errors)

    def test_select_refuses_a_loop_a_missing_file_and_too_deep_a_nest(self):
        self.jobctl("file", "put", "A", "-", stdin="$      SELECT  B\n")
        self.refuses("A:1:16: error: B is not in the catalog", "run", "-", stdin=job("$      SELECT  A\n"))
        self.jobctl("file", "put", "B", "-", stdin="$      SELECT  A\n")
        self.refuses("B:1:16: error: SELECT loop: A selects B selects A", "run", "-", stdin=job("$      SELECT  A\n"))
        self.run_deck("".join(f"$ CONVER\n$ PRMFL OT,W,S,N{n}\n$ DATA IN,COPY\n$ SELECT N{n + 1}\n$ ENDCOPY\n"
                              for n in range(1, 11)) + "$ CONVER\n$ PRMFL OT,W,S,N11\nDEEP\n")
        self.assertEqual(self.run_deck("$ CONVER\n$ DATA IN\nBEFORE\n$ SELECT N2\nAFTER\n"), " BEFORE\n DEEP\n AFTER\n")
        self.refuses("nested more than 10 deep", "run", "-", stdin=job("$ CONVER\n$ SELECT N1\n"))

    def test_a_library_is_source_that_the_site_file_can_bind(self):
        self.run_deck("$ FRT77 NATIVE\n$ PRMFL C*,W,S,SITE/MATH\n      FUNCTION K()\n      K=7\n      END\n")
        self.assertEqual(self.jobctl("file", "get", "SITE/MATH"),
                         "$ FRT77 NATIVE,F77\n      FUNCTION K()\n      K=7\n      END\n")
        body = "$      LIBRARY MH\n" + program("PRINT '(I2)',K()")
        self.run_deck(body, status=1)
        self.write("home/site.yaml", "libraries:\n  mh: site/math\n")
        self.assertEqual(self.run_deck(body), " 7\n")


class Site(CommandTest):
    def test_errors_name_line_and_key(self):
        for text, words in {
            "# kept\nversions: 0\n": "site.yaml:2: versions: it takes a whole number",
            "verisons: 3\n": "site.yaml:1: verisons: there is no such key",
            "versions: 3\nversions: 4\n": "site.yaml:2: versions: the key is given twice",
            "limits:\n  lines: 5\n  memory: lots\n": "site.yaml:3: limits.memory: it takes a size",
            "libraries:\n  CLIB: A\n": "site.yaml:2: libraries.CLIB: a file code has two",
            "libraries:\n  CH: ../A\n": "site.yaml:2: libraries.CH: '../A' is not a catalog name",
            "libraries: [CH]\n": "site.yaml:1: libraries: it takes lines of `key: value`",
            "limits:\n\tlines: 5\n": "site.yaml:2: this is not YAML",
        }.items():
            self.write("home/site.yaml", text)
            self.refuses(words, "file", "list")

    def test_its_limits_are_defaults(self):
        self.write("home/site.yaml", "limits:\r\n  lines: 1\r\n  memory: 1 GiB\r\n".encode("utf-16"))
        self.assertEqual(self.run_deck("$      CONVER\nA\nB\n", status=1), " A\n")
        self.assertEqual(self.run_deck("$      CONVER\n$      LIMITS  ,,,2\nA\nB\n"), " A\n B\n")


if __name__ == "__main__":
    unittest.main()
