"""Chooses how a program is solved."""

import math

from xlsolver.engine.outcome import ENGINES, Basis, Outcome, stopped
from xlsolver.errors import ModelError, one_of
from xlsolver.program import Program, Status


def solve(program: Program, engine: str = "auto", *, start: Basis | None = None, deadline: float = math.inf) -> Outcome:
    if engine not in ENGINES:
        raise ModelError(f"There is no engine {engine!r}. Choose {one_of(ENGINES)}.")
    try:
        if program.integer is not None and program.integer.any():
            from xlsolver.engine import integer

            return integer.solve(program, deadline, _by_highs)
        return _by_highs(program._replace(integer=None), deadline)
    except KeyboardInterrupt:
        return stopped("highs", interrupted=True)


def _by_highs(program: Program, deadline: float) -> Outcome:
    from xlsolver.engine import highs

    for outcome in highs.attempts(program, deadline):
        if outcome.status is not Status.ERROR:
            break
    return outcome
