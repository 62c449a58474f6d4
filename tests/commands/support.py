"""What the command tests share: a folder and a home for each test, and one module cache for all."""
import atexit
import contextlib
import json
import os
import pty
import shutil
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
JOBCTL = os.path.abspath(os.environ.get("JOBCTL", ROOT / "build/jobctl"))
CACHE = tempfile.mkdtemp()
atexit.register(shutil.rmtree, CACHE)


def job(body, snumb="T1"):
    return f"$      SNUMB   {snumb}\n$      JOB     TESTS\n{body}$      ENDJOB\n"


def program(*statements, files="", machine="NATIVE"):
    """The cards that compile and run some statements. One that begins with a digit has a label."""
    cards = [f"{text.split()[0]:>5} {text.split(None, 1)[1]}" if text[0].isdigit() else "      " + text
             for text in (*statements, "END")]
    return f"$      FRT77   {machine}\n" + "\n".join(cards) + "\n$      GO\n" + files


class CommandTest(unittest.TestCase):
    maxDiff = None

    def setUp(self):
        self.folder = Path(tempfile.mkdtemp()).resolve()
        self.addCleanup(shutil.rmtree, self.folder)
        self.home = self.folder / "home"
        self.environment = {**os.environ, "JOBCTL_HOME": str(self.home), "JOBCTL_CACHE": CACHE}

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def read(self, name):
        return (self.folder / name).read_bytes()

    def start(self, *arguments, **more):
        more = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **more}
        process = subprocess.Popen([JOBCTL, *arguments], cwd=self.folder, env=self.environment, **more)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def finish(self, process, status, stdin=None):
        """Gives the standard output as bytes, and keeps the standard error as self.errors."""
        output, errors = process.communicate(stdin, timeout=120)
        self.errors = errors.decode()
        self.assertEqual(process.returncode, status, self.errors)
        self.assertNotIn("Sanitizer", self.errors)
        self.assertNotIn("runtime error:", self.errors)
        return output

    def bytes_of(self, *arguments, status=0, stdin=b"", **more):
        stdin = stdin.encode() if isinstance(stdin, str) else stdin
        return self.finish(self.start(*arguments, stdin=subprocess.PIPE, **more), status, stdin)

    def jobctl(self, *arguments, **more):
        return self.bytes_of(*arguments, **more).decode()

    def on_a_terminal(self, *arguments, status=0, **variables):
        """Gives what reaches the terminal. There is no pager unless a variable names one."""
        usual = self.environment
        self.environment = {**usual, "TERM": "xterm", "NO_COLOR": "", "JOBCTL_PAGER": "", **variables}
        master, slave = pty.openpty()
        process = self.start(*arguments, stdout=slave)
        self.environment = usual
        os.close(slave)
        shown = b""
        with open(master, "rb", buffering=0) as terminal, contextlib.suppress(OSError):
            while piece := terminal.read(65536):
                shown += piece
        self.finish(process, status)
        return shown.decode().replace("\r\n", "\n")

    def json_of(self, *arguments, **more):
        return json.loads(self.jobctl(*arguments, "--json", **more))

    def run_deck(self, body, *arguments, **more):
        """Gives the print records of a job."""
        return self.jobctl("run", "--sysprint", self.write("deck.jcl", job(body)), *arguments, **more)

    def serve_console(self):
        """Starts `serve` on a free port of loopback, and gives its link."""
        self.server = self.start("serve", "--listen", "127.0.0.1:0")
        link = self.server.stdout.readline().decode().split()[-1]
        self.assertIn(b"running the queue", self.server.stderr.readline())
        self.addCleanup(lambda: self.server.returncode is None and (self.server.terminate(), self.finish(self.server, 0)))
        return link

    def refuses(self, words, *arguments, status=2, **more):
        self.jobctl(*arguments, status=status, **more)
        self.assertIn(words, self.errors)

    def wait_until(self, condition):
        deadline = time.monotonic() + 120
        while not condition():
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.01)

    def site(self, text):
        self.write("home/site.yaml", text)

    def submit(self, body, *arguments, snumb="T1"):
        """Gives the job's number."""
        return self.jobctl("submit", "-", *arguments, stdin=job(body, snumb)).strip()

    def states(self):
        return [each["state"] for each in self.json_of("queue")]

    def has_printed(self, words, pattern="home/work/*/*"):
        """Whether a running activity has."""
        try:
            return any(path.is_file() and path.read_bytes() == words for path in self.folder.glob(pattern))
        except OSError:
            return False

    def processes(self):
        """The living processes that were started for this test's folder, or work in it."""
        found = []
        for entry in Path("/proc").glob("[0-9]*"):
            try:
                if str(self.folder).encode() in (entry / "cmdline").read_bytes() + (entry / "environ").read_bytes():
                    found.append(int(entry.name))
            except OSError:
                continue
        return found

    def assert_clean(self):
        self.assertIn("sound", self.jobctl("verify"))
        self.wait_until(lambda: not self.processes())
        self.assertEqual(list(self.home.glob("work/*/*")), [])
