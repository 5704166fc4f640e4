"""Draws a Page as the XML of a sheet."""

from datetime import date, datetime
from functools import cache

from xlsolver.workbook.address import LAST_COLUMN, column_letters
from xlsolver.workbook.layout import Layout, lay_out
from xlsolver.workbook.page import ROW_HEIGHT, Calculated, Page, PageValue
from xlsolver.workbook.values import serial
from xlsolver.xlsx import markup
from xlsolver.xlsx.package import Package
from xlsolver.xlsx.sheet_patch import stored_form
from xlsolver.xlsx.styles import Styles

_A4 = 9


def draw_page(package: Package, part: str, page: Page, styles: Styles, epoch: datetime) -> None:
    """Replaces all that the sheet in `part` holds."""
    layout, old = lay_out(page), package.tree(part)
    package.unlink(part)
    drawing = ""
    if page.charts:
        from xlsolver.xlsx.chart_xml import draw_charts

        drawing = f'<drawing r:id="{draw_charts(package, part, page, epoch)}"/>'
    # Macros know a sheet by its code name, and the tab that was selected should stay so.
    code_name = "".join(
        f' codeName="{markup.escape(found.get("codeName", ""))}"' for found in old.iterfind("{*}sheetPr[@codeName]")
    )
    selected = any(markup.is_true(view.get("tabSelected")) for view in old.iter("{*}sheetView"))
    orientation = "landscape" if layout.landscape else "portrait"
    widths = "".join(
        f'<col min="{column}" max="{column}" width="{width:.1f}" customWidth="1"/>'
        for column, width in enumerate(layout.widths, 1)
    )
    xml = (
        package.dialect(f'<worksheet xmlns="{markup.MAIN}" xmlns:r="{markup.RELATIONSHIPS}">')
        + f'<sheetPr{code_name}><pageSetUpPr fitToPage="{layout.fit_width:d}"/></sheetPr>'
        f'<dimension ref="{page.extent().a1}"/>'
        f'<sheetViews><sheetView showGridLines="0" tabSelected="{selected:d}" workbookViewId="0"/></sheetViews>'
        f'<sheetFormatPr defaultRowHeight="{ROW_HEIGHT:g}"/><cols>{widths}</cols>'
        f"<sheetData>{_rows(page, layout, styles, epoch)}</sheetData>{_merges(layout)}{_drop_downs(page)}"
        '<pageMargins left="0.5" right="0.5" top="0.6" bottom="0.7" header="0.3" footer="0.3"/>'
        f'<pageSetup paperSize="{_A4}" fitToWidth="1" fitToHeight="0" orientation="{orientation}"/>'
        "<headerFooter><oddFooter>&amp;L&amp;A&amp;RPage &amp;P of &amp;N</oddFooter></headerFooter>"
        f"{_breaks(layout)}{drawing}</worksheet>"
    )
    package.put(part, (markup.DECLARATION + xml).encode())


def _rows(page: Page, layout: Layout, styles: Styles, epoch: datetime) -> str:
    """This runs for each cell, so styles are told apart by identity, and a day is spelt once."""
    pieces, entries, last_row = [], page.entries, 0
    indices: dict[int, int] = {}
    spelt_days = cache(lambda day: _content(day, epoch))
    for place in sorted(entries):
        (row, column), (value, style) = place, entries[place]
        if row != last_row:
            height = f' ht="{layout.heights[row]:.1f}" customHeight="1"' if row in layout.heights else ""
            pieces.append(f'{"</row>" * bool(last_row)}<row r="{row}"{height}>')
            last_row = row
        if (index := indices.get(id(style))) is None:
            index = indices[id(style)] = styles.index(style)
        if type(value) is float:
            content = f"><v>{repr(value).removesuffix('.0')}</v></c>" if value else "><v>0</v></c>"
        else:
            content = spelt_days(value) if type(value) is date else _content(value, epoch)
        pieces.append(f'<c r="{column_letters(column)}{row}" s="{index}"{content}')
    return "".join(pieces) + "</row>" * bool(last_row)


def _content(value: PageValue, epoch: datetime) -> str:
    formula = ""
    if value is None:
        return "/>"
    if isinstance(value, str):
        return f' t="inlineStr"><is><t xml:space="preserve">{markup.escape(value)}</t></is></c>'
    if isinstance(value, Calculated):
        formula = f"<f>{markup.escape(value.formula)}</f>"
        value = value.value
    kind, text = stored_form(serial(value, epoch) if isinstance(value, date) else value)
    stated = "" if kind == "n" else f' t="{kind}"'
    return f"{stated}>{formula}<v>{markup.escape(value) if isinstance(value, str) else text}</v></c>"


def _merges(layout: Layout) -> str:
    merges = "".join(f'<mergeCell ref="{area.a1}"/>' for area in layout.merged)
    return f'<mergeCells count="{len(layout.merged)}">{merges}</mergeCells>' if merges else ""


def _breaks(layout: Layout) -> str:
    breaks = "".join(f'<brk id="{row - 1}" max="{LAST_COLUMN - 1}" man="1"/>' for row in layout.page_starts)
    count = len(layout.page_starts)
    return f'<rowBreaks count="{count}" manualBreakCount="{count}">{breaks}</rowBreaks>' if count else ""


def _drop_downs(page: Page) -> str:
    """They suggest and do not insist, since the readers know more spellings."""
    lists = [
        f'<dataValidation type="list" allowBlank="1" sqref="{area.a1}">'
        f'<formula1>"{markup.escape(",".join(choices).replace(chr(34), chr(34) * 2))}"</formula1></dataValidation>'
        for area, choices in page.choices
        if area.size > 0
    ]
    return f'<dataValidations count="{len(lists)}">{"".join(lists)}</dataValidations>' if lists else ""
