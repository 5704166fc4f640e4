"""Draws a Page's charts as native ones."""

import itertools
import math
from collections.abc import Iterable
from datetime import date, datetime
from functools import cache

from xlsolver.workbook.address import Area, Cell
from xlsolver.workbook.chart import UNSEEN, Chart, Series
from xlsolver.workbook.page import ROW_HEIGHT, Calculated, Page
from xlsolver.workbook.style import GREY, NAVY, RULE_GREY, SERIES_COLOURS
from xlsolver.workbook.values import EPOCH_1904, serial
from xlsolver.xlsx import markup
from xlsolver.xlsx.package import Package

_DRAWING = "http://schemas.openxmlformats.org/drawingml/2006"
_EMU_PER_POINT = 12_700
_MOST_LABELS = 13
_BACK_TO_FRONT = ("area", "bar", "line", "scatter")
_X_AXIS, _Y_AXIS = 10, 100
_NO_LINE = "<a:ln><a:noFill/></a:ln>"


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
    kind, extent = "oneCellAnchor", f"<xdr:ext {size}/>"
    if chart.columns:
        rows = math.ceil(chart.height / ROW_HEIGHT)
        kind, extent = "twoCellAnchor", _marker("to", corner.row + rows, corner.column + chart.columns)
    return (
        f"<xdr:{kind}>{_marker('from', corner.row, corner.column)}{extent}"
        f'<xdr:graphicFrame macro=""><xdr:nvGraphicFramePr><xdr:cNvPr id="{number + 1}" name="Chart {number}" '
        f'descr="{markup.escape(chart.title)}"/><xdr:cNvGraphicFramePr/></xdr:nvGraphicFramePr>'
        f'<xdr:xfrm><a:off x="0" y="0"/><a:ext {size}/></xdr:xfrm><a:graphic><a:graphicData uri="{_DRAWING}/chart">'
        f'<c:chart xmlns:c="{_DRAWING}/chart" r:id="{link}"/></a:graphicData></a:graphic></xdr:graphicFrame>'
        f"<xdr:clientData/></xdr:{kind}>"
    )


def _marker(end: str, row: int, column: int) -> str:
    return (
        f"<xdr:{end}><xdr:col>{column - 1}</xdr:col><xdr:colOff>0</xdr:colOff>"
        f"<xdr:row>{row - 1}</xdr:row><xdr:rowOff>0</xdr:rowOff></xdr:{end}>"
    )


class _Data:
    """References to the page's cells, with copies of their values for previewers that do not calculate."""

    def __init__(self, page: Page, epoch: datetime) -> None:
        self._page, self.epoch = page, epoch
        # The series of a chart mostly share their x.
        self.axis = cache(self._axis)

    def _values(self, area: Area) -> list[object]:
        places = itertools.product(range(area.top, area.bottom + 1), range(area.left, area.right + 1))
        values = (entry.value if entry else None for entry in map(self._page.entries.get, places))
        return [value.value if isinstance(value, Calculated) else value for value in values]

    def _reference(self, kind: str, area: Area, head: str, texts: Iterable[tuple[int, str]]) -> str:
        points = "".join([f'<pt idx="{place}"><v>{text}</v></pt>' for place, text in texts])
        return (
            f"<{kind}Ref><f>{markup.escape(area._replace(sheet=self._page.name).absolute)}</f>"
            f"<{kind}Cache>{head}{_set(ptCount=area.size)}{points}</{kind}Cache></{kind}Ref>"
        )

    def numbers(self, area: Area) -> str:
        values = [serial(value, self.epoch) if isinstance(value, date) else value for value in self._values(area)]
        first = self._page.entries.get((area.top, area.left))
        code = f"<formatCode>{markup.escape(first.style.number_format if first else 'General')}</formatCode>"
        texts = ((place, repr(value)) for place, value in enumerate(values) if isinstance(value, float))
        return self._reference("num", area, code, texts)

    def _axis(self, area: Area) -> str:
        values = self._values(area)
        if not any(isinstance(value, str) for value in values):
            return self.numbers(area)
        return self._reference("str", area, "", enumerate(markup.escape(str(value or "")) for value in values))


def _set(**settings: str | int) -> str:
    """An element for each, in the order given, which must be the schema's."""
    return "".join(f'<{name} val="{value}"/>' for name, value in settings.items())


def _chart_xml(chart: Chart, data: _Data) -> str:
    families = [
        "scatter" if chart.scatter else series.mark if series.mark in ("bar", "area") else "line"
        for series in chart.series
    ]
    plots, numbers = "", itertools.count()
    for family in [family for family in _BACK_TO_FRONT if family in families] or ["line"]:
        members = [
            _series(series, next(numbers), series.colour or SERIES_COLOURS[place % len(SERIES_COLOURS)], family, data)
            for place, series in enumerate(chart.series)
            if families[place] == family
        ]
        plots += _plot(family, "".join(members), chart.stacked)
    legend = f"<legend>{_set(legendPos='b', overlay=0)}</legend>" * (len(chart.series) > 1)
    return (
        f'{markup.DECLARATION}<chartSpace xmlns="{_DRAWING}/chart" xmlns:a="{_DRAWING}/main">'
        f"{_set(date1904=int(data.epoch == EPOCH_1904), roundedCorners=0)}<chart>{_title(chart.title, 12, NAVY)}"
        f"<plotArea>{plots}{_axes(chart, 'scatter' in families)}</plotArea>"
        f"{legend}{_set(plotVisOnly=1, dispBlanksAs='gap')}</chart></chartSpace>"
    )


def _plot(family: str, series: str, stacked: bool) -> str:
    before, after = {
        "scatter": (_set(scatterStyle="lineMarker"), ""),
        "line": (_set(grouping="standard"), _set(marker=1)),
        "area": (_set(grouping="stacked" if stacked else "standard"), ""),
        "bar": (
            _set(barDir="col", grouping="stacked" if stacked else "clustered"),
            _set(gapWidth=60) + _set(overlap=100) * stacked,
        ),
    }[family]
    axes = _set(axId=_X_AXIS) + _set(axId=_Y_AXIS)
    return f"<{family}Chart>{before}{_set(varyColors=0)}{series}{after}{axes}</{family}Chart>"


def _series(series: Series, number: int, colour: str, family: str, data: _Data) -> str:
    x, y = ("xVal", "yVal") if family == "scatter" else ("cat", "val")
    points = f"<{x}>{data.axis(series.x)}</{x}><{y}>{data.numbers(series.y)}</{y}>"
    if family in ("bar", "area"):
        fill = "<a:noFill/>" if colour == UNSEEN else _fill(colour)
        rest = f"<spPr>{fill}{_NO_LINE}</spPr>{_set(invertIfNegative=0) * (family == 'bar')}{points}"
    else:
        line = _line(colour, ' w="22225"', "dash" if series.mark == "dashed" else "solid")
        dot = f"{_set(symbol='circle', size=7)}<spPr>{_fill(colour)}{_line(colour)}</spPr>"
        rest = (
            f"<spPr>{_NO_LINE if series.mark == 'points' else line}</spPr>"
            f"<marker>{dot if 'points' in series.mark else _set(symbol='none')}</marker>{points}{_set(smooth=0)}"
        )
    return f"<ser>{_set(idx=number, order=number)}<tx><v>{markup.escape(series.name)}</v></tx>{rest}</ser>"


def _fill(colour: str) -> str:
    return f'<a:solidFill><a:srgbClr val="{colour}"/></a:solidFill>'


def _line(colour: str, width: str = "", dash: str = "solid") -> str:
    return f'<a:ln{width}>{_fill(colour)}<a:prstDash val="{dash}"/></a:ln>'


def _title(text: str, size: int, colour: str) -> str:
    font = f'sz="{size * 100}" b="{colour == NAVY:d}">{_fill(colour)}'
    return (
        f"<title><tx><rich><a:bodyPr/><a:p><a:pPr><a:defRPr {font}</a:defRPr></a:pPr><a:r><a:rPr {font}</a:rPr>"
        f"<a:t>{markup.escape(text)}</a:t></a:r></a:p></rich></tx>{_set(overlay=0)}</title>"
    )


def _axes(chart: Chart, is_scatter: bool) -> str:
    x = _axis(_X_AXIS, chart.x_title, chart.x_format, chart.x_limits, is_scatter)
    y = _axis(_Y_AXIS, chart.y_title, chart.y_format, chart.y_limits, True)
    if is_scatter:
        return f"<valAx>{x}</valAx><valAx>{y}{_set(crossBetween='midCat')}</valAx>"
    # Dates stay evenly spaced categories, and only as many are labelled as there is room for.
    step = max(math.ceil(chart.series[0].x.size / _MOST_LABELS), 1) if chart.series else 1
    spacing = _set(auto=0, lblOffset=100, tickLblSkip=step, tickMarkSkip=step)
    return f"<catAx>{x}{spacing}</catAx><valAx>{y}{_set(crossBetween='between')}</valAx>"


def _axis(number: int, title: str, code: str, limits: tuple[float, float] | None, has_values: bool) -> str:
    side, other = ("b", _Y_AXIS) if number == _X_AXIS else ("l", _X_AXIS)
    ends = "" if limits is None else _set(max=f"{limits[1]:.16g}", min=f"{limits[0]:.16g}")
    grid = f"<majorGridlines><spPr>{_line(RULE_GREY)}</spPr></majorGridlines>" * has_values
    # Without `delete`, Excel hides the axis.
    return (
        f"{_set(axId=number)}<scaling>{_set(orientation='minMax')}{ends}</scaling>{_set(delete=0, axPos=side)}{grid}"
        f"{title and _title(title, 10, GREY)}"
        f'<numFmt formatCode="{markup.escape(code)}" sourceLinked="{code == "General" and not has_values:d}"/>'
        f"{_set(majorTickMark='out', minorTickMark='none', tickLblPos='low', crossAx=other)}"
    )
