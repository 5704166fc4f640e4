"""A cash plan from three ranges, as the formula LPCASHPLAN has them."""

import itertools
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

from xlsolver.errors import ModelError, one_of
from xlsolver.notes import Noting
from xlsolver.planners.cash.extent import plan_inputs, planned_sheets
from xlsolver.planners.cash.forecasts.books import GridBook
from xlsolver.planners.cash.forecasts.plan_sheets import instrument_sheets
from xlsolver.planners.cash.headers import FORECAST, PLANNER, SETTINGS
from xlsolver.planners.cash.report.sentences import on_the_search, trouble
from xlsolver.planners.cash.report.tables import CashTables
from xlsolver.planners.cash.solved import solved
from xlsolver.program import Status
from xlsolver.tables.blocks import Block, Faults
from xlsolver.tables.headers import refuse_scale
from xlsolver.tables.specs import Entry
from xlsolver.workbook.address import Area, Cell
from xlsolver.workbook.values import CellValue, Grid, SerialDate, as_text, is_blank

# Excel hands a formula its dates as plain numbers. These are those of the years 2000 to 2099.
_DATES = range(36_526, 73_051)


class _Ranges(GridBook):
    """A workbook that holds only these blocks, each at its own address so that messages name the user's cells."""

    def __init__(self, blocks: Sequence[Block]) -> None:
        grids: dict[str, Grid] = {}
        for block in blocks:
            sheet, top, left, *_ = block.area or (block.name, 1, 1)
            grid = grids.setdefault(sheet, [])
            grid += [[] for _ in range(top - 1 + len(block.values) - len(grid))]
            for row, values in zip(grid[top - 1 :], block.values, strict=False):
                row += [None] * (left - 1 + len(values) - len(row))
                row[left - 1 : left - 1 + len(values)] = values
        self._sheets = {sheet: GridBook(sheet, grid) for sheet, grid in grids.items()}

    def sheet_names(self) -> Sequence[str]:
        return list(self._sheets)

    def extent(self, sheet: str) -> Area:
        return self._sheets[sheet].extent(sheet)

    def values(self, area: Area) -> Grid:
        return self._sheets[area.sheet].values(area)

    def texts(self, sheet: str) -> Mapping[Cell, str]:
        return self._sheets[sheet].texts(sheet)


class Spill(NamedTuple):
    grid: Grid | None
    """The summary, any warnings, and the actions. None if there is nothing to act on."""
    fault: str | None
    """Why there is no best plan, if there is none."""


def plan_of_ranges(forecast: Block, instruments: Block, settings: Block | None, time_limit: float) -> Spill:
    book, faults = _Ranges([_with_dates(forecast), instruments]), Faults()
    if not (homes := instrument_sheets(PLANNER.headers(book))):
        raise ModelError(f"{instruments} has no Instruments table. Include its headers: Instrument, Type and Rate.")
    with Noting(private=True) as notes:
        inputs = plan_inputs(book, (planned_sheets(book, PLANNER.headers(book)) or homes)[0], faults)
        inputs.settings |= {} if settings is None else _settings(settings, faults)
        tables = solved(inputs, faults, time_limit, False)
    if isinstance(tables, CashTables):
        faults_told, remarks, actions = trouble(tables), on_the_search(tables), tables.actions
    else:
        from xlsolver.planners.cash.group import sentences

        faults_told, remarks, actions = sentences.trouble(tables), sentences.on_the_search(tables), tables.dealing.to_do
    solution = tables.plan.solution
    rows: list[Sequence[Any]] = [["Status", str(solution.status)], *(figure[1:] for figure in tables.figures)]
    rows += [["Note", text] for text in (*faults_told, *remarks, *map(str, notes))]
    rows += [[], [column.header for column in actions.columns], *actions.rows]
    fault = None if solution.status is Status.OPTIMAL else " ".join(faults_told) or solution.message
    return Spill([list(map(_shown, row)) for row in rows] if tables.figures else None, fault)


def _shown(value: Any) -> Any:
    """A spill has no formats, so dates are text."""
    return str(value) if isinstance(value, date) else None if value != value else value


def _with_dates(forecast: Block) -> Block:
    """Dates are a column under a header such as Date, or a first row that rises."""
    grid = [list(row) for row in forecast.values]

    def is_day(value: CellValue) -> bool:
        return isinstance(value, float) and value.is_integer() and int(value) in _DATES

    places = [
        (row, column)
        for top, headers in enumerate(grid)
        if sum(isinstance(header, str) for header in headers) > 1
        for column, header in enumerate(headers)
        if isinstance(header, str) and FORECAST.columns.find(header) == "Period"
        for row in range(top + 1, len(grid))
    ]
    first = next((at for at, row in enumerate(grid) if any(isinstance(value, float) for value in row)), 0)
    numbers = [value for value in grid[first] if isinstance(value, float)]
    if len(numbers) > 1 and all(map(is_day, numbers)) and all(0 < b - a <= 92 for a, b in itertools.pairwise(numbers)):
        places += [(first, column) for column in range(len(grid[first]))]
    for row, column in places:
        if type(value := grid[row][column]) is float and is_day(value):
            grid[row][column] = SerialDate(value)
    return forecast._replace(values=grid)


def _settings(block: Block, faults: Faults) -> dict[str, Entry]:
    if block.shape[1] != 2:
        raise ModelError(f"{block} must have two columns: each setting's name, and its value.")
    found: dict[str, Entry] = {}
    for row, (label, value) in enumerate(block.values):
        cell = block.area.cell(row, 1) if block.area else None
        where = str(cell or f"Row {row + 1} of {block}")
        if (name := SETTINGS.find(as_text(label))) is not None and name not in found:
            refuse_scale(where, as_text(label), faults)
            found[name] = Entry(value, f"{where} ({name})", as_text(label), cell)
        elif not is_blank(value) and as_text(label).casefold() != "setting":
            faults.add(
                f'"{as_text(label)}" beside {where} is no setting, or is given twice. '
                f"A setting is {one_of(SETTINGS.fields)}."
            )
    return found
