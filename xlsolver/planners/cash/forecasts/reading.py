"""The one way in: what the user points at beats what is found unaided."""

from collections.abc import Iterable, Sequence

from xlsolver.errors import ModelError
from xlsolver.notes import Noting, note
from xlsolver.planners.cash.forecasts.assembly import combine
from xlsolver.planners.cash.forecasts.hints import Hints
from xlsolver.planners.cash.forecasts.names import read_pointers, scopes
from xlsolver.planners.cash.forecasts.pointing import follow
from xlsolver.planners.cash.forecasts.result import CashForecast, FlowItem, Pointers, workings
from xlsolver.planners.cash.forecasts.sequels import in_blocks, join, note_sequel
from xlsolver.planners.cash.forecasts.survey import survey
from xlsolver.workbook.address import Cell
from xlsolver.workbook.protocol import Cells


def forecast_in(book: Cells, hints: Hints, pointed: Sequence[Pointers] = (), home: str | None = None) -> CashForecast:
    """`home` is the sheet of the plan that it is for. With `hints.sheet`, only that sheet's forecast is read."""
    with Noting() as notes:
        tables = [(pointers, False) for pointers in pointed] or _named(book, hints.sheet, home)
        if tables:
            forecast = combine(
                [
                    join([follow(book, block, hints, were_found) for block in in_blocks(pointers)])
                    for pointers, were_found in tables
                ]
            )
            for pointers, _ in tables:
                note_sequel(book, pointers.periods)
        else:
            forecast = survey(book, hints)
        if hints.is_netted:
            _check_can_be_netted(workings(forecast).items)
    forecast.notes = notes
    return forecast


def _check_can_be_netted(items: Sequence[FlowItem]) -> None:
    def several(held: Iterable[tuple[str, Cell]]) -> str:
        firsts = {name.upper(): cell for name, cell in reversed(list(held)) if name}
        return ", ".join(f"{name} (first at {firsts[name]})" for name in sorted(firsts)[:4]) if len(firsts) > 1 else ""

    if named := several((item.currency, item.cell) for item in items):
        raise ModelError(f"The forecast has several currencies: {named}. Convert to one, or plan each on its own.")
    if named := several((item.entity, item.cell) for item in items):
        note(f"The forecast has several entities: {named}. They are netted, as if cash could move freely between them.")


def _named(book: Cells, sheet: str | None, home: str | None) -> list[tuple[Pointers, bool]]:
    """A plan's own names come first, then the workbook's. Those of the sheets that they point at are added up."""
    found = {scope: read_pointers(book, scope) for scope in scopes(book)}
    if sheet is not None:
        on_sheet = [each for each in found.values() if each[0].periods[0].sheet.casefold() == sheet.casefold()]
        return on_sheet[:1]
    parts = [each for scope, each in found.items() if scope == each[0].periods[0].sheet and scope != home]
    if home is not None and home in found:
        return [found[home]]
    return [found[None]] if None in found else parts or list(found.values())[-1:]
