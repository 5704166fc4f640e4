"""Turns references of every spelling into areas."""

from collections.abc import Callable

from xlsolver.formulas.context import Context
from xlsolver.formulas.source import Source
from xlsolver.formulas.values import BAD_REFERENCE, Areas, Blocked, Value, flat
from xlsolver.workbook.address import LAST_COLUMN, LAST_ROW, Area, Cell
from xlsolver.workbook.formula_syntax import Place, Reference, TableReference
from xlsolver.workbook.protocol import ExcelTable
from xlsolver.workbook.values import BAD_VALUE, CellError, Uncalculated

LINK_NOT_STORED = "reads another workbook, whose values are not stored in this one"


def sheets_of(source: Source, place: Place, own_sheet: str) -> list[str]:
    """Several for Jan:Dec!B2, and none if a sheet is gone."""
    if place.sheet is None:
        return [own_sheet]
    ends = [source.sheets.get(end.casefold()) for end in (place.sheet, place.last_sheet or place.sheet)]
    if ends[0] is None or ends[1] is None:
        return []
    order = list(source.sheets.values())
    first, last = sorted((order.index(ends[0]), order.index(ends[1])))
    return order[first : last + 1]


def area_at(reference: Reference, sheet: str, row: int, column: int) -> Area:
    """The area that the reference means in a formula at this row and column."""
    _, first_row, first_column, last_row, last_column = reference
    top, bottom = first_row.at(row, LAST_ROW), last_row.at(row, LAST_ROW)
    left, right = first_column.at(column, LAST_COLUMN), last_column.at(column, LAST_COLUMN)
    if top <= bottom and left <= right:
        return Area(sheet, top, left, bottom, right)
    return Area(sheet, min(top, bottom), min(left, right), max(top, bottom), max(left, right))


def locator(source: Source, reference: Reference, own_sheet: str) -> Callable[[Context], Value]:
    if reference.place.book is not None:
        return lambda at: _linked(at, reference)
    sheets = sheets_of(source, reference.place, own_sheet)
    if not sheets:
        return lambda at: BAD_REFERENCE
    if len(sheets) == 1:
        return lambda at: area_at(reference, sheets[0], at.row, at.column)
    return lambda at: Areas(tuple(area_at(reference, sheet, at.row, at.column) for sheet in sheets))


def _linked(at: Context, reference: Reference) -> Value:
    book, sheet, last_sheet = reference.place
    area = area_at(reference, sheet or "", at.row, at.column)
    is_plain = last_sheet is None and area.bottom < LAST_ROW and area.right < LAST_COLUMN
    stored: Value = None
    if is_plain and (grid := at.source.linked_values(book or "", area)):
        stored = [list(row) for row in grid]
    if not isinstance(stored, list) or any(isinstance(value, Uncalculated) for value in flat(stored)):
        raise Blocked(LINK_NOT_STORED)
    return stored


def table_area(at: Context, reference: TableReference) -> Area | CellError:
    tables, here = at.source.tables, Cell(at.sheet, at.row, at.column)
    own = (table for table in tables.values() if table.area.holds(here))
    table = tables.get(reference.table.casefold()) if reference.table else next(own, None)
    if table is None:
        return BAD_REFERENCE
    headers = [_plain(column) for column in table.columns]
    if any(_plain(column) not in headers for column in reference.columns):
        return BAD_REFERENCE
    columns = [table.area.left + headers.index(_plain(column)) for column in reference.columns]
    columns = columns or [table.area.left, table.area.right]
    rows = [row for item in reference.items or ["#data"] for row in _table_rows(table, item, at.row)]
    if not rows:
        return BAD_VALUE if "#this row" in reference.items else BAD_REFERENCE
    return Area(table.area.sheet, min(rows), min(columns), max(rows), max(columns))


def _plain(header: str) -> str:
    return header.replace("\r", "").casefold()


def _table_rows(table: ExcelTable, item: str, own_row: int) -> list[int]:
    """The first and last row of that part of the table, if it has it."""
    top, bottom = table.area.top, table.area.bottom
    first, last = top + table.header_rows, bottom - table.total_rows
    spans = {
        "#all": (top, bottom),
        "#data": (first, last),
        "#headers": (top, first - 1),
        "#totals": (last + 1, bottom),
        "#this row": (max(first, own_row), min(last, own_row)),
    }
    start, end = spans.get(item, (1, 0))
    return [start, end] if start <= end else []
