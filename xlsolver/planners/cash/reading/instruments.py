"""Reads the instruments, with their rates over time."""

import math
import re
from collections.abc import Mapping

from xlsolver.planners.cash.headers import DAY_COUNTS, INSTRUMENTS, PERS, RATE_CHANGES, TYPES
from xlsolver.planners.cash.reading.forecast import MOST_YEARS, Forecast
from xlsolver.planners.cash.terms import Instrument, InstrumentKind
from xlsolver.planners.cash.timeline import Dated, Labelled, Per, Tenor
from xlsolver.planners.day_counts import DayCount
from xlsolver.tables.entries import Entries
from xlsolver.tables.specs import Entry, Inputs
from xlsolver.workbook.values import as_text

Row = Mapping[str, Entry]

# The highest that a plain number is believed to be: above these, 0.3 more likely means 0.3%.
LIKELY_RATE = {Per.YEAR: 0.24, Per.MONTH: 0.04, Per.PERIOD: 0.09, Per.TERM: 0.2}
_LIKELY_FEE = 0.04

_TENOR = re.compile(r"(\d{1,5})[- ]?(?:([dwmyp])(?:ays?|eeks?|ks?|onths?|ths?|os?|ears?|rs?|eriods?)?)?")
_UNIT_IN_HEADER = re.compile(r"\((?:in )?([dwmyp])(?:ays|eeks|onths|ears|eriods)\)")
_DATED_UNITS = {"d": (1, "days"), "w": (7, "days"), "m": (1, "months"), "y": (12, "months")}
_PER_YEAR = {"w": 52, "m": 12, "y": 1}
_FOR_DEALS = ("Limit", "From", "Until", "Drawing cost", "Repayment cost", "Counterparty", "Minimum ticket", "Lot")


class InstrumentReader:
    def __init__(self, inputs: Inputs, forecast: Forecast, entries: Entries) -> None:
        self._inputs, self._forecast, self._entries = inputs, forecast, entries
        self._table = inputs.tables[INSTRUMENTS.name]

    def read(self) -> list[Instrument]:
        """One for each row."""
        names = self._entries.unique_names(self._table.column("Instrument"))
        changes: dict[str | None, list[Row]] = {}
        for row in self._inputs.rows(RATE_CHANGES):
            changes.setdefault(self._entries.member(row["Instrument"], names, INSTRUMENTS.name), []).append(row)
        rows = self._table.rows
        instruments = [
            self._instrument(name, row, changes.get(name, [])) for name, row in zip(names, rows, strict=True)
        ]
        for row in [row for row, each in zip(rows, instruments, strict=True) if each.kind is InstrumentKind.ACCOUNT][
            1:
        ]:
            self._entries.refuse(row["Type"], "A plan has one current account. Make this one a deposit.")
        return instruments

    def _instrument(self, name: str, row: Row, changes: list[Row]) -> Instrument:
        entries = self._entries
        word = entries.word(row["Type"], TYPES)
        kind = (
            InstrumentKind(word)
            if word
            else InstrumentKind.LINE
            if row["Tenor"].is_blank
            else InstrumentKind.TERM_DEPOSIT
        )
        has_term = kind in (InstrumentKind.TERM_BORROWING, InstrumentKind.TERM_DEPOSIT)
        per, limit = self._per(row["Rate per"], has_term), entries.limit(row["Limit"])
        fee, drawing, repayment = (
            self._fee(row, name) for name in ("Commitment fee", "Drawing cost", "Repayment cost")
        )
        if word and fee and (kind is not InstrumentKind.LINE or limit == math.inf):
            entries.refuse(
                row["Commitment fee"],
                "Only a credit line with a limit has an undrawn part. Clear the fee, or give a limit.",
            )
        for column in _FOR_DEALS if kind is InstrumentKind.ACCOUNT else ():
            if not row[column].is_blank:
                entries.refuse(
                    row[column], "A current account has only a rate. Clear this, or make it an overnight deposit."
                )
        return Instrument(
            name,
            kind,
            self._rates(row, changes, per),
            per,
            self._day_count(row["Day count"], per),
            self._tenor(row["Tenor"]) if has_term else self._overnight(row["Tenor"]),
            self._window(row),
            limit,
            fee,
            drawing,
            repayment,
            entries.name(row["Counterparty"], may_be_blank=True),
            entries.amount(row["Minimum ticket"], 0.0),
            entries.amount(row["Lot"], 0.0),
        )

    def _fee(self, row: Row, name: str) -> float:
        if (fee := self._entries.rate(row[name], self._table.column(name), _LIKELY_FEE, 0.0)) < 0:
            self._entries.refuse(row[name], "Type the cost without a minus sign.")
        return fee

    def _per(self, entry: Entry, has_term: bool) -> Per:
        timeline, entries = self._forecast.timeline, self._entries
        if entry.is_blank and isinstance(timeline, Dated):
            return Per.YEAR
        per = Per(entries.word(entry, PERS) or "year")
        if per is Per.TERM and not has_term:
            entries.refuse(entry, "This instrument has no term. Quote its rate per year or per month.")
        elif per is Per.PERIOD and isinstance(timeline, Dated):
            entries.refuse(entry, "With dates, periods differ in length. Quote the rate per year.")
        elif (
            per in (Per.YEAR, Per.MONTH)
            and isinstance(timeline, Labelled)
            and not timeline.per_year
            and not entry.is_blank
        ):
            entries.refuse(
                entry,
                'The labels do not tell how long a period is. Add the setting "Periods per year", or quote per period.',
            )
        return per

    def _day_count(self, entry: Entry, per: Per) -> DayCount | None:
        if isinstance(self._forecast.timeline, Labelled):
            if not entry.is_blank:
                self._entries.refuse(
                    entry, "Days are counted only in a forecast with dates. Clear it, or give the forecast dates."
                )
            return None
        return None if per is Per.TERM else DayCount(self._entries.word(entry, DAY_COUNTS) or "ACT/360")

    def _rates(self, row: Row, changes: list[Row], per: Per) -> list[float]:
        entries, count = self._entries, len(self._forecast.flows)
        rates = [entries.rate(row["Rate"], self._table.column("Rate"), LIKELY_RATE[per])] * count
        column = [each["New rate"] for each in self._inputs.rows(RATE_CHANGES)]
        steps: dict[tuple[int, object], float] = {}
        for change in changes:
            rate = entries.rate(change["New rate"], column, LIKELY_RATE[per])
            if (period := self._forecast.period(change["From"], entries)) is not None:
                # Several dates can fall in one period, and the latest counts.
                when = period, entries.date(change["From"]) if isinstance(self._forecast.timeline, Dated) else None
                if steps.setdefault(when, rate) != rate and not math.isnan(rate):
                    entries.refuse(change["From"], "This instrument has another rate from then. Keep one.")
        for (period, _), rate in sorted(steps.items()):
            rates[max(period, 0) :] = [rate] * (count - max(period, 0))
        return rates

    def _window(self, row: Row) -> range:
        forecast, count = self._forecast, len(self._forecast.flows)
        first = 0 if row["From"].is_blank else forecast.period(row["From"], self._entries)
        last = count if row["Until"].is_blank else forecast.period(row["Until"], self._entries, roll_back=True)
        if first is None or last is None:
            return range(0)
        if first > last + isinstance(forecast.timeline, Dated) and not row["From"].is_blank:
            self._entries.refuse(row["Until"], f"That is before {row['From'].where}. Swap the two.")
        return range(max(first, 0), min(last + 1, count))

    def _overnight(self, entry: Entry) -> Tenor:
        if as_text(entry.value).casefold() not in ("", "1", "1d", "on", "o/n", "overnight"):
            self._entries.refuse(
                entry, "Only term borrowing and term deposits have a tenor. Clear it, or change the Type."
            )
        return Tenor(1)

    def _tenor(self, entry: Entry) -> Tenor:
        timeline, match = self._forecast.timeline, _TENOR.fullmatch(as_text(entry.value).casefold())
        stated = _UNIT_IN_HEADER.search(entry.header.casefold())
        count, unit = (int(match[1]), match[2] or (stated[1] if stated else "")) if match else (0, "")
        if isinstance(timeline, Dated):
            size, name = _DATED_UNITS.get(unit or ("" if self._forecast.is_sparse else "d"), (0, ""))
            if 0 < count * size <= MOST_YEARS * (366 if name == "days" else 12):
                return Tenor(count * size, name)
            self._entries.refuse(entry, "Type the tenor with its unit, such as 30d, 2w or 3m.")
            return Tenor(1)
        periods = count if unit in ("", "p") else count * (timeline.per_year or 0) / _PER_YEAR.get(unit, math.inf)
        if periods < 1 or periods != int(periods):
            self._entries.refuse(entry, "Type the tenor as a whole number of periods, such as 3.")
            return Tenor(1)
        return Tenor(int(periods))
