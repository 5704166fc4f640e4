"""The workbook's table of cell formats: which ones show dates, and room for ours."""

import re
from functools import cached_property

from xlsolver.workbook.style import FONT, RULE_GREY, Style
from xlsolver.xlsx import markup
from xlsolver.xlsx.markup import Element
from xlsolver.xlsx.package import Package

_BUILT_IN_DATES = {*range(14, 18), 22, *range(27, 32), 36, *range(50, 59)}
_FIRST_CUSTOM_FORMAT = 164
_LITERALS = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|general', re.IGNORECASE)

# In the order that the format demands, each with the entries that Excel reserves.
_SECTIONS = {
    "numFmts": "",
    "fonts": f'<font><sz val="11"/><name val="{FONT}"/></font>',
    "fills": '<fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>',
    "borders": "<border/>",
    "cellStyleXfs": '<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>',
    "cellXfs": '<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>',
}


def shows_date(code: str) -> bool:
    """A lone "m" may be a unit, and beside hours or seconds it is minutes."""
    letters = _LITERALS.sub("", code).lower()
    return not re.search(r"[#?]|0(?!0*$)|^0", letters) and bool(re.search("[dy]|mmm", letters))


class Styles:
    def __init__(self, package: Package, workbook: str) -> None:
        self._package, self._workbook = package, workbook
        self._indices: dict[Style, int] = {}
        self._known: dict[str, dict[object, int]] = {}

    @cached_property
    def dates(self) -> set[int]:
        """The indices of the cell formats that show a date."""
        parts = self._package.linked(self._workbook, "styles")
        if not parts:
            return set()
        root = self._package.tree(parts[0])
        is_date = dict.fromkeys(map(str, _BUILT_IN_DATES), True)
        for entry in root.iterfind("{*}numFmts/{*}numFmt"):
            is_date[entry.get("numFmtId", "")] = shows_date(entry.get("formatCode", ""))
        formats = root.iterfind("{*}cellXfs/*")
        return {index for index, entry in enumerate(formats) if is_date.get(entry.get("numFmtId", "0"))}

    @cached_property
    def _part(self) -> str:
        if parts := self._package.linked(self._workbook, "styles"):
            return parts[0]
        empty = self._package.dialect(f'<styleSheet xmlns="{markup.MAIN}"/>').encode()
        return self._package.add(self._workbook, "styles", "xl/styles{}.xml", "spreadsheetml.styles", empty).part

    def index(self, style: Style) -> int:
        """Existing formats keep their places, and a second run adds none."""
        if style not in self._indices:
            self._section("cellStyleXfs")
            font, fill = self._entry("fonts", _font(style)), self._entry("fills", _fill(style))
            border = self._entry("borders", _border(style))
            alignment = f'horizontal="{style.align or "general"}" vertical="center" wrapText="{style.wrap:d}"'
            alignment += f' indent="{style.indent}"' * bool(style.indent)
            self._indices[style] = self._entry(
                "cellXfs",
                f'<xf numFmtId="{self._number_format(style.number_format)}" fontId="{font}" fillId="{fill}" '
                f'borderId="{border}" xfId="0" applyNumberFormat="1" applyFont="1" applyFill="1" applyBorder="1" '
                f'applyAlignment="1"><alignment {alignment}/></xf>',
            )
            if shows_date(style.number_format):
                self.dates.add(self._indices[style])
        return self._indices[style]

    def _elements(self, xml: str) -> list[Element]:
        return list(markup.parse(self._package.dialect(f'<all xmlns="{markup.MAIN}">{xml}</all>').encode()))

    def _section(self, name: str) -> Element:
        order = list(_SECTIONS)
        section = markup.section(self._package.edit(self._part), name, order[: order.index(name)])
        section.extend(self._elements(_SECTIONS[name])[len(section) :])
        section.set("count", str(len(section)))
        return section

    def _entry(self, name: str, xml: str) -> int:
        section, (entry,) = self._section(name), self._elements(xml)
        if name not in self._known:
            self._known[name] = {_content(child): index for index, child in reversed(list(enumerate(section)))}
        index = self._known[name].setdefault(_content(entry), len(section))
        if index == len(section):
            section.append(entry)
            section.set("count", str(len(section)))
        return index

    def _number_format(self, code: str) -> int:
        if code == "General":
            return 0
        section = self._section("numFmts")
        for entry in section:
            if entry.get("formatCode") == code:
                return int(entry.get("numFmtId", 0))
        # Conditional formats draw on the same numbers.
        taken = (int(entry.get("numFmtId", 0)) for entry in self._package.tree(self._part).iter("{*}numFmt"))
        number = max(_FIRST_CUSTOM_FORMAT - 1, *taken, 0) + 1
        markup.new_child(section, "numFmt", numFmtId=str(number), formatCode=code)
        section.set("count", str(len(section)))
        return number


def _content(element: Element) -> object:
    return element.tag, frozenset(element.items()), tuple(map(_content, element))


def _font(style: Style) -> str:
    marks = "<b/>" * style.bold + "<i/>" * style.italic + f'<sz val="{style.size}"/>'
    return f'<font>{marks}<color rgb="FF{style.colour}"/><name val="{FONT}"/><family val="2"/></font>'


def _fill(style: Style) -> str:
    if style.fill is None:
        return '<fill><patternFill patternType="none"/></fill>'
    return f'<fill><patternFill patternType="solid"><fgColor rgb="FF{style.fill}"/></patternFill></fill>'


def _border(style: Style) -> str:
    bottom = f'<bottom style="thin"><color rgb="FF{RULE_GREY}"/></bottom>' if style.rule else "<bottom/>"
    return f"<border><left/><right/><top/>{bottom}<diagonal/></border>"
