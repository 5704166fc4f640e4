"""Reads each instrument's rate over time: the base rate with its changes and its floor, plus the margin."""

import math
import re
from collections.abc import Mapping
from datetime import date

import numpy as np

from xlsolver.matrix import Floats
from xlsolver.notes import note
from xlsolver.planners.cash.headers import INSTRUMENTS, RATE_CHANGES
from xlsolver.planners.cash.reading.forecast import Forecast
from xlsolver.planners.cash.timeline import Dated, Per
from xlsolver.tables.entries import Entries
from xlsolver.tables.specs import Entry, Inputs
from xlsolver.workbook.values import as_text

Row = Mapping[str, Entry]

# The highest that a plain number is believed to be: above these, 0.3 more likely means 0.3%.
LIKELY_RATE = {Per.YEAR: 0.24, Per.MONTH: 0.04, Per.PERIOD: 0.09, Per.TERM: 0.2}
LIKELY_MARGIN = 0.09
_OVER_A_BENCHMARK = re.compile(r"([\w €]{0,9}[a-z]{3}[\w ]{0,20}?) ?([-+] ?[\d.,]+ ?(?:%|bps?))", re.IGNORECASE)


class RateReader:
    """A row of Rate changes names an instrument, or a benchmark that several follow."""

    def __init__(self, inputs: Inputs, names: list[str], forecast: Forecast, entries: Entries) -> None:
        self._forecast, self._entries, self._table = forecast, entries, inputs.tables[INSTRUMENTS.name]
        self._new_rates = [row["New rate"] for row in inputs.rows(RATE_CHANGES)]
        benchmarks = [entries.name(entry) for entry in self._table.column("Benchmark") if not entry.is_blank]
        known = list(dict.fromkeys(names + benchmarks))
        self._changes: dict[str, list[Row]] = {}
        for row in inputs.rows(RATE_CHANGES):
            if name := entries.member(row["Instrument"], known, INSTRUMENTS.name):
                self._changes.setdefault(name.casefold(), []).append(row)

    def rates(self, name: str, row: Row, per: Per, may_be_blank: bool) -> tuple[Floats, list[tuple[date, float]]]:
        """In each period; and for each change up to the plan's first day, its date and the rate until then."""
        entries, column = self._entries, self._table.column
        keys = dict.fromkeys([name.casefold(), entries.name(row["Benchmark"], may_be_blank=True).casefold()])
        steps = self._steps([change for key in keys for change in self._changes.get(key, [])], per)
        past = [(day, rate) for period, day, rate in steps if period <= 0]
        base = self._base(row, per, past[0][1] if past else 0.0 if may_be_blank else None)
        rates = np.full(len(self._forecast.flows), base)
        for period, _, rate in steps:
            rates[max(period, 0) :] = rate
        floor = entries.rate(row["Floor"], column("Floor") + column("Rate"), LIKELY_RATE[per], -math.inf)
        added = self.margin(row, per) + self._utilisation_fee(name, row["Utilisation fee"])
        before = zip(past, [base, *(rate for _, rate in past)], strict=False)
        return np.maximum(rates, floor) + added, [(day, max(rate, floor) + added) for (day, _), rate in before if day]

    def margin(self, row: Row, per: Per) -> float:
        most = min(LIKELY_MARGIN, LIKELY_RATE[per])
        return self._entries.rate(row["Margin"], self._table.column("Margin"), most, 0.0)

    def _base(self, row: Row, per: Per, blank: float | None) -> float:
        if quoted := _OVER_A_BENCHMARK.fullmatch(as_text(row["Rate"].value)):
            margin = quoted[2].replace(" ", "").lstrip("+")
            self._entries.refuse(row["Rate"], f"Type what {quoted[1]} is today here, and {margin} in a column Margin.")
            return 0.0
        return self._entries.rate(row["Rate"], self._table.column("Rate"), LIKELY_RATE[per], blank)

    def _utilisation_fee(self, name: str, entry: Entry) -> float:
        if fee := self._entries.rate(entry, self._table.column("Utilisation fee"), LIKELY_MARGIN, 0.0):
            note(f"{entry.where} is added to the rate of new borrowing on {name}, however much is drawn.", entry.cell)
        return fee

    def _steps(self, changes: list[Row], per: Per) -> list[tuple[int, date | None, float]]:
        entries, steps = self._entries, dict[tuple[int, date | None], float]()
        for change in changes:
            rate = entries.rate(change["New rate"], self._new_rates, LIKELY_RATE[per])
            if (period := self._forecast.period(change["From"], entries)) is not None:
                # Several dates can fall in one period, and the latest counts.
                when = period, entries.date(change["From"]) if isinstance(self._forecast.timeline, Dated) else None
                if steps.setdefault(when, rate) != rate and not math.isnan(rate):
                    entries.refuse(change["From"], "This instrument has another rate from then. Keep one.")
        return [(*when, steps[when]) for when in sorted(steps, key=lambda when: (when[0], when[1] or date.min))]
