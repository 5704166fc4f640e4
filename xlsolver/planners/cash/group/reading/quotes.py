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
from xlsolver.planners.day_counts import add_months
from xlsolver.tables.currencies import codes_of
from xlsolver.tables.entries import Entries
from xlsolver.tables.specs import Entry, Inputs
from xlsolver.workbook.values import as_text

_PAIR = re.compile(r"([A-Z]{3}) ?([/:.-]?|PER|TO) ?([A-Z]{3})")
_TENOR, _PER_YEAR = re.compile(r"(\d\d?) ?([wmy])[a-z]*", re.IGNORECASE), {"w": 52, "m": 12, "y": 1}
_SIDES, _LIKELY_SPREAD, _LARGE_RATE = ("Bid", "Offer"), 0.04, 50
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
        for given in self._rows:
            if (codes := self._codes(given)) is None:
                continue
            pair = pairs.setdefault(codes, Pair(*codes, given["Currency pair"]))
            row = self._with_mid(given)
            if not row["Spot rate"].is_blank:
                self._add(pair, 0.0, row["Spot rate"], row)
            row = self._with_points(pair, row)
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

    def _with_mid(self, row: Row) -> Row:
        """A bid and an offer give the rate and its spread."""
        if row["Bid"].is_blank and row["Offer"].is_blank:
            return row
        bid, offer = (self._entries.number(row[side], None, "Type both the bid and the offer.") for side in _SIDES)
        if not 0 < bid <= offer:
            self._entries.refuse(row["Offer"], "Type an offer that is no less than the bid, and a bid above 0.")
            return row
        if not row["Spread"].is_blank:
            self._entries.refuse(row["Spread"], "The bid and the offer give the spread. Clear this, or those two.")
        mid, spread = row["Bid"]._replace(value=(bid + offer) / 2), (offer - bid) / (offer + bid)
        return {**row, "Exchange rate": mid, "Spread": Entry(spread, row["Offer"].where, cell=row["Offer"].cell)}

    def _with_points(self, pair: Pair, row: Row) -> Row:
        """A point is the fourth decimal place or, of a rate as large as the yen's, the second."""
        points = row["Forward points"]
        if points.is_blank or not row["Exchange rate"].is_blank:
            return row
        if 0 not in pair.quotes:
            self._entries.refuse(points, f"Give the spot rate of {pair} first, in this row or one above.")
            return row
        point = 0.01 if (spot := pair.quotes[0].rate) > _LARGE_RATE else 0.0001
        note(f"A forward point of {pair} is taken as {point:g}, and added to the spot rate.", pair.entry.cell)
        return {**row, "Exchange rate": points._replace(value=spot + point * self._entries.number(points))}

    def _after_tenor(self, when: Entry) -> float | None:
        """The time to delivery, if that is given as a tenor such as 3M."""
        timeline, text = self._forecast.timeline, as_text(when.value)
        if (match := _TENOR.fullmatch(text)) is None or text in timeline.periods:
            return None
        count, unit = int(match[1]), match[2].lower()
        if not isinstance(timeline, Dated):
            return timeline.per_year and count * timeline.per_year / _PER_YEAR[unit]
        months = count * 12 // _PER_YEAR[unit]
        return 7 * count if unit == "w" else (add_months(timeline.days[0], months) - timeline.days[0]).days

    def _add_dated(self, pair: Pair, row: Row) -> None:
        when, rate, timeline = row["Period"], row["Exchange rate"], self._forecast.timeline
        if when.is_blank or as_text(when.value).casefold() == "spot":
            if when.is_blank and not row["Spot rate"].is_blank:
                self._entries.refuse(when, "Type when that forward rate is for.")
            time: float | None = 0.0
        elif (time := self._after_tenor(when)) is not None:
            pass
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
