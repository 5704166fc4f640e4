"""Finds forecasts that share one grid: rows, or a column, for each entity, currency or scenario."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from xlsolver.errors import ModelError
from xlsolver.planners.cash.forecasts import words
from xlsolver.planners.cash.forecasts.books import Masked
from xlsolver.planners.cash.forecasts.inputs import Part, found_on, with_title
from xlsolver.planners.cash.forecasts.stamps import stamp
from xlsolver.planners.cash.headers import FORECAST
from xlsolver.tables.blocks import Faults
from xlsolver.tables.headers import make_table
from xlsolver.tables.numbers import figure
from xlsolver.tables.remarks import is_remark
from xlsolver.tables.specs import Entry, Header, Inputs, Table, Vocabulary, header_key
from xlsolver.workbook.address import Area, Cell
from xlsolver.workbook.protocol import Cells
from xlsolver.workbook.values import CellValue, Grid, as_text, is_blank

Tags = dict[str, Entry]
Names = Mapping[str, Tags]
"""What each name that the plan's tables use stands for, by its `header_key`."""

_TAGS = ("Entity", "Currency", "Scenario")
_WHOLE = Vocabulary("Group|Consolidated|All|Net|Expected")


class SharedGrid(NamedTuple):
    area: Area
    """From its row of headers down."""
    columns: Mapping[str, int]
    """The places of Entity, Currency, Scenario and Probability, where periods run across. Else that of Period."""
    periods: Sequence[int] = ()


def find_grids(book: Cells, sheet: str, headers: Sequence[Header], names: Names) -> Iterator[SharedGrid]:
    fields: dict[int, dict[str, int]] = {}
    for cell, text in sorted(book.texts(sheet).items()):
        if len(text) < 20 and (name := FORECAST.columns.find(text)) in (*_TAGS, "Probability", "Period"):
            fields.setdefault(cell.row, {}).setdefault(name, cell.column - 1)
    extent, tops = book.extent(sheet), {header.area.top for header in headers}
    for row, columns in (pair for pair in fields.items() if pair[0] not in tops):
        area = Area(sheet, row, 1, min((top for top in tops if top > row), default=extent.bottom + 1) - 1, extent.right)
        (heads,) = book.values(area._replace(bottom=row))
        periods = [at for at, head in enumerate(heads) if at > max(columns.values()) and stamp(head)]
        if periods[1:] and "Period" not in columns:
            area, grid = _body(book, area, periods)
            keys = {tuple(_key(line[columns[tag]]) for tag in _TAGS if tag in columns) for line in grid[1:]}
            is_known = any(name in names for key in keys for name in key) or {"Scenario", "Probability"} <= {*columns}
            if is_known and sum(map(any, keys)) > 1:
                yield SharedGrid(area, columns, periods)
        elif "Period" in columns and len(named := [at for at, head in enumerate(heads) if _key(head) in names]) > 1:
            yield SharedGrid(_body(book, area, named)[0], {"Period": columns["Period"]})


def _key(value: CellValue) -> str:
    return header_key(as_text(value))


def _has_amounts(line: Sequence[CellValue], places: Sequence[int]) -> bool:
    return not all(is_blank(line[at]) for at in places)


def _body(book: Cells, area: Area, places: Sequence[int]) -> tuple[Area, Grid]:
    """It ends at its last row of amounts. After a blank row, words where the amounts were start another table."""
    grid, last = book.values(area), 0
    for at, line in enumerate(grid[1:], 1):
        has_number = any(abs(figure(line[place])) >= 0 for place in places)
        if _has_amounts(line, places) and not has_number and all(map(is_blank, grid[at - 1])):
            break
        last = at if _has_amounts(line, places) else last
    return area._replace(bottom=area.top + last), grid[: last + 1]


def _is_total(text: str) -> bool:
    return bool(words.TOTAL.within(text) or _WHOLE.find(text))


def read_grid(book: Cells, found: SharedGrid, names: Names, faults: Faults) -> Iterator[Part]:
    grid = book.values(found.area)
    if not found.periods:
        yield from _columns(book, found, grid, names, faults)
        return
    for rows, tags in _blocks(found, grid, names, faults):
        if len(rows) == 1 and not _may_be_unsigned(grid[rows[0]], found):
            cells = [(found.area.cell(0, at), found.area.cell(rows[0], at)) for at in found.periods]
            body = [[grid[0][at], grid[rows[0]][at]] for at in found.periods]
            yield Part(_plain_table(book, found, cells, body, faults), tags)
        else:
            try:
                table = found_on(_block(book, found, rows), found.area.sheet)
            except ModelError as error:
                whose = " ".join(as_text(tags[tag].value) for tag in _TAGS if tag in tags)
                raise ModelError(
                    error.faults[0], f'If they are all flows, add a row "Net cash flow" for {whose}.'
                ) from None
            table.area = found.area
            yield Part(table, tags)


def _may_be_unsigned(line: Sequence[CellValue], found: SharedGrid) -> bool:
    labels = (as_text(line[at]) for at in range(found.periods[0]) if at not in found.columns.values())
    return any(words.direction(label) < 0 or words.BALANCE.within(label) for label in labels)


def _block(book: Cells, found: SharedGrid, rows: Sequence[int]) -> Cells:
    """A grid's title, its headers and some of its rows, without the columns that say whose they are."""
    area, extent = found.area, book.extent(found.area.sheet)
    above = book.values(area._replace(top=1, bottom=area.top))[:-1]
    title = itertools.takewhile(lambda line: sum(not is_blank(value) for value in line) <= 1, reversed(above))
    shown = {*range(area.top - len(list(title)), area.top + 1), *(area.top + at for at in rows)}
    hidden = [area._replace(left=at + 1, right=at + 1) for at in found.columns.values()]
    for is_shown, run in itertools.groupby(range(1, extent.bottom + 1), shown.__contains__):
        places = list(run)
        hidden += [area._replace(top=places[0], bottom=places[-1])] * (not is_shown)
    # Twice, so that the hidden rows do not count as tables which part the forecast from its headers.
    return Masked(Masked(book, hidden), [])


def _blocks(found: SharedGrid, grid: Grid, names: Names, faults: Faults) -> Iterator[tuple[list[int], Tags]]:
    """Each owner's rows. Where a name stands only at the head of its rows, it holds down to the next blank one."""
    blocks: dict[tuple[str, ...], tuple[list[int], Tags]] = {}
    lead, tags = next(tag for tag in _TAGS if tag in found.columns), Tags()
    leads = [_key(line[found.columns[lead]]) for line in grid[1:]]
    is_headed = not any(one and one == other for one, other in itertools.pairwise(leads))
    for at, line in enumerate(grid[1:], 1):
        own = {name: _entry(found.area.cell(at, place), line[place], name) for name, place in found.columns.items()}
        kept = tags if is_headed and own[lead].is_blank and not all(map(is_blank, line)) else {}
        tags = kept | {name: entry for name, entry in own.items() if not entry.is_blank}
        label = as_text(tags[lead].value) if lead in tags else " ".join(map(as_text, line[: found.periods[0]]))
        if not _has_amounts(line, found.periods) or (header_key(label) not in names and _is_total(label)):
            continue
        if lead in tags:
            key = tuple(_key(tags[tag].value) if tag in tags else "" for tag in _TAGS)
            blocks.setdefault(key, ([], tags))[0].append(at)
        else:
            faults.bad_value(own[lead].where, None, f"Type the {lead.lower()} that this row's amounts belong to.")
    yield from blocks.values()


def _entry(cell: Cell, value: CellValue, name: str) -> Entry:
    return Entry(value, f"{cell} ({name})", name, cell)


def _columns(book: Cells, found: SharedGrid, grid: Grid, names: Names, faults: Faults) -> Iterator[Part]:
    area, when = found.area, found.columns["Period"]
    rows = [at for at, line in enumerate(grid) if at and not all(map(is_blank, line))]
    for column, head in enumerate(grid[0]):
        if (tags := names.get(_key(head))) is not None:
            own = {name: _entry(area.cell(0, column), entry.value, name) for name, entry in tags.items()}
            cells = [(area.cell(at, when), area.cell(at, column)) for at in rows]
            body = [[grid[at][when], grid[at][column]] for at in rows]
            yield Part(_plain_table(book, found, cells, body, faults), own)
            continue
        is_explained = column == when or _is_total(as_text(head)) or is_remark(as_text(head))
        if not is_explained and any(isinstance(grid[at][column], float) for at in rows):
            faults.bad_value(
                area.cell(0, column),
                head,
                "No other table names that entity or scenario. Mend its spelling or, if the column has no bearing on "
                'the plan, type "Note:" in front of it.',
            )


def _plain_table(
    book: Cells, found: SharedGrid, cells: Sequence[tuple[Cell, Cell]], body: Grid, faults: Faults
) -> Table:
    """Signed amounts, each with its period. A blank one is 0."""
    body = [[period, 0.0 if is_blank(amount) else amount] for period, amount in body]
    table = make_table(FORECAST, ["Period", "Cash flow"], body, lambda row, column: cells[row or 0][column], faults)
    table.area = found.area
    return with_title(book, Inputs("", {FORECAST.name: table})).tables[FORECAST.name]
