"""Tells a price list that is meant for a dedication from any other table with prices and maturities."""

from collections.abc import Mapping, Sequence

from xlsolver.notes import note
from xlsolver.planners.dedication.headers import BONDS, CLASS_LIMITS, LIABILITIES, SETTINGS
from xlsolver.tables.blocks import Faults
from xlsolver.tables.reader import PlannerTables
from xlsolver.tables.settings import find_labels
from xlsolver.tables.specs import Header, Inputs, Table, header_key
from xlsolver.workbook.protocol import Cells
from xlsolver.workbook.values import is_blank

Headers = Mapping[str, Sequence[Header]]


class _DedicationTables(PlannerTables):
    """A table with a Bond column is the user's own. It comes before any published list, from which it may be drawn."""

    def headers(self, book: Cells) -> dict[str, list[Header]]:
        found = super().headers(book)
        idle = _idle_lists(book, found)
        return {sheet: [header for header in headers if header not in idle] for sheet, headers in found.items()}

    def read(self, book: Cells, home: str, faults: Faults, needs: Table | None = None) -> Inputs:
        for header in _idle_lists(book, super().headers(book)):
            if not BONDS.lacking(_fields(header)):
                note(
                    f"The list at {header.area} is not used. To buy from it, clear the rows of the Bonds table.",
                    header.area,
                )
        return super().read(book, home, faults, needs)


def _fields(header: Header) -> list[str | None]:
    return [header.spec.columns.find(text) for text in header.texts]


def _idle_lists(book: Cells, found: Headers) -> list[Header]:
    tables = [header for headers in found.values() for header in headers if header.spec is BONDS]
    lists = [header for header in tables if "Bond" not in _fields(header)]
    has_own = any(header not in lists and _has_rows(book, header) for header in tables)
    if lists and (has_own or not _speaks_of_dedication(book, found)):
        return lists
    return [header for header in lists if len(tables) > 1 and BONDS.lacking(_fields(header))]


def _has_rows(book: Cells, header: Header) -> bool:
    below = book.values(header.area._replace(top=header.area.top + 1, bottom=header.area.top + 2))
    return any(sum(not is_blank(value) for value in row) > 1 for row in below)


def _speaks_of_dedication(book: Cells, found: Headers) -> bool:
    """Date and Amount head many a table."""
    return any(
        find_labels(book, sheet, SETTINGS, headers)
        or any("Price date" in _fields(header) for header in headers)
        or any(header_key(text).startswith("liabilit") for header in headers for text in header.texts)
        for sheet, headers in found.items()
    )


PLANNER = _DedicationTables(LIABILITIES, BONDS, (CLASS_LIMITS,), SETTINGS)
