"""Functions and operators that make references or measure them."""

import re
from functools import partial

from xlsolver.formulas.context import Context, Run
from xlsolver.formulas.functions.spec import Function
from xlsolver.formulas.functions.sums import members
from xlsolver.formulas.references import locator, sheets_of, table_area
from xlsolver.formulas.values import (
    BAD_REFERENCE,
    RESIZED,
    Areas,
    Blocked,
    Scalar,
    Value,
    area_of,
    shape_of,
    text_of,
    truth_of,
    whole_of,
)
from xlsolver.workbook.address import LAST_COLUMN, LAST_ROW, Area, column_letters
from xlsolver.workbook.formula_parser import Unreadable, parse
from xlsolver.workbook.formula_syntax import Named, Part, Reference, TableReference
from xlsolver.workbook.values import BAD_VALUE, NOT_AVAILABLE, CellError

_R1C1 = re.compile(r"(?i)(?:^|(?<=[!:]))R(?:([0-9]+)|\[(-?[0-9]+)\])?C(?:([0-9]+)|\[(-?[0-9]+)\])?(?=:|$)")


def _span(at: Context, first: Value, last: Value) -> Value:
    sheets, tops, lefts, bottoms, rights = zip(*map(area_of, members((first, last))), strict=True)
    return Area(sheets[0], min(tops), min(lefts), max(bottoms), max(rights)) if len(set(sheets)) == 1 else BAD_REFERENCE


def _offset(at: Context, start: Value, down: Scalar, across: Scalar, *size: Scalar) -> Value:
    area = area_of(start)
    height, width = (*size, None, None)[:2]
    rows = _reach(area.top + whole_of(down), area.height if height is None else whole_of(height), LAST_ROW)
    columns = _reach(area.left + whole_of(across), area.width if width is None else whole_of(width), LAST_COLUMN)
    return Area(area.sheet, rows[0], columns[0], rows[1], columns[1]) if rows and columns else BAD_REFERENCE


def _reach(start: int, length: int, last: int) -> tuple[int, int] | None:
    """A negative length reaches backwards."""
    low, high = (start, start + length - 1) if length > 0 else (start + length + 1, start)
    return (low, high) if length and low >= 1 and high <= last else None


def _indirect(at: Context, given: Scalar, is_a1: Scalar = True) -> Value:
    text = text_of(given)
    if not truth_of(is_a1):
        text, corners = _R1C1.subn(partial(_as_a1, at), text)
        if not corners:
            raise Blocked(f'refers to "{text}", which xlsolver cannot follow')
    try:
        node = parse(text, at.row, at.column)
        if isinstance(node, Named) and node.place.book is None:
            sheets = sheets_of(at.source, node.place, at.sheet)
            if name := at.source.name(node.name, sheets[0] if sheets else None):
                node = parse(name.refers_to, 1, 1)
                if not isinstance(node, Reference | TableReference):
                    raise Blocked(f"refers to the name {name.name}, which is not a plain range")
            else:
                node = TableReference(node.name, frozenset(), ())
    except Unreadable:
        return BAD_REFERENCE
    if isinstance(node, Reference):
        return locator(at.source, node, at.sheet)(at)
    if isinstance(node, TableReference):
        return table_area(at, node)
    if text.endswith("#") or isinstance(node, Named):
        raise Blocked(f'refers to "{text}", which xlsolver cannot follow')
    return BAD_REFERENCE


def _as_a1(at: Context, corner: re.Match[str]) -> str:
    row = int(corner[1] or at.row + int(corner[2] or 0))
    column = int(corner[3] or at.column + int(corner[4] or 0))
    return f"{column_letters(column)}{row}" if row >= 1 and 1 <= column <= LAST_COLUMN else "#REF!"


def _spill(at: Context, anchor: Value) -> Value:
    cell = area_of(anchor).cell(0, 0)
    formula = at.source.formulas[cell.sheet].get(cell)
    if formula is None:
        return BAD_REFERENCE
    # Its size is known once it has been calculated.
    at.cell(cell)
    if cell in at.resized:
        raise Blocked(RESIZED)
    return formula.array or cell.area()


def _trimmed(at: Context, value: Value, rows: Scalar = None, columns: Scalar = None) -> Value:
    """Without its empty outer rows and columns. A code of 1 trims the start, 2 the end, 3 both and 0 neither."""
    codes = [3 if code is None else whole_of(code) for code in (rows, columns)]
    if isinstance(value, Areas) or not set(codes) <= {0, 1, 2, 3}:
        return BAD_VALUE
    if not isinstance(value, Area):
        return value
    array = at.array(value)
    filled_rows = [place for place, row in enumerate(array) if any(each is not None for each in row)]
    if not filled_rows:
        return BAD_REFERENCE
    filled_columns = [place for place in range(len(array[0])) if any(row[place] is not None for row in array)]
    (top, bottom), (left, right) = (
        (filled[0] if code & 1 else 0, filled[-1] if code & 2 else length - 1)
        for filled, code, length in zip((filled_rows, filled_columns), codes, shape_of(value), strict=True)
    )
    return value.cell(top, left).area(bottom - top + 1, right - left + 1)


def _numbering(is_rows: bool, at: Context, reference: Value = None) -> Value:
    own = at.own_array or Area(at.sheet, at.row, at.column, at.row, at.column)
    area = own if reference is None else at.clipped(area_of(reference))
    if is_rows:
        return [[float(row)] for row in range(area.top, area.bottom + 1)] if area.height > 1 else float(area.top)
    return [[float(column) for column in range(area.left, area.right + 1)]] if area.width > 1 else float(area.left)


def _length(axis: int, at: Context, value: Value) -> Value:
    return value if isinstance(value, CellError) else float(shape_of(value)[axis])


def _single(at: Context, in_array: bool, argument: Run) -> Value:
    return at.first(at.operand(argument(at), in_array=False))


def _formula_text(at: Context, reference: Value) -> Value:
    cell = area_of(reference).cell(0, 0)
    formula = at.source.formulas[cell.sheet].get(cell)
    if formula is None:
        return NOT_AVAILABLE
    if formula.array is not None:
        raise Blocked("shows an array formula, which only Excel can spell")
    return "=" + Part(formula.text, *formula.origin[1:]).at(cell.row, cell.column)


FUNCTIONS = {
    ":": Function(_span, "pp"),
    ",": Function(lambda at, *parts: Areas(tuple(map(area_of, members(parts)))), "r", repeated="r"),
    " ": Function(lambda at, one, other: area_of(one).overlap(area_of(other)) or CellError("#NULL!"), "rr"),
    "OFFSET": Function(_offset, "pvv", "vv"),
    "INDIRECT": Function(_indirect, "v", "v"),
    "ANCHORARRAY": Function(_spill, "p"),
    "TRIMRANGE": Function(_trimmed, "a", "vv"),
    "_TRO_LEADING": Function(partial(_trimmed, rows=1.0, columns=1.0), "a"),
    "_TRO_TRAILING": Function(partial(_trimmed, rows=2.0, columns=2.0), "a"),
    "_TRO_ALL": Function(_trimmed, "a"),
    "SINGLE": Function(_single, "u"),
    "ROW": Function(partial(_numbering, True), "", "p"),
    "COLUMN": Function(partial(_numbering, False), "", "p"),
    "ROWS": Function(partial(_length, 0), "p"),
    "COLUMNS": Function(partial(_length, 1), "p"),
    "FORMULATEXT": Function(_formula_text, "p"),
    "ISFORMULA": Function(lambda at, cell: area_of(cell)[:3] in at.source.formulas[area_of(cell).sheet], "p"),
    "ISREF": Function(lambda at, value: isinstance(value, Area | Areas), "p"),
}
