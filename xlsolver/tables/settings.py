"""Settings: a label, with its value on the right."""

from collections.abc import Mapping, Sequence

from xlsolver.tables.blocks import Faults
from xlsolver.tables.headers import refuse_scale
from xlsolver.tables.specs import Entry, Header, Vocabulary
from xlsolver.workbook.address import Cell
from xlsolver.workbook.protocol import Cells
from xlsolver.workbook.values import CellValue, is_blank

# As in "USD 1 200 000". Longer text is a remark.
_MOST_WORDS = 4
# A label merged across several columns has its value this far off at most.
_FURTHEST = 6


def find_labels(book: Cells, sheet: str, known: Vocabulary, headers: Sequence[Header]) -> dict[Cell, str]:
    """A setting's label has nothing on its left, so it is neither a header nor a remark in a row."""
    return {
        cell: name
        for cell, text in book.texts(sheet).items()
        if (name := known.find(text))
        and not any(header.area.holds(cell) for header in headers)
        and not _labels_a_row(book, cell, headers)
        and (cell.column == 1 or is_blank(book.values(cell._replace(column=cell.column - 1).area())[0][0]))
    }


def _labels_a_row(book: Cells, cell: Cell, headers: Sequence[Header]) -> bool:
    """A scenario may be called Level. It has a figure for each asset, where a setting has one."""
    grids = (header.area for header in headers if not header.spec.required)
    is_in_grid = any((head.sheet, head.left) == (cell.sheet, cell.column) and head.top < cell.row for head in grids)
    return is_in_grid and all(map(is_figure, book.values(cell.area(1, 3))[0][1:]))


def read_settings(
    book: Cells, labels: Mapping[Cell, str], headers: Sequence[Header], faults: Faults
) -> dict[str, Entry]:
    found: dict[str, Entry] = {}
    rows = {label: book.values(label.area(1, 3))[0] for label in labels}
    filled = {label.column for label, row in rows.items() if not is_blank(row[1])}
    for label, name in labels.items():
        text, beside, further = rows[label]
        # A label that is too long for its cell often has the next one left empty.
        step = 2 if is_blank(beside) and _is_value(further, label.column not in filled) else 1
        cell = label._replace(column=label.column + step)
        if is_blank(beside) and (stray := _doubtful_value(book, label, step == 2, headers)):
            faults.add(
                f"{label._replace(column=label.column + 1)} ({name}) is blank, and {stray} may or may not be its "
                "value. Type the value beside its label. If there is none, delete the label."
            )
        refuse_scale(label, str(text), faults)
        if name in found:
            faults.add(f"{found[name].cell} and {cell} both give {name}. Keep one.")
        found[name] = Entry(further if step == 2 else beside, f"{cell} ({name})", str(text), cell)
    return found


def _doubtful_value(book: Cells, label: Cell, has_further: bool, headers: Sequence[Header]) -> Cell | None:
    """For a label with a blank beside it: a value that is in a table, or a number below or far to the right."""

    def is_in_table(cell: Cell) -> bool:
        heads = (header.area for header in headers if header.area.left > label.column)
        return any(head.left <= cell.column <= head.right and head.top <= cell.row for head in heads)

    if has_further:
        further = label._replace(column=label.column + 2)
        return further if is_in_table(further) else None
    right, below = label.area(1, _FURTHEST + 1), label._replace(row=label.row + 1)
    filled = [pair for pair in zip(right.cells(), book.values(right)[0], strict=True) if not is_blank(pair[1])]
    for cell, value in filled[1:2]:
        if is_figure(value) and not is_in_table(cell):
            return cell
    under, beside_that = book.values(below.area(1, 2))[0]
    return below if is_figure(under) and is_blank(beside_that) else None


def is_figure(value: CellValue) -> bool:
    return not is_blank(value) and not isinstance(value, str)


def _is_value(further: CellValue, past_empty_column: bool) -> bool:
    """What stands two cells from a label may also be a remark on a setting that is left blank."""
    if is_blank(further) or not isinstance(further, str):
        return is_figure(further)
    return len(further.split()) <= _MOST_WORDS and (past_empty_column or any(map(str.isdigit, further)))
