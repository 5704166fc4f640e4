"""The workbook part: its list of sheets, its names and its calculation settings."""

from xlsolver.workbook.protocol import Name
from xlsolver.workbook.values import EPOCH_1900, EPOCH_1904
from xlsolver.xlsx import markup
from xlsolver.xlsx.markup import Damaged, Element
from xlsolver.xlsx.package import Link, Package

_BEFORE_NAMES = ("sheets", "functionGroups", "externalReferences")
# XlsxWriter and openpyxl both claim this version of Excel's calculator. Excel puts its own when it saves.
_SCRIPTED = "124519"


class Index:
    def __init__(self, package: Package) -> None:
        self._package = package
        self.part = next(iter(package.linked("", "officeDocument")), "xl/workbook.xml")
        root = package.tree(self.part)
        if markup.local_name(root) != "workbook":
            raise Damaged("it is some other kind of Office document")
        links = {link.id: link for link in package.links(self.part)}
        # Old macro modules are listed as sheets, with no part behind them.
        self.sheets = {
            markup.decode_text(sheet.get("name", "")): links.get(sheet.get(self._link_attribute, ""))
            for sheet in root.iterfind("{*}sheets/{*}sheet")
        }
        is_1904 = any(markup.is_true(settings.get("date1904")) for settings in root.iterfind("{*}workbookPr"))
        self.epoch = EPOCH_1904 if is_1904 else EPOCH_1900

    @property
    def _link_attribute(self) -> str:
        return self._package.dialect(f"{{{markup.RELATIONSHIPS}}}id")

    def file_suffix(self) -> str:
        """Excel refuses a file whose name does not match its content."""
        kind = self._package.content_type(self.part)
        return f".xl{'t' if 'template' in kind else 's'}{'m' if 'macroEnabled' in kind else 'x'}"

    def linked_books(self) -> dict[str, str]:
        """The part for each other workbook that formulas refer to, by its number in them."""
        parts = {link.id: link.part for link in self._package.links(self.part)}
        entries = enumerate(self._package.tree(self.part).iterfind("{*}externalReferences/*"), 1)
        return {
            str(number): part for number, entry in entries if (part := parts.get(entry.get(self._link_attribute, "")))
        }

    def _defined(self) -> list[tuple[Element, Name]]:
        scopes = {str(place): sheet for place, sheet in enumerate(self.sheets)}
        return [
            (
                entry,
                Name(
                    entry.get("name", ""),
                    markup.decode_text(entry.text or "").strip().removeprefix("="),
                    scopes.get(place or ""),
                    markup.is_true(entry.get("hidden")),
                ),
            )
            for entry in self._package.tree(self.part).iterfind("{*}definedNames/{*}definedName")
            if (place := entry.get("localSheetId")) is None or place in scopes
        ]

    def names(self) -> list[Name]:
        return [name for _, name in self._defined()]

    def define(self, name: Name) -> None:
        section = markup.section(self._package.edit(self.part), "definedNames", _BEFORE_NAMES)
        key = name.name.casefold(), name.scope
        same = [entry for entry, old in self._defined() if (old.name.casefold(), old.scope) == key]
        entry = same[0] if same else markup.new_child(section, "definedName", name=name.name)
        if name.scope is not None:
            entry.set("localSheetId", str(list(self.sheets).index(name.scope)))
        entry.attrib.pop("hidden", None)
        if name.hidden:
            entry.set("hidden", "1")
        entry.text = markup.encode_text(name.refers_to)

    def add_sheet(self, name: str) -> Link:
        """Last, because names are scoped by a sheet's position."""
        empty = self._package.dialect(f'<worksheet xmlns="{markup.MAIN}"><sheetData/></worksheet>').encode()
        link = self._package.add(self.part, "worksheet", "xl/worksheets/sheet{}.xml", "spreadsheetml.worksheet", empty)
        sheets = markup.section(self._package.edit(self.part), "sheets", ("workbookPr", "bookViews"))
        taken = [sheet.get("sheetId", "").strip() for sheet in sheets]
        number = max((int(text) for text in taken if text.isdecimal()), default=0) + 1
        entry = markup.new_child(sheets, "sheet", name=markup.encode_text(name), sheetId=str(number))
        entry.set(self._link_attribute, link.id)
        self.sheets[name] = link
        return link

    def _calculation(self) -> Element | None:
        return self._package.tree(self.part).find("{*}calcPr")

    def calculates_on_opening(self) -> bool:
        return (settings := self._calculation()) is not None and markup.is_true(settings.get("fullCalcOnLoad"))

    def is_scripted(self) -> bool:
        return (settings := self._calculation()) is not None and settings.get("calcId") == _SCRIPTED

    def was_calculated(self) -> bool:
        """Whether a spreadsheet program saved the file, with results that it stands by."""
        return self._package.tree(self.part).find("{*}fileVersion") is not None and not self.calculates_on_opening()

    def recalculate_on_opening(self) -> None:
        settings = markup.section(self._package.edit(self.part), "calcPr", (*_BEFORE_NAMES, "definedNames"))
        settings.set("fullCalcOnLoad", "1")
