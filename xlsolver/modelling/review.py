"""What a report says beyond one basis's view, and what it has to leave out. The sheet, JSON and summary share it."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeVar

import numpy as np

from xlsolver.analysis.resolving import Unsettled
from xlsolver.engine.outcome import deadline_after
from xlsolver.program import Status
from xlsolver.solution import Solution, findings
from xlsolver.workbook.number_formats import spell

if TYPE_CHECKING:
    from xlsolver.analysis.conflict import Conflict
    from xlsolver.analysis.duals import TrueDuals
    from xlsolver.analysis.relaxation import Relaxation
    from xlsolver.analysis.runaway import Runaway
    from xlsolver.analysis.ties import Ties

_Finding = TypeVar("_Finding")

_MOST_NAMED = 6
_ON_REQUEST = "In a model of this size that takes a while: use Solve thoroughly, or add --thorough."


class Review(NamedTuple):
    verdicts: list[str]
    omissions: list[str]
    """A sentence for each thing that is not given, with the reason."""
    ties: Ties | None = None
    duals: TrueDuals | None = None
    conflict: Conflict | None = None
    relaxation: Relaxation | None = None
    runaway: Runaway | None = None


def review(solution: Solution, thorough: bool, time_limit: float | None) -> Review:
    if not solution.is_linear:
        return Review([], ["Not given: ranges, ties and conflicts. They need a linear model."])
    found, omissions = findings(solution, thorough, deadline_after(time_limit)), []

    def attempt(what: str, work: Callable[[], _Finding | None]) -> _Finding | None:
        try:
            if (finding := work()) is None and not thorough:
                omissions.append(f"Not given: {what}. {_ON_REQUEST}")
        except Unsettled as reason:
            omissions.append(f"Not given: {what}. {reason}")
            return None
        return finding

    if solution.status is Status.UNBOUNDED:
        runaway = attempt("the variables that run away", lambda: found.runaway)
        return Review([_runaway_in_words(runaway)] if runaway else [], omissions, runaway=runaway)
    if solution.status is Status.INFEASIBLE:
        conflict = attempt("the limits that conflict", lambda: found.conflict)
        relaxation = attempt("the least change that allows a plan", lambda: found.relaxation)
        verdicts = [f"In conflict: {listed(conflict.names)}."] if conflict else []
        verdicts += [f"The least change that allows a plan: {cure_in_words(relaxation)}."] if relaxation else []
        if conflict and not conflict.irreducible:
            omissions.append(
                f"Not given: whether each limit in the conflict plays a part. {_ON_REQUEST * (not thorough)}".strip()
            )
        return Review(verdicts, omissions, conflict=conflict, relaxation=relaxation)
    if solution.status is not Status.OPTIMAL:
        return Review([], [])
    ties, duals = attempt("whether another plan is as good", lambda: found.ties), None
    if ties and not ties.has_ranges:
        omissions.append(f"Not given: each variable's range over all the best plans. {_ON_REQUEST}")
    sided = "the duals for a rise and for a fall, and how far they really hold"
    if solution.program.integer is None:
        duals = attempt(sided, lambda: found.true_duals)
    else:
        omissions.append(f"Not given: {sided}. With whole numbers the objective moves in jumps: sweep the input.")
    return Review(_optimum_in_words(solution, ties, duals), omissions, ties, duals)


def listed(names: Sequence[Hashable], separator: str = ", ") -> str:
    shown = separator.join(map(str, names[:_MOST_NAMED]))
    return shown if len(names) <= _MOST_NAMED else f"{shown} and {len(names) - _MOST_NAMED:,} more"


def cure_in_words(relaxation: Relaxation) -> str:
    steps = [
        f"{'raise' if change.by > 0 else 'lower'} {'the bound ' * (change.limit.kind != 'constraint')}"
        f"{change.limit.name} by {spell(abs(change.by))}"
        for change in relaxation.changes
    ]
    return listed(steps) or "too small to show beside the model's numbers"


def _runaway_in_words(runaway: Runaway) -> str:
    if len(runaway.names) == 1:
        return f"{runaway.names[0]} can {'rise' if runaway.steps[0] > 0 else 'fall'} without end."
    return f"These run away together: {listed(runaway.names)}."


def _optimum_in_words(solution: Solution, ties: Ties | None, duals: TrueDuals | None) -> list[str]:
    verdicts = []
    if ties is not None and ties.unique:
        verdicts.append("No other plan is as good.")
    elif ties is not None and ties.alternative is not None:
        differing = [
            solution.variables[place] for place in np.flatnonzero(np.not_equal(ties.alternative, solution.x)).tolist()
        ]
        verdicts.append(f"Another plan is just as good. It differs in {listed(differing)}.")
    if duals is not None and (rows := (duals.up != duals.down).nonzero()[0].tolist()):
        names = listed([solution.constraints[row] for row in rows])
        verdicts.append(f"The dual for a rise is not the dual for a fall in {names}.")
    return verdicts
