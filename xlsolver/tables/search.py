"""Finds tables on a sheet by their headers: anywhere, in any order, under titles and among blank rows."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from xlsolver.tables.blocks import Faults
from xlsolver.tables.entries import NO_LIMIT_WORDS
from xlsolver.tables.headers import make_table
from xlsolver.tables.specs import Table, TableSpec, header_key
from xlsolver.workbook.address import Area, Cell
from xlsolver.workbook.protocol import Cells
from xlsolver.workbook.values import CellValue, Grid, as_text, is_blank

_LONGEST_HEADER = 40
_SENTENCE_WORDS = 4
_TELLING_HEADERS = 4
_ROWS_SAMPLED = 20

Run = list[tuple[Cell, str]]
"""Cells of text, side by side."""


class Header(NamedTuple):
    spec: TableSpec
    area: Area
    texts: list[str]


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
        for spec, run in _tables_in(_runs(list(cells)), specs) if row in rows else ():
            area = Area(sheet, row, run[0][0].column, row, run[-1][0].column)
            # A header stands among no numbers.
            (beside,) = book.values(area._replace(left=max(area.left - 1, 1), right=area.right + 1))
            is_sure = len({spec.columns.find(text) for _, text in run} - {None}) >= _TELLING_HEADERS
            if is_sure or all(is_blank(value) or isinstance(value, str) for value in beside):
                by_column = {cell.column: text for cell, text in run}
                headers.append(Header(spec, area, [by_column.get(cell.column, "") for cell in area.cells()]))
    return headers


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
    return bool(old and new) and not old & new


def _best(run: Run, specs: Sequence[TableSpec]) -> TableSpec | None:
    best, most = None, 0
    for spec in specs:
        fields = [spec.columns.find(text) for _, text in run]
        known = len(set(fields) - {None})
        if known and spec.lacking(fields):
            # A misspelt header must not hide its whole table: it is reported when the table is read.
            fields = [name or spec.columns.near(text) for name, (_, text) in zip(fields, run, strict=True)]
        # So many known headers leave no doubt what a table is, even if it lacks one that it needs.
        if known > most and len(spec.lacking(fields)) <= (known >= _TELLING_HEADERS):
            best, most = spec, known
    return best


def read_body(
    book: Cells, header: Header, others: Sequence[Header], settings: Sequence[Cell], titles: Iterable[str] = ()
) -> tuple[Area, Grid]:
    """The cells down to the next header or the sheet's end. Titles, remarks and settings among them are made blank."""
    head = header.area
    below = [other.area.top for other in others if other.area.top > head.top and _shares_columns(other.area, head)]
    area = head._replace(top=head.top + 1, bottom=min(below, default=book.extent(head.sheet).bottom + 1) - 1)
    body = book.values(area) if area.height > 0 else []
    for cell in filter(area.holds, settings):
        body[cell.row - area.top] = _without_setting(body[cell.row - area.top], cell.column - area.left, header)
    if header.spec.required:
        # Remarks beside a table, in columns that are not read, do not make a caption a row.
        read = [place == 0 or bool(header.spec.columns.find(text)) for place, text in enumerate(header.texts)]
        core = [list(itertools.compress(values, read)) for values in body]
    else:
        # In a grid, only a row that lacks its first number can be a caption. A million cells are too many to look at.
        core = [values[:2] if isinstance(values[1], float) else values for values in body]
    for place in _captions(
        core, {*titles, *(header_key(other.spec.name) for other in others)}, header.spec, bool(below)
    ):
        body[place] = [None] * area.width
    return area, body


def _without_setting(values: list[CellValue], label: int, header: Header) -> list[CellValue]:
    """What is left beside a setting is a remark on it, unless it fills most of a row of the table."""
    rest = [None if label <= place <= label + 1 else value for place, value in enumerate(values)]
    read = [value for value, text in zip(rest, header.texts, strict=True) if header.spec.columns.find(text)]
    return rest if sum(not is_blank(value) for value in read) > 2 else [None] * len(values)


def refuse_other_table(area: Area, body: Grid, name: str, faults: Faults) -> None:
    """A table runs on to the next that we know, so one under other headers would be taken for more of its rows.

    It shows as a row of words, set apart, where the rows above have figures. From there on, `body` is made blank.
    """
    has_figure = [False] * area.width
    for place, values in enumerate(body[:-1]):
        if place and type(values[-1]) is not float and sum(not is_blank(value) for value in body[place - 1]) <= 1:
            words = {at: value for at, value in enumerate(values) if not is_blank(value)}
            is_header = len(words) > 1 and all(map(_is_word, words.values()))
            below = body[place + 1]
            if is_header and any(has_figure[at] and not is_blank(below[at]) for at in words if at > min(words)):
                faults.add(
                    f"{area.cell(place, min(words))} starts a table headed {', '.join(map(as_text, words.values()))}, "
                    f"which is not known, under the {name} table. If it is part of the model, head it as the template "
                    "does. If not, move it to another sheet."
                )
                body[place:] = [[None] * area.width for _ in body[place:]]
                return
        if place < _ROWS_SAMPLED:
            has_figure = [had or isinstance(value, float) for had, value in zip(has_figure, values, strict=True)]


def _is_word(value: CellValue) -> bool:
    return isinstance(value, str) and not any(map(str.isdigit, value)) and header_key(value) not in NO_LIMIT_WORDS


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


def _shares_columns(one: Area, other: Area) -> bool:
    return one.left <= other.right and other.left <= one.right


def _lone_text(values: list[CellValue]) -> str | None:
    filled = [value for value in values if not is_blank(value)]
    return filled[0] if len(filled) == 1 and isinstance(filled[0], str) else None


def _captions(body: Grid, titles: set[str], spec: TableSpec, ends_at_header: bool) -> set[int]:
    """A lone text is a caption if it reads like one, or heads the next table. Otherwise it is a row with gaps."""
    filled = [place for place, values in enumerate(body) if not all(map(is_blank, values))]
    texts = {place: text for place in filled if (text := _lone_text(body[place])) is not None}
    found = {
        place
        for place, text in texts.items()
        if len(text.split()) >= _SENTENCE_WORDS
        or header_key(text) in titles | {"settings", "notes"}
        or spec.columns.find(text)
    }
    # A one-column table holds lone texts of its own.
    if ends_at_header and body and len(body[0]) > 1:
        tail = list(itertools.takewhile(texts.__contains__, reversed(filled)))
        set_apart = [place for place in tail if place > 0 and place - 1 not in filled]
        found |= {place for place in tail if set_apart and place >= max(set_apart)}
    return found


def only_table(tables: Sequence[Table], faults: Faults) -> Table | None:
    """A header repeated straight below its table, as for printing, carries that table on."""
    filled = [table for table in tables if table.rows] or tables[:1]
    for table in filled[1:]:
        first = filled[0]
        if first.area and table.area and table.area[:3] == (first.area.sheet, first.area.bottom + 1, first.area.left):
            first.rows, first.area = first.rows + table.rows, first.area._replace(bottom=table.area.bottom)
            first.unread += table.unread
        else:
            faults.add(
                f"{first.place} and {table.place} each start a {table.spec.name} table. Join them, or remove one."
            )
    return filled[0] if filled else None
