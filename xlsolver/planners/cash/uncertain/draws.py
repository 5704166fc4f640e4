"""Scenarios that are drawn from the forecast's past errors, by a circular block bootstrap."""

import itertools
import random
import statistics
from collections.abc import Iterator

import numpy as np

from xlsolver.matrix import Floats
from xlsolver.notes import note
from xlsolver.planners.cash.group.reading.accounts import Register, Tags
from xlsolver.planners.cash.group.terms import Account
from xlsolver.planners.cash.headers import PAST_ERRORS
from xlsolver.planners.cash.reading.forecast import Forecast
from xlsolver.planners.cash.reading.rates import Row
from xlsolver.planners.cash.timeline import Dated
from xlsolver.tables.dates import is_date
from xlsolver.tables.entries import Entries
from xlsolver.tables.specs import Inputs
from xlsolver.workbook.values import as_text

USUAL_DRAWS, MOST_SCENARIOS = 200, 2000
_FEWEST_ERRORS, _USUAL_SEED = 4, 1


class Draws:
    """Runs of past periods are drawn whole, and for all accounts at once, so errors that go together still do."""

    def __init__(self, inputs: Inputs, register: Register, forecast: Forecast, entries: Entries) -> None:
        self._entries, self._rows, self._accounts = entries, inputs.rows(PAST_ERRORS), list(register.accounts)
        self.count = self._whole(inputs, "Scenarios to draw", USUAL_DRAWS, 1, MOST_SCENARIOS)
        seed = self._whole(inputs, "Seed", _USUAL_SEED, 0, 2**53)
        self._random, self._length = random.Random(seed), len(forecast.flows)
        self._errors, self._periods = self._read(register), self._landings(forecast)
        where = inputs.tables[PAST_ERRORS.name].place
        if len(self._errors) < _FEWEST_ERRORS:
            entries.faults.add(
                f"The past errors at {where} are too few to draw from. Give at least {_FEWEST_ERRORS} periods."
            )
        elif not entries.faults:
            bias = f" They average {self._errors.mean():,.2f}, and that bias is kept." * (len(self._accounts) == 1)
            note(
                f"{self.count:,} scenarios are drawn, with the seed {seed}, from the {len(self._errors):,} past "
                f"errors at {where}. One is added to each of {len(self._periods):,} periods.{bias} Nothing worse than "
                "those errors is drawn."
            )

    def _whole(self, inputs: Inputs, name: str, usual: int, least: int, most: int) -> int:
        number = self._entries.number(entry := inputs.setting(name), usual)
        if least <= number <= most and number == int(number):
            return int(number)
        self._entries.refuse(entry, f"Type a whole number from {least} to {most:,}.")
        return usual

    def _read(self, register: Register) -> Floats:
        """Past periods down, and accounts across. With no Period, an account's rows are its periods in order."""
        found: dict[object, Floats] = {}
        counts = {account: itertools.count() for account in self._accounts}
        for row in self._rows:
            if (account := register.existing(Tags.of(row))) is not None:
                when = next(counts[account]) if row["Period"].is_blank else as_text(row["Period"].value).casefold()
                found.setdefault(when, np.zeros(len(self._accounts)))[self._accounts.index(account)] += self._error(row)
        return np.array(list(found.values()))

    def _error(self, row: Row) -> float:
        """What came in, less what was forecast to."""
        if row["Past forecast"].is_blank and row["Actual"].is_blank:
            return self._entries.number(row["Past error"])
        error = self._entries.number(row["Actual"]) - self._entries.number(row["Past forecast"])
        if abs(self._entries.number(row["Past error"], error) - error) > 0.005:
            self._entries.refuse(
                row["Past error"], f"Actual less forecast is {error:.15g}. Make them agree, or clear it."
            )
        return error

    def _landings(self, forecast: Forecast) -> list[int]:
        """The periods that get an error: as far apart as the past ones, or else those that have a flow."""
        timeline, dated = forecast.timeline, [row["Period"] for row in self._rows if is_date(row["Period"].value)]
        days = sorted({day for entry in dated if (day := self._entries.date(entry))})
        if not isinstance(timeline, Dated):
            return list(range(self._length))
        if len(days) < 2:
            return [period for period, lines in enumerate(forecast.lines) if lines]
        gap = statistics.median((later - earlier).days for earlier, later in itertools.pairwise(days))
        open_days = 7 - len(timeline.calendar.weekend)
        return list(range(0, self._length, max(round(gap * open_days / 7), 1)))

    def take(self, count: int) -> Iterator[dict[Account, Floats]]:
        """What each draw adds to each account's flows."""
        past, needed = len(self._errors), len(self._periods)
        run = max(round(past ** (1 / 3)), 1)
        for _ in range(count):
            starts = [int(self._random.random() * past) for _ in range(-(-needed // run))]
            added = np.zeros((self._length, len(self._accounts)))
            added[self._periods] = self._errors[(np.add.outer(starts, np.arange(run)) % past).ravel()[:needed]]
            yield dict(zip(self._accounts, added.T, strict=True))
