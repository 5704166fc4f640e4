"""Where a Scenarios table may be. This runs on every solve, so it looks at names alone."""

from typing import NamedTuple

from xlsolver.tables.other_models import SCENARIOS_SHEET
from xlsolver.workbook.address import Area
from xlsolver.workbook.protocol import Cells

RANGE_NAME = "lp_scenarios"


class TablePlace(NamedTuple):
    sheet: str | None
    """A sheet to be searched for the table. None where `reference` gives the table, headers included."""
    reference: str | Area = ""
    owner: str | None = None
    """The sheet of the model that it is for, if it says."""
    is_deliberate: bool = False
    """By a name that only we use. Any other table may be the user's own, with nothing to do with us."""


def scenario_places(book: Cells) -> list[TablePlace]:
    """The most definite first."""
    named = [
        TablePlace(None, name.refers_to, name.scope, True)
        for name in book.names()
        if name.name.casefold() == RANGE_NAME
    ]
    tables = [
        TablePlace(None, table.area._replace(bottom=table.area.bottom - table.total_rows))
        for table in book.tables()
        if table.name.casefold() == "scenarios" and table.header_rows
    ]
    sheets = [
        TablePlace(sheet, owner=match[1]) for sheet in book.sheet_names() if (match := SCENARIOS_SHEET.fullmatch(sheet))
    ]
    return sorted(named + tables + sheets, key=lambda place: (not place.is_deliberate, place.owner is None))
