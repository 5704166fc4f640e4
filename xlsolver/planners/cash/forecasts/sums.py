"""Finds which lines add up to another, from the numbers alone."""

import itertools
from collections.abc import Iterator, Mapping

import numpy as np

from xlsolver.matrix import Floats
from xlsolver.planners.cash.forecasts.spread import Terms

_SAMPLE = 48
_MOST_TRIES, _MOST_GUESSES = 300, 1000
_MOST_PAIRED = 150


def allowance(target: Floats, unit: float, terms: int) -> float:
    """How far a sum of rounded numbers may be from its rounded total. Small numbers would then match by chance."""
    size = float(np.nan_to_num(np.abs(target)).max(initial=0.0))
    return min(unit * (terms + 1) / 2, size / 100) + 1e-9 * size + 1e-6


def agrees(target: Floats, total: Floats, unit: float, terms: int) -> np.ndarray:
    """For each period. One with a cell that is no number does not count against: it is refused by name later."""
    return ~(np.abs(target - total) > allowance(target, unit, terms))


class Sums:
    """Each line is boiled down to one number, so that a sum of lines can be looked up in a sorted list."""

    def __init__(self, series: Mapping[int, Floats], unit: float) -> None:
        self._lines, self._unit = list(series), unit
        self._all = np.array(list(series.values())) if series else np.zeros((0, 0))
        clean = np.flatnonzero(~np.isnan(self._all).any(axis=0))
        usable = clean if len(clean) >= 3 else np.arange(self._all.shape[1])
        self._sample = usable[:: len(usable) // _SAMPLE + 1]
        self._rows = np.nan_to_num(self._all[:, self._sample])
        weights = 1 + np.modf(np.sqrt(2 + 7 * np.arange(len(self._sample)) ** 1.5))[0]
        self._weights = weights / max(weights.sum(), 1)
        self._keys = self._rows @ self._weights

    def explain(self, target: Floats, without: set[int], is_thorough: bool = False) -> Terms | None:
        """The simplest signed sum of lines, other than those `without`, that gives the target in every period."""
        usable = np.array([row for row, line in enumerate(self._lines) if line not in without], dtype=int)
        if not usable.size or not np.nan_to_num(target).any():
            return None
        sample = np.nan_to_num(target[self._sample])
        if is_thorough and self._is_out_of_reach(sample, usable):
            return None
        for unit in dict.fromkeys((0.0, self._unit)):
            rows, slack = self._rows[usable], allowance(sample, unit, len(usable))
            for signs in itertools.islice(self._guesses(sample, usable, unit, is_thorough), _MOST_GUESSES):
                used = np.flatnonzero(signs)
                if (
                    np.abs(sample - signs @ rows).max() <= slack
                    and agrees(target, signs[used] @ self._all[usable[used]], unit, len(used)).all()
                ):
                    return {self._lines[usable[each]]: int(signs[each]) for each in used}
        return None

    def _is_out_of_reach(self, sample: Floats, usable: np.ndarray) -> bool:
        """No multiples of the lines come near it, so no sum of them can."""
        rows = self._rows[usable].T
        misses = sample - rows @ np.linalg.lstsq(rows, sample, rcond=None)[0]
        return bool(np.sqrt(np.mean(misses**2)) > 2 * allowance(sample, self._unit, len(usable)))

    def _guesses(self, sample: Floats, usable: np.ndarray, unit: float, is_thorough: bool) -> Iterator[Floats]:
        """Signs for the usable lines: single lines and pairs, then runs of neighbours, then any."""
        keys, count = self._keys[usable], len(usable)
        wanted, slack = float(sample @ self._weights), allowance(sample, unit, 4)
        singles = np.arange(count), np.arange(count) + 1
        sums = np.concatenate([[0.0], np.cumsum(keys)])
        yield from _two_runs(sums, singles, singles, wanted, slack)
        if not is_thorough:
            return
        if count <= _MOST_PAIRED:
            first, last = np.triu_indices(count + 1, 1)
            yield from _two_runs(sums, (first, last), (first, last), wanted, slack)
            for extra, sign in itertools.product(range(count if count <= 40 else 0), (1, -1)):
                for signs in _two_runs(sums, (first, last), (first, last), wanted - sign * keys[extra], slack, 10):
                    if not signs[extra]:
                        signs[extra] = sign
                        yield signs
        fitted = np.asarray(np.linalg.lstsq(self._rows[usable].T, sample, rcond=None)[0], float).round()
        if np.abs(fitted).max() == 1:
            yield fitted


Runs = tuple[np.ndarray, np.ndarray]
"""Where each starts, and where it stops."""


def _two_runs(
    sums: Floats, ones: Runs, others: Runs, wanted: float, slack: float, most: int = _MOST_TRIES
) -> Iterator[Floats]:
    """Signs with which one run of lines, or two apart, come to `wanted`. The shortest come first."""
    left = np.concatenate([[0.0], (keys := sums[ones[1]] - sums[ones[0]]), -keys])
    right = np.concatenate([(keys := sums[others[1]] - sums[others[0]]), -keys])
    order = np.argsort(right, kind="stable")
    low, high = (np.searchsorted(right[order], wanted - left + edge) for edge in (-slack, slack))
    pairs = ((one, other) for one in np.flatnonzero(high > low) for other in order[low[one] : high[one]])
    found = []
    for one, other in itertools.islice(pairs, most):
        signs = np.zeros(len(sums) - 1)
        for (starts, stops), at in ((ones, one - 1), (others, other)):
            if at >= 0:
                signs[starts[at % len(starts)] : stops[at % len(starts)]] += 1 if at < len(starts) else -1
        if np.abs(signs).max() == 1:
            found.append(signs)
    yield from sorted(found, key=np.count_nonzero)
