"""Seeds each fuzz target from the project's own decks, and runs it.

usage: run.py SECONDS TARGET-PROGRAM...

A target's corpus grows in TARGET-PROGRAM.corpus. An input that crashes or hangs it is left beside that.
"""
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
JOBCTL = os.path.abspath(os.environ.get("JOBCTL", ROOT / "build/jobctl"))
IMAGE_FORMS = ["ebcdic,fixed", "h80", "simh", "ebcdic,aws", "gbcd,tap", "utf-16"]


def files(*suffixes):
    folders = [ROOT / "samples", ROOT / "tests/decks"]
    return [path.read_bytes() for folder in folders for path in sorted(folder.rglob("*")) if path.suffix in suffixes]


def sources(cards, *suffixes):
    pattern = re.compile(rb"^\$ +(?:" + cards + rb")\b.*\n((?:[^$\n].*\n|\n)+)", re.MULTILINE)
    return files(*suffixes) + [source for deck in files(".jcl") for source in pattern.findall(deck)]


def images():
    with tempfile.TemporaryDirectory() as home:
        def jobctl(*arguments, stdin=None):
            return subprocess.run([JOBCTL, "file", *arguments], input=stdin, stdout=subprocess.PIPE, check=True,
                                  env={**os.environ, "JOBCTL_HOME": home}).stdout

        jobctl("put", "SEED/DECK", "-", stdin=b"$      SNUMB   A\n$      FORTRAN\n      END\n$      GO\n")
        return [jobctl("get", "SEED/DECK", "--encoding", form) for form in IMAGE_FORMS]


def formats():
    data = b"\n 12 1.5E3,2*-7 T 'A''B' (1,2) /\n $G I=1,R(2)=2*3. S='X' $\n"
    return [found + data for text in files(".f", ".jcl") for found in re.findall(rb"FORMAT(\(.*\))", text)]


SEEDS = {
    "deck": lambda: files(".jcl") + images(),
    "images": images,
    "format": formats,
    "fortran": lambda: sources(b"FORTRAN|FRT77|FORTY", ".f"),
    "pli": lambda: sources(b"PL1|FORMAC", ".pli", ".formac"),
    "formac": lambda: [found for text in files(".jcl", ".formac") for found in re.findall(rb"(?:LET|OUT)\((.*)\);", text)],
}


def main():
    failed = []
    for program in map(Path, sys.argv[2:]):
        corpus = program.with_suffix(".corpus")
        corpus.mkdir(exist_ok=True)
        for number, seed in enumerate(SEEDS[program.name]()):
            (corpus / f"seed-{number}").write_bytes(seed)
        print(f"{program.name}: ", end="", flush=True)
        done = subprocess.run([program, corpus, f"-max_total_time={sys.argv[1]}", "-max_len=4096", "-timeout=10",
                               "-verbosity=0", "-print_funcs=0", "-print_final_stats=1", f"-artifact_prefix={program}-"],
                              stderr=subprocess.PIPE, text=True, errors="replace")
        runs = re.search(r"number_of_executed_units: *(\d+)", done.stderr)
        print(f"{runs[1]} inputs" if done.returncode == 0 and runs else f"failed\n{done.stderr[-6000:]}")
        failed += [program] if done.returncode != 0 else []
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
