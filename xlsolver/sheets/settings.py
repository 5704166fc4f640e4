"""Settings: a label, with its value on the right."""

import logging
from collections.abc import Mapping, Sequence

from xlsolver.cells.address import Area, Cell
from xlsolver.cells.values import CellValue, is_blank
from xlsolver.errors import one_of
from xlsolver.sheets.blocks import Faults
from xlsolver.sheets.table_search import Header
from xlsolver.sheets.tables import Entry, Inputs, Vocabulary, header_key
from xlsolver.sheets.workbook import Cells

# As in "USD 1 200 000". Longer text is a remark.
_MOST_WORDS = 4


def find_labels(book: Cells, sheet: str, known: Vocabulary, headers: Sequence[Header]) -> dict[Cell, str]:
    """A setting's label has nothing on its left, so it is neither a header nor a remark in a row."""
    return {
        cell: name
        for cell, text in book.texts(sheet).items()
        if (name := known.find(text))
        and not any(header.area.holds(cell) for header in headers)
        and (cell.column == 1 or is_blank(book.values(cell._replace(column=cell.column - 1).area())[0][0]))
    }


def read_settings(
    book: Cells, labels: Mapping[Cell, str], headers: Sequence[Header], faults: Faults
) -> dict[str, Entry]:
    found: dict[str, Entry] = {}
    rows = {label: book.values(label.area(1, 3))[0] for label in labels}
    filled = {(label.sheet, label.column) for label, row in rows.items() if not is_blank(row[1])}
    for label, name in labels.items():
        text, beside, further = rows[label]
        # A label that is too long for its cell often has the next one left empty.
        step = 2 if is_blank(beside) and _is_value(further, (label.sheet, label.column) not in filled) else 1
        cell = label._replace(column=label.column + step)
        if step == 2 and any(_starts_above(header.area, cell) for header in headers):
            faults.add(
                f"{label._replace(column=label.column + 1)} ({name}) is blank, and {cell} may belong to the table "
                "there. Type the value beside its label, or delete the label."
            )
        if name in found:
            faults.add(f"{found[name].cell} and {cell} both give {name}. Keep one.")
        found[name] = Entry(further if step == 2 else beside, f"{cell} ({name})", str(text), cell)
    return found


def _starts_above(header: Area, cell: Cell) -> bool:
    return header.sheet == cell.sheet and header.left == cell.column and header.top <= cell.row


def _is_value(further: CellValue, past_empty_column: bool) -> bool:
    """What stands two cells from a label may also be a remark on a setting that is left blank."""
    if is_blank(further) or not isinstance(further, str):
        return not is_blank(further)
    return len(further.split()) <= _MOST_WORDS and (past_empty_column or any(map(str.isdigit, further)))


def check_other_labels(
    book: Cells,
    sheet: str,
    known: Vocabulary,
    labels: Mapping[Cell, str],
    tables: Sequence[Area],
    inputs: Inputs,
    faults: Faults,
) -> None:
    """Passing over a misspelt setting would plan for another case than the user's."""
    for cell, text in book.texts(sheet).items():
        if cell in labels or any(area.holds(cell) for area in tables) or is_blank(book.values(cell.area(1, 2))[0][1]):
            continue
        if (meant := known.near(text)) and meant not in inputs.settings:
            faults.bad_value(cell, text, f"If that means {meant}, type it so, with nothing on its left.")
        elif any(cell._replace(row=cell.row + step) in labels for step in (-1, 1)) and header_key(text) != "setting":
            choices = one_of(known.fields)
            logging.getLogger("xlsolver").warning('"%s" at %s is not used. A setting is %s.', text, cell, choices)
