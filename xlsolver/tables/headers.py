"""Matches a row of headers to a table's fields, so that no column is misread or silently passed over."""

import re
from collections.abc import Callable, Sequence

from xlsolver.errors import one_of
from xlsolver.tables.blocks import Faults
from xlsolver.tables.row_pattern import Line
from xlsolver.tables.specs import Entry, Table, TableSpec, UnreadColumn
from xlsolver.tables.summary_formulas import LineFormulas
from xlsolver.tables.summary_rows import Rows, data_rows
from xlsolver.workbook.address import Area, Cell
from xlsolver.workbook.protocol import Cells
from xlsolver.workbook.values import CellValue, Grid, is_blank

_SCALE = re.compile(r"[(\[][^)\]]*(000|\b(?:k|m|mm|mn|bn)\b|thousand|million|billion)", re.IGNORECASE)
_SCALE_IN_TITLE = re.compile(r"(?:\bin |[£$€])\W{0,2}(?:000|[km]\b|thousand|million)", re.IGNORECASE)
_ONE_UNIT = "Give every amount in the plan in one unit, and take it out of this text."

Locator = Callable[[int | None, int], str | Cell]
"""Names a row of the body, or the header for None, in a column."""


def make_table(
    spec: TableSpec,
    headers: Sequence[str],
    body: Grid,
    locate: Locator,
    faults: Faults,
    source: tuple[Cells, Area] | None = None,
) -> Table:
    """Blank rows and totals are left out. `source` is where the body stands, so that its formulas can be seen."""
    places = _places(spec, headers, locate, faults)
    kept = _rows_of_data(spec, places, body, locate, faults, source) if places else []
    rows = [
        {name: _entry(name, places, headers, body[row], row, locate) for name in spec.columns.fields} for row in kept
    ]
    table = Table(spec, str(locate(None, 0)), {name: headers[place] for name, place in places.items()}, rows)
    for place, header in enumerate(headers):
        if place not in places.values() and (filled := [row for row in kept if not is_blank(body[row][place])]):
            cells = [cell for row in filled[:3] if isinstance(cell := locate(row, place), Cell)]
            table.unread.append(UnreadColumn(header, locate(None, place), [body[row][place] for row in kept], cells))
    return table


def _rows_of_data(
    spec: TableSpec,
    places: dict[str, int],
    body: Grid,
    locate: Locator,
    faults: Faults,
    source: tuple[Cells, Area] | None,
) -> list[int]:
    key = places.get(spec.key, min(places.values()))
    read = [place for place in places.values() if place != key]
    unread = [place for place in range(len(body[0]) if body else 0) if place not in places.values()]
    lines = [Line(row[key], [row[place] for place in read], [row[place] for place in unread]) for row in body]
    formulas = LineFormulas(*source, read) if source else None
    kind = Rows.PERIODS if spec.is_by_period else Rows.THINGS
    return data_rows(kind, lines, formulas, lambda row: locate(row, key), faults, spec.key)


def _entry(
    name: str, places: dict[str, int], headers: Sequence[str], values: list[CellValue], row: int, locate: Locator
) -> Entry:
    if name not in places:
        return Entry(None, f'"{name}" for {locate(row, min(places.values()))} (the table has no such column yet)')
    place = locate(row, places[name])
    return Entry(
        values[places[name]], f"{place} ({name})", headers[places[name]], place if isinstance(place, Cell) else None
    )


def states_scale(header: str) -> bool:
    return _SCALE.search(header) is not None


def refuse_scale(where: str | Cell, header: str, faults: Faults) -> None:
    if states_scale(header):
        faults.bad_value(where, header, _ONE_UNIT)


def refuse_scale_above(book: Cells, table: Area, faults: Faults) -> None:
    """In the two rows of titles over a table."""
    for cell, text in book.texts(table.sheet).items():
        is_title = 0 < table.top - cell.row <= 2 and cell.column <= table.right
        if is_title and (_SCALE.search(text) or _SCALE_IN_TITLE.search(text)):
            faults.bad_value(cell, text, _ONE_UNIT)


def _places(spec: TableSpec, headers: Sequence[str], locate: Locator, faults: Faults) -> dict[str, int]:
    places: dict[str, int] = {}
    fields = [spec.columns.find(header) for header in headers]
    for place, (header, name) in enumerate(zip(headers, fields, strict=True)):
        if name is None or (first := places.setdefault(name, place)) == place:
            continue
        ranks = spec.columns.rank(headers[first]), spec.columns.rank(header)
        if spec.is_published and ranks[0] != ranks[1]:
            places[name] = first if ranks[0] < ranks[1] else place
        else:
            faults.bad_value(
                locate(None, place),
                header,
                f"So does {locate(None, first)}, as both mean {name}. If both count, put them together in one column. "
                'If one has no bearing on the model, type "Note:" in front of its header.',
            )
    for place in places.values():
        refuse_scale(locate(None, place), headers[place], faults)
    others = [f'"{header}"' for header, name in zip(headers, fields, strict=True) if header and not name]
    cure = f"If {one_of(others[:6])} is that column, head it so. If not, add it." if others else "Add it."
    for group in spec.lacking(fields):
        faults.add(f"The {spec.name} table at {locate(None, 0)} has no column {one_of(group)}. {cure}")
    return places
