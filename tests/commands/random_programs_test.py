"""Random programs of jumps, loops, static variables and shared arguments give what a plain interpreter gives.

The interpreter keeps every variable in a cell for good and passes cells, so it has none of the compiler's shortcuts.
"""
import os
import random
import subprocess
import tempfile
import unittest
from collections import defaultdict
from pathlib import Path

SEED = int(os.environ.get("TEST_SEED", "1972"))
ROUTINES, LABELS = 24, 4
DUMMIES, LOCALS, COMMON = ["D1", "D2", "D3"], ["L1", "L2", "L3", "L4", "A(1)", "A(2)"], ["C1", "C2"]


class Jump(Exception):
    pass


def statement(rng, routine, depth):
    def name():
        return rng.choice(DUMMIES + LOCALS + LOCALS + COMMON)

    def block():
        return [statement(rng, routine, depth + 1) for _ in range(rng.randint(1, 3))]

    kind = rng.choice(["set", "set", "add", "add", "jump", "call"] + (["if", "do"] if depth < 2 else []))
    if kind == "call" and routine + 1 < ROUTINES:
        return kind, rng.randrange(routine + 1, min(routine + 4, ROUTINES)), [name() for _ in DUMMIES]
    if kind == "jump":
        return kind, name(), rng.randrange(LABELS)
    if kind == "if":
        return kind, name(), block(), block()
    if kind == "do":
        return kind, f"I{depth}", name(), block()
    if kind == "set":
        return kind, name(), rng.randrange(100)
    return "add", name(), name(), rng.choice([name(), "I0"])


def text(block):
    for kind, *parts in block:
        if kind == "set":
            yield "{} = {}".format(*parts)
        elif kind == "add":
            yield "{} = MOD(3 * {} + {} + 1, 1000)".format(*parts)
        elif kind == "jump":
            yield f"FUEL = FUEL - 1; IF (FUEL > 0 .AND. MOD({parts[0]}, 2) == 0) GO TO {parts[1] + 1}"
        elif kind == "call":
            yield f"FUEL = FUEL - 1; IF (FUEL > 0) CALL S{parts[0]}({', '.join(parts[1])})"
        elif kind == "if":
            yield from [f"IF ({parts[0]} > 50) THEN", *text(parts[1]), "ELSE", *text(parts[2]), "END IF"]
        else:
            yield from [f"DO {parts[0]} = 1, MOD({parts[1]}, 3)", *text(parts[2]), "END DO"]


def source(routines):
    heading = "IMPLICIT INTEGER (A-Z); COMMON C1, C2, FUEL"
    lines = [heading, "DO K = 1, 5"]
    lines += [f"FUEL = 30; CALL S{i}(X, Y, Z); PRINT *, X, Y, Z, C1, C2" for i in range(ROUTINES)] + ["END DO; END"]
    for i, blocks in enumerate(routines):
        lines += [f"SUBROUTINE S{i}(D1, D2, D3)", heading, "DIMENSION A(2)"]
        for label, block in enumerate(blocks, 1):
            lines += [f"{label} CONTINUE", *text(block)]
        lines.append("END")
    return "\n".join(lines) + "\n"


class Interpreter:
    def __init__(self, routines):
        self.routines = routines
        self.fuel = 0
        self.common = {name: [0] for name in COMMON}
        self.cells = [defaultdict(lambda: [0], self.common) for _ in routines]

    def call(self, routine, arguments):
        cells = self.cells[routine]
        cells.update(zip(DUMMIES, arguments))
        label = 0
        while label < LABELS:
            try:
                self.run(self.routines[routine][label], cells)
                label += 1
            except Jump as jump:
                label = jump.args[0]

    def run(self, block, cells):
        for kind, *parts in block:
            self.fuel -= kind in ("jump", "call")
            if kind == "set":
                cells[parts[0]][0] = parts[1]
            elif kind == "add":
                cells[parts[0]][0] = (3 * cells[parts[1]][0] + cells[parts[2]][0] + 1) % 1000
            elif kind == "jump" and self.fuel > 0 and cells[parts[0]][0] % 2 == 0:
                raise Jump(parts[1])
            elif kind == "call" and self.fuel > 0:
                self.call(parts[0], [cells[name] for name in parts[1]])
            elif kind == "if":
                self.run(parts[1] if cells[parts[0]][0] > 50 else parts[2], cells)
            elif kind == "do":
                cells[parts[0]][0] = 1
                for _ in range(cells[parts[1]][0] % 3):
                    self.run(parts[2], cells)
                    cells[parts[0]][0] += 1

    def output(self):
        own = [[0], [0], [0]]
        for _ in range(5):
            for routine in range(ROUTINES):
                self.fuel = 30
                self.call(routine, own)
                yield from (cell[0] for cell in own + list(self.common.values()))


class RandomPrograms(unittest.TestCase):
    def test_compiled_programs_agree_with_the_interpreter(self):
        for number, machine in enumerate(["NATIVE", "NATIVE", "HEX", "HFP"]):
            rng = random.Random(SEED + number)
            routines = [[[statement(rng, i, 0) for _ in range(3)] for _ in range(LABELS)] for i in range(ROUTINES)]
            with self.subTest(seed=SEED + number), tempfile.TemporaryDirectory() as home:
                path = Path(home, "random.f")
                path.write_text(source(routines))
                done = subprocess.run([os.environ["JOBCTL"], "run", "--sysprint", "--options", f"{machine},NFORM", path],
                                      env={**os.environ, "JOBCTL_HOME": f"{home}/home"}, capture_output=True, text=True)
                self.assertEqual(done.returncode, 0, done.stderr)
                self.assertEqual([int(word) for word in done.stdout.split()], list(Interpreter(routines).output()))
