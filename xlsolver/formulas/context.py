"""Where a formula is being calculated, and how it reads other cells."""

from collections.abc import Callable, Hashable, Iterable
from typing import Any, TypeVar, cast

from xlsolver.expressions.graph import Graph
from xlsolver.formulas.operators import LARGEST_ARRAY
from xlsolver.formulas.source import Source
from xlsolver.formulas.values import Areas, Array, Blocked, FormulaFailed, Key, Scalar, Value, Waiting
from xlsolver.workbook.address import LAST_COLUMN, LAST_ROW, Area, Cell
from xlsolver.workbook.values import BAD_VALUE, Uncalculated

T = TypeVar("T")

_MOST_REMEMBERED_CELLS = 4_000_000


class Context:
    """This one reads stored values. A Calculation reads fresh ones."""

    def __init__(self, source: Source, variables: int = 0) -> None:
        self.source = source
        self.sheet, self.row, self.column = "", 1, 1
        self.own_array: Area | None = None
        self.locals: dict[str, Value] = {}
        """The names that LET and LAMBDA have bound."""
        self.graph = Graph(variables)
        self.summed_text: dict[Area, None] = {}
        """Where a sum passed over text."""
        self.failures: dict[Cell, str] = {}
        """Why LPSOLVE or one of its family gave an error."""
        self.resized: set[Key] = set()
        """The formulas whose arrays do not fit their cells."""
        self.errors_caught = 0
        """How often IFERROR or IFNA has put something in place of an error."""
        self._memory: dict[Hashable, Any] = {}
        self._room = _MOST_REMEMBERED_CELLS

    def cell(self, key: Key) -> Scalar:
        value = self.source.stored(key)
        if isinstance(value, Uncalculated):
            raise Blocked("reads a formula with no stored result")
        return value

    def cells(self, keys: Iterable[Key]) -> list[Scalar]:
        """Waits for all at once, so that the formula is tried again only once."""
        values, wanted = [], []
        for key in keys:
            try:
                values.append(self.cell(key))
            except Waiting as waiting:
                wanted += waiting.cells
        if wanted:
            raise Waiting(wanted)
        return values

    def corner(self) -> tuple[int, int]:
        return self.source.corner

    def clipped(self, area: Area) -> Area:
        """Whole columns end at one row on every sheet, so that they keep equal shapes. Whole rows likewise."""
        if area.bottom < LAST_ROW and area.right < LAST_COLUMN:
            return area
        row, column = self.corner()
        bottom = max(row, area.top) if area.bottom == LAST_ROW else area.bottom
        return area._replace(bottom=bottom, right=max(column, area.left) if area.right == LAST_COLUMN else area.right)

    def remember(self, key: Hashable, cells: int, make: Callable[[], T]) -> T:
        """Keeps what was worked out from an area, until the memory is full."""
        if key not in self._memory:
            made = make()
            self._room -= cells
            if self._room < 0:
                self._memory, self._room = {}, _MOST_REMEMBERED_CELLS - cells
            self._memory[key] = made
        return cast(T, self._memory[key])

    def array(self, value: Value) -> Array:
        """Callers must not change what they get."""
        if isinstance(value, Area):
            area = self.clipped(value)
            if area.size > LARGEST_ARRAY:
                raise Blocked(f"reads more than {LARGEST_ARRAY:,} cells at once")
            return self.remember(area, area.size, lambda: self._read(area))
        if isinstance(value, Areas):
            raise FormulaFailed(BAD_VALUE)
        return value if isinstance(value, list) else [[value]]

    def _read(self, area: Area) -> Array:
        array = cast(Array, self.source.book.values(area))
        keys = list(self._doubtful(area))
        for (_, row, column), value in zip(keys, self.cells(keys), strict=True):
            array[row - area.top][column - area.left] = value
        return array

    def _doubtful(self, area: Area) -> Iterable[Key]:
        """The cells whose stored values may not hold."""
        return self.source.formula_index[area.sheet].within(area)

    def operand(self, value: Value, in_array: bool) -> Scalar | Array:
        """Outside an array formula, a range stands for its cell in the formula's own row or column."""
        if isinstance(value, Area):
            sheet, top, left, bottom, right = value
            if top == bottom and left == right:
                return self.cell((sheet, top, left))
            if in_array:
                return self.array(value)
            row, column = top if top == bottom else self.row, left if left == right else self.column
            return self.cell((sheet, row, column)) if top <= row <= bottom and left <= column <= right else BAD_VALUE
        if isinstance(value, list):
            return value[0][0] if len(value) == 1 == len(value[0]) else value
        return BAD_VALUE if isinstance(value, Areas) else value

    def first(self, value: Value) -> Scalar:
        if isinstance(value, Area):
            return self.cell(value[:3])
        return value[0][0] if isinstance(value, list) else BAD_VALUE if isinstance(value, Areas) else value


Run = Callable[[Context], Value]
