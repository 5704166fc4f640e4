"""Reads a sheet's values and formulas in one pass.

Cells are cut out with patterns, which is several times faster than building an element for each. That is sound because
expat first proves the XML well formed, and anything but the plain spelling of it is rewritten plainly beforehand.
"""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cache
from typing import NamedTuple
from xml.parsers import expat

from lxml import etree

from xlsolver.errors import ModelError
from xlsolver.workbook.address import LAST_COLUMN, LAST_ROW, Area, Cell, column_number, parse_a1
from xlsolver.workbook.protocol import Formula
from xlsolver.workbook.values import BAD_NUMBER, UNCALCULATED, CellError, CellValue, SerialDate, shown_as_date
from xlsolver.xlsx import markup
from xlsolver.xlsx.limits import MOST_CELLS
from xlsolver.xlsx.markup import Damaged

_PLAIN_START = re.compile(
    rb"""(?:\xef\xbb\xbf)?(?:<\?xml[^>]*?(?:encoding=["'](?i:utf-8)["'][^>]*|"1.0" ?)\?>)?\s*<(?:worksheet|sst)\s"""
)
_ROW = re.compile(r"<row(?=[\s/>])([^>]*)>")
_CELL = re.compile(r'<c(?: r="([A-Z]+)[0-9]+"|(?=[\s/>]))([^>/]*)(?:/>|><v>([^<]+)</v></c>|>(.*?)</c\s*>)', re.DOTALL)
_FORMULA = re.compile(r"<f(?=[\s/>])([^>]*)>([^<]*)")
# Most formulas need no unescaping or trimming.
_USUAL_FORMULA = re.compile(r"<f>([^<&_=>\s](?:[^<&_]*[^<&_\s])?)</f><v(?:>([^<\s]*)</v>| ?/>)")
_VALUE = re.compile(r"<v(?:\s[^>/]*)?>([^<]*)")
_STRING_ITEM = re.compile(r"<si(?=[\s/>])")
_RUN = re.compile(r"<t(?:\s[^>/]*)?>([^<]*)")
_PHONETIC = re.compile(r"<rPh\b.*?</rPh>", re.DOTALL)
_ATTRIBUTE = re.compile(r"""([\w:]+)\s*=\s*["']([^"']*)""")
_MERGE = re.compile(r"""<mergeCell\s[^>]*?ref\s*=\s*["']([^"']*)""")
_ENTITY = re.compile(r"&(?:#x([0-9A-Fa-f]+)|#([0-9]+)|(\w+));")
_NAMED_ENTITIES = {"amp": "&", "lt": "<", "gt": ">", "quot": '"', "apos": "'"}


class Lookups(NamedTuple):
    """What a sheet's cells refer to elsewhere in the file."""

    string: Callable[[int], str]
    date_styles: set[int]
    epoch: datetime


@dataclass
class SheetData:
    name: str
    rows: dict[int, list[CellValue]] = field(default_factory=dict)
    """Each from column A to its last value."""
    formulas: dict[Cell, Formula] = field(default_factory=dict)
    merged: list[Area] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    date_formulas: set[Cell] = field(default_factory=set)
    """Those whose result shows as a date."""

    def get(self, row: int, column: int) -> CellValue:
        values = self.rows.get(row, ())
        return values[column - 1] if column <= len(values) else None

    def put(self, row: int, column: int, value: CellValue) -> None:
        values = self.rows.setdefault(row, [])
        values += [None] * (column - len(values))
        values[column - 1] = value


def read_sheet(name: str, data: bytes, lookups: Lookups) -> SheetData:
    if data.count(b"<c ") > MOST_CELLS:
        raise _too_many_cells(name)
    text = _plain_xml(data)
    start, end = text.find("<sheetData"), text.rfind("</sheetData")
    reader = _Reader(SheetData(name), lookups)
    try:
        reader.read_rows(text[start:end] if end > 0 else "")
    except (ValueError, IndexError) as error:
        if isinstance(error, ModelError):
            raise
        raise Damaged(f"row {reader.row} of the sheet {name} holds a cell that makes no sense") from None
    merges = (parse_a1(name, reference) for reference in _MERGE.findall(text, max(end, 0)))
    reader.sheet.merged = [area for area in merges if area is not None]
    return reader.sheet


def shared_strings(data: bytes) -> Callable[[int], str]:
    """Gives each by its place. It is decoded only when it is asked for, as most may be those of an unread sheet."""
    _, *items = _STRING_ITEM.split(_plain_xml(data).replace("\r\n", "\n"))
    return cache(lambda place: _rich_text(items[place]))


def starts_plainly(data: bytes) -> bool:
    return bool(_PLAIN_START.match(data))


def _too_many_cells(name: str) -> ModelError:
    return ModelError(
        f"The sheet {name} has more than the limit of {MOST_CELLS:,} cells. Delete what the model does not need."
    )


def _plain_xml(data: bytes) -> str:
    """UTF-8 with no prefix on the sheet's own elements, and no comment or CDATA."""
    is_prefixed = b":sheetData" in data or b":si>" in data
    if starts_plainly(data) and b"<!" not in data and data.rfind(b"<?") < 8 and not is_prefixed:
        try:
            expat.ParserCreate().Parse(data, True)
        except expat.ExpatError as error:
            raise Damaged(f"bad XML at line {error.lineno}") from None
        return data.decode()
    root = markup.parse(data)
    for element in list(root.iter(f"{{{etree.QName(root).namespace or ''}}}*")):
        element.tag = markup.local_name(element)
    return etree.tostring(root, encoding="unicode")


def _unescape(text: str) -> str:
    def character(match: re.Match[str]) -> str:
        return _NAMED_ENTITIES[match[3]] if match[3] else chr(int(match[1], 16) if match[1] else int(match[2]))

    return markup.decode_text(_ENTITY.sub(character, text) if "&" in text else text)


def _rich_text(xml: str) -> str:
    """The text of a string item, without its phonetic guides."""
    return _unescape("".join(_RUN.findall(_PHONETIC.sub("", xml) if "<rPh" in xml else xml)))


class _Traits(NamedTuple):
    """What the attributes of a cell say."""

    kind: str
    """The format's code for the type of value, or "date" for a number shown as one."""
    column: int


class _Reader:
    def __init__(self, sheet: SheetData, lookups: Lookups) -> None:
        self.sheet, self.row = sheet, 0
        self._lookups = lookups
        self._traits: dict[str, _Traits] = {}
        self._shared: dict[str, Formula] = {}
        self._sharers: list[tuple[Cell, str]] = []
        self._arrays: list[tuple[Area, Formula]] = []
        self._room = MOST_CELLS

    def read_rows(self, xml: str) -> None:
        _, *pieces = _ROW.split(xml)
        for attributes, cells in zip(pieces[::2], pieces[1::2], strict=True):
            given = dict(_ATTRIBUTE.findall(attributes))
            self.row = int(given.get("r", self.row + 1))
            if markup.is_true(given.get("hidden")):
                self.sheet.hidden_rows.add(self.row)
            values = self._read_cells(cells, self.sheet.rows.get(self.row, []))
            if not 1 <= self.row <= LAST_ROW or len(values) > LAST_COLUMN:
                raise IndexError
            if values:
                self.sheet.rows[self.row] = values
                self._spend(len(values))
        self._spread_formulas()

    def _spend(self, cells: int) -> None:
        self._room -= cells
        if self._room < 0:
            raise _too_many_cells(self.sheet.name)

    def _read_cells(self, xml: str, values: list[CellValue]) -> list[CellValue]:
        known, column, infinity = self._traits, 0, math.inf
        for letters, attributes, stored, content in _CELL.findall(xml):
            kind, stated = known.get(attributes) or self._learn(attributes)
            column = column_number(letters) if letters else stated or column + 1
            value: CellValue
            if stored and kind == "n" and -infinity < (number := float(stored)) < infinity:
                value = number
            elif stored:
                value = self._value(kind, stored)
            elif content:
                value = self._content(kind, content, column)
            else:
                continue
            if column == len(values) + 1:
                values.append(value)
            elif column > LAST_COLUMN:
                raise IndexError
            else:
                values += [None] * (column - len(values))
                values[column - 1] = value
        return values

    def _learn(self, attributes: str) -> _Traits:
        given = dict(_ATTRIBUTE.findall(attributes))
        kind = given.get("t", "n")
        if kind == "n" and int(given.get("s") or 0) in self._lookups.date_styles:
            kind = "date"
        place = parse_a1(self.sheet.name, given.get("r", ""))
        self._traits[attributes] = _Traits(kind, place.left if place else 0)
        return self._traits[attributes]

    def _value(self, kind: str, stored: str) -> CellValue:
        match kind:
            case "s":
                return self._lookups.string(int(stored))
            case "str" | "inlineStr":
                return _unescape(stored)
            case "b":
                return stored.strip().lower() in ("1", "true")
            case "e":
                return CellError(_unescape(stored))
            case "d":
                moment = datetime.fromisoformat(stored if "-" in stored else f"1899-12-30T{stored}")
                days = (moment.replace(tzinfo=None) - self._lookups.epoch) / timedelta(days=1)
                return SerialDate(days, self._lookups.epoch)
        if not math.isfinite(number := float(stored)):
            return BAD_NUMBER
        return shown_as_date(number, self._lookups.epoch) if kind == "date" else number

    def _content(self, kind: str, xml: str, column: int) -> CellValue:
        if kind == "n" and (usual := _USUAL_FORMULA.fullmatch(xml)):
            cell = Cell(self.sheet.name, self.row, column)
            self.sheet.formulas[cell] = Formula(usual[1], cell)
            return self._value(kind, usual[2]) if usual[2] else UNCALCULATED
        if formula := _FORMULA.search(xml):
            text = _unescape(formula[2])
            if text.strip() in ("<", ">", "="):
                # Scripts write the relations =<, => and == as formulas, because of the "=".
                return f"={text}"
            self._note_formula(cell := Cell(self.sheet.name, self.row, column), formula[1], text)
            if kind == "date":
                self.sheet.date_formulas.add(cell)
        if "<is" in xml:
            return _rich_text(xml)
        if (stored := _VALUE.search(xml)) and (stored[1].strip() or kind == "str"):
            return self._value(kind, stored[1])
        if kind == "str" and "<v" in xml:
            return ""
        return UNCALCULATED if formula else None

    def _note_formula(self, cell: Cell, attributes: str, text: str) -> None:
        given = dict(_ATTRIBUTE.findall(attributes)) if attributes else {}
        kind, text = given.get("t"), text.strip().removeprefix("=")
        if kind == "dataTable":
            text = f"TABLE({','.join(given[key] for key in ('r1', 'r2') if key in given)})"
        if kind in ("array", "dataTable"):
            area = parse_a1(cell.sheet, given.get("ref", "")) or cell.area()
            self._arrays.append((area, Formula(text, cell, area)))
        elif text:
            self.sheet.formulas[cell] = Formula(text, cell)
            if kind == "shared":
                self._shared.setdefault(given.get("si", ""), self.sheet.formulas[cell])
        elif kind == "shared":
            self._sharers.append((cell, given.get("si", "")))

    def _spread_formulas(self) -> None:
        for cell, group in self._sharers:
            self.sheet.formulas[cell] = self._shared.get(group) or Formula("#REF!", cell)
        for area, formula in self._arrays:
            self._spend(area.size)
            for cell in area.cells():
                self.sheet.formulas[cell] = formula
                if self.sheet.get(cell.row, cell.column) is None:
                    self.sheet.put(cell.row, cell.column, UNCALCULATED)
