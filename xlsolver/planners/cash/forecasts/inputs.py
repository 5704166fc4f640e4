"""Brings a forecast in any layout together with the plan's other tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

from xlsolver.errors import ModelError
from xlsolver.notes import Noting, note
from xlsolver.planners.cash.forecasts.books import GridBook, Masked
from xlsolver.planners.cash.forecasts.hints import Hints
from xlsolver.planners.cash.forecasts.names import scopes
from xlsolver.planners.cash.forecasts.plain_table import Plainness, judge_table
from xlsolver.planners.cash.forecasts.plan_sheets import (
    Headers,
    forecast_header,
    has_periods,
    holds_forecast,
    instrument_sheets,
    plan_sheets,
    table_area,
    without_tables,
)
from xlsolver.planners.cash.forecasts.result import CashForecast, workings
from xlsolver.planners.cash.forecasts.scale import Stated, stated_scale
from xlsolver.planners.cash.headers import EXAMPLE, FORECAST, INSTRUMENTS, PLANNER, SETTINGS
from xlsolver.tables.blocks import Faults
from xlsolver.tables.reader import SETTINGS_SHEETS, TableReader
from xlsolver.tables.settings import find_labels, read_settings
from xlsolver.tables.specs import Entry, Inputs, Table, Vocabulary, header_key
from xlsolver.workbook.protocol import Cells
from xlsolver.workbook.skimming import skimmed
from xlsolver.workbook.values import Grid, SerialDate, as_text, is_blank, serial


@dataclass(kw_only=True)
class FoundTable(Table):
    """Stands in `Inputs` for the Forecast table. Its rows have only the net flows."""

    forecast: CashForecast

    def netted(self) -> "FoundTable":
        """With no line's entity."""
        items = [item._replace(entity="") for item in workings(self.forecast).items]
        return replace(self, forecast=replace(self.forecast, _workings=replace(workings(self.forecast), items=items)))


@dataclass(kw_only=True)
class ScaledTable(Table):
    """A plain Forecast table under a title such as "in thousands"."""

    stated: Stated


class Part(NamedTuple):
    """A forecast on a sheet of its own."""

    table: Table
    settings: Mapping[str, Entry]
    """Its Entity, Currency or Scenario, where the sheet stands for one, and that account's own settings."""
    codes: Sequence[Entry] = ()
    """What may name a currency in its title."""


@dataclass(kw_only=True)
class SplitTable(Table):
    """Stands in `Inputs` for a Forecast table that is spread over several sheets."""

    parts: list[Part]
    others: list[str]
    """Further sheets with amounts by period, which belong to no entity or scenario."""


def found_table(forecast: CashForecast) -> FoundTable:
    details, rows = workings(forecast), []
    for name, flow, cell in zip(forecast.periods, forecast.flows, details.period_cells, strict=True):
        period = Entry(SerialDate(serial(name)) if isinstance(name, date) else name, str(cell), cell=cell)
        rows.append({"Period": period, "Cash flow": Entry(flow * forecast.scale, str(cell))})
    for at, row in enumerate(rows if details.minimums else ()):
        row["Minimum balance"] = Entry(
            details.minimums.get(at) or None, f"The minimum balance beside {row['Period'].where}"
        )
    return FoundTable(FORECAST, str(details.areas[0]), {}, rows, details.areas[0], forecast=forecast)


def cash_inputs(book: Cells, home: str, faults: Faults) -> Inputs:
    """All that the plan on `home` is made from."""
    headers = PLANNER.headers(book)
    header, named = forecast_header(headers, home), scopes(book)
    is_pointed = bool(named) and (
        header is None
        or home in named
        or instrument_sheets(headers) == [home]
        or home not in instrument_sheets(headers)
    )
    is_here = not is_pointed and (header is not None or holds_forecast(book, headers, home))
    hints = Hints(home if is_here else None, _payment_marks(book, headers), is_netted=False)
    kind = None if header is None or is_pointed else judge_table(book.values(table_area(book, headers, header)))
    forecast = None
    if kind is None or kind is Plainness.OTHER or (kind is Plainness.ONE_SIDED and hints.payment_marks):
        forecast = _forecast(without_tables(book, headers), hints, home)
    else:
        forecast = _with_balances(without_tables(book, headers), hints, kind)
    if len(with_instruments := instrument_sheets(headers)) > 1 and home in with_instruments:
        book = Masked(book, [], [sheet for sheet in plan_sheets(book) if sheet in with_instruments and sheet != home])
    if forecast is None:
        return without_examples(with_title(book, PLANNER.read(book, home, faults)))
    areas = list(workings(forecast).areas)
    if header is not None and not any(area.overlap(header.area) for area in areas):
        note(f"The table at {header.area} is not used: the lp_forecast_ names point elsewhere.", header.area)
    rest = _rest_of(book, headers, forecast, keeps_settings=kind is not None)
    return without_examples(PLANNER.read(rest, home, faults, found_table(forecast)))


def found_on(book: Cells, sheet: str) -> FoundTable:
    return found_table(_forecast(book, Hints(sheet, is_netted=False), None))


def sheet_forecast(book: Cells, sheet: str, known: Vocabulary, faults: Faults) -> tuple[Table, dict[str, Entry]]:
    """The forecast on one sheet of several, in any layout, and those of the `known` settings that stand beside it."""
    headers = PLANNER.headers(book)
    header, hints = forecast_header(headers, sheet), Hints(sheet, _payment_marks(book, headers), is_netted=False)
    kind = None if header is None else judge_table(book.values(table_area(book, headers, header)))
    forecast = _with_balances(book, hints, kind)
    if forecast or kind is None or kind is Plainness.OTHER or (kind is Plainness.ONE_SIDED and hints.payment_marks):
        forecast = forecast or _forecast(book, hints, None)
        rest = Masked(book, workings(forecast).areas)
        its_own = _its_own_settings(forecast)
        labels = {cell: name for cell, name in find_labels(rest, sheet, known, []).items() if name not in its_own}
        return found_table(forecast), read_settings(rest, labels, [], faults)
    reader = TableReader(book, sheet, {sheet: headers[sheet]}, known, faults)
    reader.read_table(FORECAST, [sheet])
    reader.read_settings([sheet], [])
    reader.account([], [], ["Opening cash", "Minimum balance"])
    return with_title(book, reader.inputs).tables[FORECAST.name], reader.inputs.settings


def _rest_of(book: Cells, headers: Headers, forecast: CashForecast, keeps_settings: bool) -> Cells:
    """The workbook without its forecast. The forecast's own assumptions are no settings of the plan."""
    hidden = [
        *workings(forecast).areas,
        *(table_area(book, headers, each) for found in headers.values() for each in found if each.spec is FORECAST),
    ]
    ours = {sheet for sheet, found in headers.items() if any(each.spec is INSTRUMENTS for each in found)}
    theirs = (
        [] if keeps_settings else [sheet for sheet in headers if sheet not in ours and header_key(sheet) != "settings"]
    )
    its_own = _its_own_settings(forecast)
    assumptions = [sheet for sheet in theirs if header_key(sheet) in SETTINGS_SHEETS and not headers[sheet]]
    # With the forecast beside the instruments, a sheet of any other name is not the forecast's.
    is_apart = any(area.sheet not in ours for area in workings(forecast).areas)
    for sheet in theirs if is_apart else assumptions:
        for label, name in find_labels(skimmed(book), sheet, SETTINGS, headers[sheet]).items():
            if sheet in assumptions and name not in its_own:
                note(f"{name} at {label} is not used. To plan with it, give it beside the instruments.", label)
            hidden += [label.area(1, 3)] * (name in its_own)
    workings_of_it = [sheet for sheet in theirs if has_periods(skimmed(book), sheet, headers[sheet])]
    return Masked(book, hidden, [*assumptions, *workings_of_it])


def _its_own_settings(forecast: CashForecast) -> set[str]:
    return {"Start date", "End date", *["Opening cash"] * (forecast.opening_cash is not None)}


def without_examples(inputs: Inputs) -> Inputs:
    table = inputs.tables[INSTRUMENTS.name]
    examples = [row for row in table.rows if as_text(row["Instrument"].value).casefold().startswith(EXAMPLE.casefold())]
    if examples:
        table.rows = [row for row in table.rows if row not in examples]
        first = examples[0]["Instrument"]
        effect = "" if table.rows else " So this plan borrows and deposits nothing: it shows the forecast as it stands."
        note(
            f"The example instruments from {first.cell} down are left out.{effect} Type your own names, rates and "
            "limits over them, or delete them.",
            first.cell,
        )
    return inputs


def table_of_frame(grid: Grid) -> FoundTable | None:
    """None for a DataFrame that is a plain Forecast table."""
    is_table = not FORECAST.lacking([FORECAST.columns.find(as_text(value)) for value in grid[0]])
    if not is_table or judge_table(grid) is not Plainness.OTHER:
        return None
    return found_table(_forecast(GridBook("forecast", grid), Hints("forecast", is_netted=False), None))


def _forecast(book: Cells, hints: Hints, home: str | None) -> CashForecast:
    from xlsolver.planners.cash.forecasts.reading import forecast_in

    return forecast_in(book, hints, home=home)


def _with_balances(book: Cells, hints: Hints, kind: Plainness | None) -> CashForecast | None:
    """A table with columns that we do not know is read by its structure, if its balances then prove the reading."""
    if kind not in (Plainness.WITH_MORE, Plainness.WITH_OPENING):
        return None
    try:
        with Noting(private=True):
            forecast = _forecast(book, hints, None)
    except ModelError:
        return None
    if not (workings(forecast).is_proven or kind is Plainness.WITH_OPENING) or forecast.opening_cash is None:
        return None
    for made in forecast.notes:
        note(*made)
    return forecast


def with_title(book: Cells, inputs: Inputs) -> Inputs:
    table = inputs.tables.get(FORECAST.name)
    if table is not None and (area := table.area):
        above = ((cell, text) for cell, text in book.texts(area.sheet).items() if cell.row < area.top)
        lone = [
            (cell, text)
            for cell, text in above
            if cell.column == 1 or is_blank(book.values(cell._replace(column=1).area())[0][0])
        ]
        stated = stated_scale(pair for pair in lone if is_blank(book.values(pair[0].area(1, 2))[0][1]))
        if stated.cell is not None:
            inputs.tables[FORECAST.name] = ScaledTable(**vars(table), stated=stated)
        elif stated.question:
            note(f'{stated.question} It goes in the setting "Forecast scale".')
    return inputs


def _payment_marks(book: Cells, headers: Headers) -> tuple[str, ...]:
    """This setting is needed before the others are read."""
    for sheet in instrument_sheets(headers):
        for label, name in find_labels(book, sheet, SETTINGS, headers[sheet]).items():
            if name == "Payments are marked":
                return listed_in(as_text(book.values(label.area(1, 2))[0][1]))
    return ()


def listed_in(text: str) -> tuple[str, ...]:
    """Labels have commas in them, so a list is parted by semicolons."""
    return tuple(filter(None, (part.strip() for part in text.split(";"))))
