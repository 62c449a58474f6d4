"""The console's server: its guard, its bounds and its JSON routes."""
import contextlib
import http.client
import json
import socket
import unittest
from urllib.parse import urlsplit

from support import ROOT, CommandTest, job, program


class ConsoleTest(CommandTest):
    def setUp(self):
        super().setUp()
        link = urlsplit(self.serve_console())
        self.port, self.token = link.port, link.query.removeprefix("token=")

    def request(self, path, method="GET", body=None, token=True, **headers):
        """Gives the response, with its body as `content`."""
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        if token:
            headers["Authorization"] = f"Bearer {self.token if token is True else token}"
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)) as link:
            link.request(method, path, body.encode() if isinstance(body, str) else body, headers)
            response = link.getresponse()
            response.content = response.read()
        return response

    def api(self, path, status=200, method="GET", body=None):
        response = self.request("/api/" + path, method, body)
        self.assertEqual(response.status, status, response.content)
        return json.loads(response.content) if response.headers["Content-Type"] == "application/json" else response.content

    def connect(self):
        connection = socket.create_connection(("127.0.0.1", self.port), timeout=60)
        self.addCleanup(connection.close)
        return connection


class Guard(ConsoleTest):
    def test_only_the_token_opens_it(self):
        deck = job("$      CONVER\nX\n")
        for path in ("/", "/main.js", "/api/queue", "/api/jobs/1/download"):
            for token in (None, "0" * 32, self.token[:-1], self.token + "0"):
                self.assertEqual(self.request(path, token=token).status, 401, path)
        self.assertEqual(self.request("/api/jobs", "POST", deck, token=None).status, 401)
        page = self.request(f"/?token={self.token}", token=None)
        cookie = page.headers["Set-Cookie"].split(";")[0]
        self.assertIn("default-src 'none'; script-src 'self'", page.headers["Content-Security-Policy"])
        self.assertNotIn(self.token, cookie)
        self.assertEqual([self.request(path, token=None, Cookie=cookie).status for path in ("/", "/main.js", "/api/queue")],
                         [200, 200, 401])
        self.assertEqual((self.home / "console-token").read_text(), self.token + "\n")
        self.assertEqual((self.home / "console-token").stat().st_mode & 0o777, 0o600)

        own = f"127.0.0.1:{self.port}"
        for origin in ("http://other.invalid", "null", "http://127.0.0.1:1", f"http://{own}.other.invalid", f"ftp://{own}"):
            self.assertEqual(self.request("/api/jobs", "POST", deck, Origin=origin).status, 403, origin)
        for host in ("other.invalid", f"localhost.other.invalid:{self.port}", "localhost:1@other.invalid", "[::1", ""):
            self.assertEqual(self.request("/api/jobs", "POST", deck, Host=host).status, 403, host)
        self.assertEqual(self.api("queue")["jobs"], [])
        for host in (own, "localhost:9000", "[::1]:9000"):
            self.assertEqual(self.request("/api/queue", Host=host, Origin="http://" + host).status, 200, host)

    def test_requests_are_bounded_in_size_and_time(self):
        head = f"POST /api/jobs HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {self.token}\r\n".encode()
        silent, dripping, short = self.connect(), self.connect(), self.connect()
        dripping.sendall(head + b"X-Slow: ")
        short.sendall(head + b"Content-Length: 1000\r\n\r\n$      CONVER\n")
        self.assertEqual(self.request("/api/jobs", "POST", Content_Length=str((64 << 20) + 1)).status, 413)
        self.assertEqual(self.request("/api/jobs", "POST", Transfer_Encoding="chunked").status, 411)
        large = self.connect()
        large.sendall(head + b"X-Large: " + b"x" * 33000)
        with contextlib.suppress(ConnectionError):
            self.assertIn(large.recv(12), (b"HTTP/1.1 431", b""))

        def dropped():
            try:
                dripping.send(b"x")
            except ConnectionError:
                return True
        self.wait_until(dropped)
        self.assertEqual((silent.recv(1), short.recv(1)), (b"", b""))
        self.assertEqual(self.api("queue")["jobs"], [])

    def test_it_goes_with_serve_and_keeps_its_link(self):
        self.refuses("Address already in use", "serve", "--listen", f"127.0.0.1:{self.port}")
        self.refuses("--listen takes ADDR:PORT", "serve", "--listen", "127.0.0.1:99999")
        self.server.kill()
        self.finish(self.server, -9)  # its output ends only when the console's processes have gone too
        self.assertTrue(self.serve_console().endswith(self.token))


class Routes(ConsoleTest):
    def submit(self, deck, query=""):
        [number] = self.api("jobs" + query, 201, "POST", deck)["jobs"]
        return number

    def test_the_queue(self):
        deck = job("$      CONVER\nX\n")
        self.assertEqual([self.submit(deck, query) for query in ("?hold=1", "?after=1", "?at=%2B2h")], [1, 2, 3])
        self.assertEqual(self.api("queue")["jobs"], self.json_of("queue"))
        self.assertEqual(self.api("jobs/3/hold", method="POST")["state"], "held")
        self.assertEqual(self.api("jobs/3/cancel", method="POST")["state"], "cancelled")
        self.assertIn("only a held job", self.api("jobs/3/release", 409, "POST")["error"])
        self.api("jobs/1/release", method="POST")
        self.assertEqual(self.api("jobs/3/rerun", method="POST")["id"], 4)
        self.jobctl("wait", "1", "2", "4")
        self.assertEqual(self.api("jobs/T1"), self.json_of("spool", "list", "4"))
        queue = self.api("queue?limit=1")
        self.assertEqual(([row["id"] for row in queue["jobs"]], queue["counts"]["ended"]), ([4, 3], 3))
        self.assertEqual(self.api("queue?find=nothing")["jobs"], [])
        self.assertEqual(self.api("jobs/1/deck").decode(), deck)
        secret = self.submit(job("$      USERID  ME$SESAME\n$      CONVER\nX\n"), "?hold=1")
        self.assertNotIn("SESAME", str([self.api(f"jobs/{secret}/{part}") for part in ("deck", "cards")]))
        self.assertIn("a.jcl:3:8: error:", self.api("jobs?name=a.jcl", 422, "POST", job("$      FORTRN\n"))["diagnostics"])
        self.api("jobs", 422, "POST", "")
        self.api("jobs?at=soon", 400, "POST", deck)
        for path, status in (("jobs/9", 404), ("jobs/1/hold", 405), ("jobs/1/pages/0", 404), ("jobs/1/pages/4", 404),
                             ("jobs/1/pages/1x", 404), ("jobs//pages/1", 404), ("queue?hours=x", 400), ("jobs/1/search", 400),
                             ("jobs/1/download?format=gif", 400), ("jobs/1/download?pages=9", 400), ("../Makefile", 404),
                             ("jobs/1/cards?file=/etc/passwd", 404), ("catalog/download?name=NONE", 404)):
            self.assertIn("error", self.api(path, status))
        self.api("jobs/9/cancel", 404, "POST")

    def test_a_listing(self):
        self.submit(job("$      CONVER\n" + "".join(f"Row {n}\n" for n in range(500)), 'A"B'))
        self.jobctl("wait", "1")
        text = self.jobctl("spool", "show", "1")
        page = self.api("jobs/1/pages/7")
        self.assertEqual(([line["text"] for line in page["lines"]], page["pages"]), (text.split("\f")[6].splitlines(), 11))
        matches, start = [], 1
        while start:
            batch = self.api(f"jobs/1/search?text=row&from={start}")
            self.assertLess(len(batch["matches"]), 260)
            matches, start = matches + [{"job": 1, **match} for match in batch["matches"]], batch["next"]
        self.assertEqual(matches, self.json_of("spool", "grep", "Row"))
        download = self.request("/api/jobs/1/download")
        self.assertEqual((download.content.decode(), download.headers["Content-Disposition"]),
                         (text, 'attachment; filename="A_B-1.txt"'))

    def test_diagnostics_lead_to_cards_in_the_deck_and_in_the_catalog(self):
        self.jobctl("file", "put", "LIB/SUB", "-", stdin="      SUBROUTINE S\n      GO TO 7\n      END\n")
        self.submit(job(program("X=(1") + "$      FRT77\n$      PRMFL   S*,R,S,LIB/SUB\n"), "?name=" + "long/" * 40 + "a.jcl")
        self.jobctl("wait", "1", status=1)
        cards = []
        for found in self.api("jobs/1/diagnostics"):
            window = self.api(f"jobs/1/cards?file={found['file']}&card={found['card']}")
            cards += [(card["text"][found["column"] - 1:], window["version"]) for card in window["cards"]
                      if card["number"] == found["card"] and found["activity"] > 0]
        self.assertEqual(cards, [("(1", 0), ("7", 1)])

    def test_the_catalog_and_the_samples(self):
        for text in ("OLD\n", "ｶﾅ\x1b\n"):
            self.jobctl("file", "put", "A/B", "-", stdin=text)
        self.assertEqual(self.api("catalog"), self.json_of("file", "list"))
        self.assertEqual(self.api("catalog/versions?name=a/b"), self.json_of("file", "versions", "A/B"))
        self.assertEqual(self.api("catalog/records?name=A/B"), ["ｶﾅ␛"])
        self.assertEqual(self.api("catalog/download?name=A/B&version=1"), b"OLD\n")
        self.assertEqual(self.api("catalog/download?name=A/B&encoding=shift_jis"), "ｶﾅ\x1b\n".encode("shift_jis"))
        self.assertEqual({sample["name"]: sample["text"] for sample in self.api("samples")},
                         {path.name: path.read_text() for path in ROOT.glob("samples/jcl/*")})


if __name__ == "__main__":
    unittest.main()
