"""Dates typed as text. What could mean two dates is refused, never guessed."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, timedelta

from xlsolver.workbook.values import EPOCH_1900, CellValue, SerialDate

MONTHS = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
]
WEEKDAYS = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]

_TIME = re.compile(r"[ t]\d{1,2}:\d\d(:\d\d(\.\d+)?)?( ?[ap]m|z)?$")
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_PARTS = re.compile(
    r"(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?[-/., ]{1,2}(\d{1,2}|[a-z]{3,9})(?:st|nd|rd|th)?[-/., ]{1,2}(\d{1,4})"
)
# From 1982 to 2119: a date whose cell has lost its format, and no likely period number or year.
_SERIALS = range(30_000, 80_000)


class NotADate(ValueError):
    """Its message is the cure."""


def name_among(names: list[str], word: str) -> int | None:
    """The position of the month or weekday that `word` spells, whole or cut to three letters or more."""
    return next((place for place, name in enumerate(names) if len(word) >= 3 and name.startswith(word)), None)


def _readings(text: str) -> dict[str, date]:
    """The date under each order, "day" first or "month" first, that fits. A text that proves no order has "any"."""
    plain = " ".join(unicodedata.normalize("NFKC", text).casefold().split()).strip("'\u200b\ufeff")
    plain = _WEEKDAY.sub("", _TIME.sub("", plain))
    plain = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", plain)
    if (match := _PARTS.fullmatch(plain)) is None:
        return {}
    first, second, third = match.groups()
    if len(first) == 4 and first.isdigit():
        orders = {"any": (first, second, third)}
    elif first.isalpha() or second.isalpha() or "." in plain:
        orders = {"any": (third, first, second) if first.isalpha() else (third, second, first)}
    else:
        orders = {"day": (third, second, first), "month": (third, first, second)}
    readings = {}
    for order, (year, month, day) in orders.items():
        number = int(month) - 1 if month.isdigit() else name_among(MONTHS, month)
        with suppress(ValueError):
            if number is not None and len(year) in (2, 4):
                readings[order] = date(int(year) + 2000 * (len(year) == 2), number + 1, int(day))
    return {order: day for order, day in readings.items() if 1900 < day.year < 2200}


def date_order(values: Iterable[CellValue]) -> str | None:
    """The order that these cells prove, if they prove just one. It settles what their 01/02/2027 means."""
    readings = (_readings(text) for text in {value for value in values if isinstance(value, str)})
    proven = {order for reading in readings if len(reading) == 1 for order in reading} - {"any"}
    return proven.pop() if len(proven) == 1 else None


def _possible_dates(value: CellValue) -> dict[str, date]:
    if isinstance(value, SerialDate):
        return {"any": value.moment.date()} if 1900 < value.moment.year < 2200 else {}
    if isinstance(value, str) and not value.strip().isdecimal():
        return _readings(value)
    if isinstance(value, str | float) and (number := float(value)) < 1e8:
        is_serial = int(number) in _SERIALS
        return {"any": EPOCH_1900.date() + timedelta(int(number))} if is_serial else _readings(f"{number:.0f}")
    return {}


def is_date(value: CellValue) -> bool:
    return bool(_possible_dates(value))


def to_date(value: CellValue, order: str | None = None) -> date:
    readings = _possible_dates(value)
    if not readings:
        raise NotADate("Type a date there, such as 2027-01-31.")
    if len(set(readings.values())) == 1:
        return next(iter(readings.values()))
    if order is not None:
        return readings[order]
    raise NotADate(
        f"That could mean {readings['day']} or {readings['month']}. Retype it in that form, or as a real date."
    )
