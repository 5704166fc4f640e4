"""Tells by their amounts the columns, or rows, that add up other periods."""

from collections.abc import Iterator, Mapping

import numpy as np

from xlsolver.matrix import Floats

_LONGEST_RUN, _FEWEST_PERIODS, _DAYS_IN_A_MONTH = 60, 3, 31
# Balances and ratios do not add up, so not every line can.
_SHARE_OF_LINES = 0.4


def total_columns(amounts: Mapping[int, list[float]], days: Mapping[int, object], may_be_items: bool) -> Iterator[int]:
    """A total follows its periods, or has the same date as the first or the last of them.

    One invoice may well be the sum of two others, with its tax too, so rows that may be items need more proof.
    """
    columns = {place: np.nan_to_num(each) for place, each in amounts.items()}
    periods, since = list(columns), list[int]()
    for place, column in columns.items():
        others = [each for each in periods if each != place]
        twins = [at for at, each in enumerate(others) if place in days and days[each] == days[place]]
        runs = (run[:_LONGEST_RUN] for at in twins[:3] for run in (others[at:], others[at::-1]))
        is_near = bool(since) and not _is_much_later(days.get(since[-1]), days.get(place))
        if (is_near and _closes(column, np.array([columns[each] for each in since]))) or any(
            _is_most(column, lines)
            and (not may_be_items or _closes(column, np.array([columns[at] for at in run[:count]])))
            for run in runs
            for count, lines in enumerate(_adding_up(column, [columns[at] for at in run], 2), 1)
        ):
            periods, since = others, []
            yield place
        else:
            since.append(place)


def _is_much_later(before: object, day: object) -> bool:
    """A second year in one column may repeat most of the first year's amounts."""
    return isinstance(before, float) and isinstance(day, float) and day - before > _DAYS_IN_A_MONTH


def _closes(total: Floats, periods: Floats) -> bool:
    """Lines that are shares of one another would all add up by one chance, so they are not enough."""
    if len(periods) < _FEWEST_PERIODS:
        return False
    lines = _adding_up(total, list(periods), _FEWEST_PERIODS)[-1]
    if not _is_most(total, lines):
        return False
    return bool(np.ptp(periods[:, lines] / total[lines], axis=1).max() > 0.01)


def _adding_up(total: Floats, periods: list[Floats], fewest: int) -> np.ndarray:
    """For each count of periods, the lines in which that many come to the total."""
    sums, counts = np.cumsum(periods, axis=0), np.cumsum(np.array(periods) != 0, axis=0)
    is_close: np.ndarray = np.abs(sums - total) < np.minimum(counts / 2, np.abs(total) / 500)
    return np.asarray(is_close & (counts >= fewest))


def _is_most(total: Floats, lines: np.ndarray) -> bool:
    return bool(lines.sum() >= max(2, _SHARE_OF_LINES * np.count_nonzero(total)))
