"""What the linear rows alone can tell: that there is no plan, or the plan with whole numbers nearest to a given one."""

import math
import time

import numpy as np

from xlsolver.analysis.resolving import attempt
from xlsolver.expressions.assembly import linear_program
from xlsolver.expressions.linear import Linear, weighted_sum
from xlsolver.expressions.problem import Aid, Problem, Row
from xlsolver.matrix import Floats
from xlsolver.nonlinear.landscape import Landscape
from xlsolver.program import AT_LEAST, AT_MOST, NO_LIMIT

_MOST_SECONDS = 2.0


def linear_part(landscape: Landscape) -> Problem:
    """The other rows keep their places, and limit nothing."""
    problem, idle = landscape.problem, Row(0.0, AT_MOST, NO_LIMIT)
    rows = [row if is_linear else idle for row, is_linear in zip(problem.rows, landscape.is_row_linear, strict=True)]
    return problem._replace(objective=0.0, rows=rows)


def nearest_plan(landscape: Landscape, x: Floats) -> Floats | None:
    if not any(landscape.is_row_linear):
        return None
    graph = landscape.problem.graph.copy()
    distances = {graph.fresh(): place for place in np.flatnonzero(landscape.whole).tolist()}
    problem = linear_part(landscape)._replace(
        graph=graph,
        objective=weighted_sum([1.0] * len(distances), [Linear({distance: 1.0}) for distance in distances]),
        maximise=False,
        aids=dict.fromkeys(distances, Aid(0.0, math.inf)),
        aid_rows=[
            Row(Linear({distance: 1.0, place: side}), AT_LEAST, side * x[place])
            for distance, place in distances.items()
            for side in (1.0, -1.0)
        ],
    )
    landscape.effort.spend(0.05 + 1e-3 * len(x))
    deadline = min(landscape.effort.deadline, time.monotonic() + _MOST_SECONDS)
    found = attempt(linear_program(problem)[0], deadline=deadline).x
    return (
        None
        if found is None
        else landscape.box.clip(np.where(landscape.whole, found[: len(x)].round(), found[: len(x)]))
    )
