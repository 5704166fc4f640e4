"""Which cells outside a model are tied to it by formulas. Their figures are not lost, though they are not read."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from xlsolver.errors import ModelError
from xlsolver.workbook.address import LAST_COLUMN, LAST_ROW, Area, Cell
from xlsolver.workbook.formula_parser import Unreadable, parse
from xlsolver.workbook.formula_syntax import Call, Chain, Named, Node, Reference, TableReference
from xlsolver.workbook.protocol import Cells, Formula, find_area, find_sheet
from xlsolver.workbook.report_sheets import report_sheets

# Formulas are filled down, so the first of an area show where the rest look.
_MOST_FORMULAS = 1000


def formulas_on(book: Cells, sheet: str) -> Mapping[Cell, Formula]:
    """None at all where a protected sheet hides them."""
    try:
        return book.formulas(sheet)
    except ModelError:
        return {}


def nodes_of(node: Node) -> Iterator[Node]:
    yield node
    if isinstance(node, Call | Chain):
        for part in node.arguments if isinstance(node, Call) else (node.first, *(term for _, term in node.rest)):
            yield from nodes_of(part)


def area_of(reference: Reference, cell: Cell) -> Area:
    top, bottom = sorted(side.at(cell.row, LAST_ROW) for side in (reference.top, reference.bottom))
    left, right = sorted(side.at(cell.column, LAST_COLUMN) for side in (reference.left, reference.right))
    return Area(reference.place.sheet or cell.sheet, top, left, bottom, right)


class Links:
    def __init__(self, book: Cells, read: Sequence[Area]) -> None:
        self._book, self._read = book, read

    def explains(self, cell: Cell) -> bool:
        """Whether the model's cells are worked out from this one, or this one from them or from a report."""
        if any(area.holds(cell) for area in self._sources):
            return True
        reports = report_sheets(self._book)
        return any(area.sheet in reports or any(map(area.overlap, self._read)) for area in self._refers_to(cell))

    @cached_property
    def _sources(self) -> set[Area]:
        found = set[Area]()
        for area in self._read:
            formulas = formulas_on(self._book, area.sheet)
            cells = filter(formulas.__contains__, area.cells()) if formulas else iter(())
            found.update(*map(self._refers_to, itertools.islice(cells, _MOST_FORMULAS)))
        return found

    def _refers_to(self, cell: Cell) -> list[Area]:
        if (formula := formulas_on(self._book, cell.sheet).get(cell)) is None:
            return []
        try:
            tree = parse(formula.text, formula.origin.row, formula.origin.column)
        except Unreadable:
            return []
        return [area for node in nodes_of(tree) for area in self._areas(node, cell) if area]

    def _areas(self, node: Node, cell: Cell) -> list[Area | None]:
        book = self._book
        if isinstance(node, Reference) and not node.place.book:
            area = area_of(node, cell)
            return [area._replace(sheet=find_sheet(book, area.sheet) or area.sheet)]
        if isinstance(node, Named):
            return [find_area(book, name.refers_to) for name in book.names() if name.name.upper() == node.name.upper()]
        if isinstance(node, TableReference):
            named = node.table.upper()
            tables = [
                each for each in book.tables() if each.name.upper() == named or each.area.holds(cell) > bool(named)
            ]
            return [
                table.area._replace(left=table.area.left + place, right=table.area.left + place)
                for table in tables
                for place, column in enumerate(table.columns)
                if not node.columns or column.upper() in map(str.upper, node.columns)
            ]
        return []
