"""Among plans that are equally good, finds the one with least dealing."""

import math
from collections.abc import Sequence

import numpy as np

from xlsolver.analysis.resolving import attempt
from xlsolver.analysis.slack_form import with_row
from xlsolver.engine.integer import held_fixed
from xlsolver.engine.outcome import BASIC, Outcome, deadline_after
from xlsolver.matrix import Floats
from xlsolver.planners.cash.model.book import Book
from xlsolver.planners.cash.model.ending import last_day_effort
from xlsolver.program import AT_LEAST, EQUAL, Program, Status

# Prices here are money for money, so near 1. A day's interest at a hundredth of a basis point is 3e-9.
_NO_PRICE = 1e-11
_ROUNDING, _SECONDS_FOR_LAST_DAY = 1e-12, 5.0
# Against 1 for dealing a unit: keeping it on call for a period, and choosing an instrument lower in the list.
_EFFORT_OF_KEEPING, _EFFORT_OF_RANK = 1e-2, 0.1


def efforts(books: Sequence[Book], width: int) -> Floats:
    """How much dealing each variable stands for. Like instruments are not swapped between: the first listed is used."""
    effort = np.zeros(width)
    for book in books:
        for rank, (instrument, dealing) in enumerate(book.dealings.items()):
            weight = 1 + _EFFORT_OF_RANK * rank / len(book.dealings)
            # Where a line's drawings have no variables of their own, its balance stands for them.
            is_dealt = instrument.kind.has_term or (instrument.kind.borrows and not dealing.movements)
            effort[dealing.deals] = weight * (1.0 if is_dealt else _EFFORT_OF_KEEPING)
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


def with_last_day_settled(program: Program, outcome: Outcome, effort: Floats, last: int) -> Outcome:
    """Nothing that is done on the last day earns or costs interest, so the search leaves its round deals to chance."""
    assert program.integer is not None
    is_last = program.periods == last
    if (x := outcome.x) is None or not math.isfinite(outcome.objective) or not (is_last & program.integer).any():
        return outcome
    lower, upper = (np.where(is_last, bound, x) for bound in (program.lower, program.upper))
    cost, slack = program.cost * is_last, _ROUNDING * float(np.abs(x).max())
    day = with_row(program._replace(lower=lower, upper=upper), cost, AT_LEAST, float(cost @ x) - slack)
    day = day._replace(cost=effort * is_last, maximise=False, constant=0.0, periods=None)
    if (tidy := attempt(day, None, deadline_after(_SECONDS_FOR_LAST_DAY))).x is None:
        return outcome
    held = attempt(held_fixed(program, tidy.x))
    if held.status is not Status.OPTIMAL or held.objective < outcome.objective - 2 * slack:
        return outcome
    if outcome.status is Status.OPTIMAL:
        return held._replace(engine=outcome.engine, message=outcome.message, iterations=outcome.iterations)
    return outcome._replace(objective=held.objective, x=held.x, activity=held.activity)
