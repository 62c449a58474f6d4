"""Compiled NATIVE programs against gfortran -O2. Our time is that of the whole cached job."""
from typing import Iterator

from harness import HERE, Bench, Figure, best_of, same_output

PROGRAMS = [
    ("gauss.f", "Gaussian elimination through axpy", 0.6),
    ("queens.f", "backtracking with GO TO", 1.1),
    ("heapsort.f", "heapsort with counters in COMMON", 1.1),
    ("collatz.f", "integer division and branches", 1.1),
    ("runge.f", "Runge-Kutta through a dummy procedure", 1.1),
]


def measure(bench: Bench) -> Iterator[Figure]:
    for name, title, aim in PROGRAMS:
        peer = bench.gfortran(HERE / name)
        ours, theirs = best_of(5, lambda: bench.jobctl("run", "--sysprint", HERE / name), lambda: bench.run(peer))
        same_output(name, ours, theirs)
        yield Figure(title, ours.wall, "gfortran -O2", theirs.wall, aim)
