"""A table of periods against lines of numbers."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from xlsolver.matrix import Floats
from xlsolver.planners.cash.forecasts import words
from xlsolver.planners.cash.forecasts.axes import Axis, find_axes, planned_only
from xlsolver.planners.cash.forecasts.stamps import DATE, NUMBER, date_part, steps
from xlsolver.planners.cash.forecasts.view import View
from xlsolver.tables.dates import NotADate, date_order, to_date
from xlsolver.workbook.address import Area
from xlsolver.workbook.values import CellError, SerialDate, Uncalculated, is_blank

Terms = dict[int, int]
"""Lines, each with the sign that it has in a sum."""

HEADER_DEPTH = 4


@dataclass
class Spread:
    axis: Axis
    lines: Sequence[int]
    """Those that belong to the table, apart from those that name its periods."""
    signs: dict[tuple[int, int], int] = field(default_factory=dict)
    """By line and place, for unsigned amounts whose direction is given beside them."""

    @property
    def view(self) -> View:
        return self.axis.view

    @cached_property
    def places(self) -> list[int]:
        """In the order of time: a bank lists its newest entry first."""
        places = [*self._lead(), *self.axis.stamps]
        if self.axis.style == DATE:
            values = [date_part(self.view.value(self.axis.line, place)) for place in places]
            try:
                order = date_order(values)
                days = [to_date(value, order) for value in values]
            except NotADate:
                return places
            if days[0] > days[-1] and all(later <= earlier for earlier, later in itertools.pairwise(days)):
                places.reverse()
        elif set(steps([*reversed(self.axis.stamps.values())])) - {0} == {1}:
            places.reverse()
        return places

    def _lead(self) -> list[int]:
        """A place before the periods, such as Pre-opening, if the first of them opens with what it closes with."""
        view, first = self.view, min(self.axis.stamps)
        if first == 0 or (self.axis.is_bounded and first - 1 not in self.axis.span):
            return []
        if self.has_prelude:
            return [first - 1]
        rows = [[view.value(line, first + step) for step in (-1, 0, 1)] for line in self.lines]
        closings = {(row[0], row[1]) for row in rows if is_amount(row[0]) and row[0] and row[0] != row[1]}
        has_flows = sum(is_amount(row[0]) and row[0] != 0 for row in rows) > 2
        return [first - 1] if has_flows and any((row[1], row[2]) in closings for row in rows) else []

    @cached_property
    def has_prelude(self) -> bool:
        """With no balance to run through it, the place before the periods is known by its label, such as Pre-start."""
        view, axis, place = self.view, self.axis, min(self.axis.stamps) - 1
        text = view.text(axis.line, place)
        if not (words.PRELUDE.spell(text) or words.NOW.spell(text)) or (axis.is_bounded and place not in axis.span):
            return False
        if axis.beside or (axis.style == DATE and not view.is_across):
            return False
        if any(
            known(self.label(line)) for line in self.lines for known in (words.BALANCE.within, words.may_be_cash_held)
        ):
            return False
        filled = [line for line in self.lines if is_amount(value := view.value(line, place)) and value]
        # Today may also head the present level of each line, which is no flow.
        has_one_off = any(not any(view.number(line, at) for at in axis.stamps) for line in filled)
        return has_one_off or (bool(filled) and words.PRELUDE.spell(text))

    @cached_property
    def series(self) -> dict[int, Floats]:
        """The lines that hold amounts. A blank is 0, and what is no number is NaN."""
        found = {}
        for line in self.lines:
            if self._holds_amounts(line):
                found[line] = self.numbers(line)
        return {line: numbers for line, numbers in found.items() if numbers.any()}

    @cached_property
    def unit(self) -> float:
        """The unit that most amounts are rounded to, as far as it can hide a sum: 1, 0.1, 0.01 or 0."""
        numbers = np.concatenate([[0.0], *(np.nan_to_num(each[:200]) for each in self.series.values())])
        numbers = numbers[np.abs(numbers) > 1]
        for unit in (1.0, 0.1, 0.01):
            if numbers.size and np.mean(np.abs(numbers / unit - np.round(numbers / unit)) < 1e-4) > 0.9:
                return unit
        return 0.0

    def is_empty(self, line: int) -> bool:
        """It has no amount just now, and may have one next week."""
        return line in self.lines and not any(self.view.number(line, place) for place in self.places)

    def numbers(self, line: int) -> Floats:
        return np.array([self.amount(line, place) for place in self.places])

    def amount(self, line: int, place: int) -> float:
        return (self.view.number(line, place) or 0.0) * self.signs.get((line, place), 1)

    @cached_property
    def remarks(self) -> list[int]:
        """The columns of text in a list."""
        others = () if self.view.is_across else (line for line in self.lines if line not in self.series)
        return [line for line in others if any(isinstance(self.view.value(line, at), str) for at in self.places)]

    @property
    def columns(self) -> list[int]:
        """All of a list's columns but its periods. Other columns of dates are among them."""
        area = self.extent
        return (
            []
            if self.view.is_across
            else [at for at in range(max(area.left - 2, 0), area.right) if at != self.axis.line]
        )

    @cached_property
    def is_list(self) -> bool:
        """It has a row for each item, and not one for each period."""
        if self.view.is_across or self.axis.style != DATE:
            return False
        days = {self.view.value(self.axis.line, place) for place in self.places}
        is_of_items = words.DUE.within(self.axis.caption) or (bool(self.remarks) and len(self.series) < 5)
        return is_of_items or len(days) < len(self.places)

    @cached_property
    def titles(self) -> list[str]:
        """The sheet's name, and the text just above the table."""
        view, area = self.view, self.extent
        above = Area(view.sheet, max(area.top - 2 * HEADER_DEPTH, 1), area.left, area.top, area.right)
        rows = view.book.values(above)[: None if view.is_across else -1]
        rows = list(itertools.takewhile(lambda row: sum(map(is_amount, row)) < 2 or row is rows[-1], reversed(rows)))
        return [view.sheet, *(value for row in rows for value in row if isinstance(value, str))]

    def _holds_amounts(self, line: int) -> bool:
        view = self.view
        filled = (place for place in self.places if not is_blank(view.value(line, place)))
        votes = [
            isinstance(value := view.value(line, place), CellError | Uncalculated)
            or (isinstance(value, str) and not value.strip("0123456789.,-() "))
            or not np.isnan(view.number(line, place) or 0.0)
            for place in itertools.islice(filled, 60)
        ]
        return bool(votes) and 2 * sum(votes) >= len(votes)

    def total(self, terms: Terms) -> Floats:
        parts = (sign * self.series[line] for line, sign in terms.items() if line in self.series)
        return sum(parts, np.zeros(len(self.places)))

    @cached_property
    def header(self) -> int:
        """The place of a list's headers."""
        first = self.axis.span.start
        near = range(first - 1, max(first - 1 - HEADER_DEPTH, -1), -1)
        counts = {at: sum(bool(self.view.text(line, at)) for line in self.lines) for at in near}
        return next((at for at, count in counts.items() if 2 * count > max(counts.values())), first - 1)

    def label(self, line: int) -> str:
        view = self.view
        if not view.is_across:
            return view.text(line, self.header) or view.text(line, self.header - 1)
        return next(filter(None, (self._wording(line, place) for place in self._label_places)), "")

    def _wording(self, line: int, place: int) -> str:
        return text if sum(map(str.isalpha, text := self.view.text(line, place))) > 1 else ""

    @cached_property
    def _label_places(self) -> list[int]:
        """The columns before the periods. One that only sorts the lines into a few kinds comes last."""
        kinds = {
            place: len({self._wording(line, place) for line in self.lines} - {""})
            for place in range(self.axis.span.start)
        }
        most = max(kinds.values(), default=0)
        return sorted((place for place in kinds if kinds[place]), key=lambda place: 2 * kinds[place] <= most)

    def _kind(self, line: int) -> str:
        """Such as Inflow, in a column beside the labels. It may be typed once for several lines."""
        for place in self._label_places[1:]:
            above = itertools.takewhile(self.lines.__contains__, range(line, -1, -1))
            kind = next(filter(None, (self._wording(other, place) for other in above)), "")
            if words.marked_direction(kind):
                return kind
        return ""

    def heading(self, line: int) -> str:
        """The title of the block that a line stands in, such as Payments."""
        view = self.view
        if not view.is_across:
            above = (view.text(other, self.header - 1) for other in range(line, self.axis.line, -1))
            return next(filter(None, above), "")
        if kind := self._kind(line):
            return kind
        is_past_a_gap = False
        for other in range(line - 1, self.axis.line - 1, -1):
            is_bare = other not in self.lines or all(is_blank(view.value(other, at)) for at in self.places)
            if is_past_a_gap and not is_bare:
                break
            is_past_a_gap = is_bare and not self.label(other)
            if is_bare and words.direction(self.label(other)):
                return self.label(other)
            if words.TOTAL.within(self.label(other)) or (is_bare and self.label(other)):
                break
        return ""

    def block_title(self, line: int) -> str:
        """The text alone in the row just above, such as "Term loan" over its opening balance."""
        above = line - 2 if line - 1 == self.axis.line and not self.label(line - 1) else line - 1
        is_bare = self.view.is_across and all(is_blank(self.view.value(above, at)) for at in self.places)
        return self.label(above) if is_bare else ""

    def area(self, line: int) -> Area:
        return self.view.area(line, self.axis.span)

    def name(self, line: int, span: range | None = None) -> str:
        """For a message."""
        area = self.view.area(line, span or self.axis.span)
        return f'{area} ("{label}")' if (label := self.label(line)) else str(area)

    @property
    def extent(self) -> Area:
        """With its labels and headers."""
        own = [line for line in (self.axis.line, *self.series) if line < self.view.own_lines]
        if self.view.is_across:
            return self.view.area(min(own), range(self.view.length), max(own))
        own += [line for line in self.lines if line < self.view.own_lines]
        return self.view.area(min(own), range(max(self.header, 0), self.axis.span.stop), max(own))


def find_spreads(view: View) -> Iterator[Spread]:
    axes = find_axes(view)
    dated = {axis.line for axis in axes if axis.tells_time}
    groups: list[list[Axis]] = []
    for axis in axes:
        group = next((group for group in reversed(groups) if _same_table(group, axis, dated)), None)
        if group is None:
            groups.append([axis])
        else:
            group.append(axis)
    for group in groups:
        best = max(group if not view.is_across else _first_header(group), key=lambda axis: axis.rank)
        later = [other[0].line for other in groups if other[0].line > best.line and _ends(other[0], best)]
        lines = range(best.line + 1, min([*later, _last_line(best)])) if view.is_across else _columns(best, dated)
        # In a list, Invoice 1 and Invoice 2 are the names of items.
        headers = {axis.line for axis in group if view.is_across or axis is best or "#" not in axis.style}
        own = [line for line in lines if line not in headers]
        yield Spread(planned_only(best, own), own)


def spread_of(axis: Axis) -> Spread:
    """All that lies under or beside periods that were not found as a table's header."""
    view = axis.view
    lines = range(_last_line(axis)) if view.is_across else _columns(axis, set())
    own = [line for line in lines if line > axis.line or (not view.is_across and line != axis.line)]
    return Spread(planned_only(axis, own), own)


def _last_line(axis: Axis) -> int:
    view = axis.view
    return min(view.own_lines, view.fence_after(view.cell(axis.line, axis.span.start)))


def _first_header(group: list[Axis]) -> list[Axis]:
    return [axis for axis in group if axis.line < group[0].line + HEADER_DEPTH]


def _ends(other: Axis, axis: Axis) -> bool:
    """A row of 1, 2, 3 may be a count of staff, and a row of dates may be remarks on the payments."""
    return other.tells_time and other.span.start < axis.span.stop and axis.span.start < other.span.stop


def _same_table(group: list[Axis], axis: Axis, dated: set[int]) -> bool:
    view, last = axis.view, group[-1]
    if last.span.start >= axis.span.stop or axis.span.start >= last.span.stop:
        return False
    if not view.is_across:
        return axis.line in _columns(last, dated)
    between = range(last.line + 1, axis.line)
    if not any(type(view.value(line, place)) is float for line in between for place in axis.stamps):
        return axis.line - last.line <= HEADER_DEPTH
    # A row that numbers the months, for the formulas to use, starts no new table.
    is_counter = axis.style == NUMBER != last.style and axis.stamps.keys() == last.stamps.keys()
    if is_counter and any(is_amount(view.value(axis.line - 1, place)) for place in axis.stamps):
        return True
    # A header that is repeated over the next block, or counts the same periods, carries the table on.
    return any(
        all(view.value(each.line, place) == view.value(axis.line, place) for place in axis.stamps) for each in group
    )


def _columns(axis: Axis, dated: set[int]) -> range:
    """Out to an empty column on each side, and past a few if what follows has no periods of its own."""
    view, span = axis.view, range(max(axis.span.start - 1, 0), axis.span.stop)

    def block(start: int, step: int) -> list[int]:
        lines = itertools.count(start, step)
        return list(itertools.takewhile(lambda line: any(view.value(line, at) is not None for at in span), lines))

    def edge(step: int) -> int:
        line = [axis.line, *block(axis.line, step)][-1]
        while (more := next(filter(None, (block(line + gap * step, step) for gap in (2, 3, 4))), [])) and not (
            dated.intersection(more) or _is_side_box(axis, sorted(more))
        ):
            line = more[-1]
        return line

    return _own_block(axis, range(edge(-1), edge(1) + 1), dated)


def _own_block(axis: Axis, lines: range, dated: set[int]) -> range:
    """Tables that touch are told apart where all their headers come again, with periods of their own."""
    view, first = axis.view, axis.span.start
    headers = [view.text(line, first - 1) for line in lines]
    for width in (width for width in range(3, len(lines) // 2 + 1) if not len(lines) % width):
        twins = lines[lines.index(axis.line) % width :: width]
        is_repeated = all(headers[1:width]) and headers[width:] == headers[:-width] and dated.issuperset(twins)
        if is_repeated and len({view.value(line, first) for line in twins}) == len(twins):
            start = lines.index(axis.line) // width * width
            return lines[start : start + width]
    return lines


def _is_side_box(axis: Axis, lines: list[int]) -> bool:
    """Labels with a figure beside each, which have no header or end before the table does."""
    view, (labels, *others) = axis.view, lines
    filled = [place for place in axis.span if view.value(labels, place) is not None]
    if not others or not filled or not all(view.text(labels, place) for place in filled):
        return False
    if not any(is_amount(view.value(others[0], place)) for place in filled):
        return False
    is_headed = any(view.text(others[0], axis.span.start - step) for step in (1, 2))
    is_short = filled == list(range(filled[0], filled[-1] + 1)) and len(filled) < len(axis.stamps)
    return not is_headed or (is_short and any(words.says_opening_cash(view.text(labels, at)) for at in filled))


def is_amount(value: object) -> bool:
    return isinstance(value, float) and not isinstance(value, SerialDate)
