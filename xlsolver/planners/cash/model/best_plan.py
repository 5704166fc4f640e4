"""Solves a model of one or more books, and chooses among its best plans as a treasurer would."""

import itertools
import math
import time
from collections.abc import Sequence

import numpy as np

from xlsolver.analysis.resolving import attempt, size
from xlsolver.engine.outcome import Outcome, deadline_after
from xlsolver.matrix import Floats, Indices
from xlsolver.model import Model
from xlsolver.notes import note
from xlsolver.planners.cash.model.book import Book
from xlsolver.planners.cash.model.ending import Clash, clashes
from xlsolver.planners.cash.model.ties import efforts, with_last_day_settled, with_least_effort
from xlsolver.program import Program, Status
from xlsolver.solution import Solution

SECONDS_FOR_SIZES = 30.0
"""How long the search for round deals goes on if the user sets no limit."""
# In rows, columns and entries. Beyond this, choosing among the best plans adds a quarter to a long solve.
_MOST_FOR_TIES = 1_000_000


def best_plan(
    model: Model,
    books: Sequence[Book],
    engine: str = "auto",
    time_limit: float | None = None,
    thorough: bool = False,
    other_effort: Floats | float = 0.0,
    ends: Sequence[Clash] | None = None,
) -> Solution:
    """The optimum that has little dealing and, where the plan carries, an end that does not distort it.

    `other_effort` is how much dealing the variables of no book stand for. `ends` are by default all the books' clashes.
    """
    program = whole = model.program._replace(periods=periods_of(books, len(model.program.cost)))
    is_unasked = program.integer is not None and time_limit is None and not thorough
    deadline = deadline_after(SECONDS_FOR_SIZES if is_unasked else time_limit)
    effort = efforts(books, len(program.cost)) + other_effort
    ends = [clash for book in books for clash in clashes(book)] if ends is None else ends

    def solved(program: Program, deadline: float, start: Solution | None = None) -> Solution:
        left = None if deadline == math.inf else max(deadline - time.monotonic(), 0.0)
        return Model.from_program(program, model.variables, model.constraints).solve(
            engine, time_limit=left, start=start
        )

    start = None
    if ends:
        program, loose = _undistorted(program, ends, effort, deadline)
        start = Solution(program, loose, (), ()) if program.integer is None else None
    found = solved(program, deadline, start)
    if found.status is Status.INFEASIBLE and program is not whole:
        found = solved(program := whole, deadline)
    seconds = SECONDS_FOR_SIZES
    while is_unasked and found.status is Status.STOPPED and found.outcome.x is None and not found.outcome.interrupted:
        found = solved(program, deadline_after(seconds := 2 * seconds))
    outcome = found.outcome
    is_too_large = len(books) == 1 and not (thorough or books[0].problem.carries) and size(program) > _MOST_FOR_TIES
    if not (outcome.interrupted or is_too_large or (start is not None and _is_same_vertex(outcome, start.outcome))):
        if program.integer is not None and books[0].problem.carries:
            outcome = with_last_day_settled(program, outcome, effort, books[0].problem.last)
        outcome = with_least_effort(program, outcome, effort)
    return Solution(program, outcome, found.variables, found.constraints, found.sides, found.notes)


def _is_same_vertex(one: Outcome, other: Outcome) -> bool:
    return one.basis is not None and other.basis is not None and np.array_equal(one.basis, other.basis)


def periods_of(books: Sequence[Book], width: int) -> Indices:
    """Each variable's period, in whose order the engine looks for a first plan. -1 for those of no book."""
    periods = np.full(width, -1, np.int32)
    for book in books:
        for variables, when in book.scope.blocks:
            periods[variables] = when
        periods[book.balances[-1]] = book.problem.last
    return periods


def _undistorted(program: Program, ends: Sequence[Clash], effort: Floats, deadline: float) -> tuple[Program, Outcome]:
    """Where the best plan ends with both sides of a clash, the better side stays. Sizes are ignored for this.

    The books that have one kind of clash are settled together, since there may be hundreds. A clash that is
    less likely than not stays: a deposit made for all scenarios may rightly stand beside a loan in a bad one.
    """
    loose = program._replace(integer=None)
    best = with_least_effort(loose, attempt(loose, None, deadline), effort)
    for fault in dict.fromkeys(clash.fault for clash in ends):
        waiting, before = [clash for clash in ends if clash.fault == fault], best.objective
        while best.status is Status.OPTIMAL and any(found := _are_in_use(waiting, loose, best)):
            clashing, trials = list(itertools.compress(waiting, found)), []
            if sum(clash.probability for clash in clashing) < 0.5:
                break
            for sides in zip(*(clash.sides for clash in clashing), strict=True):
                upper, side = loose.upper.copy(), np.concatenate(sides)
                upper[side] = loose.lower[side]
                trials.append((trial := loose._replace(upper=upper), attempt(trial, best.basis, deadline)))
            waiting = [clash for clash, is_found in zip(waiting, found, strict=True) if not is_found]
            if trials := [pair for pair in trials if pair[1].status is Status.OPTIMAL]:
                loose, best = max(trials, key=lambda pair: pair[1].objective)
                best = with_least_effort(loose, best, effort)
        if before - best.objective >= 0.005:
            gain = f"{before - best.objective:,.2f}"
            note(f"The plan gives up {gain} on purpose. It could close that much higher only by {fault}.")
    return program if loose.upper is program.upper else program._replace(upper=loose.upper), best


def _are_in_use(ends: Sequence[Clash], program: Program, outcome: Outcome) -> list[bool]:
    assert outcome.x is not None
    is_used = outcome.x - program.lower > 1e-9 * np.abs(outcome.x).max()
    return [all(is_used[side].any() for side in clash.sides) for clash in ends]
