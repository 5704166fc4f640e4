"""Sees from its formulas that a line of a table, a row or a column, is worked out from the other lines."""

import re
from collections.abc import Iterator, Mapping, Sequence
from enum import Enum

from xlsolver.errors import ModelError
from xlsolver.workbook.address import LAST_COLUMN, LAST_ROW, Area, Cell
from xlsolver.workbook.formula_parser import Unreadable, parse
from xlsolver.workbook.formula_syntax import Call, Chain, Constant, Node, Reference
from xlsolver.workbook.protocol import Cells, Formula

# Parsing is slow, and most formulas have neither a range nor a sum.
_MAY_GATHER = re.compile(r":|\+|SUM", re.IGNORECASE)


class Derived(Enum):
    SUM = "adds up"
    STATISTIC = "is worked out from"


class LineFormulas:
    """`area` holds the table's lines: its rows or, if `across`, its columns. `places` are the figures within a line."""

    def __init__(self, book: Cells, area: Area, places: Sequence[int], across: bool = False) -> None:
        self._area, self._places, self._across = area, places, across
        try:
            self._formulas: Mapping[Cell, Formula] = book.formulas(area.sheet)
        except ModelError:
            # A protected sheet may hide its formulas. The arithmetic is still there to see.
            self._formulas = {}
        ours = [table for table in book.tables() if table.total_rows and table.area.overlap(area) and not across]
        self._total_rows = {table.area.bottom for table in ours}

    def derived(self, line: int, values: Sequence[object]) -> Derived | None:
        """None unless every one of the line's figures, which are `values`, comes from a formula."""
        if self._area.top + line in self._total_rows:
            return Derived.SUM
        if not self._formulas:
            return None
        found = []
        for place, value in zip(self._places, values, strict=True):
            cell = self._area.cell(place, line) if self._across else self._area.cell(line, place)
            if formula := self._formulas.get(cell):
                found.append(self._of_cell(cell, formula))
            elif isinstance(value, float):
                return None
            if len(found) > 2 and not any(found):
                return None
        return next(filter(None, found), None)

    def _of_cell(self, cell: Cell, formula: Formula) -> Derived | None:
        if not _MAY_GATHER.search(formula.text):
            return None
        try:
            tree = parse(formula.text, formula.origin.row, formula.origin.column)
        except Unreadable:
            return None
        terms = list(_terms(tree))
        counts = [self._lines_in(term, cell) for term in terms]
        if all(counts) and sum(counts) > (not isinstance(tree, Call)):
            return Derived.SUM
        return Derived.STATISTIC if any(self._lines_in(node, cell) > 1 for node in _nodes(tree)) else None

    def _lines_in(self, node: Node, cell: Cell) -> int:
        """How many other lines of the table a reference takes in, level with `cell`."""
        if not isinstance(node, Reference) or node.place.book or node.place.sheet not in (None, cell.sheet):
            return 0
        top, bottom = sorted(side.at(cell.row, LAST_ROW) for side in (node.top, node.bottom))
        left, right = sorted(side.at(cell.column, LAST_COLUMN) for side in (node.left, node.right))
        level = {"top": cell.row, "bottom": cell.row} if self._across else {"left": cell.column, "right": cell.column}
        taken = Area(cell.sheet, top, left, bottom, right).overlap(self._area._replace(**level))  # type: ignore[arg-type]
        return 0 if taken is None or taken.holds(cell) else taken.size


def _terms(node: Node) -> Iterator[Node]:
    """What a formula adds up. One that is no sum is its own only term."""
    if isinstance(node, Chain) and all(sign == "+" for sign, _ in node.rest):
        parts: Sequence[Node] = [node.first, *(term for _, term in node.rest)]
    elif isinstance(node, Call) and node.name == "SUM":
        parts = node.arguments
    elif (
        isinstance(node, Call) and node.name == "SUBTOTAL" and node.arguments[:1] in ((Constant(9),), (Constant(109),))
    ):
        parts = node.arguments[1:]
    else:
        yield node
        return
    for part in parts:
        yield from _terms(part)


def _nodes(node: Node) -> Iterator[Node]:
    yield node
    if isinstance(node, Call | Chain):
        for part in node.arguments if isinstance(node, Call) else (node.first, *(term for _, term in node.rest)):
            yield from _nodes(part)
