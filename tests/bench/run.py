"""Runs the benchmarks: each module here that has a function `measure(bench)`, which yields Figures.

usage: run.py [MODULE...]
"""
import importlib
import sys
import tempfile
from pathlib import Path

from harness import HERE, Bench


def processor() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    return next((line.partition(":")[2].strip() for line in lines if line.startswith("model name")), "unknown")


def main() -> None:
    print(f"{processor():<46}{'jobctl':>11} {'peer':>11}    ratio")
    for name in sys.argv[1:] or sorted(path.stem for path in HERE.glob("*.py") if path.stem != "run"):
        measure = getattr(importlib.import_module(name), "measure", None)
        if measure is not None:
            with tempfile.TemporaryDirectory() as folder:
                for figure in measure(Bench(Path(folder))):
                    print(figure, flush=True)


if __name__ == "__main__":
    main()
