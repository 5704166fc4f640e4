"""Calendar arithmetic: day counts, months and business days."""

import calendar
from collections.abc import Container, Set
from datetime import date, timedelta
from enum import Enum
from typing import NamedTuple


class DayCount(Enum):
    ACT_360 = "ACT/360"
    ACT_365 = "ACT/365"
    THIRTY_360 = "30/360"
    THIRTY_E_360 = "30E/360"

    def years(self, start: date, end: date) -> float:
        if self in (DayCount.ACT_360, DayCount.ACT_365):
            return (end - start).days / (360 if self is DayCount.ACT_360 else 365)
        # A 31st is the 30th. On the American basis, that holds at the end only if the start is a 30th or 31st too.
        first = min(start.day, 30)
        last = min(end.day, 30) if first == 30 or self is DayCount.THIRTY_E_360 else end.day
        return (360 * (end.year - start.year) + 30 * (end.month - start.month) + last - first) / 360


def add_months(day: date, months: int, keep_month_end: bool = False) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    length = calendar.monthrange(year, month + 1)[1]
    is_month_end = keep_month_end and day.day == calendar.monthrange(day.year, day.month)[1]
    return date(year, month + 1, length if is_month_end else min(day.day, length))


class Calendar(NamedTuple):
    weekend: Set[int] = frozenset({5, 6})
    """Monday is 0."""
    holidays: Set[date] = frozenset()
    centres: tuple[Container[date], ...] = ()
    """The holidays of named places. A day is open only if all of them are."""

    def is_open(self, day: date) -> bool:
        if day.weekday() in self.weekend or day in self.holidays:
            return False
        return not any(day in centre for centre in self.centres)

    def shift(self, day: date, business_days: int) -> date:
        """So many business days later or, if negative, earlier."""
        step = 1 if business_days > 0 else -1
        for _ in range(abs(business_days)):
            day = self.following(day + timedelta(step), step)
        return day

    def following(self, day: date, step: int = 1) -> date:
        while not self.is_open(day):
            day += timedelta(step)
        return day

    def modified_following(self, day: date) -> date:
        """The next business day, unless that is in the next month: then the one before."""
        later = self.following(day)
        return later if later.month == day.month else self.following(day, -1)


# Each place's other names, and the holidays library's code for the days on which its banks settle.
CENTRES = {
    "TARGET|TARGET2|T2|Euro|EUR|EUTA": "XECB",
    "London|UK|England|GBP|GBLO": "GB-ENG",
    "New York|NY|NYC|US|USA|USD|Fedwire|Federal Reserve|USNY": "XFED",
    "Zurich|Zürich|CHF|CHZU": "XSWX",
    "Tokyo|JPY|JPTO": "XJPX",
    "Toronto|CAD|CATO": "CA-ON-government",
    "Sydney|AUD|AUSY": "AU-NSW-bank",
    "Hong Kong|HKD|HKHK": "XHKG",
    "Singapore|SGD|SGSI": "SG",
    "Stockholm|SEK|SEST": "XSTO",
    "Copenhagen|DKK|DKCO": "XCSE",
    "Oslo|NOK|NOOS": "XOSL",
    "Warsaw|PLN|PLWA": "PL",
    "Johannesburg|ZAR|ZAJO": "ZA",
}


def centre_holidays(name: str) -> Container[date] | None:
    """The holidays of one of CENTRES, of a country such as FR or DE-HE, or of a market such as XNYS. Else None."""
    import holidays

    wanted = name.strip().casefold()
    code = next((code for names, code in CENTRES.items() if wanted in names.casefold().split("|")), wanted.upper())
    if code in holidays.list_supported_financial():
        return holidays.financial_holidays(code)
    country, region, category, *more = [*code.split("-"), "", ""]
    if not country.isalpha() or len(country) != 2 or any(more):
        return None
    try:
        return holidays.country_holidays(country, region or None, categories=("public", category or "public"))
    except (NotImplementedError, ValueError):
        return None
