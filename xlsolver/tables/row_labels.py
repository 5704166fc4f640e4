"""What the label of a row tells: whether it is like its neighbours', and whether it sounds like a summary's."""

import re
from collections.abc import Sequence
from datetime import date
from enum import IntEnum

from xlsolver.tables.dates import MONTHS, name_among
from xlsolver.tables.specs import Vocabulary, header_key
from xlsolver.workbook.values import CellValue, SerialDate, as_text

_TOTAL = re.compile(r"(?:grand|sub)?totals?|sum")
_DIGITS, _WORD = re.compile(r"\d+"), re.compile(r"[a-z]+")
_MONTH = re.compile(rf"\b(?:{'|'.join(f'{month}|{month[:3]}' for month in MONTHS)}|sept)\b")
_SPREAD = Vocabulary("Standard deviation|Std dev|St dev|Std|SD|Variance|Count")
_DOUBTFUL = Vocabulary(
    "Average|Avg|Weighted average|Average return|Mean|Mean return|Expected|Expected return|Expected value",
    "Median|Minimum|Min|Maximum|Max|Volatility|Price|Prices|Weight|Weights",
    "Net|Net flow|Net cash flow|Cumulative|YTD|Year to date|Full year",
    "Balance|Opening|Closing|Closing balance|Closing cash",
    "Brought forward|Carried forward|B/f|C/f|Balance b/f|Balance c/f",
)


class Wording(IntEnum):
    """How much a label sounds like a summary's."""

    PLAIN = 0
    DOUBTFUL = 1
    """Average, for one, is also a scenario between Poor and Good."""
    MENTIONS_TOTAL = 2
    """Q1 total, but also Total loss."""
    TOTAL = 3
    """Total or Std dev, and no more."""


def wording(label: CellValue) -> Wording:
    if not isinstance(label, str):
        return Wording.PLAIN
    is_total = any(map(_TOTAL.fullmatch, _WORD.findall(label.casefold())))
    if any(map(str.isdigit, label)):
        return Wording.MENTIONS_TOTAL if is_total else Wording.PLAIN
    if _TOTAL.fullmatch(header_key(label)) or _SPREAD.find(label):
        return Wording.TOTAL
    return Wording.MENTIONS_TOTAL if is_total else Wording.DOUBTFUL if _DOUBTFUL.find(label) else Wording.PLAIN


def month_of(label: CellValue) -> int | None:
    """From 0, for Jan or January 2027."""
    return name_among(MONTHS, re.sub(r"[-/.' \d]+$", "", as_text(label).casefold()))


def month_and_year(label: CellValue) -> date | None:
    """The first day of a month that is typed as Jan 2027, Jan-27 or 2027-01."""
    text = as_text(label)
    if match := re.fullmatch(r"(\d{4})[-/.M]?(0[1-9]|1[0-2])", text):
        return date(max(int(match[1]), 1), int(match[2]), 1)
    year, month = re.search(r"(?<!\d)(19|20)?(\d\d)$", text), month_of(label)
    if year is None or month is None:
        return None
    return date(int((year[1] or ("19" if year[2] > "69" else "20")) + year[2]), month + 1, 1)


def label_style(label: CellValue) -> str:
    """The same for Jan and Feb, and for Week 9 and Week 10. It has a # if the label counts."""
    if isinstance(label, float):
        return "#date" if isinstance(label, SerialDate) else "#"
    style = _MONTH.sub("#month", _DIGITS.sub("#", as_text(label).casefold()))
    return "#month" if style.strip("-/.' #") == "month" and style.startswith("#month") else style


def are_alike(labels: Sequence[CellValue]) -> bool:
    """A quick look at many labels: whether all are dates, numbers, or one text with different numbers in it."""
    if (kinds := set(map(type, labels))) != {str}:
        return kinds in ({float}, {SerialDate})
    styles = set(_DIGITS.sub("#", "\0".join(map(str, labels))).split("\0"))
    return len(labels) > 1 and len(styles) == 1 and "#" in styles.pop()
