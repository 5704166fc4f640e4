"""Draws a Page's charts as native ones, through openpyxl's chart objects."""

from datetime import date, datetime
from typing import Any

from lxml import etree
from openpyxl.chart import AreaChart, BarChart, LineChart, ScatterChart
from openpyxl.chart import data_source as sources
from openpyxl.chart.marker import Marker
from openpyxl.chart.series import Series as Drawn
from openpyxl.chart.series import SeriesLabel, XYSeries
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties, RegularTextRun

from xlsolver.workbook.address import Area, Cell
from xlsolver.workbook.chart import Chart, Series
from xlsolver.workbook.page import Calculated, Page
from xlsolver.workbook.style import GREY, NAVY, RULE_GREY, SERIES_COLOURS
from xlsolver.workbook.values import EPOCH_1904, serial
from xlsolver.xlsx import markup
from xlsolver.xlsx.package import Package

_DRAWING = "http://schemas.openxmlformats.org/drawingml/2006"
_EMU_PER_POINT = 12_700
_MOST_LABELS = 13


def draw_charts(package: Package, sheet: str, page: Page, epoch: datetime) -> str:
    """Returns the id of the sheet's link to its drawing."""
    drawing = package.add(sheet, "drawing", "xl/drawings/drawing{}.xml", "drawing", b"")
    anchors = []
    for number, (corner, chart) in enumerate(page.charts, 1):
        xml = package.dialect(_chart_xml(chart, _Data(page, epoch)))
        link = package.add(drawing.part, "chart", "xl/charts/chart{}.xml", "drawingml.chart", xml.encode())
        anchors.append(_anchor(number, corner, chart, link.id))
    namespaces = f'xmlns:xdr="{_DRAWING}/spreadsheetDrawing" xmlns:a="{_DRAWING}/main" xmlns:r="{markup.RELATIONSHIPS}"'
    xml = f"{markup.DECLARATION}<xdr:wsDr {namespaces}>{''.join(anchors)}</xdr:wsDr>"
    package.put(drawing.part, package.dialect(xml).encode())
    return drawing.id


def _anchor(number: int, corner: Cell, chart: Chart, link: str) -> str:
    size = f'cx="{round(chart.width * _EMU_PER_POINT)}" cy="{round(chart.height * _EMU_PER_POINT)}"'
    return (
        f"<xdr:oneCellAnchor><xdr:from><xdr:col>{corner.column - 1}</xdr:col><xdr:colOff>0</xdr:colOff>"
        f"<xdr:row>{corner.row - 1}</xdr:row><xdr:rowOff>0</xdr:rowOff></xdr:from><xdr:ext {size}/>"
        f'<xdr:graphicFrame macro=""><xdr:nvGraphicFramePr><xdr:cNvPr id="{number + 1}" name="Chart {number}" '
        f'descr="{markup.escape(chart.title)}"/><xdr:cNvGraphicFramePr/></xdr:nvGraphicFramePr>'
        f'<xdr:xfrm><a:off x="0" y="0"/><a:ext {size}/></xdr:xfrm><a:graphic><a:graphicData uri="{_DRAWING}/chart">'
        f'<c:chart xmlns:c="{_DRAWING}/chart" r:id="{link}"/></a:graphicData></a:graphic></xdr:graphicFrame>'
        "<xdr:clientData/></xdr:oneCellAnchor>"
    )


class _Data:
    """References to the page's cells, with copies of their values for previewers that do not calculate."""

    def __init__(self, page: Page, epoch: datetime) -> None:
        self._page, self.epoch = page, epoch

    def _values(self, area: Area) -> list[object]:
        entries = (self._page.entries.get((cell.row, cell.column)) for cell in area.cells())
        values = (entry.value if entry else None for entry in entries)
        return [value.value if isinstance(value, Calculated) else value for value in values]

    def _reference(self, area: Area) -> str:
        return area._replace(sheet=self._page.name).absolute

    def numbers(self, area: Area) -> sources.NumRef:
        values = [serial(value, self.epoch) if isinstance(value, date) else value for value in self._values(area)]
        points = [
            sources.NumVal(place, v=repr(value)) for place, value in enumerate(values) if isinstance(value, float)
        ]
        first = self._page.entries.get((area.top, area.left))
        cache = sources.NumData(first.style.number_format if first else "General", area.size, points)
        return sources.NumRef(self._reference(area), cache)

    def axis(self, area: Area) -> sources.AxDataSource:
        values = self._values(area)
        if not any(isinstance(value, str) for value in values):
            return sources.AxDataSource(numRef=self.numbers(area))
        points = [sources.StrVal(place, markup.encode_text(str(value or ""))) for place, value in enumerate(values)]
        return sources.AxDataSource(strRef=sources.StrRef(self._reference(area), sources.StrData(area.size, points)))


def _chart_xml(chart: Chart, data: _Data) -> str:
    plots: dict[str, Any] = {}
    for number, series in enumerate(chart.series):
        family = "scatter" if chart.scatter else series.mark if series.mark in ("bar", "area") else "line"
        if family not in plots:
            plots[family] = _plot(family, chart)
        plots[family].series.append(_series(series, number, chart.scatter, data))
    # Later plots are drawn over earlier ones.
    whole, *others = [plots[family] for family in ("area", "bar", "line", "scatter") if family in plots] or [
        LineChart()
    ]
    for plot in others:
        whole += plot
    whole.title, whole.roundedCorners = _title(chart.title, 12, NAVY), False
    whole.legend.position = "b"
    whole.legend.overlay = False
    if len(chart.series) < 2:
        whole.legend = None
    _dress(whole.x_axis, "b", chart.x_title, chart.x_format, chart.x_limits)
    _dress(whole.y_axis, "l", chart.y_title, chart.y_format, chart.y_limits)
    if not chart.scatter and chart.series:
        # Dates stay evenly spaced categories, and only as many are labelled as there is room for.
        whole.x_axis.auto = False
        whole.x_axis.tickLblSkip = whole.x_axis.tickMarkSkip = -(-chart.series[0].x.size // _MOST_LABELS)
    whole.y_axis.crossBetween = "midCat" if chart.scatter else "between"
    root = markup.parse(etree.tostring(whole._write()))
    markup.section(root, "date1904", ()).set("val", f"{data.epoch == EPOCH_1904:d}")
    return markup.serialise(root).decode()


def _plot(family: str, chart: Chart) -> Any:
    if family == "scatter":
        return ScatterChart(scatterStyle="lineMarker", varyColors=False)
    if family == "line":
        return LineChart(varyColors=False, marker=True)
    if family == "area":
        return AreaChart(grouping="stacked" if chart.stacked else "standard", varyColors=False)
    grouping: Any = "stacked" if chart.stacked else "clustered"
    return BarChart(grouping=grouping, overlap=100 if chart.stacked else None, gapWidth=60, varyColors=False)


def _series(series: Series, number: int, scatter: bool, data: _Data) -> Drawn:
    x, y = data.axis(series.x), sources.NumDataSource(data.numbers(series.y))
    drawn = XYSeries(xVal=x, yVal=y) if scatter else Drawn(cat=x, val=y)
    drawn.idx = drawn.order = number
    drawn.tx = SeriesLabel(v=markup.encode_text(series.name))
    colour = SERIES_COLOURS[number % len(SERIES_COLOURS)]
    if series.mark in ("bar", "area") and not scatter:
        drawn.spPr = GraphicalProperties(solidFill=colour, ln=LineProperties(noFill=True))
        drawn.invertIfNegative = False
        return drawn
    line = LineProperties(solidFill=colour, w=22_225, prstDash="dash" if series.mark == "dashed" else "solid")
    drawn.spPr = GraphicalProperties(ln=LineProperties(noFill=True) if series.mark == "points" else line)
    dot = Marker("circle", 7, GraphicalProperties(solidFill=colour, ln=LineProperties(solidFill=colour)))
    drawn.marker = dot if "points" in series.mark else Marker("none")
    drawn.smooth = False
    return drawn


def _title(text: str, size: int, colour: str) -> Title:
    font = CharacterProperties(sz=size * 100, b=colour == NAVY, solidFill=colour)
    run = RegularTextRun(font, markup.encode_text(text))
    return Title(Text(rich=RichText(p=[Paragraph(ParagraphProperties(defRPr=font), r=[run])])), overlay=False)


def _dress(axis: Any, side: str, title: str, number_format: str, limits: tuple[float, float] | None) -> None:
    # openpyxl leaves `delete` out, which Excel takes for a hidden axis.
    axis.delete, axis.axPos, axis.tickLblPos, axis.majorTickMark, axis.minorTickMark = False, side, "low", "out", "none"
    axis.title = _title(title, 10, GREY) if title else None
    axis.number_format = number_format
    axis.number_format.sourceLinked = number_format == "General" and axis.tagname == "catAx"
    if axis.majorGridlines is not None:
        axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill=RULE_GREY))
    if limits is not None:
        axis.scaling.min, axis.scaling.max = limits
