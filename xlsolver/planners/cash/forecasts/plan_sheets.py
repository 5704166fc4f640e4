"""Finds the sheets that hold a cash plan, and tells its own tables from the forecast."""

from xlsolver.errors import ModelError
from xlsolver.notes import Noting
from xlsolver.planners.cash.forecasts import words
from xlsolver.planners.cash.forecasts.books import Masked
from xlsolver.planners.cash.forecasts.hints import Hints
from xlsolver.planners.cash.forecasts.names import scopes
from xlsolver.planners.cash.forecasts.plain_table import Plainness, judge_table
from xlsolver.planners.cash.forecasts.result import workings
from xlsolver.planners.cash.headers import FORECAST, INSTRUMENTS, PLANNER, SETTINGS
from xlsolver.tables.settings import find_labels
from xlsolver.tables.specs import Header
from xlsolver.workbook.address import Area
from xlsolver.workbook.protocol import Cells
from xlsolver.workbook.values import is_blank

Headers = dict[str, list[Header]]


def plan_sheets(book: Cells) -> list[str]:
    """Those with a Forecast table; or with the Instruments, if the forecast is pointed at or is plainly another."""
    headers, tabled = PLANNER.headers(book), PLANNER.find(book)
    with_instruments = instrument_sheets(headers)
    own, bare = (
        [sheet for sheet in tabled if sheet in with_instruments],
        [sheet for sheet in with_instruments if sheet not in tabled],
    )
    if not bare:
        return tabled
    is_mistaken = any(_is_mistaken(book, headers, sheet) for sheet in tabled if sheet not in own)
    if scopes(book) or is_mistaken:
        return [*own, *([sheet for sheet in bare if sheet in scopes(book) or None in scopes(book)] or bare[-1:])]
    return [*tabled, *(sheet for sheet in bare if holds_forecast(book, headers, sheet))]


def holds_forecast(book: Cells, headers: Headers, sheet: str) -> bool:
    """The sheet has a row of periods, with amounts under it, apart from the plan's own tables."""
    from xlsolver.planners.cash.forecasts.spread import find_spreads
    from xlsolver.planners.cash.forecasts.view import View

    spreads = find_spreads(View(without_tables(book, headers), sheet, is_across=True))
    return any(each.axis.tells_time and len(each.places) > 2 and each.series for each in spreads)


def instrument_sheets(headers: Headers) -> list[str]:
    return [sheet for sheet, found in headers.items() if any(header.spec is INSTRUMENTS for header in found)]


def _is_mistaken(book: Cells, headers: Headers, sheet: str) -> bool:
    """Its columns are those of a Forecast table, but it is a ledger, or just one side of the forecast."""
    from xlsolver.planners.cash.forecasts.candidates import is_ageing
    from xlsolver.planners.cash.forecasts.survey import survey

    header = forecast_header(headers, sheet)
    assert header is not None
    if words.LEDGER.within(sheet) or is_ageing(header.texts):
        return True
    grid = book.values(table_area(book, headers, header))
    is_one_sided, is_plain = (judge_table(grid) is kind for kind in (Plainness.ONE_SIDED, Plainness.PLAIN))
    if is_plain and not words.direction(sheet):
        return False
    try:
        with Noting(private=True):
            found = survey(without_tables(book, headers), Hints())
    except ModelError:
        return is_one_sided and words.direction(sheet) < 0
    sheets = {area.sheet for area in workings(found).areas}
    return len(sheets) > 1 or (sheet not in sheets and forecast_header(headers, min(sheets)) is None)


def has_periods(book: Cells, sheet: str, headers: list[Header]) -> bool:
    """It has amounts by period and none of the plan's tables, as a ledger or a summary of the forecast does."""
    from xlsolver.planners.cash.forecasts.spread import find_spreads
    from xlsolver.planners.cash.forecasts.view import View

    spreads = (spread for is_across in (True, False) for spread in find_spreads(View(book, sheet, is_across)))
    return all(each.spec is FORECAST for each in headers) and any(
        each.axis.tells_time and len(each.series) > 1 for each in spreads
    )


def forecast_header(headers: Headers, sheet: str) -> Header | None:
    return next((header for header in headers.get(sheet, ()) if header.spec is FORECAST), None)


def table_area(book: Cells, headers: Headers, header: Header) -> Area:
    """From its header down to the next table."""
    head = header.area
    below = (each.area for each in headers[head.sheet] if each.spec is not header.spec and each.area.top > head.top)
    tops = [area.top for area in below if area.left <= head.right and head.left <= area.right]
    return head._replace(bottom=min(tops, default=book.extent(head.sheet).bottom + 1) - 1)


def _is_the_plans(book: Cells, sheet: str, headers: list[Header]) -> bool:
    """The instruments may have a sheet of their own. Then settings beside one of the other tables tell."""
    specs = {header.spec.name for header in headers} - {FORECAST.name}
    return INSTRUMENTS.name in specs or bool(specs and find_labels(book, sheet, SETTINGS, headers))


def without_plan_tables(book: Cells) -> Cells:
    return without_tables(book, PLANNER.headers(book))


def without_tables(book: Cells, headers: Headers) -> Cells:
    """With the plan's other tables and its settings hidden, each table down to its first empty row."""
    hidden = []
    for sheet in (sheet for sheet, found in headers.items() if _is_the_plans(book, sheet, found)):
        for header in (each for each in headers[sheet] if each.spec is not FORECAST):
            area = table_area(book, headers, header)
            blanks = (row for row, values in enumerate(book.values(area)) if all(map(is_blank, values)))
            hidden.append(area._replace(bottom=area.top + next(blanks, area.height) - 1))
        for label in () if scopes(book) else find_labels(book, sheet, SETTINGS, headers[sheet]):
            if not any(isinstance(value, float) for value in book.values(label.area(1, 4))[0][2:]):
                hidden.append(label.area(1, 2))
    return Masked(book, hidden)
