"""What a list says of each item: its category, entity and currency, and whether it is a flow at all."""

import itertools
import math
import re
from functools import cache, lru_cache

from xlsolver.errors import ModelError
from xlsolver.notes import note
from xlsolver.planners.cash.forecasts import words
from xlsolver.planners.cash.forecasts.directions import is_balance_item
from xlsolver.planners.cash.forecasts.periods import Slot
from xlsolver.planners.cash.forecasts.proof import Opening
from xlsolver.planners.cash.forecasts.recipe import Recipe
from xlsolver.planners.cash.forecasts.result import FlowItem
from xlsolver.planners.cash.forecasts.spread import Spread
from xlsolver.tables.numbers import CURRENCY_SIGN
from xlsolver.workbook.values import as_text

_BEYOND_CHANCE = 4


@lru_cache(maxsize=8192)
def _says_total(text: str) -> bool:
    return words.TOTAL.within(text) or (words.NET.within(text) and words.CASH.within(text))


class Listing:
    def __init__(self, spread: Spread) -> None:
        self._spread, self._view, self._label = spread, spread.view, cache(spread.label)
        self._entity, self._currency, self._status = map(self._column, (words.ENTITY, words.CURRENCY, words.STATUS))
        others = [line for line in spread.remarks if line not in (self._entity, self._currency, self._status)]
        named = self._column(words.CATEGORY)
        self._category = named if named is not None else max(others, key=self._wordiness, default=None)
        self.holds_open_items = not spread.view.is_across and (
            words.DUE.within(spread.axis.caption) or bool(spread.signs) or self._status is not None
        )

    def _column(self, known: words.Words) -> int | None:
        lines = () if self._view.is_across else self._spread.lines
        return next((line for line in lines if known.spell(self._label(line))), None)

    def _wordiness(self, line: int) -> int:
        return len(
            {words.plain(self._view.text(line, place)).strip("0123456789") for place in self._spread.places[:50]}
        )

    def _text(self, line: int | None, place: int) -> str:
        return "" if line is None else as_text(self._view.value(line, place))

    def item(self, period: int, amount: float, line: int, slot: Slot) -> FlowItem:
        place = slot.place
        category = (self._text(self._category, place) if self._spread.is_list else "") or self._label(line)
        entity, currency = self._text(self._entity, place), self._text(self._currency, place)
        if not currency and isinstance(typed := self._view.value(line, place), str):
            currency = sign[0] if (sign := re.search(CURRENCY_SIGN, typed)) else ""
        return FlowItem(period, amount, self._view.cell(line, place), category, entity, currency, slot.is_overdue)

    def check_is_one_case(self, slots: list[Slot]) -> None:
        """A list may hold a base case and a low one, or a budget and the actuals, for the same periods."""
        named = [line for line in self._spread.columns if words.SCENARIO.spell(self._label(line))]
        for line in dict.fromkeys((*self._spread.remarks, *named)):
            texts = [self._text(line, slot.place) for slot in slots]
            kinds = set(texts) - {""}
            are_versions = all(words.ACTUAL.spell(kind) or words.PLANNED.spell(kind) for kind in kinds)
            if len(kinds) > 1 and (are_versions or words.SCENARIO.spell(self._label(line))):
                pairs = {(slot.period, text) for slot, text in zip(slots, texts, strict=True) if text}
                if len(pairs) > len({period for period, _ in pairs}) + are_versions:
                    raise ModelError(
                        f"{self._spread.name(line)} has several cases for the same periods, such as "
                        f"{' and '.join(sorted(kinds)[:2])}. Copy the rows of one case to a sheet of their own. To "
                        "plan for all of them, head the columns Period, Scenario and Cash flow."
                    )

    def check_is_not_recurring(self, slots: list[Slot]) -> None:
        """Rent that is listed once and marked monthly stands for payments that are not listed."""
        for line in (line for line in self._spread.remarks if words.FREQUENCY.within(self._label(line))):
            others = [other for other in self._spread.remarks if other != line]
            places = [slot.place for slot in slots if words.RECURRING.spell(self._text(line, slot.place))]
            named = max(others, key=self._wordiness, default=None)
            if places and len({self._text(named, place) for place in places}) == len(places):
                raise ModelError(
                    f'{self._view.cell(line, places[0])} says "{self._text(line, places[0])}", but its item is listed '
                    "once. Give each payment and receipt its own row and date."
                )

    def without_balances(
        self, slots: list[Slot], nets: dict[int, float], recipe: Recipe
    ) -> tuple[list[Slot], Opening | None, str]:
        """The slots that are flows, an opening balance that was among them, and what a closing one proves."""
        if not self._spread.remarks or not recipe.flow:
            return slots, None, ""
        line, kept, run = next(iter(recipe.flow)), list[Slot](), list[float]()
        opening: Opening | None = None
        start, moved, proof, settled = None, 0.0, "", []
        for slot in slots:
            amount, where = nets[slot.place], self._view.cell(line, slot.place)
            kind = is_balance_item(self._spread, slot.place)
            if kind and not amount:
                continue
            if kind > 0 and opening is None:
                opening, start = (amount, where), amount
            elif kind and start is None:
                opening, start = (amount - moved, None), amount - moved
            elif kind and start is not None:
                if not math.isclose(start + moved, amount, abs_tol=0.011):
                    raise ModelError(
                        f"The balance in {where} is {amount:,.2f}, but the opening balance and the items before it "
                        f"give {start + moved:,.2f}. Mend the list, or take that line out."
                    )
                proof = f"Before any deal, these flows reproduce the file's balance of {amount:,.2f} in {where}."
            elif words.SETTLED.spell(self._text(self._status, slot.place)) and recipe.closing is None:
                settled.append(where)
            elif not self._is_total(slot, amount, run, moved, slot is slots[-1] and len(kept) >= _BEYOND_CHANCE):
                kept.append(slot)
                run.append(amount)
                moved += amount
        if settled:
            note(
                f"{len(settled):,} items are marked as paid or cancelled, and are left out. The first is {settled[0]}.",
                settled[0],
            )
        if not kept:
            raise ModelError(f"{self._spread.name(line)} holds no flow that is still to come.")
        return kept, opening, proof

    def _is_total(self, slot: Slot, amount: float, run: list[float], moved: float, is_last: bool) -> bool:
        """A dated line that adds up those before it."""
        texts = [self._view.text(line, slot.place) for line in self._spread.remarks]
        says_so = any(_says_total(words.without_digits(text)) for text in texts)
        if not amount or not (says_so or is_last):
            return False
        sums = [moved, *(itertools.accumulate(reversed(run[-400:])) if says_so else ())]
        if not any(math.isclose(abs(amount), abs(total), abs_tol=0.005) for total in sums):
            return False
        where = self._view.cell(self._spread.axis.line, slot.place)
        if not says_so:
            raise ModelError(
                f"The amount beside {where} is the sum of all above it. If it is a total or a closing balance, label "
                "it Total or Closing balance. If it is a flow, split it over two lines."
            )
        return True
