"""Finds tables on a sheet by their headers: anywhere, in any order, under titles and among blank rows."""

import itertools
import math
from collections.abc import Iterator, Sequence

from xlsolver.tables.blocks import Faults
from xlsolver.tables.bodies import read_body, refuse_other_table
from xlsolver.tables.headers import make_table
from xlsolver.tables.numbers import figure
from xlsolver.tables.remarks import is_remark
from xlsolver.tables.specs import Header, Table, TableSpec, header_key
from xlsolver.workbook.address import Area, Cell
from xlsolver.workbook.protocol import Cells
from xlsolver.workbook.values import CellValue, is_blank

_LONGEST_HEADER = 40
_TELLING_HEADERS = 4

Run = list[tuple[Cell, str]]
"""Cells of text, side by side."""


def find_headers(book: Cells, sheet: str, specs: Sequence[TableSpec]) -> list[Header]:
    """A row of headers belongs to the spec that knows most of them."""
    texts = sorted((cell, text) for cell, text in book.texts(sheet).items() if text.strip())
    rows = {
        cell.row
        for cell, text in texts
        if len(text) <= _LONGEST_HEADER and any(spec.columns.find(text) for spec in specs)
    }
    headers = []
    for row, cells in itertools.groupby(texts, key=lambda pair: pair[0].row):
        if row not in rows:
            continue
        heads = list(cells)
        fitting = [spec for spec in specs if not spec.is_closed or not _has_other_figures(book, heads, spec)]
        for spec, run in _tables_in(_runs(heads), fitting):
            area = Area(sheet, row, run[0][0].column, row, run[-1][0].column)
            # A header stands among no numbers.
            (beside,) = book.values(area._replace(left=max(area.left - 1, 1), right=area.right + 1))
            is_sure = spec.telling(text for _, text in run) >= _TELLING_HEADERS
            if is_sure or all(map(_may_head, beside)):
                by_column = {cell.column: text for cell, text in run}
                headers.append(Header(spec, area, [by_column.get(cell.column, "") for cell in area.cells()]))
    return headers


def _has_other_figures(book: Cells, heads: Run, spec: TableSpec) -> bool:
    """Beside the spec's own columns, under a header that it does not know."""
    for run in _runs(heads):
        if not spec.lacking([spec.columns.find(text) or spec.columns.near(text) for _, text in run]):
            others = (cell for cell, text in run if not spec.columns.near(text) and not is_remark(text))
            return any(abs(figure(row[0])) >= 0 for cell in others for row in book.values(cell.area(3, 1))[1:])
    return False


def _may_head(value: CellValue) -> bool:
    """Text such as 2027 may head a column. 2% is a rate."""
    return is_blank(value) or (isinstance(value, str) and (value.strip().isdecimal() or math.isnan(figure(value))))


def _runs(cells: Run) -> list[Run]:
    groups = itertools.groupby(enumerate(cells), key=lambda pair: pair[1][0].column - pair[0])
    return [[cell for _, cell in group] for _, group in groups]


def _tables_in(runs: list[Run], specs: Sequence[TableSpec]) -> Iterator[tuple[TableSpec, Run]]:
    """An empty column parts two tables, unless what follows it is only more columns of the same one."""
    place = 0
    while place < len(runs):
        run, place = runs[place], place + 1
        spec = _best(run, specs)
        while place < len(runs) and runs[place][0][0].column - run[-1][0].column <= 3:
            longer = run + runs[place]
            joined = _best(longer, specs)
            if joined is None or (spec and _best(runs[place], specs)) or not _continues(joined, run, runs[place]):
                break
            run, spec, place = longer, joined, place + 1
        if spec is not None:
            yield spec, run


def _continues(spec: TableSpec, run: Run, more: Run) -> bool:
    old, new = ({spec.columns.find(text) for _, text in part} - {None} for part in (run, more))
    if spec.is_published and spec.key not in old:
        # A publisher's list may say one thing under two headers.
        old, new = ({spec.columns.find(text) and header_key(text) for _, text in part} - {None} for part in (run, more))
    return bool(old and new) and not old & new


def _best(run: Run, specs: Sequence[TableSpec]) -> TableSpec | None:
    best, most = None, 0
    for spec in specs:
        fields = [spec.columns.find(text) for _, text in run]
        known = spec.telling(text for _, text in run)
        if known and spec.lacking(fields):
            # A misspelt header must not hide its whole table: it is reported when the table is read.
            fields = [name or spec.columns.near(text) for name, (_, text) in zip(fields, run, strict=True)]
        # So many known headers leave no doubt what a table is, even if it lacks one that it needs.
        if known > most and len(spec.lacking(fields)) <= (known >= _TELLING_HEADERS):
            best, most = spec, known
    return best


def read_table(
    book: Cells, header: Header, others: Sequence[Header], settings: Sequence[Cell], faults: Faults
) -> Table:
    head, (area, body) = header.area, read_body(book, header, others, settings)

    def locate(row: int | None, column: int) -> Cell:
        return head.cell(0 if row is None else row + 1, column)

    refuse_other_table(area, body, header.spec.name, faults)
    table = make_table(header.spec, header.texts, body, locate, faults, (book, area))
    last = max((place for place, values in enumerate(body, 1) if not all(map(is_blank, values))), default=0)
    table.area = head._replace(bottom=head.top + last)
    return table


def only_table(tables: Sequence[Table], faults: Faults) -> Table | None:
    """A header repeated straight below its table, as for printing, carries that table on."""
    filled = [table for table in tables if table.rows] or tables[:1]
    for table in filled[1:]:
        first = filled[0]
        if first.area and table.area and table.area[:3] == (first.area.sheet, first.area.bottom + 1, first.area.left):
            first.rows, first.area = first.rows + table.rows, first.area._replace(bottom=table.area.bottom)
            first.unread += table.unread
        else:
            unknown = "".join(
                f' "{column.header}" is not one of its columns.'
                for each in (first, table)
                for column in each.unread[:1]
            )
            faults.add(
                f"{first.place} and {table.place} each start a {table.spec.name} table.{unknown} If both count, join "
                "them. If one is another table, head it as the template does. If it is out of date, remove it."
            )
    return filled[0] if filled else None
