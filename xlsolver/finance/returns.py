"""Returns as people have them: as fractions, in percentage points, or still as prices. What is none is refused."""

import itertools
import re
from collections.abc import Hashable, Sequence
from enum import Enum
from typing import Any

import numpy as np

from xlsolver.errors import ModelError
from xlsolver.finance.given import Given
from xlsolver.matrix import Floats
from xlsolver.notes import note

# The 4% of "Gilt 4% 2030" is a name, not a unit.
_UNIT = re.compile(
    r"\s*(?:[(\[][^)\]\d]*)?(?:\bin )?"
    r"(?:(?<![\d\s])\s*%|^%|(?<=[(\[])\s*%|\b(?:pct|per ?cent)\b|\b(?P<bp>bps?)(?=\s*[)\]]))"
    r"(?:[^(\[)\]]*[)\]])?",
    re.IGNORECASE,
)
_VOLUME = re.compile(r"\b(?:volume|turnover)\b", re.IGNORECASE)
# Enough rows to tell a history of prices by how each follows the last.
_HISTORY = 8
_LONG_HISTORY = 24
_ROWS_SAMPLED = 500


class Holds(Enum):
    RETURNS = "returns"
    PRICES = "prices"
    POINTS = "percentage points"
    UNCHECKED = "unchecked returns"


def without_unit(header: str) -> str:
    return _UNIT.sub("", header).strip()


def unit_of(header: Hashable) -> float:
    """What 1 stands for under this header."""
    match = _UNIT.search(header) if isinstance(header, str) else None
    return 1.0 if match is None else 1e-4 if match["bp"] else 0.01


class ReturnsReader:
    """`say` words the way to state what the table holds, with a place for that: 'add holds="{}"'.

    A sheet is `strict`, since its report shows percentages. In Python, gains and losses may be in any unit.
    """

    def __init__(self, table: Given, say: str, strict: bool) -> None:
        self._table, self._say, self._strict = table, say, strict

    def read(self, holds: Holds, times: Sequence[Any] | None, has_own_unit: Any = False, corner: str = "") -> Given:
        """`times` date the rows. `has_own_unit` marks cells typed as 5%, and `corner` may give a unit for all."""
        table = self._table
        units = np.array([unit_of(header) for header in table.columns or [""] * table.values.shape[1]])
        units = np.where(units < 1, units, 0.01 if holds is Holds.POINTS else unit_of(corner))
        if holds is Holds.PRICES:
            self._refuse(units < 1, "its header says that it is in percent, not prices", "Give prices in every column.")
            return self._from_prices(times)
        if holds is Holds.RETURNS and not self._strict and len(set(units)) == 1 and units[0] < 1:
            # The caller's limits are in the same terms.
            note(f"Every column of {table.name} is in the unit of its header, and so are the limits and the results.")
            units = np.ones(len(units))
        if holds is Holds.RETURNS and (units < 1).any():
            units = self._believed(units, np.where(has_own_unit, np.nan, table.values))
        values = table.values if (units == 1).all() else table.values * np.where(has_own_unit, 1.0, units)
        if holds is Holds.RETURNS and self._are_growth_factors(values):
            return self._from_growth_factors(values)
        if holds is not Holds.UNCHECKED:
            self._check(values)
        return table._replace(values=values)

    def _believed(self, units: Floats, plain: Floats) -> Floats:
        """A header may say % over cells that are formatted so, and hold fractions already."""
        is_marked = units < 1
        marked = plain[:, is_marked]
        marked = marked[~np.isnan(marked)]
        sizes = np.abs(np.nan_to_num(plain[:, is_marked]))
        if not marked.size or sizes.max() > 1 or np.median(sizes, axis=0).max() > 0.25:
            return units
        if np.median(np.abs(marked)) < 0.05 and (is_marked.all() or sizes.max() < 0.25):
            others = np.abs(plain[:, ~is_marked])
            if not others.size or not np.median(np.abs(marked)) > 5 * np.nanmedian(others, axis=0).max():
                where = self._table.where(int(is_marked.argmax()))
                note(
                    f"Though its header says %, {where} is small enough to be a fraction, and {marked[0]:g} is read as "
                    f"{100 * marked[0]:g}%. If it means {marked[0]:g}%, divide such columns by 100."
                )
                return np.ones(len(units))
        self._refuse(
            is_marked,
            f"its header says %, so that {marked[0]:g} could mean {marked[0]:g}% or {100 * marked[0]:g}%",
            f"If it means {marked[0]:g}%, divide the column by 100. Either way, take the % out of the header.",
        )
        return units

    def _check(self, values: Floats) -> None:
        count, sample = len(values), values[:: 1 + len(values) // _ROWS_SAMPLED]
        lowest, typical = values.min(axis=0), np.median(np.abs(sample), axis=0)
        if count < 3 and not self._strict:
            return
        is_level = (lowest >= 0) & ((typical > (0.25 if count > _HISTORY else 0.5)) | (values.max(axis=0) > 100))
        if not self._strict and is_level.any():
            is_level &= ~self._are_gains(values[:_ROWS_SAMPLED], is_level, typical)
        # Among thousands of simulated returns, or of their logarithms, a few may fall below -100%.
        is_points = (lowest < -1) & ((typical > 0.25) | ((sample < -1).mean(axis=0) > 0.02))
        # The prices of pennies and of yen are small, but never fall below 0, and each follows the last.
        if count > _HISTORY and (lowest > 0).all() and typical.max() > 0.03 and _persistence(values).mean() > 0.5:
            is_level[:] = True
        if self._strict and count > _HISTORY and not (is_whole := (sample % 1 == 0).all(axis=0)).all():
            # A flag or a count.
            is_level |= is_whole & (lowest >= 0) & (values.max(axis=0) > 0)
        if is_level.any() or (self._strict and is_points.any()):
            self._refuse_units(is_level, is_points)
        elif self._strict and lowest.min() < -1:
            note(f"{self._table.where(int(values.argmin()))} is a loss of over 100%. Check that it is no slip.")
        elif count > _HISTORY and (is_large := typical > 0.2).any():
            note(
                f"The returns from {self._table.where(int(is_large.argmax()))} down are large: 0.5 is read as 50%. If "
                f"it means 0.5%, {self._say.format(Holds.POINTS.value)}."
            )
        elif count >= _LONG_HISTORY:
            self._doubt_history(values)

    def _are_gains(self, values: Floats, is_level: Any, typical: Floats) -> Any:
        """In percent or in money, a safe asset never loses. It gains no more than the others move, or jumps about."""
        if (has_losses := values.min(axis=0) < 0).any():
            return typical <= 2 * typical[has_losses].max()
        steps = np.median(np.abs(np.diff(values, axis=0)) / np.maximum(values[:-1], 1e-300), axis=0)
        if steps.max() <= 0.4 or steps[steps > 0].min() <= 0.15:
            return np.False_
        where = self._table.where(int(is_level.argmax()))
        note(f"{where} and the rest are taken as gains. If they are prices, {self._say.format(Holds.PRICES.value)}.")
        return np.True_

    def _doubt_history(self, values: Floats) -> None:
        start, rest = values[:_HISTORY], values[_HISTORY : _HISTORY + _ROWS_SAMPLED]
        if (is_filled := ~start.any(axis=0) & (rest[-_HISTORY:] != 0).all(axis=0)).any():
            note(
                f"The returns from {self._table.where(int(is_filled.argmax()))} down start with a run of zeros. If the "
                "asset has no history there, they make it look safe: delete those rows, or that asset's column."
            )
        elif rest.shape[1] > 2 and _persistence(rest).mean() > 0.6:
            note(
                f"From {self._table.where(0)} down, each row is much like the last, as yields and cumulative returns "
                "are. The model needs each period's own return."
            )

    def _are_growth_factors(self, values: Floats) -> bool:
        """1 plus each return. Unlike prices near 1, one tells nothing of the next."""
        if not (np.abs(values.mean(axis=0) - 1.075) < 0.175).all() or values.min() < 0:
            return False
        if len(values) < _HISTORY:
            return not self._strict
        return bool(_persistence(values).mean() < (0.3 if len(values) >= 20 or not self._strict else 0.0))

    def _from_growth_factors(self, values: Floats) -> Given:
        """In Python they stay as they are, since the caller's limits are in the same terms."""
        effect = "1 is taken off" if self._strict else "the mean, VaR and CVaR are shifted by 1"
        prices = self._say.format(Holds.PRICES.value)
        note(
            f"{self._table.where(0)} and the rest seem to be 1 plus a return, so {effect}. "
            f"If they are prices, {prices}."
        )
        return self._table._replace(values=values - self._strict)

    def _refuse_units(self, is_level: Any, is_points: Any) -> None:
        prices, points, unchecked = (
            self._say.format(each.value) for each in (Holds.PRICES, Holds.POINTS, Holds.UNCHECKED)
        )
        if is_level.all():
            cure = f"If the table holds prices, {prices}. If 5 means 5% in every column, {points}."
        elif is_points.any():
            cure = f"If 5 means 5% in every column, {points}. If only in some, end their headers with (%)."
        else:
            cure = (
                "If it holds prices, put returns in their place. If 5 means 5% there, end its header with (%). If it "
                "is no asset, take it out of the table."
            )
        last = f"If they really are returns, {unchecked}."
        self._refuse(is_level, "that column looks like prices, volumes or years, not returns", f"{cure} {last}")
        worst = int(self._table.values[:, is_points.argmax()].argmin())
        self._refuse(is_points, "that column has losses of over 100%", f"{cure} {last}", worst)

    def _refuse(self, columns: Any, why: str, cure: str, row: int = 0) -> None:
        if places := np.flatnonzero(columns).tolist():
            table, more = self._table, f" That goes for {len(places)} columns." if places[1:] else ""
            where = table.where(row * len(columns) + places[0])
            raise ModelError(f"{where} holds {table.values[row, places[0]]:.15g}, and {why}.{more} {cure}")

    def _from_prices(self, times: Sequence[Any] | None) -> Given:
        table = self._table
        table.refuse(table.values <= 0, "A price is above 0. Give the real price, or drop that date or that asset.")
        if len(table.values) < 2:
            raise ModelError(f"{table.name} has one row of prices, which gives no return. Add more dates.")
        order = self._oldest_first(times)
        prices, width = table.values[order], table.values.shape[1]
        values = prices[1:] / prices[:-1] - 1
        # A volume springs back after each jump. A price stays where it has gone.
        is_volume = np.array([bool(_VOLUME.search(str(header))) for header in table.columns or [""] * width])
        if len(values) > 2 * _HISTORY:
            is_volume |= (np.median(np.abs(values), axis=0) > 0.15) & (
                (_persistence(np.log(prices)) < 0.3) | ((prices > 1000) & (prices % 1 == 0)).all(axis=0)
            )
        self._refuse(is_volume, "that column looks like volumes or returns, not prices", "Give prices in every column.")

        def where(position: int) -> str:
            return table.where(order[1 + position // width] * width + position % width)

        if (jumps := np.flatnonzero(np.abs(np.log1p(values)) > 0.6)).size:
            note(f"The price at {where(jumps[0])} is a return of {values.flat[jumps[0]]:.0%}. Check it for a split.")
        rows = table.rows and [table.rows[place] for place in order[1:]]
        return Given(table.name, values, where, rows, table.columns)

    def _oldest_first(self, times: Sequence[Any] | None) -> list[int]:
        table, places = self._table, range(len(self._table.values))
        if times is None:
            note(f"{table.name} has no dates, so its prices are taken to run from the oldest down to the newest.")
            return list(places)
        order = sorted(places, key=times.__getitem__)
        for earlier, later in itertools.pairwise(order):
            if times[earlier] == times[later]:
                first, second = (table.where(row * table.values.shape[1]) for row in (earlier, later))
                raise ModelError(f"{first} and {second} are prices for the same date. Keep one row for each date.")
        return order


def _persistence(values: Floats) -> Floats:
    """For each column, the correlation of each row with the one before."""
    centred = values - values.mean(axis=0)
    lagged: Floats = (centred[1:] * centred[:-1]).sum(axis=0) / np.maximum((centred**2).sum(axis=0), 1e-300)
    return lagged
