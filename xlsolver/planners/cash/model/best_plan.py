"""Solves a model of one or more books, and chooses among its best plans as a treasurer would."""

import itertools
import math
import time
from collections.abc import Sequence

import numpy as np

from xlsolver.analysis.resolving import attempt
from xlsolver.engine.integer import held_fixed
from xlsolver.engine.outcome import BASIC, Outcome, deadline_after
from xlsolver.matrix import Floats, Indices
from xlsolver.model import Model
from xlsolver.notes import note
from xlsolver.planners.cash.model.book import Book
from xlsolver.planners.cash.model.ending import Clash, clashes, last_day_effort
from xlsolver.program import EQUAL, Program, Status
from xlsolver.solution import Solution

SECONDS_FOR_SIZES = 30.0
"""How long the search for round deals goes on if the user sets no limit."""

# Prices here are money for money, so near 1. A day's interest at a hundredth of a basis point is 3e-9.
_NO_PRICE = 1e-11
# Against 1 for dealing a unit: keeping it on call for a period, and choosing an instrument lower in the list.
_EFFORT_OF_KEEPING, _EFFORT_OF_RANK = 1e-2, 0.1


def best_plan(
    model: Model,
    books: Sequence[Book],
    engine: str = "auto",
    time_limit: float | None = None,
    thorough: bool = False,
    other_effort: Floats | float = 0.0,
    probabilities: Sequence[float] = (),
) -> Solution:
    """The optimum that has little dealing and, where the plan carries, an end that does not distort it.

    `other_effort` is how much dealing the variables of no book stand for. `probabilities` are the books', if those
    belong to scenarios.
    """
    program = whole = model.program._replace(periods=_periods(books, len(model.program.cost)))
    is_unasked = program.integer is not None and time_limit is None and not thorough
    deadline = deadline_after(SECONDS_FOR_SIZES if is_unasked else time_limit)
    effort, likely = efforts(books, len(program.cost)) + other_effort, probabilities or [1.0] * len(books)
    ends = [
        clash._replace(probability=share) for book, share in zip(books, likely, strict=True) for clash in clashes(book)
    ]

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
    if is_unasked and found.status is Status.STOPPED and found.outcome.x is None and not found.outcome.interrupted:
        found = solved(program, math.inf)
    is_chosen = found.outcome.interrupted or (start is not None and _is_same_vertex(found.outcome, start.outcome))
    outcome = found.outcome if is_chosen else with_least_effort(program, found.outcome, effort)
    return Solution(program, outcome, found.variables, found.constraints, found.sides, found.notes)


def _is_same_vertex(one: Outcome, other: Outcome) -> bool:
    return one.basis is not None and other.basis is not None and np.array_equal(one.basis, other.basis)


def _periods(books: Sequence[Book], width: int) -> Indices:
    """Each variable's period, in whose order the engine looks for a first plan. -1 for those of no book."""
    periods = np.full(width, -1, np.int32)
    for book in books:
        for variables, when in book.scope.blocks:
            periods[variables] = when
        periods[book.balances[-1]] = book.problem.last
    return periods


def efforts(books: Sequence[Book], width: int) -> Floats:
    """How much dealing each variable stands for. Like instruments are not swapped between: the first listed is used."""
    effort = np.zeros(width)
    for book in books:
        for rank, (instrument, dealing) in enumerate(book.dealings.items()):
            weight = 1 + _EFFORT_OF_RANK * rank / len(book.dealings)
            effort[dealing.deals] = weight * (1.0 if instrument.kind.has_term else _EFFORT_OF_KEEPING)
            for moves in dealing.movements:
                effort[moves.variables] = weight
        np.add.at(effort, *last_day_effort(book))
    return effort


def best_plans(program: Program, outcome: Outcome) -> Program:
    """The continuous program whose plans are all as good as this optimum, with its whole numbers held."""
    assert outcome.x is not None and outcome.reduced_costs is not None and outcome.duals is not None
    assert outcome.basis is not None
    held, columns = held_fixed(program, outcome.x), len(program.cost)
    is_priced = (np.abs(np.r_[outcome.reduced_costs, outcome.duals]) > _NO_PRICE) & (outcome.basis != BASIC)
    lower, upper = (np.where(is_priced[:columns], outcome.x, bound) for bound in (held.lower, held.upper))
    return held._replace(
        lower=lower, upper=upper, relations=np.where(is_priced[columns:], np.int8(EQUAL), held.relations)
    )


def with_least_effort(program: Program, outcome: Outcome, effort: Floats) -> Outcome:
    """The outcome as it is, if nothing ties with it."""
    if outcome.x is None or outcome.status not in (Status.OPTIMAL, Status.STOPPED):
        return outcome
    held, first = held_fixed(program, outcome.x), outcome
    if outcome.status is Status.STOPPED and (first := attempt(held)).status is not Status.OPTIMAL:
        return outcome
    if first.basis is None:
        return outcome
    ties = best_plans(held, first)
    is_free = np.r_[ties.lower < ties.upper, ties.relations != EQUAL]
    if (is_free & (first.basis != BASIC)).any():
        least = attempt(ties._replace(cost=effort, maximise=False, constant=0.0), first.basis)
        if least.status is Status.OPTIMAL and least.basis is not None:
            # From that basis the program itself proves the plan, usually with no further step.
            again = attempt(held, np.where(is_free | (least.basis == BASIC), least.basis, first.basis))
            first = again if again.status is Status.OPTIMAL else first
    if outcome.status is Status.OPTIMAL:
        return first._replace(engine=outcome.engine, message=outcome.message, iterations=outcome.iterations)
    return outcome._replace(objective=first.objective, x=first.x, activity=first.activity)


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
            note(f"The plan gives up {before - best.objective:,.2f} so as not to {fault}.")
    return program if loose.upper is program.upper else program._replace(upper=loose.upper), best


def _are_in_use(ends: Sequence[Clash], program: Program, outcome: Outcome) -> list[bool]:
    assert outcome.x is not None
    is_used = outcome.x - program.lower > 1e-9 * np.abs(outcome.x).max()
    return [all(is_used[side].any() for side in clash.sides) for clash in ends]
