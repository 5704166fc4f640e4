"""A model as the workbook's own formulas calculate it, which know nothing of the graph."""

from collections.abc import Callable, Hashable
from functools import lru_cache, partial

import numpy as np

from xlsolver.expressions.linear import Linear, Number
from xlsolver.expressions.operations.definition import Texture
from xlsolver.expressions.operations.implicit import by_differences
from xlsolver.expressions.problem import Problem
from xlsolver.matrix import Floats

_LARGEST_BATCH = 2000


class Formulas:
    def __init__(self, sides: Callable[[Floats], Floats], variables: int, seconds: float) -> None:
        """`sides` gives those of a Problem at a plan, with NaN for an error, and takes roughly `seconds`."""
        self.seconds = seconds
        # Each side's differences ask for the same plans.
        self._at = lru_cache(2 * variables + _LARGEST_BATCH)(lambda plan: sides(np.array(plan)))

    def sides(self, x: Floats) -> Floats:
        return self._at(tuple(x.tolist()))

    def standing_in(
        self, problem: Problem, is_wanted: Callable[[Number], bool], does: str, origin: Hashable
    ) -> Problem:
        """With the wanted sides recalculated at each trial plan, in place of their graphs."""
        graph, sides, count = problem.graph.copy(), problem.sides(), len(problem.rows)
        variables = [Linear({number: 1.0}) for number in range(graph.first)]
        places = [place for place, side in enumerate(sides) if is_wanted(side)]
        for place in places:
            operation = by_differences(does, partial(self._side, place), Texture.JUMPING, self.seconds / len(places))
            sides[place] = graph.apply(operation, variables, origin)
        rows = [
            row._replace(left=sides[place], right=sides[count + place]) for place, row in enumerate(problem.rows, 1)
        ]
        return problem._replace(graph=graph, objective=sides[0], rows=rows)

    def _side(self, place: int, plan: tuple[float, ...]) -> float:
        return float(self._at(plan)[place]) if np.isfinite(plan).all() else np.nan
