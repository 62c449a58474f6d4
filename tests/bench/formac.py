"""FORMAC against FORM and GiNaC, with bare FLINT beside them. Our time is that of the whole cached job."""
from pathlib import Path
from typing import Iterator

from harness import HERE, JOBCTL, Argument, Bench, Figure, best_of, same_output

AGAINST_GINAC = [
    ("series", "f and g series to order 60", 1 / 3, 5),
    ("sum", "a sum built one term at a time to 20,000", 1.0, 1),
    ("derivative", "10th derivative of a nested function", 1.0, 5),
]


def job(bench: Bench, name: str, number: int = 0) -> list[Argument]:
    """The command for a program that reads one number."""
    data = bench.folder / f"{number}.data"
    data.write_text(f"{number}\n")
    return [JOBCTL, "run", "--sysprint", "--data", data, HERE / f"formac_{name}.formac"]


def peak_megabytes(bench: Bench, command: list[Argument]) -> float:
    """Of the largest process. The first run fills the cache, so that the C compiler is not one of them."""
    bench.run(*command)
    report = bench.folder / "kilobytes"
    bench.run("time", "--format=%M", f"--output={report}", *command)
    return int(report.read_text()) / 1024


def build(bench: Bench, compiler: str, source: str, *libraries: str) -> Path:
    program = bench.folder / Path(source).stem
    bench.run(compiler, "-O2", "-o", program, HERE / source, *libraries)
    return program


def fateman(bench: Bench) -> Iterator[Figure]:
    flint = build(bench, "cc", "formac_flint.c", "-lflint", "-lgmp")
    for n in (15, 20):
        command = job(bench, "fateman", n)
        ours, bare = best_of(5, lambda: bench.run(*command), lambda: bench.run(flint, str(n)))
        same_output("Fateman's product", ours, bare)
        if n == 15:
            form = bench.run("form", "-q", HERE / "formac_fateman.frm")
            same_output("Fateman's product", ours, form)
            yield Figure("Fateman's product, n = 15", ours.wall, "FORM", form.wall, 1 / 20)
        yield Figure(f"Fateman's product, n = {n}", ours.wall, "bare FLINT", bare.wall, 2)
    yield Figure("Fateman's product, n = 20: memory", peak_megabytes(bench, command), "its bound", 300, 1, "MB")


def measure(bench: Bench) -> Iterator[Figure]:
    yield from fateman(bench)
    ginac = build(bench, "c++", "formac_ginac.cpp", "-lginac", "-lcln")
    for name, title, aim, rounds in AGAINST_GINAC:
        command = job(bench, name)
        bench.run(*command)
        ours, theirs = best_of(rounds, lambda: bench.run(*command), lambda: bench.run(ginac, name))
        same_output(name, ours, theirs)
        yield Figure(title, ours.wall, "GiNaC", theirs.wall, aim)
    many, few = (peak_megabytes(bench, job(bench, "loop", count)) for count in (1000000, 10000))
    yield Figure("a million LETs: memory", many, "ten thousand", few, 1.1, "MB")
