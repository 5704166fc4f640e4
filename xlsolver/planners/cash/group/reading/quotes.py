"""Reads the exchange rates as they are quoted."""

import math
import re
from dataclasses import dataclass, field
from typing import NamedTuple

from xlsolver.notes import note
from xlsolver.planners.cash.headers import EXCHANGE_RATES
from xlsolver.planners.cash.reading.forecast import Forecast
from xlsolver.planners.cash.reading.rates import Row
from xlsolver.planners.cash.timeline import Dated
from xlsolver.tables.currencies import codes_of
from xlsolver.tables.entries import Entries
from xlsolver.tables.specs import Entry, Inputs
from xlsolver.workbook.values import as_text

_PAIR = re.compile(r"([A-Z]{3}) ?([/:.-]?|PER|TO) ?([A-Z]{3})")
_LIKELY_SPREAD = 0.04
# Forward points are smaller than this, and a rate that is upside down is further off.
_MOST_MOVE = 3.0


class Quote(NamedTuple):
    rate: float
    spread: float | None
    entry: Entry


@dataclass
class Pair:
    """Units of `counter` for one of `base`."""

    base: str
    counter: str
    entry: Entry
    quotes: dict[float, Quote] = field(default_factory=dict)
    """By time from the first period: in days or, with labels, in periods. Spot is at 0."""
    blanks: list[Entry] = field(default_factory=list)
    """The cells of forward rates that are left empty."""

    def __str__(self) -> str:
        return f"{self.base}/{self.counter}"


class QuoteReader:
    def __init__(self, inputs: Inputs, forecast: Forecast, reporting: str, entries: Entries) -> None:
        self._inputs, self._forecast, self._reporting, self._entries = inputs, forecast, reporting, entries
        self._rows = inputs.rows(EXCHANGE_RATES)

    def read(self) -> list[Pair]:
        pairs: dict[tuple[str, str], Pair] = {}
        for row in self._rows:
            if (codes := self._codes(row)) is None:
                continue
            pair = pairs.setdefault(codes, Pair(*codes, row["Currency pair"]))
            if not row["Spot rate"].is_blank:
                self._add(pair, 0.0, row["Spot rate"], row)
            if not row["Exchange rate"].is_blank or row["Spot rate"].is_blank:
                self._add_dated(pair, row)
        for pair in pairs.values():
            self._check(pair)
        return list(pairs.values())

    def _codes(self, row: Row) -> tuple[str, str] | None:
        entries, entry, setting = self._entries, row["Currency pair"], self._inputs.setting("Reporting currency")
        text = as_text(entry.value).upper()
        if (match := _PAIR.fullmatch(text)) and match[1] != match[3]:
            return (match[3], match[1]) if match[2] == "PER" else (match[1], match[3])
        if len(codes := codes_of(text)) != 1 or len(code := min(codes)) != 3:
            entries.refuse(entry, "Type a pair such as EUR/USD, whose rate is the dollars for one euro.")
        elif setting.is_blank:
            entries.refuse(
                entry, f'Type a pair, such as {self._reporting}/{code}, or add the setting "Reporting currency".'
            )
        elif code != self._reporting:
            note(
                f"The rates of {code} are taken as {code} for one {self._reporting}. If they are {self._reporting} for "
                f"one {code}, type {code}/{self._reporting} in place of {code} in the table at "
                f"{self._inputs.tables[EXCHANGE_RATES.name].place}."
            )
            return self._reporting, code
        elif any(entries.number(row[name], 1.0) != 1 for name in ("Spot rate", "Exchange rate")):
            entries.refuse(entry, f"That is the reporting currency. Type a pair, such as {code}/USD.")
        return None

    def _add_dated(self, pair: Pair, row: Row) -> None:
        when, rate, timeline = row["Period"], row["Exchange rate"], self._forecast.timeline
        if when.is_blank or as_text(when.value).casefold() == "spot":
            if not row["Spot rate"].is_blank:
                self._entries.refuse(when, "Type when that forward rate is for.")
            time: float | None = 0.0
        elif isinstance(timeline, Dated):
            day = self._entries.date(when)
            time = None if day is None else (day - timeline.days[0]).days
        elif as_text(when.value).casefold() in map(str.casefold, self._forecast.past):
            return
        else:
            time = self._forecast.period(when, self._entries)
        if time is not None and time > 0 and rate.is_blank:
            pair.blanks.append(rate)
        elif time is not None:
            self._add(pair, time, rate, row)

    def _add(self, pair: Pair, time: float, entry: Entry, row: Row) -> None:
        entries, given = self._entries, row["Spread"]
        rate = entries.number(entry, None, f"Type the spot rate of {pair} there.")
        spread = (
            None if given.is_blank else entries.rate(given, [each["Spread"] for each in self._rows], _LIKELY_SPREAD)
        )
        if spread is not None and (spread < 0 or spread >= 0.5):
            entries.refuse(given, "Type how far the bank's rate is from this one, such as 0.05%.")
        if rate <= 0:
            entries.refuse(entry, f"Type how many {pair.counter} one {pair.base} buys.")
        elif (first := pair.quotes.setdefault(time, Quote(rate, spread, entry))).rate != rate and not math.isnan(rate):
            entries.refuse(entry, f"{first.entry.where} gives another rate of {pair} for then. Keep one.")

    def _check(self, pair: Pair) -> None:
        """Of rates before the plan, the latest stands for spot."""
        if past := [time for time in pair.quotes if time <= 0]:
            spot = pair.quotes[max(past)]
            pair.quotes = {0.0: spot} | {time: pair.quotes[time] for time in sorted(pair.quotes) if time > 0}
            if max(past) < -7:
                note(
                    f"The spot rate of {pair} at {spot.entry.where} is from {-max(past):g} days before the plan.",
                    spot.entry.cell,
                )
        elif not self._entries.faults:
            first = self._forecast.timeline.periods[0]
            self._entries.refuse(pair.entry, f"{pair} has no spot rate. Add a row with its rate for {first}.")
        for blank in pair.blanks if len(pair.quotes) > 1 else ():
            self._entries.refuse(blank, f"Type the forward rate of {pair}, or delete the row to have it worked out.")
        for quote in pair.quotes.values() if past else ():
            if quote.rate > _MOST_MOVE * spot.rate or quote.rate * _MOST_MOVE < spot.rate:
                self._entries.refuse(
                    quote.entry, f"The spot rate is {spot.rate:g}. Type the whole forward rate, the same way up."
                )
