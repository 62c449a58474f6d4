"""A store of each released format opens whole. The files in tests/stores are never made again."""
import gzip

from support import ROOT, CommandTest


class OldStores(CommandTest):
    def test_format_1(self):
        self.home.mkdir(mode=0o700)
        (self.home / "jobctl.db").write_bytes(gzip.decompress((ROOT / "tests/stores/format-1.db.gz").read_bytes()))
        self.jobctl("verify")
        self.assertEqual(sorted((job["id"], job["snumb"], job["state"]) for job in self.json_of("queue")),
                         [(1, "KEEP", "ended"), (2, "FAIL", "failed"), (3, "HELD", "held")])
        self.assertEqual(self.jobctl("spool", "show", "KEEP", "--sysprint"), " KEPT 27\n")
        self.assertIn("KEPT  7", self.jobctl("spool", "show", "KEEP", "--code", "07"))
        self.assertIn("ABORTED I0", self.jobctl("spool", "show", "FAIL"))
        self.assertEqual(self.jobctl("file", "get", "OLD/TEXT"), "ｵｵｻｶ 2\r\n")
        self.assertEqual(self.jobctl("file", "get", "OLD/TEXT", "--version", "1"), "FIRST\n")

        # The held job reads an unformatted file of 36-bit words, and calls a cube function from a kept library.
        self.jobctl("release", "HELD")
        self.jobctl("drain")
        self.assertEqual(self.jobctl("spool", "show", "HELD", "--sysprint"), f" {2**34} 0.5 64\n")
