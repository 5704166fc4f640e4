"""Reads lengths of time: tenors, notice, and how often a loan is paid."""

import math
import re

from xlsolver.notes import note
from xlsolver.planners.cash.headers import FREQUENCIES
from xlsolver.planners.cash.reading.forecast import MOST_YEARS, Forecast
from xlsolver.planners.cash.timeline import ONE_PERIOD, Dated, Tenor
from xlsolver.tables.entries import Entries
from xlsolver.tables.specs import Entry
from xlsolver.workbook.values import as_text

_TENOR = re.compile(r"(\d{1,5})[- ]?(?:([dwmyp])(?:ays?|eeks?|ks?|onths?|ths?|os?|ears?|rs?|eriods?)?)?")
_BUSINESS_DAYS = re.compile(r"(?:t ?\+ ?(\d{1,3}))|(\d{1,3})[- ]?(?:[bw]d|(?:business|working|banking) days?)")
_UNIT_IN_HEADER = re.compile(r"(?:\((?:in )?| )([dwmyp])(?:ays|eeks|onths|ears|eriods)\)?$")
_DATED_UNITS = {"d": (1, "days"), "w": (7, "days"), "m": (1, "months"), "y": (12, "months")}
_PER_YEAR = {"w": 52, "m": 12, "y": 1}
_FREQUENCY_TENORS = {"weekly": "1w", "monthly": "1m", "quarterly": "3m", "half-yearly": "6m", "yearly": "12m"}
_BUSINESS_DAYS_A_YEAR = 261


def tenor_texts(entry: Entry) -> list[str]:
    """As in "1m, 3m" or "1, 3 or 6 months"."""
    parts = re.split(r"[;/]|,(?!\d+$)|\b(?:or|and)\b", as_text(entry.value).casefold())
    return [part.strip() for part in parts if part.strip()] or [""]


def is_interest_period(entry: Entry) -> bool:
    """Some weeks, or up to six months."""
    count, unit = _count_and_unit(tenor_texts(entry)[0], entry)
    return 0 < count <= {"w": 26, "m": 6}.get(unit, 0)


class TenorReader:
    def __init__(self, forecast: Forecast, entries: Entries) -> None:
        self._timeline, self._is_sparse, self._entries = forecast.timeline, forecast.is_sparse, entries

    def tenors(self, entry: Entry) -> list[Tenor]:
        """The last one's unit serves for any that have none."""
        parts = [_count_and_unit(text, entry) for text in tenor_texts(entry)]
        return list(dict.fromkeys(self._tenor(entry, count, unit or parts[-1][1]) for count, unit in parts))

    def frequency(self, entry: Entry) -> Tenor | None:
        """None for a single payment at maturity."""
        word = FREQUENCIES.find(text := as_text(entry.value).casefold())
        if entry.is_blank or word == "at maturity":
            return None
        count, unit = _count_and_unit(_FREQUENCY_TENORS.get(word or "", text), entry)
        if not unit:
            self._entries.refuse(entry, "Type monthly, quarterly, half-yearly, yearly or at maturity there.")
            return None
        return self._tenor(entry, count, unit)

    def notice(self, entry: Entry, is_in_calendar_days: bool) -> Tenor | None:
        """Plain days are business days, except on a notice account."""
        if (text := as_text(entry.value).casefold().removesuffix(" notice")) in ("", "none", "same day", "same-day"):
            return None
        if business := _BUSINESS_DAYS.fullmatch(text):
            count, unit = int(business[1] or business[2]), "b"
        elif _TENOR.fullmatch(text):
            count, unit = _count_and_unit(text, entry)
        else:
            self._entries.refuse(entry, "Type the notice with its unit, such as 3 business days or 32d.")
            return None
        is_dated = isinstance(self._timeline, Dated)
        if (unit == "d" or (is_dated and not unit)) and not is_in_calendar_days:
            unit = "b"
        if not count:
            return None
        if is_dated:
            return Tenor(count) if unit == "b" else self._tenor(entry, count, unit or "d")
        return self._notice_in_periods(entry, count, unit)

    def _notice_in_periods(self, entry: Entry, count: int, unit: str) -> Tenor | None:
        assert not isinstance(self._timeline, Dated)
        per_year = self._timeline.per_year
        if unit == "p":
            return Tenor(count)
        if not unit or not per_year:
            self._entries.refuse(entry, 'Type the notice in periods, such as "2 periods", or give the forecast dates.')
            return None
        periods = count * per_year / (_PER_YEAR | {"d": 365, "b": _BUSINESS_DAYS_A_YEAR})[unit]
        if periods < 0.5:
            note(
                f"The notice at {entry.where} is less than half a period, so the plan allows no time for it.",
                entry.cell,
            )
            return None
        return Tenor(math.ceil(round(periods, 1)))

    def _tenor(self, entry: Entry, count: int, unit: str) -> Tenor:
        if isinstance(timeline := self._timeline, Dated):
            size, name = _DATED_UNITS.get(unit or ("" if self._is_sparse else "d"), (0, ""))
            if 0 < count * size <= MOST_YEARS * (366 if name == "days" else 12):
                return Tenor(count * size, name)
            self._entries.refuse(entry, "Type the tenor with its unit, such as 30d, 2w or 3m.")
            return ONE_PERIOD
        periods = count if unit in ("", "p") else count * (timeline.per_year or 0) / _PER_YEAR.get(unit, math.inf)
        if periods < 1 or periods != int(periods):
            self._entries.refuse(entry, "Type the tenor as a whole number of periods, such as 3.")
            return ONE_PERIOD
        return Tenor(int(periods))


def _count_and_unit(text: str, entry: Entry) -> tuple[int, str]:
    match, stated = _TENOR.fullmatch(text), _UNIT_IN_HEADER.search(entry.header.casefold().strip())
    return (int(match[1]), match[2] or (stated[1] if stated else "")) if match else (0, "")
