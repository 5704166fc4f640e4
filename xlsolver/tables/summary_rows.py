"""Knows the rows that sum up a table. Read as data, they would count its amounts twice."""

import re

from xlsolver.tables.specs import Vocabulary, header_key
from xlsolver.workbook.values import CellValue, SerialDate, is_blank

IF_A_SUMMARY = "If that row sums up the others, label it Total, or delete it."

_TOTAL = r"(?:grand|sub)?totals?|sum"
_SPREAD = Vocabulary("Standard deviation|Std dev|St dev|Std|SD|Variance|Count")
_DOUBTFUL = Vocabulary(
    "Average|Avg|Weighted average|Average return|Mean|Mean return|Expected|Expected return|Expected value",
    "Median|Minimum|Min|Maximum|Max|Volatility|Price|Prices|Weight|Weights",
    "Net|Net flow|Net cash flow|Cumulative|YTD|Year to date|Full year",
    "Balance|Opening|Closing|Closing balance|Closing cash",
    "Brought forward|Carried forward|B/f|C/f|Balance b/f|Balance c/f",
)


def _is_bare_total(text: str) -> bool:
    return bool(re.fullmatch(_TOTAL, header_key(text)))


def is_total_row(values: list[CellValue]) -> bool:
    """In any table. The first text may be a name, so it must be the bare word; and a total has no date."""
    first = next(value for value in values if not is_blank(value))
    is_dated = any(isinstance(value, SerialDate) for value in values)
    return isinstance(first, str) and not is_dated and _is_bare_total(first)


def is_summary(label: CellValue) -> bool:
    """A label that no period and no scenario would have."""
    return isinstance(label, str) and (_is_bare_total(label) or bool(_SPREAD.find(label)))


def mentions_total(label: CellValue) -> bool:
    """Q1 total is surely no period, but Total loss may be a scenario."""
    words = re.findall(r"[a-z]+", label.casefold()) if isinstance(label, str) else []
    return any(re.fullmatch(_TOTAL, word) for word in words)


def may_be_summary(label: CellValue) -> bool:
    """Average, for one, is also a scenario between Poor and Good."""
    return isinstance(label, str) and bool(_DOUBTFUL.find(label))
