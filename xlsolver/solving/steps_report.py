"""The Steps sheet, with its picture, and the sheet that checks a plan."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Literal

from xlsolver.notes import notes_so_far
from xlsolver.teaching.check import PlanCheck, check_parts
from xlsolver.teaching.exact import Vector
from xlsolver.teaching.geometry import Picture, picture, picture_parts
from xlsolver.teaching.outline import Formulas, Heading, OutlineTable, Paragraph, Part
from xlsolver.teaching.working import Working, summary, working_parts
from xlsolver.workbook import style
from xlsolver.workbook.address import quote_sheet
from xlsolver.workbook.chart import Chart, Series
from xlsolver.workbook.page import Page

_Mark = Literal["line", "dashed", "points", "line and points"]
_Line = tuple[str, Sequence[Sequence[Fraction | float]], _Mark]

# Formatted as text, 3/2 stays 3/2 even when someone edits the cell. Otherwise Excel would make it a date.
_TEXT = "@"
_LARGEST_WHOLE = 10**11
_LONGEST_UNWRAPPED = 45
_PIVOT_FILL = "FFD966"
_CHART_HEIGHT = 340


def steps_page(working: Working, sheet: str) -> Page:
    page = _page("Steps", sheet)
    page.notes(notes_so_far())
    page.paragraph(summary(working), style.LABEL)
    drawn = picture(working) if len(working.form.model.variables) == 2 else None
    if drawn is None:
        _draw(page, working_parts(working))
        return page
    corner = page.reserve_chart(_CHART_HEIGHT)
    if drawn.region and not drawn.central_path:
        page.paragraph("There is no central path, since the model or its set of optimal plans is unbounded.")
    _draw(page, [*working_parts(working), *picture_parts(working, drawn)])
    page.charts.append((corner, _chart(page, drawn, working.form.model.variables)))
    return page


def check_page(check: PlanCheck, sheet: str) -> Page:
    page = _page("Plan check", sheet)
    _draw(page, check_parts(check))
    return page


def _page(title: str, sheet: str) -> Page:
    page = Page(title)
    page.title(title)
    of = f"Made from the sheet {quote_sheet(sheet)}; it does not follow later changes. " if sheet else ""
    page.paragraph(f"{of}Fractions are exact, and are held as text.")
    return page


def _draw(page: Page, parts: Iterable[Part]) -> None:
    after_heading = False
    for part in parts:
        match part:
            case Heading(text):
                page.heading(text)
            case Paragraph(text, warning):
                page.paragraph(text, style.WARNING if warning else style.PLAIN)
            case Formulas(lines):
                for label, formula in lines:
                    page.paragraph(f"{label}:  {formula}", style.PLAIN._replace(colour=style.NAVY))
            case OutlineTable():
                page.skip(not after_heading and (page.next_row - 1, 1) in page.entries)
                _table(page, part)
                page.skip()
        after_heading = isinstance(part, Heading)


def _table(page: Page, table: OutlineTable) -> None:
    top = page.next_row
    for down, row in enumerate((table.headers, *table.rows)):
        for across, value in enumerate(row):
            look = (style.BODY if down else style.HEADER)._replace(align="right" if across else "left")
            if (down - 1, across) == table.pivot:
                look = look._replace(bold=True, fill=_PIVOT_FILL)
            if isinstance(value, Fraction) and value.denominator == 1 and abs(value) < _LARGEST_WHOLE:
                page.put(top + down, across + 1, int(value), look)
            else:
                text = str(value)
                look = look._replace(number_format=_TEXT, wrap=len(text) > _LONGEST_UNWRAPPED)
                page.put(top + down, across + 1, text or None, look)


def _outline(drawn: Picture) -> list[Vector]:
    """Without the stretch that the simplex path draws, since programs differ on which of two lines lies on top."""
    walked = [{*move} for move in pairwise(drawn.simplex_path)]
    edges = list(pairwise([*drawn.region, drawn.region[0]]))
    covered = [{*edge} in walked for edge in edges]
    first = next((place for place, hidden in enumerate(covered) if covered[place - 1] and not hidden), 0)
    edges = edges[first:] + edges[:first]
    while len(edges) > 1 and {*edges[-1]} in walked:
        edges.pop()
    return [edges[0][0], *(end for _, end in edges)]


def _lines(drawn: Picture) -> list[_Line]:
    path: _Line = ("Simplex path", drawn.simplex_path, "line and points")
    if not drawn.region:
        return [path, *((name, ends, "line") for name, ends in drawn.lines)]
    level = drawn.level if len(str(drawn.level)) <= 12 else f"{float(drawn.level):,.8g}"
    return [
        ("Feasible region", _outline(drawn), "line"),
        path,
        ("Central path", drawn.central_path, "line" if len(drawn.central_path) > 1 else "points"),
        (f"Level line, Z = {level}", drawn.level_line, "dashed"),
        ("Corners", drawn.corners, "points"),
    ]


def _chart(page: Page, drawn: Picture, names: Sequence[str]) -> Chart:
    page.heading("The points of the picture", "The chart is drawn from these decimals.")
    lines = [line for line in _lines(drawn) if line[1]]
    rows = [(name, float(x), float(y)) for name, points, _ in lines for x, y in points]
    _, xs, ys = page.table(["Line", *names], rows)
    series, top = [], xs.top
    for name, points, mark in lines:
        x, y = (column._replace(top=top, bottom=top + len(points) - 1) for column in (xs, ys))
        series.append(Series(name, x, y, mark))
        top += len(points)
    (left, right), (bottom, ceiling) = drawn.x_limits, drawn.y_limits
    extent = "" if drawn.bounded else ", which runs on past the chart's edge"
    return Chart(
        f"The feasible region{extent}" if drawn.region else "No point meets every constraint",
        series,
        names[0],
        names[1],
        scatter=True,
        x_limits=(float(left), float(right)),
        y_limits=(float(bottom), float(ceiling)),
        width=460,
        height=_CHART_HEIGHT,
    )
