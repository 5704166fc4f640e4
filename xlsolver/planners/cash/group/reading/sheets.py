"""Finds and reads forecasts that stand on a sheet for each entity or scenario, or side by side in a grid."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from xlsolver.errors import one_of
from xlsolver.notes import Noting
from xlsolver.planners.cash.forecasts.books import Masked
from xlsolver.planners.cash.forecasts.inputs import Part, SplitTable, sheet_forecast, without_examples
from xlsolver.planners.cash.forecasts.names import scopes
from xlsolver.planners.cash.forecasts.plan_sheets import Headers, has_periods, instrument_sheets
from xlsolver.planners.cash.group.reading.flows import OWN_SETTINGS
from xlsolver.planners.cash.group.reading.grids import Names, SharedGrid, find_grids, read_grid
from xlsolver.planners.cash.headers import FORECAST, INSTRUMENTS, OPENING_BALANCES, PLANNER, SCENARIOS, SETTINGS
from xlsolver.tables.blocks import Faults
from xlsolver.tables.other_models import plain_sheets
from xlsolver.tables.search import read_table
from xlsolver.tables.specs import Entry, Inputs, TableSpec, header_key
from xlsolver.workbook.address import quote_sheet
from xlsolver.workbook.protocol import Cells, find_sheet
from xlsolver.workbook.skimming import skimmed
from xlsolver.workbook.values import as_text

Owners = dict[str, dict[str, Entry]]
"""For each sheet, the Entity, Currency or Scenario that it stands for."""

_BESIDES = re.compile(r"\b(?:cash ?flows?|cash|forecasts?|flows|scenario)\b", re.IGNORECASE)
_TITLE_ROWS, _CODE = 4, re.compile(r"\b[A-Z]{3}\b")
_ACCOUNT_TAGS = (["Currency"], ["Entity"], ["Entity", "Currency"])
_SHEETS_SETTINGS = SETTINGS.extended("Entity", "Currency|CCY")


class Spread(NamedTuple):
    """Where a plan's forecasts are, if no one table holds them all."""

    sheets: Owners
    grids: list[SharedGrid]
    names: Names
    spare: list[str]
    """The sheets that belong to no plan."""

    def __bool__(self) -> bool:
        return bool(self.sheets or self.grids)

    @property
    def taken(self) -> set[str]:
        return {*self.sheets, *(grid.area.sheet for grid in self.grids)}


def find_forecasts(book: Cells, headers: Headers, home: str, faults: Faults) -> Spread:
    """For the plan whose instruments are on `home`."""
    free = [sheet for sheet in headers if sheet not in instrument_sheets(headers)]

    def rows(spec: TableSpec, sheets: list[str]) -> Iterator[dict[str, Entry]]:
        for header in (each for sheet in sheets for each in headers[sheet] if each.spec is spec):
            with Noting(private=True):
                table = read_table(book, header, headers[header.area.sheet], [], Faults())
            yield from table.rows

    opening, scenarios = (list(rows(spec, [home])) or list(rows(spec, free)) for spec in (OPENING_BALANCES, SCENARIOS))
    listed, found = [*opening, *rows(INSTRUMENTS, [home])], _named_in(book, opening, free, faults)
    for tag, named in ("Entity", listed), ("Scenario", scenarios):
        names = {header_key(as_text(row[tag].value)): row[tag] for row in named if not row[tag].is_blank}
        tabled = [sheet for sheet in free if _has_column(headers, sheet, tag)] if len(names) > 1 else []
        placed = {header_key(as_text(own[tag].value)) for own in found.values() if tag in own}
        waiting = {key: entry for key, entry in names.items() if key not in placed and len(names) > 1}
        own = {
            sheet: tags for sheet in free if sheet not in found and (tags := _named_for(sheet, tag, waiting, listed))
        }
        if own:
            placed = {header_key(as_text(row[tag].value)) for row in rows(FORECAST, [home, *tabled])}
            found |= {sheet: tags for sheet, tags in own.items() if header_key(as_text(tags[tag].value)) not in placed}
        if found or len(tabled) + _has_column(headers, home, tag) > 1:
            found |= {sheet: {} for sheet in tabled if sheet not in found}
    known, spare = (
        _all_names(listed, scenarios),
        [each for each in plain_sheets(book) if each in free and each not in found],
    )
    has_table = any(_has_column(headers, sheet, tag) for sheet in (home, *free) for tag in ("Entity", "Scenario"))
    searched = [] if found or has_table or scopes(book) else [home, *spare]
    grids = [grid for sheet in searched for grid in find_grids(skimmed(book), sheet, headers[sheet], known)]
    return Spread(found, grids, known, spare)


def _named_in(book: Cells, opening: list[dict[str, Entry]], free: list[str], faults: Faults) -> Owners:
    """The sheets that the Opening balances name."""
    found: Owners = {}
    for row in (row for row in opening if not row["Forecast sheet"].is_blank):
        if (sheet := find_sheet(book, as_text(row["Forecast sheet"].value))) not in free or sheet is None:
            choice = one_of(map(quote_sheet, free)) if free else "a sheet that has no Instruments table"
            faults.bad_value(row["Forecast sheet"].where, row["Forecast sheet"].value, f"Type the name of {choice}.")
        else:
            own = found.setdefault(sheet, {name: row[name] for name in ("Entity", "Currency")})
            found[sheet] = {name: entry for name, entry in own.items() if entry.value == row[name].value}
    return found


def _all_names(accounts: list[dict[str, Entry]], scenarios: list[dict[str, Entry]]) -> Names:
    found = [{name: row[name] for name in tags} for row in accounts for tags in _ACCOUNT_TAGS]
    found += [{"Scenario": row["Scenario"]} for row in scenarios]
    return {
        header_key("".join(as_text(entry.value) for entry in tags.values())): tags
        for tags in found
        if not any(entry.is_blank for entry in tags.values())
    }


def _has_column(headers: Headers, sheet: str, name: str) -> bool:
    return any(each.spec is FORECAST and name in map(FORECAST.columns.find, each.texts) for each in headers[sheet])


def _named_for(sheet: str, tag: str, names: dict[str, Entry], listed: list[dict[str, Entry]]) -> dict[str, Entry]:
    """As in "Parent", "Parent forecast" or "Parent USD"."""
    for key in header_key(sheet), header_key(_BESIDES.sub("", sheet)):
        if key in names:
            return {tag: names[key]}
        for row in listed if tag == "Entity" else ():
            entity = header_key(as_text(row[tag].value))
            if entity in names and key == entity + header_key(as_text(row["Currency"].value)):
                return {name: row[name] for name in ("Entity", "Currency")}
    return {}


def split_inputs(book: Cells, headers: Headers, home: str, found: Spread, faults: Faults) -> Inputs:
    parts = [_part(book, headers, sheet, own, faults) for sheet, own in found.sheets.items()]
    parts += [part for grid in found.grids for part in read_grid(book, grid, found.names, faults)]
    faults.raise_any()
    unread = [
        sheet for sheet in found.spare if sheet not in found.taken and has_periods(skimmed(book), sheet, headers[sheet])
    ]
    rest = Masked(book, [grid.area for grid in found.grids], [*found.sheets, *unread])
    if any(header.spec is FORECAST for header in headers[home]):
        inputs = PLANNER.read(rest, home, faults)
        parts = [Part(table, {}) for table in [inputs.tables[FORECAST.name]] if table.rows] + parts
    else:
        inputs = PLANNER.read(rest, home, faults, parts[0].table)
    first = parts[0].table
    rows = [row for part in parts for row in part.table.rows]
    inputs.tables[FORECAST.name] = SplitTable(FORECAST, first.place, {}, rows, first.area, parts=parts, others=unread)
    return without_examples(inputs)


def _part(book: Cells, headers: Headers, sheet: str, own: dict[str, Entry], faults: Faults) -> Part:
    for header in (each for each in headers[sheet] if each.spec is not FORECAST):
        faults.add(
            f"The {header.spec.name} table at {header.area} is on a forecast's sheet. Move it beside the instruments."
        )
    table, settings = sheet_forecast(book, sheet, _SHEETS_SETTINGS, faults)
    for name, entry in (pair for pair in settings.items() if not pair[1].is_blank):
        if name not in (*OWN_SETTINGS, "Entity", "Currency"):
            faults.bad_value(
                entry.where, entry.value, "That setting is the whole plan's. Move it beside the instruments."
            )
    given = {name: entry for name, entry in (own | settings).items() if not entry.is_blank}
    titles = ((cell, text) for cell, text in sorted(book.texts(sheet).items()) if cell.row <= _TITLE_ROWS)
    stated = [Entry(code, str(cell), cell=cell) for cell, text in titles for code in _CODE.findall(text)]
    return Part(table, given, [] if "Currency" in settings else stated)
