"""Calculates cells on demand, with some cells replaced by other values or by variables."""

import re
from collections.abc import Iterable, Mapping
from itertools import chain

from xlsolver.expressions.linear import Linear
from xlsolver.formulas.context import Context, Run
from xlsolver.formulas.dependence import Dependence
from xlsolver.formulas.operators import stretched
from xlsolver.formulas.tracing import Recording
from xlsolver.formulas.values import (
    RESIZED,
    Array,
    Blocked,
    Cause,
    Key,
    Scalar,
    Value,
    Waiting,
    known,
    like,
    shape_of,
)
from xlsolver.workbook.address import Area, Cell
from xlsolver.workbook.protocol import Formula
from xlsolver.workbook.values import BAD_NUMBER, UNCALCULATED, CellValue

_INFINITY = float("inf")
_SIZED_BY_VALUES = re.compile(
    r"(?i)(?:FILTER|UNIQUE|SEQUENCE|TAKE|DROP|OFFSET|INDIRECT|ANCHORARRAY|TRIMRANGE|_TRO_\w+)\(|\.:|:\."
)


class Calculation(Context):
    """`inputs` has a value for changed cells whose stored value is not the one to use."""

    def __init__(self, dependence: Dependence, inputs: Mapping[Key, Scalar], variables: int = 0) -> None:
        super().__init__(dependence.source, variables)
        self.dependence = dependence
        self._inputs = inputs
        self._results: dict[Key, Scalar | Blocked] = dict(inputs)
        self._corner: tuple[int, int] | None = None
        self._is_aside = False

    def result(self, cell: Key) -> Scalar | Blocked:
        if cell not in self._results:
            if not self._is_stale(cell):
                return self.source.stored(cell)
            with Recording(self.graph, self._place):
                self._settle([cell])
        return self._results[cell]

    def plain_result(self, cell: Key) -> CellValue:
        """For a calculation that has no variables."""
        value = self.result(cell)
        return UNCALCULATED if isinstance(value, Blocked) else like(self.source.stored(cell), known(value))

    def evaluate(self, run: Run, cell: Key) -> Value:
        """What a formula that is in no cell would give in this one. Raises Blocked."""
        with Recording(self.graph, self._place):
            while True:
                (self.sheet, self.row, self.column), self.own_array = cell, None
                try:
                    return run(self)
                except Waiting as waiting:
                    self._settle(waiting.cells)

    def _place(self) -> Cell:
        return Cell(self.sheet, self.row, self.column)

    def cell(self, key: Key) -> Scalar:
        if key not in self._results:
            if self._is_stale(key):
                self._calculate_aside(key)
            else:
                self._results[key] = self.source.stored(key)
        value = self._results[key]
        if isinstance(value, Blocked):
            raise value.with_traceback(None)
        return value

    def _calculate_aside(self, cell: Key) -> None:
        """Goes one formula deep, which spares most formulas a second try."""
        if self._is_aside:
            raise Waiting([cell])
        caller = self.sheet, self.row, self.column, self.own_array
        self._is_aside = True
        try:
            self._calculate(cell)
        except Waiting:
            raise Waiting([cell]) from None
        finally:
            self._is_aside = False
            self.sheet, self.row, self.column, self.own_array = caller

    def _is_stale(self, cell: Key) -> bool:
        return cell in self.source.formulas[cell[0]] and self.dependence.affects(cell)

    def corner(self) -> tuple[int, int]:
        if self._corner is None:
            rows, columns = zip(self.source.corner, *(key[1:] for key in self._inputs), strict=True)
            self._corner = max(rows), max(columns)
        return self._corner

    def _doubtful(self, area: Area) -> Iterable[Key]:
        return chain(super()._doubtful(area), self.dependence.changed_index[area.sheet].within(area))

    def _settle(self, cells: list[Key]) -> None:
        """Depth first, on a stack of our own: a chain of formulas may be a million cells long."""
        stack = cells[::-1]
        begun: dict[Key, None] = {}
        while stack:
            cell = stack[-1]
            if cell not in self._results:
                try:
                    self._calculate(cell)
                except Waiting as waiting:
                    begun[cell] = None
                    again = next((wanted for wanted in waiting.cells if wanted in begun), None)
                    if again is None:
                        stack += reversed(waiting.cells)
                        continue
                    self._block(cell, _circle(cell, again))
            begun.pop(stack.pop(), None)

    def _block(self, cell: Key, blocked: Blocked) -> None:
        array = self.source.formulas[cell[0]][cell].array
        blocked.cell = blocked.cell or Cell(*(array[:3] if array else cell))
        blocked.__context__ = None
        for each in array.cells() if array else [cell]:
            self._results.setdefault(each, blocked.with_traceback(None))

    def _calculate(self, cell: Key) -> None:
        formula = self.source.formulas[cell[0]][cell]
        self.own_array = area = formula.array
        self.sheet, self.row, self.column = cell if area is None else area[:3]
        try:
            value = self.dependence.compilations.of(formula).run(self)
            if isinstance(value, list) and shape_of(value) != shape_of(area):
                self.resized.add(cell if area is None else area[:3])
            if area is None:
                self._results[cell] = self._as_result(value if isinstance(value, Linear) else self.first(value))
                return
            values = _fitted(self.array(value), formula, area)
            for each, entry in zip(area.cells(), chain.from_iterable(values), strict=True):
                self._results.setdefault(each, self._as_result(entry))
        except Blocked as blocked:
            self._block(cell, blocked)
        except RecursionError:
            self._block(cell, Blocked("is nested too deeply"))

    def _as_result(self, value: Scalar) -> Scalar:
        if isinstance(value, Linear):
            return self.graph.shorten(value)
        if isinstance(value, float):
            return value + 0.0 if -_INFINITY < value < _INFINITY else BAD_NUMBER
        return 0.0 if value is None else value


def _fitted(values: Array, formula: Formula, area: Area) -> Array:
    if shape_of(values) != shape_of(area) and _SIZED_BY_VALUES.search(formula.text):
        raise Blocked(RESIZED)
    return stretched(values, area.height, area.width)


def _circle(cell: Key, again: Key) -> Blocked:
    through = "" if cell == again else f", through {Cell(*again).seen_from(cell[0])}"
    return Blocked(f"depends on its own result{through}", Cause.CIRCULAR)
