"""Chooses how a program is solved."""

import math

from xlsolver.engine import highs
from xlsolver.engine.outcome import Basis, Outcome
from xlsolver.program import Program


def solve(program: Program, engine: str = "auto", *, start: Basis | None = None, deadline: float = math.inf) -> Outcome:
    return highs.solve(program, deadline)
