"""Reads each instrument's rate over time: the base rate with its changes and its floor, plus the margin."""

import math
import re
from collections.abc import Mapping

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

    def rates(self, name: str, row: Row, per: Per, may_be_blank: bool) -> Floats:
        entries, column = self._entries, self._table.column
        keys = dict.fromkeys([name.casefold(), entries.name(row["Benchmark"], may_be_blank=True).casefold()])
        steps = self._steps([change for key in keys for change in self._changes.get(key, [])], per)
        is_set = may_be_blank or any(period <= 0 for period, _ in steps)
        if quoted := _OVER_A_BENCHMARK.fullmatch(as_text(row["Rate"].value)):
            cure = (
                f"Type what {quoted[1]} is today here, and {quoted[2].replace(' ', '').lstrip('+')} in a column Margin."
            )
            entries.refuse(row["Rate"], cure)
        base = 0.0 if quoted else entries.rate(row["Rate"], column("Rate"), LIKELY_RATE[per], 0.0 if is_set else None)
        rates = np.full(len(self._forecast.flows), base)
        for period, rate in steps:
            rates[max(period, 0) :] = rate
        if not row["Floor"].is_blank:
            rates = np.maximum(rates, entries.rate(row["Floor"], column("Floor") + column("Rate"), LIKELY_RATE[per]))
        fee = entries.rate(row["Utilisation fee"], column("Utilisation fee"), LIKELY_MARGIN, 0.0)
        if fee:
            entry = row["Utilisation fee"]
            note(
                f"{entry.where} is added to the rate of all new borrowing on {name}, however much is drawn.", entry.cell
            )
        return rates + self.margin(row, per) + fee

    def margin(self, row: Row, per: Per) -> float:
        most = min(LIKELY_MARGIN, LIKELY_RATE[per])
        return self._entries.rate(row["Margin"], self._table.column("Margin"), most, 0.0)

    def _steps(self, changes: list[Row], per: Per) -> list[tuple[int, float]]:
        entries, steps = self._entries, dict[tuple[int, object], float]()
        for change in changes:
            rate = entries.rate(change["New rate"], self._new_rates, LIKELY_RATE[per])
            if (period := self._forecast.period(change["From"], entries)) is not None:
                # Several dates can fall in one period, and the latest counts.
                when = period, entries.date(change["From"]) if isinstance(self._forecast.timeline, Dated) else None
                if steps.setdefault(when, rate) != rate and not math.isnan(rate):
                    entries.refuse(change["From"], "This instrument has another rate from then. Keep one.")
        return [(period, rate) for (period, _), rate in sorted(steps.items())]
