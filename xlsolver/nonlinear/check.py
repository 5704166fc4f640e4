"""Holds a plan against the workbook's own formulas."""

import numpy as np

from xlsolver.expressions.operations.definition import Texture
from xlsolver.expressions.problem import Problem
from xlsolver.matrix import Floats
from xlsolver.nonlinear.conditions import balance
from xlsolver.nonlinear.formulas import Formulas
from xlsolver.nonlinear.landscape import Landscape, Point
from xlsolver.nonlinear.verdict import Verdict

_TINY = 1e-9
_FAR_MOVES, _MOST_MOVED = np.logspace(1, 13, 7), 100


class Disagreement(Exception):
    """The workbook's formulas do not give what the graph does."""


def checked(verdict: Verdict, landscape: Landscape, formulas: Formulas, point: Point) -> Verdict:
    """With the plan, once the formulas find that it meets every row and has the cost that the graph gave."""
    problem, x, sides = landscape.problem, point.x, formulas.sides(point.x)
    lefts, rights = np.split(sides[1:], 2)
    is_met = (landscape.misses(np.r_[0.0, _signs(problem) * (lefts - rights)]) <= 2 * landscape.tolerances(x)).all()
    is_same = abs(problem.sense * sides[0] - point.cost) <= landscape.margin(point) + 1e-14
    if not (is_met and is_same and landscape.is_allowed(x)):
        raise Disagreement
    verdict = verdict._replace(x=x, sides=sides, slopes=problem.sense * landscape.slopes(x)[0])
    if not verdict.status.has_answer or problem.whole.all():
        return verdict
    found = balance(landscape, x, landscape.box.holding(problem.whole, x))
    return (
        priced(verdict, problem, found.multipliers, found.reduced)._replace(is_balanced=True)
        if found.holds
        else verdict
    )


def priced(verdict: Verdict, problem: Problem, multipliers: Floats, reduced: Floats) -> Verdict:
    """Turns those of the cost and the excesses into those of the user's objective and right sides."""
    multipliers = -problem.sense * _signs(problem) * multipliers
    return verdict._replace(multipliers=multipliers + 0.0, reduced=problem.sense * reduced + 0.0)


def _signs(problem: Problem) -> Floats:
    return np.array([row.sign for row in problem.rows])


def far_rival(landscape: Landscape, point: Point) -> Point | None:
    """A better plan with one variable moved far. A slope that was slight at the proof's scale can add up to one."""
    x, box = point.x, landscape.box
    moves = np.outer(np.r_[_FAR_MOVES, -_FAR_MOVES], landscape.sizes(x, 1.0))
    targets = box.clip(x + np.where(landscape.whole, moves.round(), moves))
    # An equation that is linear ties its variables' sizes to each other's, and would be broken by the move.
    ties = landscape.is_equation & np.array(landscape.is_row_linear, np.bool_)
    is_free = ~landscape.slopes(x)[1:][ties].any(axis=0)
    places = np.flatnonzero(is_free)[:_MOST_MOVED]
    if not len(places):
        return None
    trials = np.tile(x, (len(targets), len(places), 1))
    trials[:, np.arange(len(places)), places] = targets[:, places]
    values = landscape.values_of_many(trials := trials.reshape(-1, len(x)))
    is_better = (values[:, 0] < point.cost - landscape.margin(point)) & (
        landscape.misses(values) <= landscape.misses(landscape.values(x))
    ).all(axis=1)
    return next((landscape.point(plan) for plan in trials[is_better] if landscape.is_allowed(plan)), None)


def is_beside_a_pole(landscape: Landscape, point: Point) -> bool:
    """Whether the cost hangs on the plan's last digits, because a formula is about to divide by 0.

    Each variable that is all but 0 is halved, and halved again. Towards a pole the gain does not shrink.
    """
    is_tiny = (point.x != 0) & (np.abs(point.x) < _TINY * np.abs(point.x).max(initial=1.0))
    if landscape.texture is Texture.JUMPING or not is_tiny.any():
        return False
    near, nearer = (landscape.point(landscape.box.clip(np.where(is_tiny, point.x / by, point.x))) for by in (2, 4))
    gain = point.cost - near.cost
    return not (near.miss or nearer.miss) and near.cost - nearer.cost >= 0.99 * gain > landscape.margin(point)


def tidied(landscape: Landscape, point: Point) -> Point:
    """In fewer digits, if that costs nothing. Beside a jump, the last digit could put the plan on the wrong side."""
    if landscape.texture is Texture.SMOOTH or point.miss == np.inf:
        return point
    for digits in 4, 8, 12:
        x = np.array([float(f"{value:.{digits}g}") for value in point.x])
        x[np.abs(x) < 10.0**-digits * landscape.sizes(point.x, 1.0)] = 0.0
        found = landscape.point(x := landscape.box.clip(np.where(landscape.whole, point.x, x)))
        if (
            not found.miss
            and landscape.is_exactly_met(x)
            and (point.miss or found.cost <= point.cost + 1e-12 * abs(point.cost))
        ):
            return found
    return point
