"""What makes Excel offer to repair a file, though the schemas allow it. Nothing here uses xlsolver's own reader."""

import itertools
import math
import posixpath
import re
import zipfile
from functools import cache
from urllib.parse import unquote

from lxml import etree
from openpyxl.worksheet.cell_range import CellRange

CLASSIC_ERRORS = {"#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A"}
LAST_BUILT_IN_FORMAT = 163


def broken_rules(path):
    with zipfile.ZipFile(path) as archive:
        book = _Book(archive)
        return {fault for rule in (_parts, _index, _styles, _sheets, _order, _charts) for fault in rule(book)}


class _Book:
    def __init__(self, archive):
        self.parts = [name for name in archive.namelist() if not name.endswith("/")]
        self.xml = cache(lambda part: etree.fromstring(archive.read(part)))
        self.main = self.linked("", "officeDocument")[0]
        self.entries = self.xml(self.main).findall("{*}sheets/{*}sheet")
        targets = {key: part for key, _, part in self.links(self.main)}
        self.sheets = {
            entry.get("sheetId"): targets[value]
            for entry in self.entries
            for key, value in entry.items()
            if key.endswith("}id") and targets.get(value) in self.parts
        }
        (self.styles,) = map(self.xml, self.linked(self.main, "styles"))

    def links(self, source):
        folder, name = posixpath.split(source)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        for link in self.xml(listing) if listing in self.parts else ():
            if link.get("TargetMode") != "External":
                target = posixpath.normpath(posixpath.join("/", folder, unquote(link.get("Target"))))
                yield link.get("Id"), link.get("Type").rpartition("/")[2], target.lstrip("/")

    def linked(self, source, kind):
        return [part for _, its_kind, part in self.links(source) if its_kind == kind and part in self.parts]


def _repeats(values):
    values = list(values)
    return len(set(values)) < len(values)


def _units(text):
    return len((text or "").encode("utf-16-le")) // 2


def _parts(book):
    types = book.xml("[Content_Types].xml")
    named = [entry.get("PartName").lstrip("/") for entry in types.iter("{*}Override")]
    suffixes = {entry.get("Extension").lower() for entry in types.iter("{*}Default")}
    if _repeats(map(str.lower, book.parts)) or _repeats(named):
        yield "a part is listed twice"
    yield from (f"{part} has a type but is missing" for part in set(named) - set(book.parts))
    for part in set(book.parts) - set(named):
        if part.rpartition(".")[2].lower() not in suffixes:
            yield f"{part} has no type"
    for source in ("", *book.parts):
        yield from (f"{part} is linked but missing" for *_, part in book.links(source) if part not in book.parts)


def _index(book):
    titles = [entry.get("name") for entry in book.entries]
    if _repeats(map(str.casefold, titles)) or _repeats(entry.get("sheetId") for entry in book.entries):
        yield "two sheets share a name or a number"
    yield from (f"sheet name {each}" for each in titles if _units(each) > 31 or re.search(r"^'|'$|[][:*?/\\]", each))
    names = list(book.xml(book.main).iter("{*}definedName"))
    if _repeats((name.get("name").casefold(), name.get("localSheetId")) for name in names):
        yield "a name is defined twice"
    for name in names:
        is_address = re.fullmatch(r"(?i)[a-z]{1,3}\d+|r\d*(c\d*)?|c\d*|.*\s.*", name.get("name"))
        if is_address or int(name.get("localSheetId", 0)) >= len(titles):
            yield f"defined name {name.get('name')}"
        yield from _formula(name.text)


def _formula(text):
    if _units(text) > 8192 or any(_units(quoted) > 255 for quoted in re.findall(r'"([^"]*)"', text or "")):
        yield "a formula, or a text in one, is too long"


def _styles(book):
    custom = {entry.get("numFmtId") for entry in book.styles.iterfind("{*}numFmts/*")}
    counts = {kind: len(book.styles.findall(f"{{*}}{kind}s/*")) for kind in ("font", "fill", "border")}
    for style in book.styles.iterfind("{*}cellXfs/*"):
        yield from (f"a style has no {kind}" for kind in counts if int(style.get(f"{kind}Id", 0)) >= counts[kind])
        if int(number := style.get("numFmtId", "0")) > LAST_BUILT_IN_FORMAT and number not in custom:
            yield "a style has no number format"


def _sheets(book):
    styles = len(book.styles.findall("{*}cellXfs/*"))
    selected = 0
    for part in book.sheets.values():
        sheet = book.xml(part)
        selected += any(view.get("tabSelected") in ("1", "true") for view in sheet.iter("{*}sheetView"))
        yield from (f"{part}: {fault}" for fault in (*_cells(sheet, styles), *_layout(sheet)))
    if selected > 1:
        yield "several sheets are selected, so typing would change them all"


def _cells(sheet, styles):
    for cell in sheet.iter("{*}c"):
        kind, stored = cell.get("t", "n"), cell.findtext("{*}v")
        if int(cell.get("s", 0)) >= styles:
            yield "a cell has no style"
        if stored and ((kind == "e" and stored not in CLASSIC_ERRORS) or (kind == "n" and not _is_number(stored))):
            yield f"the stored value {stored}"
    if any(_units(text.text) > 32_767 for text in sheet.iter("{*}t")):
        yield "a text is too long"
    formulas = list(sheet.iter("{*}f"))
    yield from itertools.chain.from_iterable(_formula(formula.text) for formula in formulas if formula.text)
    shared = [formula for formula in formulas if formula.get("t") == "shared"]
    if {formula.get("si") for formula in shared} != {formula.get("si") for formula in shared if formula.text}:
        yield "a shared formula has lost its text"


def _is_number(text):
    return re.fullmatch(r"[-+.\deE]+", text) and math.isfinite(float(text))


def _layout(sheet):
    rows = [int(row.get("r")) for row in sheet.iterfind("{*}sheetData/{*}row[@r]")]
    if rows != sorted(set(rows)):
        yield "rows are out of order"
    merged = [CellRange(merge.get("ref")) for merge in sheet.iter("{*}mergeCell")]
    if _repeats(cell for area in merged for cell in area.cells):
        yield "merged cells overlap"
    if any(_units(choices.text) > 257 for choices in sheet.iterfind("{*}dataValidations/*/{*}formula1")):
        yield "a drop-down list is too long"
    for tag, size, most in ("row", "ht", 409.5), ("col", "width", 255.8):
        if any(float(line.get(size, 0)) > most for line in sheet.iter(f"{{*}}{tag}")):
            yield f"a {tag} is too large"


def _order(book):
    """The calculation order may list only cells that hold formulas."""
    formulas = {
        (number, formula.getparent().get("r"))
        for number, part in book.sheets.items()
        for formula in book.xml(part).iter("{*}f")
    }
    for part in book.linked(book.main, "calcChain"):
        number = None
        for entry in book.xml(part):
            if (number := entry.get("i", number), entry.get("r")) not in formulas:
                yield f"the calculation order lists {entry.get('r')} of sheet {number}"


def _charts(book):
    for part in (part for source in book.parts for part in book.linked(source, "chart")):
        plot = book.xml(part).find("{*}chart/{*}plotArea")
        axes = {axis.find("{*}axId").get("val") for axis in plot if axis.tag.endswith("Ax")}
        if {each.get("val") for each in plot.iter("{*}axId", "{*}crossAx")} - {"0"} != axes:
            yield f"{part} refers to an axis that it lacks"
