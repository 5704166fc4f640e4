"""Which lp_ names make up the model of which sheet."""

from xlsolver.workbook.protocol import Cells, Name, find_area

PREFIX = "lp_"
REQUIRED = ("c", "A", "b")
INPUTS = (*REQUIRED, "relations", "sense", "lower", "upper", "integer", "constant")
LABELS = ("variables", "constraints")
OUTPUTS = ("x", "objective", "status")

ROLES = {f"{PREFIX}{role}".casefold(): role for role in (*INPUTS, *LABELS, *OUTPUTS)}

Names = dict[str, Name]


def find(book: Cells) -> list[str]:
    return list(models(book))


def models(book: Cells) -> dict[str, Names]:
    """Each model's names, by role. As in Excel, a sheet's own name hides the workbook's."""
    scopes: dict[str | None, Names] = {None: {}}
    for name in book.names():
        if role := ROLES.get(name.name.casefold()):
            scopes.setdefault(name.scope, {})[role] = name
    shared = scopes.pop(None)
    own = {sheet: names for sheet, names in scopes.items() if sheet is not None}
    places = {role: area.sheet for role, name in shared.items() if (area := find_area(book, name.refers_to))}
    if not all(role in shared for role in REQUIRED):
        # The workbook's names are no model alone: they are what the sheets' models have in common.
        found = {sheet: _inherit(sheet, shared, places) | names for sheet, names in own.items() if _has_matrix(names)}
        if found or not _has_matrix(shared):
            return found
    home = next((places[role] for role in ("x", "A", "c", "b") if role in places), book.sheet_names()[0])
    occupied = {places[role] for role in (*REQUIRED, "x") if role in places}
    found = {home: shared | own.pop(home, {})}
    for sheet, names in own.items():
        inherited = _inherit(sheet, shared, places)
        if all(role in names for role in REQUIRED):
            # A whole model takes nothing that lies among the cells of the workbook's model.
            found[sheet] = {role: name for role, name in inherited.items() if places.get(role) not in occupied} | names
        elif _has_matrix(names):
            found[sheet] = inherited | names
        elif sheet in occupied:
            found[home] = names | found[home]
    return found


def _has_matrix(names: Names) -> bool:
    return any(role in names for role in REQUIRED)


def _inherit(sheet: str, shared: Names, places: dict[str, str]) -> Names:
    """Models can share inputs, but not the cells for their answers."""
    return {role: name for role, name in shared.items() if role not in OUTPUTS or places.get(role) == sheet}
