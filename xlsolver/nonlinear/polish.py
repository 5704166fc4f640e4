"""Takes a plan that is nearly best to its last digits, by Newton's method on the rows and bounds that bind."""

import numpy as np

from xlsolver.expressions.operations.definition import Texture
from xlsolver.matrix import Floats
from xlsolver.nonlinear.conditions import Binding, balance, binding
from xlsolver.nonlinear.landscape import Box, Landscape, Point

_MOST_STEPS = 8
_MOST_VARIABLES = 1500
# An interior method leaves a binding limit about this far away.
_NEARLY = 1e-6, 1e-4


def polished(landscape: Landscape, point: Point, box: Box) -> Point:
    """The point itself, if no step does as well."""
    if point.miss == np.inf or len(point.x) > _MOST_VARIABLES:
        return point
    ceiling = np.inf if point.miss else point.cost + 0.1 * landscape.margin(point)
    fallback = point
    for within in _NEARLY:
        held = binding(landscape, point.x, box, within)
        found = landscape.point(_newton(landscape, point.x, box, held, landscape.has_objective))
        if not found.miss and found.cost <= ceiling:
            if balance(landscape, found.x, box).holds:
                return found
            fallback = found if fallback is point else fallback
    if fallback is point and (point.miss or landscape.texture is not Texture.JUMPING):
        held = binding(landscape, point.x, box, 1e-8)
        found = landscape.point(_newton(landscape, point.x, box, held, False))
        return found if not found.miss and found.cost <= ceiling else point
    return fallback


def _newton(landscape: Landscape, x: Floats, box: Box, held: Binding, lowers_cost: bool) -> Floats:
    """Unless it `lowers_cost`, it makes the least move that meets the binding limits exactly."""
    for _ in range(_MOST_STEPS):
        x = np.where(held.at_lower, box.lower, np.where(held.at_upper, box.upper, x))
        free = np.flatnonzero(~(held.at_lower | held.at_upper))
        if not len(free) or np.isnan(landscape.values(x)).any():
            break
        sizes, rows = landscape.sizes(x)[free], 1 + np.flatnonzero(held.rows)
        slopes, excess = landscape.slopes(x)[:, free] * sizes, landscape.values(x)[rows]
        bends, pull = np.eye(len(free)), np.zeros(len(free))
        if lowers_cost and landscape.tape.allows_hessian(len(free)):
            weights = np.r_[1.0, balance(landscape, x, box, held).multipliers]
            landscape.effort.spend((3 + len(free) / 10) * landscape.tape.work_of_jacobian())
            bends = landscape.tape.hessian(landscape.slots(x), weights, free) * np.outer(sizes, sizes)
            pull = weights @ slopes
        step = _step(bends, pull, slopes[rows], excess)
        x = x.copy()
        x[free] += step * sizes
        held = Binding(held.rows, held.at_lower | (x < box.lower), held.at_upper | (x > box.upper))
        x = box.clip(x)
        held = held._replace(rows=held.rows | (landscape.values(x)[1:] > 0))
        if np.abs(step).max() < 1e-9:
            break
    return x


def _step(bends: Floats, pull: Floats, rows: Floats, excess: Floats) -> Floats:
    """The shortest that solves the equations, so that a direction in which nothing changes is left alone."""
    size, lengths = np.abs(bends).max() or 1.0, np.linalg.norm(rows, axis=1)
    lengths[lengths == 0] = 1.0
    rows = rows / lengths[:, None]
    system = np.block([[bends / size, rows.T], [rows, np.zeros((len(rows), len(rows)))]])
    sides = -np.r_[pull / size, excess / lengths]
    if not (np.isfinite(system).all() and np.isfinite(sides).all()):
        return np.zeros(len(pull))
    return np.asarray(np.linalg.lstsq(system, sides, rcond=1e-11)[0][: len(pull)])
