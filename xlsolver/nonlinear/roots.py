"""A root of one equation, found between two values of one variable. Slopes cannot lead off a flat stretch."""

from contextlib import suppress

import numpy as np
from scipy.optimize import brentq

from xlsolver.matrix import Floats
from xlsolver.nonlinear.landscape import Landscape, Point

_REACH = np.logspace(-6, 12, 145)
_MOST_BRACKETS = 10


def bracketed_root(landscape: Landscape, start: Floats) -> Point | None:
    """The root nearest to the start, for a model of one variable and one equation."""
    if len(start) > 1 or landscape.is_equation.sum() != 1:
        return None
    row = 1 + int(landscape.is_equation.argmax())
    grid = np.unique(landscape.box.clip(np.r_[start - _REACH, start + _REACH, _REACH, -_REACH]))
    signs = np.sign(landscape.values_of_many(grid[:, None])[:, row])
    crossings = np.flatnonzero(signs[:-1] * signs[1:] <= 0)
    for place in crossings[np.argsort(np.abs(grid[crossings] - start))][:_MOST_BRACKETS]:
        with suppress(ValueError, RuntimeError):
            root = brentq(lambda x: landscape.values(np.array([x]))[row], grid[place], grid[place + 1], xtol=1e-300)
            if not (found := landscape.point(np.array([root]))).miss:
                return found
    return None
