"""The parts of a workbook that are ours in another way, and so no stray part of the model that is being read."""

import re
from collections.abc import Mapping

from xlsolver.tables.specs import Vocabulary
from xlsolver.workbook.address import Area, Cell
from xlsolver.workbook.protocol import Cells, find_area
from xlsolver.workbook.report_sheets import report_sheets
from xlsolver.workbook.skimming import skimmed

SCENARIOS_SHEET = re.compile(r"\s*scenarios\s*(?:[-–:]\s*(.*\S)\s*)?", re.IGNORECASE)
_RISK_MARKER = Vocabulary("Risk model")
_INSTRUMENT_HEADERS = {"Instrument", "Type", "Rate", "Tenor"}


def risk_markers(texts: Mapping[Cell, str]) -> list[Cell]:
    return [
        cell for cell, text in texts.items() if len(text) < 20 and "risk" in text.lower() and _RISK_MARKER.find(text)
    ]


def spoken_for(book: Cells) -> list[Area]:
    """Our own named ranges, and tables of what-if scenarios."""
    named = (find_area(book, name.refers_to) for name in book.names() if name.name.lower().startswith("lp_"))
    return [*filter(None, named), *(table.area for table in book.tables() if table.name.casefold() == "scenarios")]


def plain_sheets(book: Cells) -> list[str]:
    """Those with no report, what-if scenarios, Solver model, named-range model or risk model."""
    taken: set[str | None] = {*report_sheets(book)}
    for name in book.names():
        if name.name.lower() in ("solver_adj", "lp_c"):
            taken |= {name.scope, area.sheet if (area := find_area(book, name.refers_to)) else None}
    return [
        sheet
        for sheet in book.sheet_names()
        if sheet not in taken and not SCENARIOS_SHEET.fullmatch(sheet) and not risk_markers(skimmed(book).texts(sheet))
    ]


def is_cash_plan(book: Cells, sheet: str) -> bool:
    """It lists instruments that have a type and a tenor. Its currencies and banks are no other model's assets."""
    rows: dict[int, set[str]] = {}
    for cell, text in skimmed(book).texts(sheet).items():
        if len(text) <= len("Instrument"):
            rows.setdefault(cell.row, set()).add(text)
    return any(row >= _INSTRUMENT_HEADERS for row in rows.values())
