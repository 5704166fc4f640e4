"""Changes single cells in a sheet's XML, and leaves all else in it as it was."""

import bisect
import math
from collections.abc import Mapping
from typing import NamedTuple

from xlsolver.workbook.address import Area, Cell, parse_a1
from xlsolver.workbook.values import BAD_NUMBER, BAD_VALUE, CellError, CellValue, Uncalculated
from xlsolver.xlsx import markup
from xlsolver.xlsx.markup import Element

_CLASSIC_ERRORS = ("#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A")
_KEEP_SPACES = "{http://www.w3.org/XML/1998/namespace}space"


class Edit(NamedTuple):
    value: CellValue
    keeps_formula: bool
    """The value is the stored result of the formula that is there."""


def storable(error: CellError) -> CellError:
    """Excel stores #CALC!, #SPILL! and its other newer errors as #VALUE!, and may call a file with them damaged."""
    return error if error.code in _CLASSIC_ERRORS else BAD_VALUE


def stored_form(value: float | str | bool | CellError) -> tuple[str, str]:
    """The format's code for the value's type, and its text."""
    match value:
        case bool():
            return "b", f"{value:d}"
        case str():
            return "str", markup.encode_text(value)
        case CellError():
            return "e", storable(value).code
    return ("n", repr(float(value) + 0.0).removesuffix(".0")) if math.isfinite(value) else stored_form(BAD_NUMBER)


def patch_cells(root: Element, edits: Mapping[Cell, Edit]) -> None:
    data = markup.section(root, "sheetData", ("sheetPr", "dimension", "sheetViews", "sheetFormatPr", "cols"))
    rows = _Children(data, "row")
    cells_of: dict[int, _Children] = {}
    for cell, edit in sorted(edits.items()):
        if cell.row not in cells_of:
            cells_of[cell.row] = _Children(
                rows.get(cell.row) if cell.row in rows else rows.add(cell.row, str(cell.row)), "c"
            )
        cells = cells_of[cell.row]
        if cell.column not in cells:
            if edit.value is None or isinstance(edit.value, Uncalculated):
                continue
            _inherit_style(root, cells.parent, cells.add(cell.column, cell.a1), cell.column)
            cells.parent.attrib.pop("spans", None)
        element = cells.get(cell.column)
        if not edit.keeps_formula:
            _drop_formula(data, element, cell)
        _store(element, edit)
    _widen_dimension(root, edits)


class _Children:
    """The rows of a sheet or the cells of a row, by number."""

    def __init__(self, parent: Element, name: str) -> None:
        self.parent, self._name = parent, name
        self._by_number: dict[int, Element] = {}
        number = 0
        for child in parent.iterfind(f"{{*}}{name}"):
            number = _number(child.get("r")) or number + 1
            self._by_number[number] = child
        self._numbers = sorted(self._by_number)

    def __contains__(self, number: int) -> bool:
        return number in self._by_number

    def get(self, number: int) -> Element:
        return self._by_number[number]

    def add(self, number: int, reference: str) -> Element:
        # Those without an address count on from their neighbour, and a new one only ever fills a gap before an address.
        child, place = markup.new_child(self.parent, self._name, r=reference), bisect.bisect(self._numbers, number)
        if place:
            self._by_number[self._numbers[place - 1]].addnext(child)
        else:
            self.parent.insert(0, child)
        self._numbers.insert(place, number)
        self._by_number[number] = child
        return child


def _number(reference: str | None) -> int | None:
    if reference is None or reference.isdigit():
        return int(reference) if reference else None
    area = parse_a1("", reference)
    return area.left if area else None


def _inherit_style(root: Element, row: Element, element: Element, column: int) -> None:
    """An empty cell shows the format of its row or its column."""
    style = row.get("s") if markup.is_true(row.get("customFormat")) else None
    for span in root.iterfind("{*}cols/{*}col"):
        if style is None and int(span.get("min", 0)) <= column <= int(span.get("max", 0)):
            style = span.get("style")
    if style is not None:
        element.set("s", style)


def _drop_formula(data: Element, element: Element, cell: Cell) -> None:
    formula = element.find("{*}f")
    if formula is None:
        return
    element.remove(formula)
    element.attrib.pop("cm", None)
    if formula.get("t") == "shared" and formula.text:
        _unshare(data, formula, cell)


def _unshare(data: Element, master: Element, origin: Cell) -> None:
    """The cells that borrowed this formula each get their own."""
    from openpyxl.formula.translate import Translator

    translator = Translator(f"={master.text}", origin.a1)
    for formula in data.iter("{*}f"):
        holder = formula.getparent()
        if formula.get("t") == "shared" and formula.get("si") == master.get("si") and holder is not None:
            formula.text = formula.text or translator.translate_formula(holder.get("r")).removeprefix("=")
            for attribute in ("t", "si", "ref"):
                formula.attrib.pop(attribute, None)


def _store(element: Element, edit: Edit) -> None:
    for child in [*element.iterfind("{*}v"), *element.iterfind("{*}is")]:
        element.remove(child)
    for attribute in ("t", "vm"):
        element.attrib.pop(attribute, None)
    if edit.value is None or isinstance(edit.value, Uncalculated):
        return
    kind, text = stored_form(edit.value)
    if kind == "str" and not edit.keeps_formula:
        kind, holder = "inlineStr", markup.new_child(markup.section(element, "is", ("f",)), "t")
        holder.set(_KEEP_SPACES, "preserve")
    else:
        holder = markup.section(element, "v", ("f",))
    holder.text = text
    if kind != "n":
        element.set("t", kind)


def _widen_dimension(root: Element, edits: Mapping[Cell, Edit]) -> None:
    """Streaming readers, pandas' among them, trust this to cover every cell."""
    dimension = root.find("{*}dimension")
    if dimension is not None and (old := parse_a1("", dimension.get("ref", ""))):
        rows = [old.top, old.bottom, *(cell.row for cell in edits)]
        columns = [old.left, old.right, *(cell.column for cell in edits)]
        dimension.set("ref", Area("", min(rows), min(columns), max(rows), max(columns)).a1)
