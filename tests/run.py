"""Runs the deck tests, the samples and the command tests, side by side.

usage: run.py [TEXT...]     only the tests whose names hold one of the texts; JOBCTL names the program

A deck test is NAME.jcl under tests/decks/, or a bare source NAME.f, with NAME.expect beside it. A sample's is in
tests/samples/. An .expect file has these lines:

  status N        the exit status of `jobctl run`
  listing TEXT    the listing, or standard error, holds TEXT
  absent TEXT     neither holds TEXT
  options LIST    runs a bare source with --options LIST; given more than once, each run must pass
  records         the rest is the output of `run --sysprint`, trailing blanks aside
  text            the same, without column 1 and without blank lines
"""
import difflib
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

TESTS = Path(__file__).resolve().parent
ROOT = TESTS.parent
JOBCTL = os.environ["JOBCTL"] = os.path.abspath(os.environ.get("JOBCTL", ROOT / "build/jobctl"))


def jobctl(home, *arguments):
    done = subprocess.run([JOBCTL, *arguments], env={**os.environ, "JOBCTL_HOME": str(home)},
                          stdin=subprocess.DEVNULL, capture_output=True, timeout=300)
    return done.returncode, done.stdout.decode(errors="replace"), done.stderr.decode(errors="replace")


def deck_faults(deck, lines, flags):
    with tempfile.TemporaryDirectory() as home:
        status, listing, errors = jobctl(home, "run", *flags, str(deck))
        faults = [errors] if "Sanitizer" in errors or "runtime error:" in errors else []
        for at, line in enumerate(lines):
            word, _, value = line.partition(" ")
            if word == "status" and status != int(value):
                faults.append(f"status {status}, wanted {value}: {errors.strip()[:2000]}")
            elif word == "listing" and value not in listing + errors:
                faults.append(f"the listing lacks {value!r}")
            elif word == "absent" and value in listing + errors:
                faults.append(f"the listing holds {value!r}")
            elif word in ("records", "text"):
                got = [record.rstrip() for record in jobctl(home, "spool", "show", "1", "--sysprint")[1].split("\n")[:-1]]
                if word == "text":
                    got = [record[1:] for record in got if record[1:]]
                return faults + list(difflib.unified_diff(lines[at + 1:], got, "wanted", "got", lineterm="", n=0))
            elif word not in ("status", "listing", "absent", "options"):
                faults.append(f"bad line in the .expect file: {line!r}")
        return faults


def deck_tests(deck, expect):
    name = str(deck.relative_to(ROOT))
    if not expect.exists():
        yield name, lambda: [f"{expect.relative_to(ROOT)} is missing"]
        return
    lines = expect.read_text().splitlines()
    variants = [line.partition(" ")[2] for line in lines if line.startswith("options ")]
    for options in variants:
        yield f"{name} {options}", partial(deck_faults, deck, lines, ["--options", options])
    if not variants:
        yield name, partial(deck_faults, deck, lines, [])


def command_faults(module):
    done = subprocess.run([sys.executable, "-m", "unittest", module.stem], cwd=module.parent, capture_output=True)
    return done.stderr.decode(errors="replace").splitlines() if done.returncode != 0 else []


def all_tests():
    for module in sorted(TESTS.glob("commands/*_test.py")):
        yield str(module.relative_to(ROOT)), partial(command_faults, module)
    for deck in sorted(path for path in TESTS.glob("decks/**/*") if path.suffix in (".jcl", ".f")):
        yield from deck_tests(deck, deck.with_suffix(".expect"))
    for deck in sorted(ROOT.glob("samples/jcl/*.jcl")):
        yield from deck_tests(deck, TESTS / "samples" / deck.with_suffix(".expect").name)


def run_one(test):
    try:
        return test[1]()
    except (OSError, subprocess.TimeoutExpired) as error:
        return [str(error)]


def main():
    tests = [test for test in all_tests() if len(sys.argv) < 2 or any(text in test[0] for text in sys.argv[1:])]
    failed = 0
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        for (name, _), faults in zip(tests, pool.map(run_one, tests)):
            if faults:
                failed += 1
                print(f"FAIL {name}", *faults[:60], sep="\n    ", flush=True)
    print(f"{len(tests) - failed} passed, {failed} failed")
    return 1 if failed or not tests else 0


if __name__ == "__main__":
    sys.exit(main())
