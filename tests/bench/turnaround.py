"""From source to output: a five-line job, and programs of up to 50,000 lines."""
import re
import shutil
from typing import Iterator

from harness import HERE, Bench, Figure, Run, best_of, same_output

ROUTINE = """\
      SUBROUTINE S{k}(A,N,TOTAL)
C     SMOOTHS A TABLE, THEN INTERPOLATES IN IT.
      COMMON /B{block}/ SCALE,LIMIT,WORK(100)
      DIMENSION A(N),C(4)
      DATA C/0.{k},0.25,0.125,-0.5/
      IF (N.LT.3 .OR. N.GT.100) GO TO 60
      DO 10 I=2,N-1
   10 WORK(I)=C(1)*A(I-1)+C(2)*A(I)+C(3)*A(I+1)
      X=MOD(TOTAL,{k}.5)
      J=1
   20 J=J+1
      IF (J-N+1) 30,40,40
   30 IF (WORK(J).LT.X) GO TO 20
   40 SLOPE=(WORK(J)-WORK(J-1))/(1+ABS(A(J)))
      IF (SLOPE.GT.SCALE) THEN
         SCALE=SQRT(SLOPE**2+{k})/(LIMIT+{k})
      ELSE
         LIMIT=MOD(LIMIT+J,{k}+6)
      END IF
      TOTAL=TOTAL*C(4)+SLOPE+SCALE
      RETURN
   60 WRITE(6,70) N,TOTAL
   70 FORMAT(' S{k}: BAD SIZE',I6,E15.6)
      END
"""
CALLS_A_CALLER = 50


def program(lines: int) -> str:
    """Routines of 24 lines, each called once through a layer of callers."""
    count = lines // (ROUTINE.count("\n") + 1)
    starts = range(1, count + 1, CALLS_A_CALLER)
    text = ["      DIMENSION A(50)\n      DATA A/50*1.5/,N/50/\n      T=0\n"]
    text += [f"      CALL C{start}(A,N,T)\n" for start in starts]
    text.append("      WRITE(6,'(1X,E15.6)') T\n      END\n")
    for start in starts:
        text.append(f"      SUBROUTINE C{start}(A,N,T)\n      DIMENSION A(N)\n")
        text += [f"      CALL S{k}(A,N,T)\n" for k in range(start, min(start + CALLS_A_CALLER, count + 1))]
        text.append("      END\n")
        text += [ROUTINE.format(k=k, block=k % 7) for k in range(start, min(start + CALLS_A_CALLER, count + 1))]
    return "".join(text)


def uncached(bench: Bench, *arguments: str) -> Run:
    shutil.rmtree(bench.home / "modules", ignore_errors=True)
    return bench.jobctl("run", *arguments)


def compile_and_run(bench: Bench, source: str) -> Run:
    built = bench.run("gfortran", "-O2", "-std=legacy", "-w", "-o", "peer", source)
    ran = bench.run("./peer")
    return Run(built.wall + ran.wall, built.cpu + ran.cpu, ran.output)


def small(bench: Bench) -> Iterator[Figure]:
    source = str(HERE / "five.f")
    fresh, cached, peer = best_of(20, lambda: uncached(bench, source), lambda: bench.jobctl("run", source),
                                  lambda: compile_and_run(bench, source))
    same_output("five.f", bench.jobctl("run", "--sysprint", source), peer)
    yield Figure("five lines, source to listing", fresh.wall, "gfortran -O2 and run", peer.wall, 1.2)
    yield Figure("five lines, cached", cached.wall, "gfortran -O2 and run", peer.wall, 0.3)


def large(bench: Bench, lines: int) -> tuple[Run, float, float]:
    """The job, and the seconds that its report gives to our compiler, the check included, and to cc."""
    (bench.folder / "large.f").write_text(program(lines))
    job = uncached(bench, "large.f")
    check = re.search(r"FRT77 +ENDED .* elapsed ([\d.]+) s", job.output)
    made = re.search(r"([\d.]+) s of translation and ([\d.]+) s of cc", job.output)
    if check is None or made is None:
        raise RuntimeError("the execution report does not give the compiler's times")
    return job, float(check[1]) + float(made[1]), float(made[2])


def measure(bench: Bench) -> Iterator[Figure]:
    yield from small(bench)
    _, fifth, _ = large(bench, 10_000)
    job, ours, cc = large(bench, 50_000)
    peer = compile_and_run(bench, "large.f")
    same_output("large.f", bench.jobctl("run", "--sysprint", "large.f"), peer)
    yield Figure("50,000 lines, our translation", ours, "cc", cc, 0.1)
    yield Figure("50,000 lines, our translation", ours, "five times that of 10,000", 5 * fifth)
    yield Figure("50,000 lines, source to listing", job.wall, "its own processor time", job.cpu)
    yield Figure("50,000 lines, source to listing", job.wall, "gfortran -O2 and run", peer.wall)
