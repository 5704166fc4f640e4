"""Settles which places along the axis hold flows to plan, and which hold totals or something else."""

import bisect
import itertools
import math

from xlsolver.errors import ModelError
from xlsolver.notes import note
from xlsolver.planners.cash.forecasts import words
from xlsolver.planners.cash.forecasts.directions import is_balance_item
from xlsolver.planners.cash.forecasts.formula_sums import added_cells
from xlsolver.planners.cash.forecasts.recipe import Recipe
from xlsolver.planners.cash.forecasts.stamps import DATE, MONTH, is_unit, stamp
from xlsolver.tables.remarks import is_remark
from xlsolver.tables.row_labels import wording
from xlsolver.workbook.values import as_text, describe, is_blank

_LONGEST_RUN, _MOST_NAMED = 400, 6


class Places:
    """`named` have a period's name, and `strays` have none but are read all the same. `ordered` has both, oldest first.

    `brought_forward` is a period 0 that has only a balance. `longer` are months after weeks, or quarters after months.
    """

    def __init__(self, recipe: Recipe) -> None:
        self._recipe, self._spread = recipe, recipe.structure.spread
        self._axis, self._view = self._spread.axis, self._spread.view
        self._terms = recipe.flow or {line: 1 for line in (recipe.closing,) if line is not None}
        self.brought_forward: int | None = None
        self.named = self._named()
        self._sorted = sorted(self.named)
        self._sums = [0.0, *itertools.accumulate(map(self._flow, self._sorted))]
        self.longer = self._longer()
        self.strays = self._strays()
        if totals := [self._view.cell(self._axis.line, place) for place in sorted(self._axis.totals)]:
            named = ", ".join(map(str, totals[:_MOST_NAMED])) + " and more" * (len(totals) > _MOST_NAMED)
            kind = "columns" if self._view.is_across else "rows"
            note(f"These {kind} add up other periods, and are left out as totals: {named}.", totals[0])
        self.ordered = sorted([*self.named, *self.strays, *self.longer], reverse=self.named[0] > self.named[-1])
        self.span = range(min(self._axis.span.start, *self.ordered), max(self._axis.span.stop, max(self.ordered) + 1))

    def text(self, place: int) -> str:
        """All that is written at a place, to tell what it is."""
        view, line = self._view, self._axis.line
        near = (line - 1, line + 1) if view.is_across else self._spread.remarks
        return " ".join(filter(None, (as_text(view.value(line, place)), *(view.text(each, place) for each in near))))

    def _flow(self, place: int) -> float:
        return sum(sign * self._spread.amount(line, place) for line, sign in self._terms.items())

    def _has_flow(self, place: int) -> bool:
        return any(abs(self._spread.amount(line, place)) > 0 for line in self._terms)

    def _named(self) -> list[int]:
        """Less totals that have a period's name too, a period 0, and the unfilled end."""
        spread, view = self._spread, self._view
        named = [place for place in spread.places if place in self._axis.stamps]
        places = [place for place in named if not self._sums_own_line(place)] or named
        lines = [*self._terms, *spread.series]
        while len(places) > 1 and all(is_blank(view.value(line, places[-1])) for line in lines):
            places.pop()
        is_period_0 = len(places) > 1 and self._axis.stamps[places[0]].number == 0
        if self._recipe.closing is not None and is_period_0 and not self._has_flow(places[0]):
            self.brought_forward, places = places[0], places[1:]
        return places

    def _longer(self) -> list[int]:
        axis, view, last, found = self._axis, self._view, self._sorted[-1], list[int]()
        if axis.style not in (DATE, "week", MONTH):
            return []
        for place in range(last + 1, axis.span.stop if axis.is_bounded else min(view.length, last + _LONGEST_RUN)):
            seen = stamp(view.value(axis.line, place))
            if seen is None and self._has_flow(place) and self._is_explained(place):
                continue
            is_longer = seen and seen.style != axis.style and seen.style in (MONTH, "quarter", *["year"] * bool(found))
            if not is_longer or self._is_explained(place) or (not found and self._restates(place)):
                break
            if self._recipe.closing is not None and not self._follows([last, *found][-1], place):
                break
            found.append(place)
        return found if any(map(self._has_flow, found)) else []

    def _restates(self, place: int) -> bool:
        """It sums up the first few periods, or three months."""
        sums = [*zip(self._sums, self._sums[3:], strict=False), *((0.0, each) for each in self._sums[1:])]
        return any(math.isclose(later - earlier, self._flow(place), abs_tol=2) for earlier, later in sums)

    def _strays(self) -> set[int]:
        axis, view, first = self._axis, self._view, self._sorted[0]
        reach = axis.span if axis.is_bounded else range(max(axis.span.start - 1, 0), axis.span.stop + 2)
        kept = {*self._chain(first, -1), *self._chain(self._sorted[-1], 1)}
        if self._spread.has_prelude and self._recipe.closing is None:
            kept.add(min(axis.stamps) - 1)
        known = {*self.named, self.brought_forward, *kept, *self.longer}
        for place in (at for at in reach if at not in known and self._has_flow(at) and not self._is_explained(at)):
            text, where = self.text(place), view.cell(axis.line, place)
            is_inside = place in axis.span and not wording(view.value(axis.line, place))
            if words.OVERDUE.within(text) or (is_inside and not words.TOTAL.within(text)):
                kept.add(place)
            elif self._is_like_a_period(place) and not is_remark(text):
                raise ModelError(
                    f"{where} {describe(view.value(axis.line, place))}, and has amounts like a period's. If it is one, "
                    "label it like the others. If it is not, label it Total, or move it away from them."
                )
            elif text or not view.is_across:
                note(
                    f"The amounts at {where} ({text or 'no label'}) are left out: they are in no period like the "
                    "others. To plan with them, give every period a date.",
                    where,
                )
        return kept

    def _is_like_a_period(self, place: int) -> bool:
        """It is next to the periods and filled in as they are, and neither its label nor a balance says otherwise."""
        view, text = self._view, self.text(place)
        first, last, value = self._sorted[0], self._sorted[-1], self._view.value(self._axis.line, place)
        is_other = any(known.within(text) for known in (words.TOTAL, words.COMPARISON, words.PAST, words.NO_PERIOD))
        if place not in (first - 1, last + 1) or is_other or "%" in text or not isinstance(value, str) or stamp(value):
            return False
        if self._recipe.closing is not None:
            return place > last and self._follows(last, place)
        is_mean = math.isclose(self._flow(place) * len(self._sorted), self._sums[-1], rel_tol=0.01)
        return not is_mean and all(
            view.number(line, place) is not None for line in self._terms if line in self._spread.series
        )

    def _is_explained(self, place: int) -> bool:
        """It is a total, a balance, or an Actual or a Variance beside the planned figure."""
        text = self.text(place)
        if self._sums_own_line(place) or is_balance_item(self._spread, place) or place in self._axis.beside:
            return True
        if place in self._axis.totals:
            return True
        if self._axis.beside and (words.ACTUAL.within(text) or words.COMPARISON.within(text) or "%" in text):
            return True
        if words.TOTAL.within(text) and not self._spread.is_list:
            return True
        return not words.OVERDUE.within(text) and self._adds_up(place)

    def _sums_own_line(self, place: int) -> bool:
        view, line = self._view, next(iter(self._terms))
        cell = view.cell(line, place)
        formula = view.book.formulas(cell.sheet).get(cell)
        if formula is None or ":" not in formula.text or "!" in formula.text:
            return False
        added = added_cells(view.book, cell) or []
        return len(added) > 1 and all(view.locate(each)[0] == line and sign > 0 for each, sign in added)

    def _adds_up(self, place: int) -> bool:
        """Its flow is that of the periods just before it, or just after. One alone counts if it follows a total."""
        places, sums, flow = self._sorted, self._sums, self._flow(place)
        at = bisect.bisect(places, place)
        for end in {0, len(places), *range(max(at - _LONGEST_RUN, 0), min(at + _LONGEST_RUN, len(places)))} - {at}:
            count = abs(at - end)
            slack = min(self._recipe.structure.unit * count / 2, abs(flow) / 500) + 1e-6 + 1e-9 * abs(flow)
            is_group = count > 1 or (0 < end < at and places[end - 1] < places[end] - 1)
            if is_group and abs(sums[max(at, end)] - sums[min(at, end)] - flow) <= slack:
                return True
        return False

    def _chain(self, end: int, step: int) -> list[int]:
        """The places past an end of the periods through which the balance runs, as it does through Pre-opening."""
        axis, view, found = self._axis, self._view, list[int]()
        for place in range(end + step, -1 if step < 0 else view.length, step):
            is_allowed = place in axis.span or not axis.is_bounded
            if not (is_allowed and self._follows(*sorted((place, place - step))) and self._has_flow(place)):
                break
            value = view.value(axis.line, place)
            is_timed = (seen := stamp(value)) is not None and is_unit(seen.style) and bool(seen.number)
            is_unnamed = axis.style == DATE or is_blank(value) or words.NO_PERIOD.within(as_text(value))
            if self._is_explained(place) or (step > 0 and (is_timed or is_unnamed)):
                break
            if is_timed and axis.style != DATE and place not in axis.span and is_unit(axis.style):
                raise ModelError(
                    f"{view.cell(axis.line, place)} {describe(value)}, and the periods after it are of another length. "
                    "Head each period with its last date, so that interest is for the right time."
                )
            found.append(place)
        return found

    def _follows(self, earlier: int, later: int) -> bool:
        """The later place opens with what the earlier one closes with."""
        if (closing := self._recipe.closing) is None or self._view.number(closing, earlier) is None:
            return False
        start = self._spread.amount(closing, later) - self._flow(later)
        slack = 0.011 + min(self._recipe.structure.unit * 2, abs(start) / 1000)
        return math.isclose(self._spread.amount(closing, earlier), start, abs_tol=slack)
