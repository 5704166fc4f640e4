"""Finds the input cells that are exactly one cost or one right-hand side, and nothing else in the model."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import overload

from xlsolver.formulas.dependence import Dependence, Precedent
from xlsolver.formulas.ranges import SMALL_AREA, halves
from xlsolver.formulas.references import area_at, sheets_of
from xlsolver.formulas.values import Key
from xlsolver.solver_models.dialog import Dialog
from xlsolver.solver_models.sides import Comparison
from xlsolver.workbook.address import Area, Cell
from xlsolver.workbook.formula_parser import Unreadable, parse
from xlsolver.workbook.formula_syntax import Call, Chain, Named, Node, Reference


class DirectInputs:
    """The search reads the whole model again, so it is made only for those who ask, as a sweep does."""

    def __init__(self, dependence: Dependence, dialog: Dialog, variables: Mapping[Cell, int]) -> None:
        self._dependence, self._source = dependence, dependence.source
        self._dialog, self._variables = dialog, variables

    def rhs_cells(self, rows: Sequence[Comparison], rhs: Sequence[float]) -> list[Cell | None]:
        uses = Counter(row.right_cell for row in rows)
        bounds = self._right_cells_shared()
        return [
            cell if cell and uses[cell] == 1 and cell not in bounds and self._is_only(cell, value) else None
            for (*_, cell), value in zip(rows, rhs, strict=False)
        ]

    def _right_cells_shared(self) -> set[Precedent]:
        """Those that stand alone against a whole range."""
        dialog = self._dialog
        return {
            read[:3]
            for constraint in dialog.constraints
            if constraint.right and sum(area.size for area in constraint.left) > 1
            for read in self._dependence.reads(constraint.right, dialog.sheet, 1, 1) or ()
            if not isinstance(read, Area) or read.size == 1
        }

    def cost_cells(self, costs: Sequence[float]) -> list[Cell | None]:
        found: list[Cell | None] = [None] * len(self._variables)
        for one, other in self._products():
            for variable, cost in (one, other), (other, one):
                if variable in self._variables and self._is_only(cost, costs[self._variables[variable]]):
                    found[self._variables[variable]] = cost
        return found

    def _is_only(self, cell: Cell, value: float) -> bool:
        is_typed = cell not in self._source.formulas[cell.sheet] and cell not in self._variables
        return is_typed and self._readings[cell] == 1 and (self._source.stored(cell) or 0.0) == value

    @cached_property
    def _readings(self) -> Counter[Key]:
        """How often the model refers to each cell. Empty if that cannot be told."""
        dialog, formulas = self._dialog, self._source.formulas
        unread: list[list[Precedent] | None] = [[dialog.objective] if dialog.objective else []]
        for constraint in dialog.constraints:
            unread += [list(constraint.left)]
            unread += [self._dependence.reads(constraint.right, dialog.sheet, 1, 1)] if constraint.right else []
        readings: Counter[Key] = Counter()
        areas: Counter[Area] = Counter()
        while unread:
            if (reads := unread.pop()) is None:
                return Counter()
            for cell in (cell for read in reads for cell in self._cells(read, areas)):
                readings[cell] += 1
                if readings[cell] == 1 and cell in formulas[cell[0]] and cell not in self._variables:
                    unread.append(self._dependence.precedents(cell))
        return readings

    def _cells(self, read: Precedent, seen: Counter[Area]) -> Iterator[Key]:
        """Counting to two is enough, so a piece of an area is opened twice at most."""
        if not isinstance(read, Area):
            yield read
            return
        pieces = [used] if (used := read.overlap(self._source.extents[read.sheet])) else []
        while pieces:
            seen[piece := pieces.pop()] += 1
            if seen[piece] <= 2:
                if piece.size <= SMALL_AREA:
                    yield from piece.cells()
                else:
                    pieces += halves(piece)

    def _products(self) -> Iterator[tuple[Cell, Cell]]:
        """The pairs of cells whose products the objective adds up as they are."""
        cells = [self._dialog.objective] if self._dialog.objective else []
        while cells:
            cell = cells.pop()
            formula = self._source.formulas[cell.sheet].get(cell)
            if formula is None or formula.array or cell in self._variables or self._readings[cell] != 1:
                continue
            try:
                summands = list(_summands(parse(formula.text, *formula.origin[1:])))
            except Unreadable:
                continue
            for factors in summands:
                areas = [area for factor in factors if (area := self._area(factor, cell))]
                if len(areas) == len(factors) == 1:
                    cells += areas[0].cells()
                elif len(areas) == len(factors) == 2 and areas[0].size == areas[1].size:
                    yield from zip(areas[0].cells(), areas[1].cells(), strict=True)

    def _area(self, node: Node, cell: Cell) -> Area | None:
        if isinstance(node, Named) and node.place.sheet is None and (name := self._source.name(node.name, cell.sheet)):
            node = parse(name.refers_to or "#REF!", 1, 1)
        if not isinstance(node, Reference) or node.place.book or node.place.last_sheet:
            return None
        sheets = sheets_of(self._source, node.place, cell.sheet)
        area = area_at(node, sheets[0], cell.row, cell.column) if sheets else None
        return area if area and area.size <= self._source.extents[area.sheet].size else None


def _summands(node: Node, takes_ranges: bool = False) -> Iterator[Sequence[Node]]:
    """The factors of each term that is added."""
    if isinstance(node, Call) and node.name == "SUM":
        for argument in node.arguments:
            yield from _summands(argument, isinstance(argument, Reference | Named))
    elif isinstance(node, Call) and node.name == "SUMPRODUCT":
        yield node.arguments
    elif isinstance(node, Chain) and node.rest[0][0] in "+-":
        for sign, term in (("+", node.first), *node.rest):
            if sign == "+":
                yield from _summands(term)
    elif isinstance(node, Chain):
        factors = node.first, *(factor for _, factor in node.rest)
        if all(sign == "*" for sign, _ in node.rest) and all(map(_is_one_cell, factors)):
            yield factors
    elif takes_ranges or _is_one_cell(node):
        yield (node,)


def _is_one_cell(node: Node) -> bool:
    return isinstance(node, Reference) and (node.top, node.left) == (node.bottom, node.right)


class OnDemand(Sequence[Cell | None]):
    def __init__(self, length: int, find: Callable[[], list[Cell | None]]) -> None:
        self._length, self._find = length, find

    @cached_property
    def _cells(self) -> list[Cell | None]:
        return self._find()

    def __len__(self) -> int:
        return self._length

    @overload
    def __getitem__(self, index: int) -> Cell | None: ...
    @overload
    def __getitem__(self, index: slice) -> list[Cell | None]: ...
    def __getitem__(self, index: int | slice) -> Cell | list[Cell | None] | None:
        return self._cells[index]
