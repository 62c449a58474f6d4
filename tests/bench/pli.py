"""PL/I programs against the same in C at -O2. Our time is that of the whole cached job."""
from typing import Iterator

from harness import HERE, Bench, Figure, best_of, same_output

PROGRAMS = [("pli_sieve", "PL/I: a sieve of bits"), ("pli_matrix", "PL/I: a matrix product through star extents")]


def measure(bench: Bench) -> Iterator[Figure]:
    for name, title in PROGRAMS:
        peer = bench.folder / name
        bench.run("cc", "-O2", "-o", peer, HERE / f"{name}.c")
        ours, theirs = best_of(5, lambda: bench.jobctl("run", "--sysprint", HERE / f"{name}.pli"),
                               lambda: bench.run(peer))
        same_output(name, ours, theirs)
        yield Figure(title, ours.wall, "cc -O2", theirs.wall, 1.5)
