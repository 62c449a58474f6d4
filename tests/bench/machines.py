"""Gaussian elimination in each period machine's arithmetic, against gfortran in the host's. Times are CPU times."""
from functools import partial
from typing import Iterator, Optional

from harness import HERE, Bench, Figure, best_of, same_output

MACHINES = ("BIN", "HEX", "HFP")
AXPY = "   10 DY(I)=DY(I)+DA*DX(I)\n"


def compare(bench: Bench, name: str, text: str, peer_text: str, aim: Optional[float]) -> Iterator[Figure]:
    source, peer_source = bench.folder / "gauss.f", bench.folder / "peer.f"
    source.write_text(text)
    peer_source.write_text(peer_text)
    jobs = [partial(bench.jobctl, "run", "--sysprint", source, "--options", machine) for machine in MACHINES]
    # The first round fills the cache of load modules, and so is never the quickest.
    theirs, *runs = best_of(4, partial(bench.run, bench.gfortran(peer_source)), *jobs)
    for machine, ours in zip(MACHINES, runs):
        same_output(name, ours, theirs)
        yield Figure(f"{name}, {machine}", ours.cpu, "gfortran", theirs.cpu, aim)


def measure(bench: Bench) -> Iterator[Figure]:
    source = HERE / "machines_gauss.f"
    double = source.read_text()
    single = double.replace("DOUBLE PRECISION", "REAL").replace("1E-8", "0.5")
    # An integer assignment keeps a loop out of the vector lanes.
    scalar = double.replace(AXPY, "      J=I\n" + AXPY)
    yield from compare(bench, "elimination, double", double, double, 8)
    yield from compare(bench, "elimination, double, without lanes", scalar, double, 25)
    yield from compare(bench, "elimination, single", single, single, None)

    bench.run("cc", "-O2", "-o", "mpfr", HERE / "machines_mpfr.c", "-lmpfr")
    library, theirs = best_of(2, partial(bench.run, bench.folder / "mpfr"), partial(bench.run, bench.gfortran(source)))
    same_output("MPFR", library, theirs)
    yield Figure("for scale: the same in C on MPFR, 63 bits", library.cpu, "gfortran", theirs.cpu)
