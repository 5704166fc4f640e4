"""Sees from its formulas that a line of a table, a row or a column, is worked out from the other lines."""

import re
from collections.abc import Iterator, Sequence
from enum import Enum

from xlsolver.tables.links import area_of, formulas_on, nodes_of
from xlsolver.workbook.address import Area, Cell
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
        self._formulas = formulas_on(book, area.sheet)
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
        return Derived.STATISTIC if any(self._lines_in(node, cell) > 1 for node in nodes_of(tree)) else None

    def _lines_in(self, node: Node, cell: Cell) -> int:
        """How many other lines of the table a reference takes in, level with `cell`."""
        if not isinstance(node, Reference) or node.place.book:
            return 0
        rows, columns = (self._area.top, self._area.bottom), (self._area.left, self._area.right)
        rows, columns = ((cell.row,) * 2, columns) if self._across else (rows, (cell.column,) * 2)
        taken = area_of(node, cell).overlap(Area(cell.sheet, rows[0], columns[0], rows[1], columns[1]))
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
