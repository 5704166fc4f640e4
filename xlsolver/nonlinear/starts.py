"""Where searches set out from. A blank cell says nothing of its variable's size, so sizes of all kinds are tried."""

from collections.abc import Iterator
from itertools import count

import numpy as np
from numpy.random import Generator

from xlsolver.matrix import Floats
from xlsolver.nonlinear.landscape import Landscape

_SAMPLE = 24
# The powers of ten that rates, weights and amounts have.
_USUAL_POWERS, _ALL_POWERS = (-2.5, 1.0), (-6.0, 7.0)


def plain_starts(landscape: Landscape) -> Floats:
    """What a person would type: equal weights, or one round number throughout."""
    width = len(landscape.whole)
    levels = np.array([1 / width, 0.5, 1.0, 0.1, 0.01, 10.0, 100.0, 1e4])
    return _inside(landscape, np.outer(levels, np.ones(width)))


def first_guess(landscape: Landscape, saved: Floats) -> Floats:
    """A plan of likely size, at which no formula gives an error if that can be had."""
    saved, plain = landscape.box.clip(saved), plain_starts(landscape)
    found = most_promising(landscape, np.r_[[saved], plain] if saved.any() else plain, takes_any=True)
    if found is None:
        return np.array(plain[0])
    # The linear rows, such as a budget, tell the size of the plan.
    values = landscape.values(found)
    missed = 1 + np.flatnonzero((landscape.misses(values) > 0) & np.array(landscape.is_row_linear, np.bool_))
    moved = landscape.box.clip(found - np.linalg.lstsq(landscape.slopes(found)[missed], values[missed])[0])
    return found if np.isnan(landscape.values(moved)).any() else moved


def further_starts(landscape: Landscape, saved: Floats, random: Generator) -> Iterator[Floats]:
    """Without end. Each is the best of a sample, and samples are drawn in several ways by turns."""
    if (first := most_promising(landscape, plain_starts(landscape))) is not None:
        yield first
    width = len(saved)
    for turn in count():
        size = _SAMPLE if landscape.tape.work(_SAMPLE) < 0.02 else 4
        shape, way = (size, width), turn % 6
        if way in (0, 3) and saved.any():
            sample = np.where(saved, saved, landscape.sizes(saved) / 3) * random.lognormal(0, 0.4 + way / 3, shape)
        elif way in (0, 1, 3):
            sample = 10 ** random.uniform(*_USUAL_POWERS, (size, 1)) * random.uniform(0, 2, shape)
        elif way == 2:
            sample = 10 ** random.uniform(-1.5, 0.7) * random.standard_normal(shape)
        else:
            low, high = _USUAL_POWERS if way == 4 else sorted(random.uniform(*_ALL_POWERS, 2).tolist())
            sample = 10 ** random.uniform(low, high, shape) * np.where(random.random(shape) < 0.2, -1, 1)
        sample = _inside(landscape, sample, random if way in (1, 2) else None)
        # The best of a sample tends to one valley, so some starts are taken as they come.
        found = most_promising(landscape, sample, takes_any=turn % 5 == 4)
        yield sample[0] if found is None else found


def most_promising(landscape: Landscape, sample: Floats, takes_any: bool = False) -> Floats | None:
    """None if each gives an error. Missing the rows counts as much as cost does."""
    values = landscape.values_of_many(sample)
    sound = np.flatnonzero(~np.isnan(values).any(axis=1))
    if not len(sound):
        return None
    scores = np.zeros(len(sound))
    for measure in () if takes_any else (values[sound, 0], landscape.misses(values[sound]).sum(axis=1)):
        scores += np.searchsorted(np.sort(measure), measure)
    return np.array(sample[sound[scores.argmin()]])


def _inside(landscape: Landscape, sample: Floats, evenly: Generator | None = None) -> Floats:
    """Folds what lies beyond a bound back in. Variables with two bounds may be drawn `evenly` between them instead."""
    lower, upper = landscape.box
    width = upper - lower
    below, above = sample < lower, sample > upper
    inward = np.abs(sample) + np.abs(np.where(below, lower, np.where(above, upper, 0.0))) * 0.1
    inward = np.where(np.isfinite(width), width * inward / (width + 2 * inward + 1e-300), inward)
    sample = np.where(below, lower + inward, np.where(above, upper - inward, sample))
    if evenly is not None:
        sample = np.where(np.isfinite(width), lower + width * evenly.random(sample.shape), sample)
    return landscape.box.clip(sample)
