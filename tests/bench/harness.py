"""What the benchmarks share: running jobctl and its peers, timing them, and reporting ratios."""
import os
import resource
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Optional, Union

HERE = Path(__file__).resolve().parent
JOBCTL = os.path.abspath(os.environ.get("JOBCTL", HERE.parents[1] / "build/jobctl"))

Argument = Union[str, Path]


@dataclass(frozen=True)
class Run:
    """One finished command. `cpu` counts its children too."""
    wall: float
    cpu: float
    output: str


@dataclass(frozen=True)
class Figure:
    """Our time as a fraction of a peer's, and the most that the fraction should be."""
    name: str
    ours: float
    peer: str
    theirs: float
    aim: Optional[float] = None
    unit: str = "s"

    def __str__(self) -> str:
        ratio = self.ours / self.theirs
        verdict = "" if self.aim is None else f"  aim {self.aim:g}: {'met' if ratio <= self.aim else 'MISSED'}"
        return f"{self.name:<46}{self.ours:9.4f} {self.unit:<2}{self.theirs:9.4f} {self.unit:<2} {ratio:7.3f} of {self.peer}{verdict}"


class Bench:
    """A scratch folder with a jobctl home in it."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.home = folder / "home"

    def run(self, *command: Argument, stdin: Optional[Path] = None) -> Run:
        environment = {**os.environ, "JOBCTL_HOME": str(self.home)}
        with open(stdin or os.devnull, "rb") as source:
            before = resource.getrusage(resource.RUSAGE_CHILDREN)
            start = time.perf_counter()
            done = subprocess.run(command, cwd=self.folder, env=environment, stdin=source, capture_output=True)
            wall = time.perf_counter() - start
            after = resource.getrusage(resource.RUSAGE_CHILDREN)
        if done.returncode != 0:
            raise RuntimeError(f"{' '.join(map(str, command))} failed:\n{done.stderr.decode(errors='replace')}")
        cpu = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
        return Run(wall, cpu, done.stdout.decode(errors="replace"))

    def jobctl(self, *arguments: Argument) -> Run:
        return self.run(JOBCTL, *arguments)

    def gfortran(self, source: Path) -> Path:
        """Compiles with -O2, and gives the program."""
        program = self.folder / f"{source.stem}-gfortran"
        self.run("gfortran", "-O2", "-std=legacy", "-w", "-o", program, source)
        return program


def best_of(rounds: int, *contenders: Callable[[], Run]) -> list[Run]:
    """Each contender's quickest run. They take turns, so that a busy moment does not fall on one alone."""
    runs = [[contender() for contender in contenders] for _ in range(rounds)]
    return [min(own, key=lambda run: run.wall) for own in zip(*runs)]


def same_output(name: str, ours: Run, theirs: Run) -> None:
    """A time counts only for the right answer."""
    if ours.output.split() != theirs.output.split():
        raise RuntimeError(f"{name}: the outputs differ:\n{ours.output}\n{theirs.output}")
