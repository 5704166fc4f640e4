"""A search that needs no slopes: it tries many nearby plans at once, and moves to the best.

It serves whole numbers, kinks and jumps, and where it finds no better plan, that is the test for `local`.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from xlsolver.matrix import Floats
from xlsolver.nonlinear.conditions import binding
from xlsolver.nonlinear.landscape import SLIVER, Landscape, Point

_MOST_PAIRS, _MOST_DIRECTIONS = 300, 60
_MOST_SINGLES = 600
# In nominal seconds.
_BATCH = 0.02


class Climb(NamedTuple):
    point: Point
    step: float
    """The step that it had come to when the work ran out, or 0 if no nearby plan is better."""


def climb(
    landscape: Landscape, point: Point, random: Generator, until: float, longest: float = 1.0, shortest: float = 1e-8
) -> Climb:
    """Steps are shares of each variable's size. They shrink until one is shorter than `shortest`."""
    if point.miss == math.inf:
        return Climb(point, longest)
    x, step, trail = point.x, longest, [point.x]
    units, slack = np.ones(0), np.zeros(0)
    if landscape.problem.rows:
        units, slack = landscape.row_sizes(x), SLIVER * landscape.tolerances(x)
        slack = slack if point.miss else np.maximum(slack, landscape.misses(landscape.values(x)))
    shortest = max(shortest, 0.1 / max(np.abs(x).max(), 1.0)) if landscape.whole.all() else shortest

    def ranks(values: Floats) -> tuple[Floats, Floats]:
        misses = (np.maximum(landscape.misses(values) - slack, 0.0) / units).sum(axis=1)
        return np.where(np.isnan(values).any(axis=1), math.inf, misses), values[:, 0]

    (miss,), (cost,) = ranks(landscape.values(x)[None])
    while step >= shortest and (miss or landscape.has_objective):
        if not landscape.effort.lasts(until) or Point(x, cost, miss).has_run_away:
            return Climb(landscape.point(x), step)
        trials = np.r_[_onward(landscape, trail), random.permutation(_moves(landscape, x, step, random))]
        landscape.effort.spend(1e-3 + 2e-8 * trials.size)
        # Where plans are slow to calculate, the first batch that has a better one is enough.
        for batch in np.array_split(trials, min(math.ceil(landscape.tape.work(len(trials)) / _BATCH), len(trials))):
            misses, costs = ranks(landscape.values_of_many(batch))
            best = np.lexsort((costs, misses))[0]
            if misses[best] < miss * (1 - 1e-6) or (misses[best] <= miss and costs[best] < cost - 1e-10 * abs(cost)):
                x, miss, cost = batch[best], misses[best], costs[best]
                step, trail = min(2 * step, longest), [*trail[-8:], x]
                break
        else:
            step /= 4
    return Climb(landscape.point(x), 0.0)


def kicked(landscape: Landscape, x: Floats, random: Generator) -> Floats:
    """A few moves at random, to leave a plan that no single move betters."""
    for _ in range(random.integers(2, 4 + len(x) // 6)):
        x = random.choice(_moves(landscape, x, random.choice((0.1, 0.5, 1.0)), random, few=True))
    return x


def _moves(landscape: Landscape, x: Floats, step: float, random: Generator, few: bool = False) -> Floats:
    box, whole = landscape.box, landscape.whole
    lengths = step * landscape.sizes(x, 0.3) * random.uniform(0.5, 1.0)
    lengths = np.where(whole, np.maximum(np.round(lengths), 1.0), lengths)
    loose = box.lower < box.upper
    parts = [x[None]]
    for group in landscape.problem.all_different:
        loose[list(group)] = False
        parts.append(_reorderings(x, np.array(group), random))
    if len(places := np.flatnonzero(loose)):
        parts += [_singles(landscape, x, places, lengths, random, step >= 0.2), _pairs(x, places, lengths, random)]
    if not few and (smooth := loose & ~whole).sum() > 1:
        parts.append(_along_limits(landscape, x, smooth, lengths, random))
    trials = box.clip(np.concatenate(parts))
    is_move = (trials != x).any(axis=1) & (trials[:, whole] % 1 == 0).all(axis=1)
    return trials[is_move] if is_move.any() else trials[:1]


def _singles(
    landscape: Landscape, x: Floats, places: np.ndarray, lengths: Floats, random: Generator, is_bold: bool
) -> Floats:
    places = random.permutation(places)[:_MOST_SINGLES]
    targets = [x + lengths, x - lengths]
    if is_bold:
        targets += [np.where(np.isfinite(end), end, 0.0) for end in landscape.box]
    if landscape.whole.any():
        targets += [x + landscape.whole, x - landscape.whole]
    trials = np.tile(x, (len(targets), len(places), 1))
    trials[:, np.arange(len(places)), places] = np.array(targets)[:, places]
    return trials.reshape(-1, len(x))


def _pairs(x: Floats, places: np.ndarray, lengths: Floats, random: Generator) -> Floats:
    """Moves from one variable to another, which keep their sum, and swaps."""
    if len(places) ** 2 <= _MOST_PAIRS:
        givers, takers = (each.ravel() for each in np.meshgrid(places, places))
    else:
        in_use = places[x[places] != 0]
        givers, takers = (
            random.choice(in_use if len(in_use) else places, _MOST_PAIRS),
            random.choice(places, _MOST_PAIRS),
        )
    trials, each = np.tile(x, (2, len(givers), 1)), np.arange(len(givers))
    amounts = np.minimum(lengths[givers], lengths[takers])
    trials[0, each, givers] -= amounts
    trials[0, each, takers] += amounts
    trials[1, each, givers], trials[1, each, takers] = x[takers], x[givers]
    return trials.reshape(-1, len(x))


def _along_limits(landscape: Landscape, x: Floats, smooth: np.ndarray, lengths: Floats, random: Generator) -> Floats:
    """Directions at random. Where rows bind, they keep to them."""
    if landscape.problem.rows:
        held = binding(landscape, x, landscape.box)
        smooth = smooth & ~((held.at_lower | held.at_upper) & held.rows.any())
    moves = random.standard_normal((min(4 * int(smooth.sum()), _MOST_DIRECTIONS), len(x))) * smooth
    if landscape.problem.rows and held.rows.any() and len(moves):
        rows = landscape.slopes(x)[1:][held.rows] * lengths * smooth
        moves -= np.linalg.lstsq(rows, rows @ moves.T)[0].T * smooth
    return np.asarray(x + moves * lengths / math.sqrt(max(smooth.sum(), 1)))


def _reorderings(x: Floats, group: np.ndarray, random: Generator) -> Floats:
    """Of a stretch of all-different cells: its ends swapped, the whole reversed, or one end moved to the other."""
    ends = np.triu_indices(len(group), 1)
    some = random.permutation(len(ends[0]))[:_MOST_PAIRS]
    first, last, place = ends[0][some, None], ends[1][some, None], np.arange(len(group))
    sources = (
        np.where(place == first, last, np.where(place == last, first, place)),
        first + last - place,
        np.where(place == last, first, place + 1),
        np.where(place == first, last, place - 1),
    )
    trials = np.tile(x, (4 * len(some), 1))
    trials[:, group] = x[group][np.where((first <= place) & (place <= last), sources, place).reshape(-1, len(group))]
    return trials


def _onward(landscape: Landscape, trail: list[Floats]) -> Floats:
    """Further along the way already come, which follows a narrow valley."""
    ways = np.array([factor * (trail[-1] - earlier) for earlier in trail[::2] for factor in (1.0, 4.0)])
    for group in landscape.problem.all_different:
        ways[:, list(group)] = 0.0
    return landscape.box.clip(trail[-1] + ways)
