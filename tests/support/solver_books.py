"""Workbooks of formulas, as a script writes them: with no stored results."""

import io
import math

import openpyxl
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.table import Table

from xlsolver.workbook.values import UNCALCULATED
from xlsolver.xlsx.book import XlsxBook

RELATIONS = {"<=": 1, "=": 2, ">=": 3, "int": 4, "bin": 5, "dif": 6}


def workbook(cells, names=None, tables=None):
    """A key of `cells` is "B2" on the sheet Model, or "Other!B2". One such as "B2:B4" holds an array formula.

    A list of rows fills the cells from its key on. A key of `names` is a name, or (sheet, name).
    """
    book = openpyxl.Workbook()
    book.active.title = "Model"
    for key, value in cells.items():
        title, _, address = key.rpartition("!")
        sheet = book[title or "Model"] if (title or "Model") in book else book.create_sheet(title)
        first = sheet[address.split(":")[0]]
        if ":" in address:
            first.value = ArrayFormula(address, value)
            continue
        for down, row in enumerate(value if isinstance(value, list) else [[value]]):
            for across, entry in enumerate(row):
                first.offset(down, across).value = entry
    for key, refers_to in (names or {}).items():
        scope, name = (book[key[0]], key[1]) if isinstance(key, tuple) else (book, key)
        scope.defined_names[name] = DefinedName(name, attr_text=str(refers_to))
    for name, area in (tables or {}).items():
        title, _, address = area.rpartition("!")
        book[title or "Model"].add_table(Table(displayName=name, ref=address))
    return book


def opened(book):
    data = io.BytesIO()
    book.save(data)
    return XlsxBook.from_bytes(data.getvalue(), "test.xlsx")


def absolute(reference):
    return ",".join(
        part if "!" in part or not part[0].isupper() or not part[-1].isdigit() else f"Model!{_dollars(part)}"
        for part in str(reference).split(",")
    )


def _dollars(address):
    return openpyxl.utils.absolute_coordinate(address)


def dialog(variables, objective=None, constraints=(), goal="max", **settings):
    """Solver's names for the sheet Model. A constraint reads like "C1:C2 <= D1:D2" or "A1 int"."""
    names = {"adj": absolute(variables), "num": len(constraints), "typ": {"max": 1, "min": 2}.get(goal, 3)}
    names |= {} if objective is None else {"opt": absolute(objective)}
    names |= {} if isinstance(goal, str) else {"val": goal}
    for number, constraint in enumerate(constraints, 1):
        left, relation, right = [*constraint.split(" ", 2), '"whole"'][:3]
        names |= {f"lhs{number}": absolute(left), f"rel{number}": RELATIONS[relation], f"rhs{number}": absolute(right)}
    return {("Model", f"solver_{key}"): value for key, value in (names | settings).items()}


def disagreements(ours, theirs):
    """The formula cells of one file whose stored results are not the other's."""
    ours, theirs = XlsxBook.open(ours), XlsxBook.open(theirs)
    pairs = (
        (cell, ours.values(cell.area())[0][0], theirs.values(cell._replace(sheet=twin).area())[0][0])
        for sheet, twin in zip(ours.sheet_names(), theirs.sheet_names(), strict=False)
        for cell in ours.formulas(sheet)
    )
    return {cell: (one, other) for cell, one, other in pairs if not _agree(one, other)}


def _agree(one, other):
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-7)
    return one == other or (one == "" and other in (None, UNCALCULATED))
