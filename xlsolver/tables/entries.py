"""Reads the entries of tables as numbers, rates, dates and words. After a fault it gives a stand-in and goes on."""

import math
import re
from collections.abc import Sequence
from datetime import date

from xlsolver.errors import one_of
from xlsolver.program import NO_LIMIT
from xlsolver.tables.blocks import Faults
from xlsolver.tables.dates import NotADate, date_order, to_date
from xlsolver.tables.numbers import cure_for, decimal_mark
from xlsolver.tables.specs import Entry, Inputs, Vocabulary, header_key
from xlsolver.workbook.values import CellError, Uncalculated, as_text

NO_LIMIT_WORDS = {"nolimit", "none", "unlimited", "inf"}
_HAS_UNIT = re.compile(r"%|bps?\b", re.IGNORECASE)
_SMALLEST_IN_PERCENT = 0.25


class Entries:
    def __init__(self, inputs: Inputs, faults: Faults) -> None:
        self.faults = faults
        self._mark, self._order = decimal_mark(inputs.values), date_order(inputs.values)

    def refuse(self, entry: Entry, cure: str) -> None:
        self.faults.bad_value(entry.where, entry.value, cure_for(entry.value, cure))

    def number(self, entry: Entry, blank: float | None = None, if_missing: str = "") -> float:
        return self.faults.number(entry.where, entry.value, blank, self._mark, if_missing)

    def amount(self, entry: Entry, blank: float | None = None) -> float:
        if (number := self.number(entry, blank)) < 0:
            self.refuse(entry, "Type the amount without a minus sign.")
        return abs(number)

    def limit(self, entry: Entry) -> float:
        is_unlimited = isinstance(entry.value, str) and header_key(entry.value) in NO_LIMIT_WORDS
        return math.inf if is_unlimited or (number := self.amount(entry, math.inf)) >= NO_LIMIT else number

    def rate(self, entry: Entry, column: Sequence[Entry], most: float, blank: float | None = None) -> float:
        """A plain number above `most` is taken for a percentage that has lost its sign."""
        number = self.number(entry, blank, "Type the rate there.")
        if entry.is_blank or not number or math.isnan(number) or has_unit(entry):
            return number
        if re.search(r"\bbps?\b", entry.header, re.IGNORECASE):
            return number / 10_000
        if "%" in entry.header:
            if (
                max(abs(self.number(other, 0.0)) for other in (entry, *column) if not has_unit(other))
                >= _SMALLEST_IN_PERCENT
            ):
                return number / 100
            self.refuse(
                entry,
                f"That could mean {number:g}% or {100 * number:g}%. Take the % out of the header, and put it in each "
                "cell.",
            )
        elif abs(number) > most:
            self.refuse(
                entry,
                f"That reads as {100 * number:g}%. If you mean {number:g}%, type it so; if not, type "
                f"'{100 * number:g}% as text.",
            )
        return number

    def date(self, entry: Entry) -> date | None:
        try:
            return to_date(entry.value, self._order)
        except NotADate as error:
            self.refuse(entry, str(error))
            return None

    def name(self, entry: Entry, may_be_blank: bool = False) -> str:
        if isinstance(entry.value, CellError | Uncalculated) or (entry.is_blank and not may_be_blank):
            self.refuse(entry, "Type a name there.")
        return as_text(entry.value)

    def unique_names(self, column: Sequence[Entry]) -> list[str]:
        names, seen = [self.name(entry) for entry in column], dict[str, Entry]()
        for name, entry in zip(names, column, strict=True):
            if name and (first := seen.setdefault(name.casefold(), entry)) is not entry:
                self.refuse(entry, f"So does {first.where}. Give each a name of its own.")
        return names

    def word(self, entry: Entry, choices: Vocabulary) -> str | None:
        if (word := choices.find(as_text(entry.value))) is None:
            self.refuse(entry, f"Type {one_of(choices.fields)} there.")
        return word

    def member(self, entry: Entry, names: Sequence[str], table: str) -> str | None:
        """The name in another table that this entry refers to."""
        found = next((name for name in names if name.casefold() == as_text(entry.value).casefold()), None)
        if found is None:
            self.refuse(
                entry, f"Use a name from the {table} table" + (f": {one_of(names)}." if 0 < len(names) < 12 else ".")
            )
        return found


def has_unit(entry: Entry) -> bool:
    return isinstance(entry.value, str) and bool(_HAS_UNIT.search(entry.value))
