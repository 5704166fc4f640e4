"""Branch and bound on whole numbers, over any way of solving the model without them."""

import math
from collections.abc import Callable
from heapq import heappop, heappush
from itertools import count

import numpy as np

from xlsolver.matrix import Floats
from xlsolver.nonlinear.landscape import SAME, Box, Landscape, Point

_WHOLE = 1e-6

Relax = Callable[[Box, Floats], tuple[float, Floats]]
"""Takes bounds and a plan near them. Gives the least cost within them, infinite if there is no plan, and its plan."""


def branch(
    landscape: Landscape, relax: Relax, complete: Callable[[Floats], Point], start: Floats, until: float
) -> tuple[Point | None, float]:
    """The best plan found, and a cost that no plan is below if `relax` is right.

    `complete` makes a plan from rounded whole numbers. It dives for a plan, then takes up the most promising branch.
    """
    whole, order = landscape.whole, count()
    waiting = [(-math.inf, next(order), landscape.box, start)]
    best, ceiling, closed = None, math.inf, math.inf
    while waiting and landscape.effort.lasts(until):
        bound, _, box, x = heappop(waiting)
        while bound < ceiling and landscape.effort.lasts(until):
            least, x = relax(box, x)
            if (bound := max(bound, least)) >= ceiling:
                break
            x = box.clip(x)
            fractions = np.where(whole, np.abs(x - np.round(x)), 0.0)
            if fractions.max() < _WHOLE:
                found = complete(np.where(whole, np.round(x), x))
                if not found.miss and (best is None or found.cost < best.cost):
                    best, ceiling = found, found.cost - 0.5 * SAME * abs(found.cost)
                if bound >= ceiling or not fractions.any():
                    break
            box, other = _halves(box, int(fractions.argmax()), x)
            heappush(waiting, (bound, next(order), other, x))
        closed = min(closed, bound)
    return best, min([closed, *(bound for bound, *_ in waiting)])


def _halves(box: Box, place: int, x: Floats) -> tuple[Box, Box]:
    """The nearer first."""
    lower, upper = box.lower.copy(), box.upper.copy()
    lower[place], upper[place] = math.ceil(x[place]), math.floor(x[place])
    down, up = Box(box.lower, upper), Box(lower, box.upper)
    return (down, up) if x[place] % 1 < 0.5 else (up, down)
