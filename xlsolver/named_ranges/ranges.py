"""From a name to the block of values behind it."""

import difflib

from xlsolver.errors import ModelError
from xlsolver.named_ranges.scopes import OUTPUTS, PREFIX, REQUIRED, ROLES, Names
from xlsolver.notes import note
from xlsolver.tables.blocks import Block, Faults
from xlsolver.workbook.address import LAST_COLUMN, LAST_ROW, Area, quote_sheet
from xlsolver.workbook.protocol import Cells, Name, find_area
from xlsolver.workbook.values import Grid

_OTHER_NAMES = ("lp_forecast", "lp_scenarios")
_REDEFINE = "In Formulas > Name Manager, make it refer to one rectangle of cells in this workbook."


def read_blocks(book: Cells, sheet: str, names: Names, faults: Faults) -> dict[str, Block]:
    _check_spelling(book, sheet, names, faults)
    for role in REQUIRED:
        if role not in names:
            faults.add(
                f"The model on {quote_sheet(sheet)} has no range named {PREFIX}{role}. "
                f"Select its cells and type {PREFIX}{role} in the Name Box, or use Define model."
            )
    blocks = {}
    for role, name in names.items():
        try:
            blocks[role] = _block(book, sheet, role, name)
        except ModelError as error:
            faults.add(*error.faults)
    return blocks


def _check_spelling(book: Cells, sheet: str, names: Names, faults: Faults) -> None:
    """Passing over lp_uper would solve another model than the user's."""
    absent = [spelling for spelling, role in ROLES.items() if role not in names]
    for name in book.names():
        typed = name.name.casefold()
        if typed.startswith(PREFIX) and typed not in ROLES and name.scope in (None, sheet):
            close = difflib.get_close_matches(typed, absent, 1, cutoff=0.85)
            if not close and not typed.startswith(_OTHER_NAMES):
                note(f"The name {name.name} ({name.refers_to}) is not used. It is none of those that a model has.")
            for meant in close:
                faults.add(
                    f"The name {name.name} ({name.refers_to}) looks like {meant}, which the model lacks. "
                    f"In Formulas > Name Manager, rename it to {meant}, or to something without {PREFIX}."
                )


def _block(book: Cells, sheet: str, role: str, name: Name) -> Block:
    label = f"{PREFIX}{role}"
    owner = f"The name {label} of the model on {quote_sheet(sheet)}"
    if "#REF!" in name.refers_to:
        raise ModelError(f"{owner} refers to cells that were deleted ({name.refers_to}). {_REDEFINE}")
    target: Area | Grid | None = find_area(book, name.refers_to, name.scope or sheet)
    if target is None:
        from xlsolver.formulas.queries import Unresolved, resolve

        try:
            target = resolve(book, name.refers_to, name.scope or sheet)
        except Unresolved as reason:
            raise ModelError(f"{owner} refers to {name.refers_to}, which {reason}. {_REDEFINE}") from None
    if isinstance(target, Area):
        area = _trimmed(book, target)
        return Block(label, book.values(area), area)
    if role in OUTPUTS:
        raise ModelError(f"{owner} refers to {name.refers_to}, which has no cells for the answer. {_REDEFINE}")
    return Block(label, target)


def _trimmed(book: Cells, area: Area) -> Area:
    """Whole columns and rows end where the sheet does, and a merged cell is one cell."""
    if area.height == LAST_ROW or area.width == LAST_COLUMN:
        used = book.extent(area.sheet)
        bottom = used.bottom if area.height == LAST_ROW else area.bottom
        return area._replace(bottom=bottom, right=used.right if area.width == LAST_COLUMN else area.right)
    return area.cell(0, 0).area() if area.size > 1 and area in book.merged(area.sheet) else area
