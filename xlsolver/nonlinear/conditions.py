"""The Karush-Kuhn-Tucker conditions: the cost's slope is balanced by those of the rows and bounds that bind."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlsolver.matrix import Floats
from xlsolver.nonlinear.landscape import Box, Landscape

Mask = NDArray[np.bool_]

# What is left of a slope, as a share of the cost or of its largest slope.
_BALANCED = 1e-6


class Binding(NamedTuple):
    rows: Mask
    at_lower: Mask
    at_upper: Mask


class Balance(NamedTuple):
    multipliers: Floats
    """For each row, the fall in cost for each unit of excess allowed."""
    reduced: Floats
    """For each variable, the slope of the cost with the rows' slopes, so weighted, added."""
    holds: bool


def binding(landscape: Landscape, x: Floats, box: Box, within: float = 1e-7) -> Binding:
    reach = within * landscape.sizes(x, 1.0)
    rows = landscape.is_equation | (landscape.values(x)[1:] >= -within * landscape.row_sizes(x))
    return Binding(rows, x - box.lower <= reach, box.upper - x <= reach)


def balance(landscape: Landscape, x: Floats, box: Box, held: Binding | None = None) -> Balance:
    held = held or binding(landscape, x, box)
    sizes, slopes, cost = landscape.sizes(x), landscape.slopes(x), landscape.values(x)[0]
    multipliers = _multipliers(slopes * sizes, held, landscape.is_equation)
    reduced = slopes[0] + multipliers @ slopes[1:]
    left = np.abs(np.where((held.at_lower & (reduced > 0)) | (held.at_upper & (reduced < 0)), 0.0, reduced))
    free = ~(held.at_lower | held.at_upper)
    allowed = _BALANCED * max(abs(cost), np.abs(slopes[0] * sizes)[free].max(initial=0.0)) / sizes
    if (left > allowed).any() and abs(cost) < _BALANCED:
        # A perfect fit has no size to measure by, but its slopes turn within the plan's last digits.
        allowed += np.max([np.abs(landscape.slopes(near)[0] - slopes[0]) for near in landscape.nudges(x)[:2]], axis=0)
    return Balance(multipliers, reduced, bool((left <= allowed).all()))


def _multipliers(slopes: Floats, held: Binding, is_equation: Mask) -> Floats:
    multipliers = np.zeros(len(held.rows))
    if not held.rows.any() or not slopes[0].any():
        return multipliers
    lengths = np.linalg.norm(slopes[1:], axis=1)
    units = slopes[1:] / np.where(lengths > 0, lengths, 1.0)[:, None]
    rows, equations = np.flatnonzero(held.rows), np.flatnonzero(is_equation)
    free = ~(held.at_lower | held.at_upper)
    plain, _, rank, _ = np.linalg.lstsq(units[rows][:, free].T, -slopes[0][free], rcond=1e-9)
    if rank == len(rows) and (plain[~is_equation[rows]] >= 0).all():
        multipliers[rows] = plain / lengths[rows]
        return multipliers
    from scipy.optimize import nnls

    # More limits bind than the plan needs, so their weights must be chosen to have the right signs.
    axes = np.eye(slopes.shape[1])
    pushes = np.r_[units[rows], -units[equations], -axes[held.at_lower], axes[held.at_upper]]
    size = np.abs(slopes[0]).max()
    try:
        weights = nnls(pushes.T, -slopes[0] / size, maxiter=10 * len(pushes))[0] * size
    except (RuntimeError, ValueError):
        return multipliers
    multipliers[rows] = weights[: len(rows)]
    multipliers[equations] -= weights[len(rows) : len(rows) + len(equations)]
    return multipliers / np.where(lengths > 0, lengths, 1.0)
