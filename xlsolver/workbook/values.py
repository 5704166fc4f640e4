"""What a cell can hold. An error is a value of its own type, so that it can never pass for a blank or a 0."""

from __future__ import annotations

import unicodedata
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Self

EPOCH_1900, EPOCH_1904 = datetime(1899, 12, 30), datetime(1904, 1, 1)


@dataclass(frozen=True)
class CellError:
    code: str


@dataclass(frozen=True)
class Uncalculated:
    """A formula with no stored result."""


class SerialDate(float):
    """A number that its cell shows as a date."""

    epoch: datetime

    def __new__(cls, serial: float, epoch: datetime = EPOCH_1900) -> Self:
        date = super().__new__(cls, serial)
        date.epoch = epoch
        return date

    @property
    def moment(self) -> datetime:
        return self.epoch + timedelta(seconds=round(self * 86_400))


CellValue = float | str | bool | CellError | Uncalculated | None
Grid = list[list[CellValue]]

UNCALCULATED = Uncalculated()
NOT_AVAILABLE, BAD_VALUE, BAD_NUMBER = CellError("#N/A"), CellError("#VALUE!"), CellError("#NUM!")

_LONGEST_QUOTE = 60


def shown_as_date(number: float, epoch: datetime) -> float:
    """The value of a cell with a date format: a plain number if it is no date of the calendar."""
    return SerialDate(number, epoch) if 1 <= number < (datetime.max - epoch).days else number


def is_blank(value: CellValue) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


def as_text(value: CellValue) -> str:
    """The value as a label, on one line. An accent is spelt in one way, so that names from a Mac match."""
    match value:
        case None | Uncalculated():
            return ""
        case bool():
            return str(value).upper()
        case SerialDate():
            return value.moment.date().isoformat()
        case CellError(code):
            return code
        case str():
            return " ".join(unicodedata.normalize("NFC", value).split())
    return f"{value:.15g}"


def describe(value: CellValue) -> str:
    """What a message says of a cell: 'Model!B2 ' + describe(value)."""
    if is_blank(value):
        return "is blank"
    text = as_text(value)
    match value:
        case Uncalculated():
            return "holds a formula with no stored result"
        case CellError():
            return f"holds the error {text}"
        case SerialDate():
            return f"holds the date {text}"
        case str():
            return f'holds the text "{text[:_LONGEST_QUOTE]}{"…" if len(text) > _LONGEST_QUOTE else ""}"'
    return f"holds {text}"


def serial(day: date, epoch: datetime = EPOCH_1900) -> float:
    moment = day.replace(tzinfo=None) if isinstance(day, datetime) else datetime.combine(day, time())
    return (moment - epoch) / timedelta(days=1)
