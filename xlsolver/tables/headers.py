"""Matches a row of headers to a table's fields, so that no column is misread or silently passed over."""

import re
from collections.abc import Callable, Sequence

from xlsolver.errors import one_of
from xlsolver.notes import note
from xlsolver.tables.blocks import Faults
from xlsolver.tables.specs import Entry, Table, TableSpec, Vocabulary
from xlsolver.tables.summary_rows import is_total_row
from xlsolver.workbook.address import Cell
from xlsolver.workbook.values import CellValue, Grid, as_text, is_blank

REMARKS = Vocabulary(
    "Note|Notes|Comment|Comments|Description|Details|Item|Narrative|Remarks|Reference|Ref|Category|Name|ID|ISIN|No|#"
)
_CURRENCY = Vocabulary("Currency|CCY")
_SCALE = re.compile(r"[(\[][^)\]]*(000|\b(?:k|m|mm|mn|bn)\b|thousand|million|billion)", re.IGNORECASE)

Locator = Callable[[int | None, int], str | Cell]
"""Names a row of the body, or the header for None, in a column."""


def make_table(spec: TableSpec, headers: Sequence[str], body: Grid, locate: Locator, faults: Faults) -> Table:
    """Blank rows and totals are left out."""
    places = _places(spec, headers, body, locate, faults)
    rows = []
    for number, values in enumerate(body):
        if not all(is_blank(values[place]) for place in places.values()) and not is_total_row(values):
            rows.append({name: _entry(name, places, headers, values, number, locate) for name in spec.columns.fields})
    return Table(spec, str(locate(None, 0)), {name: headers[place] for name, place in places.items()}, rows)


def _entry(
    name: str, places: dict[str, int], headers: Sequence[str], values: list[CellValue], row: int, locate: Locator
) -> Entry:
    if name not in places:
        return Entry(None, f'"{name}" for {locate(row, min(places.values()))} (the table has no such column yet)')
    place = locate(row, places[name])
    return Entry(
        values[places[name]], f"{place} ({name})", headers[places[name]], place if isinstance(place, Cell) else None
    )


def refuse_scale(where: str | Cell, header: str, faults: Faults) -> None:
    if _SCALE.search(header):
        faults.bad_value(where, header, "Give every amount in the plan in one unit, and take it out of this text.")


def _places(spec: TableSpec, headers: Sequence[str], body: Grid, locate: Locator, faults: Faults) -> dict[str, int]:
    places: dict[str, int] = {}
    fields = [spec.columns.find(header) for header in headers]
    for place, (header, name) in enumerate(zip(headers, fields, strict=True)):
        where, held = locate(None, place), {as_text(row[place]).casefold() for row in body} - {""}
        if name in places:
            cure = f"So does {locate(None, places[name])}, as both mean {name}. Keep one, and rename the other to Note."
            faults.bad_value(where, header, cure)
        elif name is not None:
            places[name] = place
            refuse_scale(where, header, faults)
        elif _CURRENCY.find(header):
            if len(held) > 1:
                faults.add(f"The column at {where} has several currencies. Convert to one, or plan each on its own.")
        elif held and not REMARKS.find(header):
            if (meant := spec.columns.near(header)) and meant not in fields:
                faults.bad_value(where, header, f"If that means {meant}, type it so. If not, rename it to Note.")
            else:
                note(
                    f'The column "{header}" at {where} is not used. {spec.name} can have the columns '
                    f"{one_of(spec.columns.fields)}.",
                    where if isinstance(where, Cell) else None,
                )
    for group in spec.lacking(fields):
        faults.add(f"The {spec.name} table at {locate(None, 0)} has no column {one_of(group)}. Add it.")
    return places
