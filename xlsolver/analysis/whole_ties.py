"""Other whole-number plans that are just as good. Each choice of whole numbers found is checked by its own solve."""

import math

import numpy as np

from xlsolver.analysis.resolving import Unsettled, is_little_work, optimum, resolve
from xlsolver.analysis.slack_form import with_row
from xlsolver.analysis.ties import Ties, find_ties
from xlsolver.analysis.vertex import NOISE, Vertex, unit
from xlsolver.engine.integer import held_fixed
from xlsolver.engine.outcome import Outcome
from xlsolver.engine.progress import Progress
from xlsolver.matrix import Floats
from xlsolver.program import AT_LEAST, AT_MOST, Program, Status

# A search that must prove that there is no other plan takes several times as long as the first.
_SEARCHES_TO_PROVE = 8


def whole_number_ties(
    program: Program, outcome: Outcome, thorough: bool = True, deadline: float = math.inf
) -> Ties | None:
    """Without `thorough`, leaves out what would be much work: the ranges, or everything."""
    assert outcome.x is not None and program.integer is not None
    x, count = outcome.x, len(program.cost)
    thorough = thorough or is_little_work(program, 2 * count)
    if (found := find_ties(Vertex(held_fixed(program, x), outcome), thorough, deadline)) is None:
        return None
    as_good = with_row(program, program.cost, AT_LEAST if program.maximise else AT_MOST, float(program.cost @ x))
    away = program.integer * ((x == program.lower) * 1.0 - (x == program.upper))
    is_inside = program.integer & (program.lower < x) & (x < program.upper)
    # With every whole number on a bound, as a yes or a no is, one row rules out this choice and no other.
    if not is_inside.any() and (thorough or is_little_work(program, _SEARCHES_TO_PROVE)):
        rival = resolve(with_row(as_good, away, AT_LEAST, float(away @ x) + 1), None, deadline)
        if rival.x is None or (joined := _joined(found, held_fixed(program, rival.x), outcome, deadline)) is None:
            return found
        found = joined
    if thorough:
        return _stretched(found, program, as_good, outcome, deadline)
    return None if found.unique else found._replace(lowest=np.full(count, np.nan), highest=np.full(count, np.nan))


def _stretched(found: Ties, program: Program, as_good: Program, outcome: Outcome, deadline: float) -> Ties:
    """Pushes each variable each way, among the plans that are as good."""
    assert outcome.x is not None
    x, count, progress = outcome.x, len(program.cost), Progress()
    seen = {tuple(x[program.integer].tolist())}
    for variable in range(count):
        progress.report(f"ranges over all optimal plans, {variable:,} of {count:,} variables")
        for sign, bound in (-1.0, program.lower[variable]), (1.0, program.upper[variable]):
            if (extremes := found.highest if sign > 0 else found.lowest)[variable] == bound:
                continue
            plan, is_endless = _pushed(as_good, sign * unit(variable, count), x, deadline)
            if is_endless:
                extremes[variable] = sign * np.inf
            if (choice := tuple(plan[program.integer].tolist())) in seen:
                continue
            seen.add(choice)
            if (joined := _joined(found, held_fixed(program, plan), outcome, deadline)) is None:
                raise Unsettled("Another plan is so nearly as good that the search cannot tell the two apart.")
            found = joined
    return found


def _pushed(as_good: Program, aim: Floats, x: Floats, deadline: float) -> tuple[Floats, bool]:
    """The plan that goes furthest towards the aim or, if there is no end, one that goes further than x."""
    outcome = resolve(as_good._replace(cost=aim, maximise=True, constant=0.0), None, deadline)
    if is_endless := outcome.status is Status.UNBOUNDED:
        further = with_row(as_good, aim, AT_LEAST, float(aim @ x) + 1)
        outcome = resolve(further._replace(cost=aim, maximise=False, constant=0.0), None, deadline)
    plan = optimum(outcome).x
    assert plan is not None
    return plan, is_endless


def _joined(found: Ties, held: Program, best: Outcome, deadline: float) -> Ties | None:
    """With the optimal plans of another choice of whole numbers. None if those are not quite as good."""
    other = optimum(resolve(held, None, deadline))
    assert other.x is not None and best.x is not None
    sums = np.abs(held.cost) @ (np.abs(best.x) + np.abs(other.x)) + abs(held.constant)
    if abs(other.objective - best.objective) > NOISE * sums:
        return None
    more = find_ties(Vertex(held, other), True, deadline)
    assert more is not None
    alternative = other.x if found.alternative is None else found.alternative
    return Ties(False, alternative, np.minimum(found.lowest, more.lowest), np.maximum(found.highest, more.highest))
