"""A listing of a million lines against one of two hundred: a page in the terminal and in Chromium, and its PDF."""
import importlib
import json
import math
import os
import statistics
import subprocess
import sys
import time
from contextlib import closing
from dataclasses import dataclass
from http.client import HTTPConnection
from pathlib import Path
from typing import Iterator, Union
from urllib.parse import urlsplit

from harness import HERE, JOBCTL, Argument, Bench, Figure, best_of

sys.path.append(str(HERE.parent / "commands"))
Browser = importlib.import_module("browser").Browser

DECK = """\
$      SNUMB   {snumb}
$      JOB     BENCH
$      FRT77   NATIVE
      DO 10 I=1,{lines}
   10 PRINT '(1X,I7,8F14.6)',I,(SIN(REAL(I)*J),J=1,8)
      END
$      GO
$      ENDJOB
"""
SHORT, LONG = 1, 2
LAST_PAGE = 4 + math.ceil((1_000_000 - 58) / 60)  # page 4 has the first 58 lines under its heading
SHORT_PAGE, LONG_PAGES = 5, (5, 8000, LAST_PAGE - 1)

# From a change of address until the sheet has been laid out.
OPEN_PAGE = """
    const [job, page] = arguments, start = performance.now();
    return new Promise((resolve) => {
        const observer = new MutationObserver(() => {
            if (!document.querySelector(`.sheet[data-page="${page}"]`)?.offsetHeight) return;
            observer.disconnect();
            resolve((performance.now() - start) / 1000);
        });
        observer.observe(document.body, {childList: true, subtree: true});
        location.hash = `#/job/${job}?page=${page}`;
    });"""


@dataclass(frozen=True)
class Memory:
    """The most memory that was resident, and the most that there should be."""
    name: str
    megabytes: float
    aim: float

    def __str__(self) -> str:
        verdict = "met" if self.megabytes <= self.aim else "MISSED"
        return f"{self.name:<46}{self.megabytes:8.1f} MB  aim {self.aim:.1f} MB: {verdict}"


def peak(bench: Bench, *arguments: Argument) -> float:
    """GNU time is the parent, since a child of this process would start out as large as Python is."""
    bench.run("time", "-f", "%M", "-o", "peak", JOBCTL, *arguments)
    return int((bench.folder / "peak").read_text()) / 1024


def in_terminal(bench: Bench) -> Iterator[Union[Figure, Memory]]:
    def show(job: int, page: int) -> list[str]:
        return ["spool", "show", str(job), "--pages", str(page)]

    for page in LONG_PAGES:
        long, short = best_of(30, lambda: bench.jobctl(*show(LONG, page)),
                              lambda: bench.jobctl(*show(SHORT, SHORT_PAGE)))
        if int(long.output.split()[0]) != 59 + 60 * (page - 5):
            raise RuntimeError(f"page {page} is wrong:\n{long.output}")
        yield Figure(f"spool show, page {page} of a million lines", long.wall, "a short listing", short.wall, 2)
    little = peak(bench, *show(SHORT, SHORT_PAGE))
    yield Memory("spool show, one page", peak(bench, *show(LONG, LONG_PAGES[-1])), 2 * little)
    yield Memory("spool show, every page", peak(bench, "spool", "show", str(LONG), "-o", os.devnull), 2 * little)


def children(process: int) -> list[int]:
    return [int(word) for word in Path(f"/proc/{process}/task/{process}/children").read_text().split()]


def peak_of_connection(server: int, link: str, job: int, page: int) -> float:
    """Of the process that the console gives a new connection to, once it has served the page."""
    parts = urlsplit(link)
    [console] = children(server)
    others = set(children(console))
    with closing(HTTPConnection(parts.netloc)) as connection:
        connection.request("GET", f"/api/jobs/{job}/pages/{page}?{parts.query}")
        if json.load(connection.getresponse())["page"] != page:
            raise RuntimeError(f"the console did not give page {page}")
        [process] = set(children(console)) - others
        return int(Path(f"/proc/{process}/status").read_text().partition("VmHWM:")[2].split()[0]) / 1024


def in_browser(bench: Bench) -> Iterator[Union[Figure, Memory]]:
    environment = {**os.environ, "JOBCTL_HOME": str(bench.home)}
    with subprocess.Popen([JOBCTL, "serve", "--listen", "127.0.0.1:0"], env=environment, stdout=subprocess.PIPE,
                          stderr=subprocess.DEVNULL, text=True) as server:
        browser = None
        try:
            link = next(iter(server.stdout or [])).split()[-1]
            time.sleep(0.2)  # the link is printed just before the console's process starts
            yield Memory("console, one page", peak_of_connection(server.pid, link, LONG, LAST_PAGE - 1),
                         2 * peak_of_connection(server.pid, link, SHORT, SHORT_PAGE))
            browser = Browser(bench.folder)
            browser.open(link)

            def opening(job: int, page: int) -> float:
                browser.run("location.hash = '#/catalog'")
                browser.text("p.empty")
                return browser.run(OPEN_PAGE, job, page)

            for page in LONG_PAGES:
                long, short = zip(*((opening(LONG, page), opening(SHORT, SHORT_PAGE)) for _ in range(15)))
                yield Figure(f"console, page {page} of a million lines", statistics.median(long), "a short listing",
                             statistics.median(short), 2)
        finally:
            server.terminate()
            if browser is not None:
                browser.close()


def measure(bench: Bench) -> Iterator[Union[Figure, Memory]]:
    for snumb, lines in (("SHORT", 200), ("LONG", 1_000_000)):
        (bench.folder / "deck.jcl").write_text(DECK.format(snumb=snumb, lines=lines))
        bench.jobctl("run", "deck.jcl", "--json")
    yield from in_terminal(bench)
    yield from in_browser(bench)
    ours, theirs = best_of(3, lambda: bench.jobctl("spool", "grep", " 999999 "),
                           lambda: bench.run("sh", "-c", '"$0" spool show LONG | grep " 999999 "', JOBCTL))
    yield Figure("spool grep, a million lines", ours.cpu, "show | grep", theirs.cpu)
    yield Memory("PDF of a million lines", peak(bench, "spool", "show", str(LONG), "-o", "long.pdf"), 200)
    if f" {LAST_PAGE}\n" not in bench.run("pdfinfo", "long.pdf").output:
        raise RuntimeError("the PDF lacks pages")
