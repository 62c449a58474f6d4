"""One deck, and one data file, in every form that people have them. The images are made from their definitions."""
import struct
import unittest

from support import CommandTest, job

GBCD = "0123456789[#@:>? ABCDEFGHI&.](<\\^JKLMNOPQR-$*);'+/STUVWXYZ_,%=\"!"
SOURCE = """\
$      FORTRAN NATIVE
      READ(5,1) A,N
    1 FORMAT(A4,I3)
      M=(N+1)*2-N/2
      WRITE(6,2) A,M
    2 FORMAT(1X,A4,' IS',I4)
      END
$      GO
"""
# The rows that each keypunch punches, from the top: & is row 12 and - is row 11.
SIGNS = {"029": {"(": "&58", ")": "-58", "=": "68", "+": "&68", "'": "58"},
         "026": {"(": "048", ")": "&48", "=": "38", "+": "&", "'": "48"},
         "gbcd": {"(": "&58", ")": "-58", "=": "058", "+": "&0", "'": "-78"}}
COMMON = {" ": "", "$": "-38", "*": "-48", ",": "038", ".": "&38", "/": "01", "-": "-",
          **{str(n): str(n) for n in range(10)},
          **{letter: f"&{n}" for n, letter in enumerate("ABCDEFGHI", 1)},
          **{letter: f"-{n}" for n, letter in enumerate("JKLMNOPQR", 1)},
          **{letter: f"0{n}" for n, letter in enumerate("STUVWXYZ", 2)}}


def cards(text):
    return [line.ljust(80) for line in text.splitlines()]


def columns(card, keypunch):
    rows = {**COMMON, **SIGNS[keypunch]}
    return [sum(0x800 >> "&-0123456789".index(row) for row in rows[character]) for character in card]


def simh_cards(text, keypunch):
    return b"".join(struct.pack("<80H", *(holes << 4 for holes in columns(card, keypunch))) for card in cards(text))


def simh_cbn(text, keypunch):
    frames = [bits for card in cards(text) for holes in columns(card, keypunch) for bits in (holes >> 6, holes & 63)]
    return bytes(bits | (bin(bits).count("1") + 1) % 2 << 6 | (n % 160 == 0) << 7 for n, bits in enumerate(frames))


def h80(text, keypunch):
    packed = ("".join(f"{holes:03x}" for holes in columns(card, keypunch)) for card in cards(text))
    return b"H80" + b"".join(b"\x82\x80\x80" + bytes.fromhex(digits) for digits in packed)


def simh_tape(blocks):
    """None is a tape mark."""
    return b"".join(bytes(4) if block is None else
                    struct.pack("<I", len(block)) + block + bytes(len(block) % 2) + struct.pack("<I", len(block))
                    for block in blocks)


def aws_tape(blocks):
    lengths = [0] + [len(block or b"") for block in blocks]
    return b"".join(struct.pack("<HHBB", lengths[n + 1], lengths[n], 0x40 if block is None else 0xA0, 0) +
                    (block or b"") for n, block in enumerate(blocks))


def ebcdic(text):
    """EBCDIC katakana has its capitals, digits and signs where US EBCDIC does, but for the dollar."""
    own = {"$": 0xE0, "¥": 0x5B, "ｵ": 0x85, "ｻ": 0x8C, "ｶ": 0x86}
    return bytes(own.get(character) or character.encode("cp037")[0] for character in text)


def fixed(text):
    return "".join(cards(text))


def forms_of_any_text(text):
    return {
        "utf-8": text.encode(),
        "no last line end": text.encode()[:-1],
        "bom and crlf": text.replace("\n", "\r\n").encode("utf-8-sig"),
        "cr": text.replace("\n", "\r").encode(),
        "ctrl-z": text.replace("\n", "\r\n").encode() + b"\x1a",
        "utf-16": text.replace("\n", "\r\n").encode("utf-16"),
        "utf-16be with no mark": text.encode("utf-16-be"),
        "shift_jis": text.encode("shift_jis"),
        "euc-jp": text.encode("euc_jp"),
        "fixed": fixed(text).encode("shift_jis"),
        "fixed, with a last line end": fixed(text).encode("shift_jis") + b"\r\n",
        "ebcdic": ebcdic(fixed(text)),
        "ebcdic with yen signs": ebcdic(fixed(text).replace("$", "¥")),
        "ebcdic lines": ebcdic(text),
        "simh tape": simh_tape([line.encode("shift_jis") for line in text.splitlines()] + [None, None]),
        "blocked aws tape": aws_tape([ebcdic(fixed(text))[:800], ebcdic(fixed(text))[800:] or None, None]),
    }


def forms_of_plain_text(text):
    return {
        **forms_of_any_text(text),
        "gbcd": bytes(GBCD.index(character) for character in fixed(text)),
        **{f"{image.__name__} {keypunch}": image(text, keypunch)
           for image in (simh_cards, simh_cbn, h80) for keypunch in SIGNS},
    }


class Forms(CommandTest):
    def test_a_deck_gives_one_result(self):
        for word, forms in (("A.B,", forms_of_plain_text), ("ｵｵｻｶ", forms_of_any_text)):
            for name, content in forms(job(SOURCE + word + " 42\n")).items():
                with self.subTest(word + " " + name):
                    self.assertEqual(self.jobctl("run", "--sysprint", "-", stdin=content), f" {word} IS  65\n")

    def test_a_file_comes_back_as_it_was_put_and_reads_as_its_text(self):
        text = "X=(A+B)*2, 'OSAKA'\n   12.500   42\nTHE END.\n"
        forms = forms_of_plain_text(text)
        for number, content in enumerate(forms.values()):
            self.jobctl("file", "put", f"F{number}", self.write("file", content))
            self.assertEqual(self.bytes_of("file", "get", f"F{number}"), content)
        printed = self.run_deck("".join(f"$ CONVER\n$ PRMFL IN,R,S,F{number}\n" for number in range(len(forms))))
        self.assertEqual(printed, "".join(" " + line for line in text.splitlines(True)) * len(forms))

    def test_one_long_line_is_not_cut_into_cards(self):
        self.assertEqual(self.json_of("file", "put", "A", "-", stdin=" 123456" * 80 + "\n")["records"], 1)

    def test_get_writes_each_form(self):
        text = "$ X=(A+B)\nEND\n"
        self.jobctl("file", "put", "A", "-", stdin=text)
        lines = [line.encode() for line in text.splitlines()]
        for encoding, content in {
            "utf-16": b"\xff\xfe" + text.encode("utf-16-le"),
            "Shift-JIS,crlf": text.replace("\n", "\r\n").encode(),
            "ebcdic": ebcdic(text),
            "ebcdic,fixed": ebcdic(fixed(text)),
            "gbcd": bytes(GBCD.index(character) for character in fixed(text)),
            "simh,026": simh_cards(text, "026"),
            "simh-cbn,gbcd": simh_cbn(text, "gbcd"),
            "h80": h80(text, "029").replace(b"\x82\x80\x80", b"\x80\x80\x80"),
            "tap": simh_tape(lines + [None]),
            "aws": aws_tape(lines + [None]),
        }.items():
            with self.subTest(encoding):
                self.assertEqual(self.bytes_of("file", "get", "A", "--encoding", encoding), content)

    def test_a_character_with_no_counterpart_leaves_the_output_file_alone(self):
        self.jobctl("file", "put", "A", "-", stdin="OK\nOK ｱ\n")
        self.refuses("A: record 2, column 4: the character ｱ (U+FF71) has no counterpart in gbcd",
                     "file", "get", "A", "--encoding", "gbcd", "-o", self.write("out", "OLD"))
        self.assertEqual(self.read("out"), b"OLD")
        self.assertEqual(sorted(path.name for path in self.folder.iterdir()), ["home", "out"])

    def test_an_ambiguous_code_is_said_to_be_so_and_can_be_named(self):
        deck = job("$      CONVER\n").encode().replace(b"$      ENDJOB", b"\xb5\xb5\xbb\xb6\n$      ENDJOB")
        self.assertEqual(self.jobctl("run", "--sysprint", "-", stdin=deck), " ｵｵｻｶ\n")
        self.assertRegex(self.errors, "ambiguous.*euc-jp.*--encoding")
        self.assertEqual(self.jobctl("run", "--sysprint", "-", "--encoding", "euc-jp", stdin=deck),
                         " " + b"\xb5\xb5\xbb\xb6".decode("euc_jp") + "\n")
        self.assertEqual(self.errors, "")

    def test_dollars_in_ebcdic_are_in_doubt_only_outside_column_1(self):
        self.jobctl("run", "-", stdin=fixed(job("$      CONVER\n5\n")).encode("cp037"))
        self.assertEqual(self.errors, "")
        deck = fixed(job("$      CONVER\nA $5\n")).encode("cp037")
        self.assertEqual(self.jobctl("run", "--sysprint", "-", stdin=deck), " A ¥5\n")
        self.assertIn("could be ebcdic-us", self.errors)
        self.assertEqual(self.jobctl("run", "--sysprint", "-", "--encoding", "cp037", stdin=deck), " A $5\n")

    def test_text_with_a_stray_byte_is_kept_and_fails_where_it_is_read(self):
        content = "ｵｵｻｶ ﾀﾞｲｶﾞｸ\n".encode() + b"AB\xff\n"
        self.jobctl("file", "put", "A", "-", stdin=content)
        self.assertIn("warning: stdin: record 2, column 3: the byte 0xFF", self.errors)
        self.assertEqual(self.bytes_of("file", "get", "A"), content)
        self.run_deck("$      CONVER\n$      PRMFL   IN,R,S,A\n", status=1)
        self.assertIn("A: record 2, column 3: the byte 0xFF is not a character in utf-8", self.errors)

    def test_a_damaged_tape_names_its_block(self):
        for name, image in (("t.tap", simh_tape), ("t.aws", aws_tape)):
            damaged = image([b"ONE.", b"TWO.", b"THREE."])[:-5]
            self.refuses(f"{name}: block 3, at byte", "file", "put", "V1", self.write(name, damaged))
            self.jobctl("file", "put", "V1", name, "--encoding", "binary")
            self.run_deck(SOURCE + "$      TAPE    10,T1,,V1\n", status=1)
            self.assertRegex(self.errors, "V1: block 3, at byte .* cut short")

    def test_csv_as_spreadsheets_save_it(self):
        body = "$      FORMAT\nIN     CSV\nHEAD   1\nOUT    (1X,A7,F6.1)\n"
        for content in ("name,x\nMüller,1.5\n".encode(), 'name;x\r\n"Müller";1,5\r\n;\r\n'.encode("utf-8-sig"),
                        "name\tx\r\nMüller\t1.5\r\n".encode("utf-16"), "name,x\rMüller,1.5".encode("cp1252")):
            self.assertEqual(self.run_deck(body, "--file", "IN=-", stdin=content), " Müller    1.5\n")


if __name__ == "__main__":
    unittest.main()
