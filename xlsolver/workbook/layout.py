"""Column widths, row heights and print set-up, worked out once so that both hosts draw the same sheet."""

import itertools
import math
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from xlsolver.workbook.address import Area
from xlsolver.workbook.page import ROW_HEIGHT, Calculated, Page, PageValue, StyledValue
from xlsolver.workbook.style import Style
from xlsolver.workbook.values import CellError

POINTS_PER_CHARACTER = 5.6

_NARROWEST, _WIDEST, _PADDING = 10.0, 48.0, 2.5
_HEADER_LINE = 14
_PARAGRAPH_WIDTH = 84
_LONGEST_LINE = 110
_PORTRAIT_WIDTH = 152
_PRINTABLE_WIDTH = 280
_TALLEST_ROW = 409.0
_MOST_BREAKS = 1000
# Within the margins of A4, with a little to spare.
_PORTRAIT_POINTS, _LANDSCAPE_POINTS = (523, 725), (770, 485)


class Layout(NamedTuple):
    widths: list[float]
    """In characters, from column A."""
    heights: dict[int, float]
    """In points, for rows that need more than the usual."""
    merged: list[Area]
    landscape: bool
    fit_width: bool
    """Print one page wide, unless that would make the text too small to read."""
    page_starts: list[int]
    """Rows that begin a printed page, so that no heading is stranded and no chart or short table is cut."""


def lay_out(page: Page) -> Layout:
    paragraphs = set(page.paragraph_rows)
    widths = _widths(page, paragraphs)
    span = 1
    while span < len(widths) and sum(widths[:span]) < _LONGEST_LINE:
        span += 1
    heights: dict[int, float] = {}
    for (row, column), entry in page.entries.items():
        if entry.style.wrap and isinstance(entry.value, str):
            room = sum(widths[:span]) if row in paragraphs else widths[column - 1]
            lines = _lines(entry.value, room * 11 / entry.style.size * (1.0 if entry.style.bold else 1.08))
            height = min(lines * ROW_HEIGHT * entry.style.size / 11 + 2, _TALLEST_ROW)
            heights[row] = max(heights.get(row, 0), height)
    merged = [Area(page.name, row, 1, row, span) for row in page.paragraph_rows if span > 1]
    landscape, fit_width = sum(widths) > _PORTRAIT_WIDTH, sum(widths) < _PRINTABLE_WIDTH
    across, down = _LANDSCAPE_POINTS if landscape else _PORTRAIT_POINTS
    shrinking = max(sum(widths) * POINTS_PER_CHARACTER / across, 1.0) if fit_width else 1.0
    return Layout(widths, heights, merged, landscape, fit_width, _page_starts(page, heights, down * shrinking))


def _page_starts(page: Page, heights: dict[int, float], room: float) -> list[int]:
    starts, used = [], 0.0
    for first, after in itertools.pairwise([1, *page.sections, page.next_row]):
        height = sum(heights.get(row, ROW_HEIGHT) for row in range(first, after))
        # A section that is longer than a page will be cut anyway, and needs only a fair start.
        if used and used + (height if height <= room else room / 4) > room:
            starts.append(first)
            used = 0.0
        used = (used + height) % room
    return starts[:_MOST_BREAKS]


def _widths(page: Page, paragraphs: set[int]) -> list[float]:
    needed = {column: width - _PADDING for column, width in enumerate(page.least_widths, 1)}
    for column, entry in _widest_candidates(page, paragraphs):
        needed[column] = max(needed.get(column, 0), _length(entry) + entry.style.indent)
    widths = [
        page.widths.get(column) or min(max(needed.get(column, 0) + _PADDING, _NARROWEST), _WIDEST)
        for column in range(1, max((*needed, *page.widths), default=1) + 1)
    ]
    least = max([_PARAGRAPH_WIDTH, *(chart.width / POINTS_PER_CHARACTER + 4 for _, chart in page.charts)])
    while sum(widths) < least:
        widths.append(_NARROWEST)
    return widths


def _widest_candidates(page: Page, paragraphs: set[int]) -> Iterator[tuple[int, StyledValue]]:
    """Of a column's numbers in one format, the least or the greatest is the widest. A page may have a million cells."""
    groups: dict[tuple[int, int], tuple[Style, set[PageValue], list[float]]] = {}
    for (row, column), (value, style) in page.entries.items():
        if row not in paragraphs:
            if (group := groups.get((column, id(style)))) is None:
                group = groups[column, id(style)] = style, set(), []
            if type(value) is float:
                group[2].append(value)
            else:
                group[1].add(value)
    for (column, _), (style, values, numbers) in groups.items():
        extremes = {*numbers} if style.number_format == "General" or not numbers else {min(numbers), max(numbers)}
        yield from ((column, StyledValue(value, style)) for value in (*values, *extremes))


def _length(entry: StyledValue) -> float:
    value = entry.value.value if isinstance(entry.value, Calculated) else entry.value
    code = entry.style.number_format
    if isinstance(value, str):
        longest = max([_HEADER_LINE, *map(len, value.split())]) if entry.style.wrap else len(value)
        return min(len(value), longest) * (1.1 if entry.style.bold else 1.0)
    if isinstance(value, date | CellError | bool):
        return 10
    if value is None:
        return 0
    if code == "General":
        return min(len(f"{value:.10g}"), 12)
    if "E+" in code:
        return len(code) + 1
    return len(f"{value * (100 if '%' in code else 1):,.0f}") + len(code.partition(";")[0].partition(".")[2]) + 1


def _lines(text: str, room: float) -> int:
    lines = 0
    for paragraph in text.split("\n"):
        lines, used = lines + 1, 0.0
        for word in paragraph.split():
            if used and used + len(word) > room:
                lines, used = lines + 1, 0.0
            lines += math.ceil(len(word) / room) - 1
            used += len(word) % room + 1
    return lines
