"""Sums of squares, which have a quicker and surer method of their own: curve fits, and the search for a root."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from xlsolver.expressions.linear import Number, terms_of, times
from xlsolver.expressions.operations.smooth import PRODUCT, SQUARE_ROOT
from xlsolver.expressions.tape import Tape
from xlsolver.matrix import Floats
from xlsolver.nonlinear.landscape import Landscape


class Residuals(NamedTuple):
    values: Callable[[Floats], Floats]
    slopes: Callable[[Floats], Floats]


def misses_as_residuals(landscape: Landscape, near: Floats) -> Residuals:
    units = landscape.row_sizes(near)

    def counted(x: Floats) -> Floats:
        return (landscape.is_equation | ~(landscape.values(x)[1:] <= 0)) / units

    return Residuals(
        # A plan at which the objective is an error is no plan.
        lambda x: landscape.values(x)[1:] * counted(x) + 0 * landscape.values(x)[0],
        lambda x: landscape.slopes(x)[1:] * counted(x)[:, None],
    )


def squares_in_cost(landscape: Landscape) -> Residuals | None:
    """If the cost is a sum of squares, or the square root of one."""
    if not (squared := _squared(landscape, landscape.problem.outputs()[0])):
        return None
    tape, effort = Tape(landscape.problem.graph, squared), landscape.effort

    @lru_cache(maxsize=1)
    def slots(plan: bytes) -> Floats:
        effort.spend(tape.work())
        return tape.slots(np.frombuffer(plan))

    def slopes(x: Floats) -> Floats:
        effort.spend(tape.work_of_jacobian())
        return tape.jacobian(slots(x.tobytes()))

    return Residuals(lambda x: tape.outputs(slots(x.tobytes())).copy(), slopes)


def evened(residuals: Residuals, near: Floats, sizes: Floats) -> Residuals:
    """Each in a unit of its own. They have the same root, but one in billions no longer hides one in percent."""
    units = np.abs(residuals.slopes(near)) @ sizes
    units = np.where(units > 0, units, 1.0)
    return Residuals(lambda x: residuals.values(x) / units, lambda x: residuals.slopes(x) / units[:, None])


def _squared(landscape: Landscape, cost: Number) -> list[Number]:
    graph, squared = landscape.problem.graph, []
    terms = graph.written_out(terms_of(cost))
    for number, weight in terms.items():
        if weight < 0 or (node := graph.operations.get(number)) is None:
            return []
        if node.operation is SQUARE_ROOT and len(terms) == 1:
            return _squared(landscape, node.arguments[0])
        if node.operation is not PRODUCT or node.arguments[0] is not node.arguments[1]:
            return []
        squared.append(times(math.sqrt(weight), node.arguments[0]))
    return squared
