"""The console, as a user meets it in Chromium."""
import functools
import http.server
import subprocess
import tempfile
import threading
import unittest
from pathlib import Path

from browser import CONTROL, ENTER, ESCAPE, SHIFT, TAB, Browser
from support import ROOT, CommandTest, job, program

MARKUP = "<img src=x onerror=alert(1)><b>"
COPY = job("$      CONVER\nONE CARD\n", "COPY")


class InChromium(CommandTest):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        cls.addClassCleanup(folder.cleanup)
        cls.browser = Browser(Path(folder.name))
        cls.addClassCleanup(cls.browser.close)

    def setUp(self):
        super().setUp()
        self.link = self.serve_console()
        self.origin = self.link.partition("/?")[0]
        self.browser.resize(1280, 900)

    def tearDown(self):
        self.browser.open("about:blank")
        self.assertEqual(self.browser.complaints(), [])

    def assert_columns_line_up(self):
        lefts = self.browser.run("""
            const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), lefts = [];
            for (let node; (node = texts.nextNode());) {
                for (const match of node.data.matchAll(/[|]END$/gm)) {
                    const range = new Range();
                    range.setStart(node, match.index);
                    range.setEnd(node, match.index + 1);
                    lefts.push(range.getBoundingClientRect().left);
                }
            }
            return lefts;""")
        self.assertEqual(len(lefts), 3)
        self.assertLess(max(lefts) - min(lefts), 1.5)

    def test_submit_watch_read_search_and_download_by_keyboard(self):
        browser = self.browser
        browser.open(self.link)
        browser.text("h1", "No jobs")
        self.assertEqual(browser.run("return location.href"), self.origin + "/")
        browser.press("s")
        browser.click("#deck")
        browser.press("$" + TAB + "SNUMB" + TAB + "WEB" + ENTER)
        browser.paste(program(f"PRINT '(1X,A)','{MARKUP}'", "PRINT '(1X,A)','ｵｵｻｶﾀﾞｲｶﾞｸ|END','ABCDEFGHIJ|END'",
                              "PRINT '(1X,A)','大阪大学院|END'", "PRINT '(1X,A,I6)',('SQUARE',I*I,I=1,300)"))
        self.assertTrue(browser.run("return deck.value").startswith("$      SNUMB   WEB\n"))
        browser.click("#hold")
        browser.press(ENTER, CONTROL)
        browser.text("h1 .badge", "held")
        browser.click("button", "Release")
        browser.text("h1 .badge", "ended")
        self.assertIn(MARKUP, browser.text(".sheet[data-page='4']"))
        self.assertEqual(browser.run("return document.querySelectorAll('.sheet img, .sheet b').length"), 0)
        self.assert_columns_line_up()

        # Of the squares to 300, those of 210 to 212 alone begin with 44 and have five digits.
        browser.press("/square 44" + ENTER)
        browser.text(".found", "1 of 3")
        for keys, held, square in ((None, "", 44100), (ENTER, "", 44521), (ENTER, "", 44944), (ENTER, SHIFT, 44521)):
            if keys:
                browser.press(keys, held)
            self.assertEqual(browser.text(".sheet[data-page='7'] .chosen", str(square)), f"SQUARE {square}")
        browser.press(ESCAPE + "g9" + ENTER)
        browser.text(".sheet[data-page='9']", "90000")
        browser.press(ESCAPE + "p")
        browser.text(".sheet[data-page='8']")
        browser.ask("/refresh")
        browser.text(".sheet[data-page='8']")

        browser.click("button", "PDF")
        text = subprocess.run(["pdftotext", browser.downloaded("WEB-1.pdf"), "-"], capture_output=True, text=True).stdout
        self.assertEqual((text.count("\f"), "90000" in text), (9, True))
        browser.click("button", "HTML")
        loaded = browser.run("return performance.getEntriesByType('resource').map(entry => entry.name)")
        self.assertEqual([name for name in loaded if not name.startswith(self.origin + "/")], [])
        browser.open(browser.downloaded("WEB-1.html").as_uri() + "#page4")
        self.assertIn(MARKUP, browser.text("#page4"))
        self.assert_columns_line_up()

    def test_follow_a_compile_error_to_its_card_and_mend_it(self):
        browser = self.browser
        self.jobctl("run", "-", stdin=COPY)
        browser.open(self.link + "#/submit")
        self.write("<b>.jcl", job(program("X=1", "Y=(X+2", "PRINT *,Y"), "<b>"))
        browser.type("#upload", str(self.folder / "<b>.jcl"))
        browser.until(lambda: browser.run("return deck.value"), "the upload")
        browser.click("button.primary")
        browser.text("h1 .badge", "failed")
        for link in (".diagnostics a", ".sheet a"):
            browser.click(link, "<b>.jcl:5:9")
            self.assertEqual((browser.text(".card.chosen .text"), browser.text(".card.chosen mark")), ("      Y=(X+2", "("))
            browser.ask("/back")
        browser.press("q")
        browser.text("h1", "1 of 2 jobs failed")
        self.assertRegex(browser.text("section.panel"), r"^Failures.*2 <B>.*<b>.jcl:5:9: error")
        browser.click("#failures a.name")
        browser.click("a", "Edit a copy")
        browser.until(lambda: "Y=(X+2" in browser.run("return document.getElementById('deck')?.value ?? ''"), "the copy")
        browser.run("deck.value = deck.value.replace('Y=(X+2', 'Y=X+41').replace('FRT77', 'FRT7')")
        browser.click("button.primary")
        browser.click(".verdict button.place", ":3:8")
        browser.text(".position", "card 3, column 8")
        browser.run("deck.value = deck.value.replace('FRT7', 'FRT77')")
        browser.click("button.primary")
        browser.text(".sheet", "42.0")

    def test_the_live_queue_and_the_catalog_at_the_width_of_a_phone(self):
        browser = self.browser

        def fits():
            self.assertTrue(browser.run("return document.documentElement.scrollWidth <= document.documentElement.clientWidth"))
        browser.resize(360, 740)
        browser.open(self.link)
        self.jobctl("submit", "--at", "+2h", "-", stdin=COPY)
        browser.text("#queue .reason", "not before")
        for verb, state in (("Hold", "held"), ("Release", "waiting"), ("Cancel", "cancelled"), ("Rerun", "ended")):
            browser.click("td button", verb)
            browser.text("td .badge", state)
            fits()
        browser.click("a.name", "2 COPY")
        browser.text(".sheet", "ONE CARD")
        fits()

        browser.click("#to-submit")
        browser.click(".samples button", "orbit.jcl")
        self.assertEqual(browser.run("return deck.value"), (ROOT / "samples/jcl/orbit.jcl").read_text())
        fits()
        self.write("old.jcl", job("$      CONVER\n$      PRMFL   OT,W,S,MY/FILE\nｶﾀｶﾅ ｶｰﾄﾞ\n").encode("shift_jis"))
        browser.type("#upload", str(self.folder / "old.jcl"))
        browser.until(lambda: "as it is" in browser.run("return deck.placeholder"), "the upload")
        browser.click("button.primary")
        browser.text("h1 .badge", "ended")
        self.jobctl("file", "put", "MY/FILE", "-", stdin="NEWER\n")
        browser.click("#to-catalog")
        browser.click("a.name", "MY/FILE")
        browser.text("pre.records", "NEWER")
        browser.click("a.name", "version 1")
        browser.text("pre.records", "ｶﾀｶﾅ ｶｰﾄﾞ")
        fits()
        browser.click("button[aria-label$='version 2']")
        self.assertEqual(browser.downloaded("FILE").read_text(), "NEWER\n")

    def test_no_token_and_a_foreign_origin_are_refused(self):
        browser = self.browser
        browser.open(self.origin)
        browser.text("body", "the console needs its token")

        class Quiet(http.server.SimpleHTTPRequestHandler):
            def log_message(self, *_):
                pass
        self.write("site/index.html", "<p>Another site")
        site = http.server.ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(Quiet, directory=self.folder / "site"))
        threading.Thread(target=site.serve_forever, args=[0.02]).start()
        self.addCleanup(site.server_close)
        self.addCleanup(site.shutdown)
        browser.open(f"http://127.0.0.1:{site.server_port}/")
        browser.run("""const form = Object.assign(document.createElement("form"), {method: "POST", action: arguments[0]});
                       document.body.append(form);
                       form.submit();""", self.link.replace("/?", "/api/jobs?"))
        browser.text("body", "does not answer the pages of other sites")
        self.assertEqual(self.json_of("queue"), [])


if __name__ == "__main__":
    unittest.main()
