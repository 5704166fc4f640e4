"""A rectangle of values that knows where it came from, so that each fault names its cell."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from xlsolver.errors import ModelError
from xlsolver.matrix import Floats
from xlsolver.tables.numbers import TYPE_A_NUMBER, NotANumber, decimal_mark, to_number
from xlsolver.workbook.address import Area
from xlsolver.workbook.values import CellValue, Grid, SerialDate, describe, is_blank

MOST_FAULTS = 200


class Faults:
    """Collects faults, so that the user hears of all at once."""

    def __init__(self) -> None:
        self._messages: dict[str, None] = {}

    def __bool__(self) -> bool:
        return bool(self._messages)

    @property
    def messages(self) -> list[str]:
        return list(self._messages)

    def add(self, *messages: str) -> None:
        self._messages.update(dict.fromkeys(messages))
        if len(self._messages) > MOST_FAULTS:
            raise ModelError(*list(self._messages)[:MOST_FAULTS], "There are more faults. Mend these and try again.")

    def bad_value(self, where: object, value: CellValue, cure: str) -> None:
        self.add(f"{where} {describe(value)}. {cure}")

    def number(
        self, where: object, value: CellValue, blank: float | None, mark: str | None, if_missing: str = ""
    ) -> float:
        """NaN after a fault. A blank is one, unless `blank` says what it stands for. `if_missing` is then its cure."""
        if is_blank(value):
            if blank is not None:
                return blank
            cure = if_missing or "Type a number there, or 0 for none."
        elif isinstance(value, SerialDate):
            # Excel turns a typed 1.5 or 1/2 into a date in many countries.
            cure = "Give the cell a number format, and type the number again."
        else:
            try:
                return to_number(value, mark)
            except NotANumber as error:
                cure = if_missing if if_missing and str(error) == TYPE_A_NUMBER else str(error)
        self.bad_value(where, value, cure)
        return np.nan

    def raise_any(self) -> None:
        if self._messages:
            raise ModelError(*self._messages)


class Block(NamedTuple):
    """A named range, a column of a table, or the argument of a cell function."""

    name: str
    values: Grid
    area: Area | None = None
    """None for an array constant or a computed array."""
    locate: Callable[[int], str] | None = None
    """Names the values of a block that is not one rectangle of cells."""
    if_missing: str = ""
    """The cure for a missing number, where 0 will not do."""

    def __str__(self) -> str:
        return self.name if self.area is None else f"{self.name} ({self.area})"

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.values), len(self.values[0]) if self.values else 0

    @property
    def size(self) -> int:
        return self.shape[0] * self.shape[1]

    def flat(self) -> Iterator[CellValue]:
        return (value for row in self.values for value in row)

    def where(self, position: int) -> str:
        """Names the value at this position, counted row by row from 0."""
        if self.locate is not None:
            return self.locate(position)
        down, across = divmod(position, self.shape[1])
        if self.area is not None:
            return f"{self.area.cell(down, across)} ({self.name})"
        return self.name if self.size == 1 else f"Row {down + 1}, column {across + 1} of {self.name}"

    def numbers(self, faults: Faults, blank: float | None = None, mark: str | None = None) -> Floats:
        """The values in their shape, NaN where at fault. A blank is a fault unless `blank` says what it stands for."""
        kinds = set().union(*(map(type, row) for row in self.values))
        if kinds <= ({float} if blank is None else {float, type(None)}):
            plain = np.array(self.values, np.float64).reshape(self.shape)
            return plain if blank is None else np.where(np.isnan(plain), blank, plain)
        mark = mark or decimal_mark(self.flat())
        numbers = [self.number(place, value, faults, blank, mark) for place, value in enumerate(self.flat())]
        return np.array(numbers, np.float64).reshape(self.shape)

    def number(self, position: int, value: CellValue, faults: Faults, blank: float | None, mark: str | None) -> float:
        # Naming the cell costs more than reading it.
        if type(value) is float or (value is None and blank is not None):
            return faults.number("", value, blank, mark)
        return faults.number(self.where(position), value, blank, mark, self.if_missing)
