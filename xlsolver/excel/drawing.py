"""Draws a Page in the open workbook, through the jobs of vba/XlsolverDrawing.bas."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import TypeVar

from xlsolver.excel.blocks import enter
from xlsolver.excel.host import Host
from xlsolver.excel.values import stored
from xlsolver.notes import note
from xlsolver.workbook.address import Area, Cell, quote_sheet
from xlsolver.workbook.chart import Chart, Series
from xlsolver.workbook.layout import POINTS_PER_CHARACTER, Layout, lay_out
from xlsolver.workbook.page import Page
from xlsolver.workbook.style import FONT, NAVY, RULE_GREY, SERIES_COLOURS, Style

_LONGEST_ADDRESS = 250

# Excel's XlHAlign and XlChartType.
_ALIGNMENTS = {None: None, "left": -4131, "center": -4108, "right": -4152}
_FILLED = {("bar", False): 51, ("bar", True): 52, ("area", False): 1, ("area", True): 76}
_LINE, _LINE_WITH_POINTS, _SCATTER_LINE, _SCATTER_WITH_POINTS = 4, 65, 75, 74

_Job = tuple[str, tuple[str | float | None, ...]]
_Look = TypeVar("_Look")


def draw(host: Host, page: Page, epoch: datetime) -> None:
    """The values come first, and stay whatever becomes of the looks."""
    host.job("blank", "", page.name)
    if page.entries:
        height, width = (max(places) for places in zip(*page.entries, strict=True))
        grid = [[stored(None, epoch)] * width for _ in range(height)]
        for (row, column), entry in page.entries.items():
            grid[row - 1][column - 1] = stored(entry.value, epoch)
        enter(host, Area(page.name, 1, 1, height, width), grid)
    layout = lay_out(page)
    refused = _try_each(host, page.name, _looks(page, layout))
    for corner, chart in page.charts:
        width = sum(layout.widths[corner.column - 1 :][: chart.columns]) * POINTS_PER_CHARACTER or chart.width
        # The later jobs go to the sheet's last chart, which is another one if the first job fails.
        first, *later = _chart(corner, chart._replace(width=width))
        refused += _try_each(host, page.name, [first]) or _try_each(host, page.name, later)
    # Print set-up fails wherever no printer is installed, which is no news to the user.
    if steps := sorted(set(refused) - {"print"}):
        note(
            f"The sheet {quote_sheet(page.name)} has all its numbers, but Excel refused some of its formatting "
            f"({', '.join(steps)})."
        )


def _try_each(host: Host, sheet: str, jobs: Iterable[_Job]) -> list[str]:
    refused = []
    for job, given in jobs:
        try:
            host.job(job, sheet, *given)
        except Exception:
            refused.append(job)
    return refused


def _looks(page: Page, layout: Layout) -> Iterator[_Job]:
    for style, addresses in _grouped((place, entry.style) for place, entry in page.entries.items()):
        yield "style", (addresses, *_style(style))
    for width, addresses in _grouped(((1, column), round(width, 1)) for column, width in enumerate(layout.widths, 1)):
        yield "width", (addresses, width)
    for addresses in _address_lists(layout.merged):
        yield "merge", (addresses,)
    for height, addresses in _grouped(((row, 1), round(height, 1)) for row, height in layout.heights.items()):
        yield "height", (addresses, height)
    for area, choices in page.choices:
        if area.size > 0:
            # A list that starts with = would be taken for a formula.
            yield "choices", (area.a1, ",".join(sorted(choices, key=lambda choice: choice.startswith("="))))
    yield "gridlines", ()
    yield "print", (layout.landscape, layout.fit_width)


def _style(style: Style) -> tuple[str | float | None, ...]:
    return (
        *(style.number_format, FONT, style.size, _colour(style.colour), style.bold, style.italic),
        *(_colour(style.fill) if style.fill else None, _ALIGNMENTS[style.align], style.wrap, style.indent),
        _colour(RULE_GREY) if style.rule else None,
    )


def _colour(red_green_blue: str) -> int:
    return int.from_bytes(bytes.fromhex(red_green_blue), "little")


def _grouped(looks: Iterable[tuple[tuple[int, int], _Look]]) -> Iterator[tuple[_Look, str]]:
    """Each look with the addresses of its cells, so that one call formats many."""
    places: dict[_Look, list[tuple[int, int]]] = defaultdict(list)
    for place, look in looks:
        places[look].append(place)
    for look, cells in places.items():
        for addresses in _address_lists(_rectangles(cells)):
            yield look, addresses


def _rectangles(places: Iterable[tuple[int, int]]) -> list[Area]:
    runs: list[Area] = []
    for row, column in sorted(places):
        if runs and (runs[-1].top, runs[-1].right + 1) == (row, column):
            runs[-1] = runs[-1]._replace(right=column)
        else:
            runs.append(Area("", row, column, row, column))
    by_bottom_edge: dict[tuple[int, int, int], Area] = {}
    for run in runs:
        above = by_bottom_edge.pop((run.top - 1, run.left, run.right), run)
        by_bottom_edge[run.top, run.left, run.right] = run._replace(top=above.top)
    return list(by_bottom_edge.values())


def _address_lists(areas: Iterable[Area]) -> Iterator[str]:
    addresses = ""
    for area in areas:
        if len(addresses) + len(area.a1) >= _LONGEST_ADDRESS:
            yield addresses[1:]
            addresses = ""
        addresses += f",{area.a1}"
    if addresses:
        yield addresses[1:]


def _chart(corner: Cell, chart: Chart) -> Iterator[_Job]:
    yield "chart", (corner.a1, chart.width, chart.height)
    for number, series in enumerate(chart.series):
        name = '="' + series.name[:200].replace('"', '""') + '"'
        colour = _colour(series.colour or SERIES_COLOURS[number % len(SERIES_COLOURS)])
        mark = "line" if chart.scatter and series.mark in ("bar", "area") else series.mark
        yield "series", (name, series.x.a1, series.y.a1, _chart_type(chart, series), colour, mark)
    yield "title", (_caption(chart.title), _colour(NAVY), len(chart.series) > 1)
    axes = (chart.x_title, chart.x_format, chart.x_limits), (chart.y_title, chart.y_format, chart.y_limits)
    for number, (title, number_format, limits) in enumerate(axes, 1):
        yield "axis", (number, _caption(title), number_format, _colour(RULE_GREY), *(limits or (None, None)))


def _chart_type(chart: Chart, series: Series) -> int:
    if chart.scatter:
        return _SCATTER_WITH_POINTS if "points" in series.mark else _SCATTER_LINE
    return _FILLED.get((series.mark, chart.stacked), _LINE_WITH_POINTS if "points" in series.mark else _LINE)


def _caption(text: str) -> str:
    """One that starts with = would become a link to a cell."""
    return (f" {text}" if text.startswith("=") else text)[:250]
