"""Finds the lines of a sheet that name periods."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from xlsolver.planners.cash.forecasts import stamps, words
from xlsolver.planners.cash.forecasts.stamps import DATE, MONTH, NUMBER, Stamp
from xlsolver.planners.cash.forecasts.total_columns import total_columns
from xlsolver.planners.cash.forecasts.view import View
from xlsolver.tables.dates import is_date, to_date
from xlsolver.tables.numbers import figure
from xlsolver.workbook.values import CellValue, SerialDate, as_text, is_blank

FREE = "free"
_FEWEST, _NEAR = 3, 40
# How far down, or across, the periods of a table are looked for.
_MOST_LINES = 2000
_MOST_COLUMNS = 400


@dataclass(frozen=True)
class Axis:
    view: View
    line: int
    stamps: dict[int, Stamp]
    """By place. Totals and strays between them have none."""
    span: range
    is_bounded: bool = False
    """The user has said where it ends, so nothing next to it is looked at."""
    beside: frozenset[int] = frozenset()
    """Where each period has several columns, those that are not the planned one."""
    totals: frozenset[int] = frozenset()
    """Those that are headed like periods, but add up others."""

    @property
    def style(self) -> str:
        return next(iter(self.stamps.values())).style

    @property
    def caption(self) -> str:
        """Such as "Week ending"."""
        first = min(self.stamps) if self.view.is_across else self.span.start
        texts = (self.view.text(self.line, place) for place in range(first - 1, max(first - 5, -1), -1))
        return next(filter(None, texts), "")

    @property
    def tells_time(self) -> bool:
        """Blorp 1 and Blorp 2 may be periods, or products."""
        if self.style == NUMBER:
            return bool(stamps.unit_in(self.caption)) or stamps.periods_per_year([*self.stamps.values()], "") == 1
        return self.style == DATE or stamps.is_unit(self.style)

    @property
    def rank(self) -> tuple[object, ...]:
        """Of two lines that name the same periods, the one with the higher rank is read."""
        caption, view = self.caption, self.view
        is_due = words.DUE.within(caption) or words.EXPECTED.within(caption)
        distinct = len({view.value(self.line, place) for place in self.stamps})
        if self.style == DATE:
            is_wanted = words.EXPECTED.within(caption) and not words.DUE.within(caption)
            return 3, is_due, len(self.stamps), is_wanted, distinct, self.line
        is_counted = len(set(stamps.steps([*self.stamps.values()])) - {None}) == 1
        per_year = stamps.periods_per_year([*self.stamps.values()], caption) or 0
        return self.tells_time + is_counted, False, len(self.stamps), per_year, self.style != NUMBER, -self.line


def find_axes(view: View) -> list[Axis]:
    axes = (axis for line in range(min(view.own_lines, _MOST_LINES)) for axis in find_axes_in(view, line))
    return [axis for axis in axes if _has_amounts_near(axis)]


def _has_amounts_near(axis: Axis) -> bool:
    """The invoice date and the due date in a row of a list are no periods."""
    lines = range(axis.line - _NEAR * (not axis.view.is_across), axis.line + _NEAR)
    places = list(axis.stamps)[:_NEAR]
    values = (figure(axis.view.value(line, place)) for line in lines if line != axis.line for place in places)
    return axis.style != DATE or len(places) > 2 * _FEWEST or any(abs(value) > 0 for value in values)


def find_axes_in(view: View, line: int) -> Iterator[Axis]:
    found = stamps_in(view, line, range(view.length))
    for places in _tables(view, line, found):
        if len(places) >= (2 if found[places[0]].style in (DATE, MONTH) else _FEWEST):
            axis = Axis(view, line, {place: found[place] for place in places}, _span(view, line, places, found))
            if axis.style == DATE or _counts_up(axis):
                yield axis


def _span(view: View, line: int, places: list[int], found: dict[int, Stamp]) -> range:
    """A list takes in the rows of amounts just above and below its dates: items that are overdue, or lack a date."""
    first, last = places[0], places[-1]

    def has_amount(place: int) -> bool:
        is_label = not isinstance(view.value(line, place), float)
        return is_label and any(
            type(view.value(other, place)) is type(view.value(other, first)) is float for other in range(view.own_lines)
        )

    if not view.is_across and found[first].style == DATE:
        start = first
        while has_amount(start - 1) and start - 1 not in found:
            start -= 1
        while has_amount(last + 1) and last + 1 not in found:
            last += 1
        # Figures above a table with no header are not its items.
        is_headed = bool(view.text(line, start - 1))
        return range(start if is_headed else first, last + 1)
    return range(first, last + 1)


def stamps_in(view: View, line: int, span: range) -> dict[int, Stamp]:
    """Those of the commonest style."""
    values = view.lines[line] if line < len(view.lines) else ()
    filled = [
        (place, value) for place, value in enumerate(values[span.start : span.stop], span.start) if value is not None
    ]
    # A column of fifty thousand invoice numbers is given up after a few.
    if len(filled) > 400 and not any(
        type(value) is float or ((seen := stamps.stamp(value)) and (seen.style == DATE or stamps.is_unit(seen.style)))
        for _, value in filled[:: len(filled) // 100]
    ):
        return {}
    has_dates = _has_bare_dates([value for _, value in filled], view.is_across)
    has_months = _has_month_codes([value for _, value in filled])
    found: dict[int, Stamp] = {}
    for place, value in filled:
        if has_dates and is_date(value):
            found[place] = Stamp(DATE)
        elif has_months and (seen := stamps.stamp(as_text(value))):
            found[place] = seen
        elif type(value) is float:
            if value.is_integer() and 0 <= value < 2200:
                found[place] = Stamp(NUMBER, int(value))
        elif seen := stamps.stamp(value):
            found[place] = seen
    counts = Counter(each.style for each in found.values())
    style = max(counts, key=lambda style: (style == DATE and counts[style] >= _FEWEST, counts[style]), default="")
    return {place: each for place, each in found.items() if each.style == style}


def _has_month_codes(values: list[CellValue]) -> bool:
    """202611, 202612, 202701."""
    codes = sorted({value for value in values if type(value) is float})
    are_months = all(199001 <= code <= 220012 and code % 100 in range(1, 13) for code in codes)
    return len(codes) >= _FEWEST and are_months and {b - a for a, b in itertools.pairwise(codes)} <= {1, 89}


def _has_bare_dates(values: list[CellValue], is_across: bool) -> bool:
    """20270108, or a date that has lost its format, under a caption that says so. Amounts to date look alike."""
    numbers = [value for value in values[-_NEAR:] if type(value) is float]
    if not numbers or not all(value.is_integer() and is_date(value) for value in numbers):
        return False
    captions = [value for value in values[:9] if isinstance(value, str) and not words.CUMULATIVE.within(value)]
    days = [to_date(value) for value in numbers]
    gaps = {(later - earlier).days for earlier, later in itertools.pairwise(days)}
    if gaps == {7} or (
        gaps and gaps <= {28, 29, 30, 31} and len({day.day if day.day < 28 else 0 for day in days}) == 1
    ):
        return len(days) > _FEWEST or any(words.DATE.within(text) or stamps.unit_in(text) for text in captions)
    is_likely = gaps <= {1, 3} if is_across else (max(days) - min(days)).days < 4000
    return is_likely and any(words.DATE.within(text) for text in captions)


def _tables(view: View, line: int, found: dict[int, Stamp]) -> Iterator[list[int]]:
    """Down a column, a row of other headers starts another table."""
    places: list[int] = []
    for place in found:
        if places and place > places[-1] + 1 and not view.is_across:
            own, above = ([view.text(other, at - 1) for other in range(view.own_lines)] for at in (places[0], place))
            has_numbers = any(type(view.value(other, place - 1)) is float for other in range(view.own_lines))
            is_fenced = view.fence_after(view.cell(line, places[-1])) < place
            if is_fenced or (sum(map(bool, above)) > 1 and above[line] and above != own and not has_numbers):
                yield places
                places = []
        places.append(place)
    if places:
        yield places


def _counts_up(axis: Axis) -> bool:
    found = list(axis.stamps.values())
    if found[0].number is None:
        return axis.view.is_across and len(set(found)) == len(found)
    steps = stamps.steps(found)
    if stamps.is_unit(axis.style):
        return len(set(found)) > 1
    if axis.view.is_across or not axis.tells_time:
        values = axis.view.lines[axis.line][axis.span.start : axis.span.stop]
        amounts = sum(type(value) is float for value in values) - len(found) if axis.style == NUMBER else 0
        is_heading = axis.style != NUMBER or axis.tells_time or found[0].number in (0, 1) or not axis.caption
        return steps.count(1) >= max(0.8 * len(steps), _FEWEST - 1) and amounts <= 0 and is_heading
    return set(steps) <= {0, 1, None} and 1 in steps


def free_axes(view: View) -> Iterator[Axis]:
    """Runs of different words, such as months in a language that is not known. Only a balance can show them periods."""
    for line in range(min(view.own_lines, 30)):
        texts = {place: text for place in range(view.length) if (text := view.text(line, place))}
        places = [
            place
            for place, text in texts.items()
            if not words.TOTAL.within(text) and any(type(view.value(line + step, place)) is float for step in (1, 2, 3))
        ]
        if len(places) > _FEWEST and _is_total(view, line, places):
            places.pop()
        if len(places) > _FEWEST and len({texts[place] for place in places}) == len(places):
            yield Axis(view, line, dict.fromkeys(places, Stamp(FREE)), range(places[0], places[-1] + 1))


def _is_total(view: View, line: int, places: list[int]) -> bool:
    """The last of the places sums up the others, in several lines."""
    rows = ([view.number(other, place) or 0.0 for place in places] for other in range(line + 1, line + _NEAR))
    return sum(bool(last) and math.isclose(sum(others), last, rel_tol=1e-3) for *others, last in rows) > 1


def pointed_axis(view: View, line: int, span: range) -> Axis | None:
    """Whatever the user points at names periods. None if it is all blank."""
    filled = [place for place in span if not is_blank(view.value(line, place))]
    found = stamps_in(view, line, span)
    if 2 * len(found) <= len(filled):
        found = {place: Stamp(FREE) for place in filled if not words.TOTAL.within(view.text(line, place))}
    return Axis(view, line, found, span) if found else None


def planned_only(axis: Axis, lines: Sequence[int]) -> Axis:
    """Where each period has columns such as Budget, Actual and Variance, the planned one stands for it."""
    axis = _without_totals(axis, lines)
    view, places = axis.view, list(axis.stamps)

    def period(place: int) -> object:
        return view.value(axis.line, place) if axis.style in (DATE, FREE) else axis.stamps[place]

    starts = [next(same) for _, same in itertools.groupby(places, period)]
    if not view.is_across or len(starts) < 2 or (width := min(b - a for a, b in itertools.pairwise(starts))) < 2:
        return axis
    for line in (axis.line + 1, axis.line + 2, axis.line - 1, axis.line):
        chosen = {start: _planned(view, line, range(start, start + width), line != axis.line) for start in starts}
        if all(len(each) == 1 for each in chosen.values()):
            moved = {each[0]: axis.stamps[start] for start, each in chosen.items()}
            span = range(axis.span.start, max(axis.span.stop, max(moved) + 1))
            beside = frozenset(at for start in starts for at in range(start, start + width)) - moved.keys()
            return replace(axis, beside=beside, stamps=moved, span=span)
    return axis


def _without_totals(axis: Axis, own_lines: Sequence[int]) -> Axis:
    """A column or a row of totals may be headed like a period, as a year's is with its last day."""
    view = axis.view
    if len(axis.stamps) > _MOST_COLUMNS or (not view.is_across and 2 * _repeats(axis) > len(axis.stamps)):
        return axis
    under = range(axis.line + 1, min(axis.line + 3 * _NEAR, view.own_lines))
    lines = under if view.is_across else own_lines[: 3 * _NEAR]
    amounts = {place: [view.number(line, place) or 0.0 for line in lines] for place in axis.stamps}
    days = {place: view.value(axis.line, place) for place in axis.stamps if axis.style == DATE}
    totals = frozenset(total_columns(amounts, days, may_be_items=not view.is_across))
    kept = {place: each for place, each in axis.stamps.items() if place not in totals}
    without = replace(axis, stamps=kept, totals=totals)
    return without if totals and (view.is_across or not _repeats(without)) else axis


def _repeats(axis: Axis) -> int:
    """How many places have the name of the one before, as the items of a list do."""
    return sum(a == b for a, b in itertools.pairwise(axis.view.value(axis.line, place) for place in axis.stamps))


def _planned(view: View, line: int, places: range, may_be_unnamed: bool) -> list[int]:
    """Those headed as the plan, or else those that are left when actuals, differences and shares are taken away."""
    texts = {place: view.text(line, place) for place in places}
    left = [
        place
        for place, text in texts.items()
        if not ("%" in text or words.COMPARISON.within(text) or words.ACTUAL.within(text))
    ]
    planned = [place for place in left if words.PLANNED.within(texts[place])]
    latest = [place for place in planned if words.FORECAST.within(texts[place])]
    return latest or planned or (left if may_be_unnamed and all(texts.values()) else [])


def label_place(axis: Axis, place: int) -> int:
    """Where the period's name stands: a header merged over several columns has it in the first."""
    return next(
        (at for at in range(place, axis.span.start - 1, -1) if axis.view.value(axis.line, at) is not None), place
    )


def carried_text(view: View, line: int, place: int, first: int) -> str:
    """The header over a place, which may be typed or merged further left."""
    values = (view.value(line, at) for at in range(place, first - 1, -1))
    return next((as_text(value) for value in values if not is_blank(value) and not isinstance(value, SerialDate)), "")
