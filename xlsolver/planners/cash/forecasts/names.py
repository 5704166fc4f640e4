"""Keeps pointers in a workbook as the lp_forecast_ names."""

import re
from collections.abc import Mapping, Sequence

from xlsolver.errors import ModelError
from xlsolver.planners.cash.forecasts.result import Pointers
from xlsolver.workbook.address import Area
from xlsolver.workbook.protocol import Cells, Name, Workbook, find_area

PREFIX = "lp_forecast_"
# Hidden, beside names that we found ourselves. Those may grow with the forecast, while the user's own stay as given.
_FOUND = "xlsolver_forecast_found"
_MEMBER = re.compile(r"(?:'(?:[^']|'')*'|[^,])+")


def scopes(book: Cells) -> list[str | None]:
    """The sheets that have such names of their own, and None if the workbook has."""
    roles = {PREFIX + role for role in Pointers._fields}
    return list(dict.fromkeys(name.scope for name in book.names() if name.name.casefold() in roles))


def areas_in(book: Cells, text: str, sheet: str | None, what: str) -> tuple[Area, ...]:
    """Ranges with commas between them."""
    areas = [find_area(book, member, sheet) for member in _MEMBER.findall(text.strip().lstrip("=").strip("()"))]
    if not areas or None in areas:
        raise ModelError(
            f"{what} is {text}, which is not cells of this workbook. Give a range, such as Forecast!C5:O5."
        )
    return tuple(area for area in areas if area)


def typed_pointers(book: Cells, typed: Mapping[str, str], sheet: str | None) -> Pointers | None:
    """From flags. A range with no sheet's name is on `sheet`, on that of the periods, or on the only one."""
    if not typed:
        return None
    if "periods" not in typed:
        raise ModelError(f"--{next(iter(typed))} needs --periods too: the cells that name the periods.")
    sheets = book.sheet_names()
    periods = areas_in(book, typed["periods"], sheet or (sheets[0] if len(sheets) == 1 else None), "--periods")
    return Pointers(**{role: areas_in(book, text, periods[0].sheet, f"--{role}") for role, text in typed.items()})


def read_pointers(book: Cells, scope: str | None) -> tuple[Pointers, bool]:
    """The pointers, and whether they were found unaided."""
    own = {name.name.casefold(): name for name in book.names() if name.scope == scope}
    given = {role: own[PREFIX + role] for role in Pointers._fields if PREFIX + role in own}
    pointers = Pointers(**{role: areas_in(book, name.refers_to, scope, name.name) for role, name in given.items()})
    if not pointers.periods:
        raise ModelError(
            f"There is a name {PREFIX}{next(iter(given))}, but no {PREFIX}periods. Give the periods that name."
        )
    return pointers, _FOUND in own


def write_pointers(book: Workbook, tables: Sequence[Pointers], home: str, were_found: bool) -> None:
    """One table's names are the workbook's if those are free. Each of several tables has them on its own sheet."""
    own: list[str | None] = [pointers.periods[0].sheet for pointers in tables]
    if len(tables) == 1:
        own = [home if scopes(book) else None]
    elif len(set(own)) < len(own):
        raise ModelError(
            f"{tables[0].periods[0]} and {tables[1].periods[0]} are two lists on one sheet. Move one to a sheet of "
            "its own."
        )
    for pointers, scope in zip(tables, own, strict=True):
        for role, areas in pointers._asdict().items():
            if areas:
                book.define(Name(PREFIX + role, ",".join(area.absolute for area in areas), scope))
        if were_found:
            book.define(Name(_FOUND, "TRUE", scope, hidden=True))
