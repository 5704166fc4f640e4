"""Which lines of a table are sums of which."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from xlsolver.matrix import Floats
from xlsolver.planners.cash.forecasts import words
from xlsolver.planners.cash.forecasts.formula_sums import formula_sum
from xlsolver.planners.cash.forecasts.spread import Spread, Terms
from xlsolver.planners.cash.forecasts.sums import Sums, agrees, allowance


def has_both_signs(numbers: Floats) -> bool:
    return bool((numbers > 0).any() and (numbers < 0).any())


def varies(numbers: Floats, least: int = 2) -> bool:
    """It has at least so many different values."""
    return len(np.unique(np.round(numbers[~np.isnan(numbers)], 6))) >= min(least, max(len(numbers) - 1, 2))


class Structure:
    """`parts` has the lines that each subtotal adds up. Formulas are believed first, and then arithmetic."""

    def __init__(self, spread: Spread) -> None:
        self.spread, self.series = spread, spread.series
        self.unit = spread.unit
        self._varies = {line: varies(numbers) for line, numbers in self.series.items()}
        self._totals = {line: float(np.nansum(numbers)) for line, numbers in self.series.items()}
        self.parts: dict[int, Terms] = {}
        self.formulas = {line: found for line in self.series if (found := formula_sum(spread, line))}
        for line, (now, before) in self.formulas.items():
            if not before and self.matches(self.series[line], now).mean() >= 0.5:
                self._adopt(line, now)

    def find_subtotals(self, balances: set[int]) -> None:
        """Among the lines that are no balances."""
        lines = [line for line in self.series if line not in balances]
        self._stack(lines, allows_net=False)
        self._stack([line for line in reversed(lines) if line not in self.used], allows_net=False, is_wary=True)
        self._stack(lines, allows_net=True)
        self._stack([line for line in reversed(lines) if line not in self.used], allows_net=False)
        for line in reversed(lines):
            label = self.spread.label(line)
            is_likely = has_both_signs(self.series[line]) or words.NET.within(label) or words.TOTAL.within(label)
            if is_likely and line not in self.parts and line not in self.formulas and varies(self.series[line]):
                above = {other for other in self.parts if line in self.within({other: 1})}
                # Of two signed lines that explain each other, the later is the sum.
                if line not in self.used and (terms := self.explain(self.series[line], {line, *above, *balances})):
                    self._adopt(line, terms)

    def explain(self, target: Floats, without: set[int]) -> Terms | None:
        """Tries the lines that are in no subtotal before all."""
        return (
            self.sums.explain(target, without)
            or self.sums.explain(target, without | self.used, is_thorough=True)
            or self.sums.explain(target, without | self.parts.keys(), is_thorough=True)
            or self.sums.explain(target, without, is_thorough=True)
        )

    @cached_property
    def sums(self) -> Sums:
        return Sums(self.series, self.unit)

    @cached_property
    def shifted_sums(self) -> tuple[Sums, Sums]:
        """Without the first period, and without the last."""
        later, earlier = ({line: each[at] for line, each in self.series.items()} for at in (slice(1, None), slice(-1)))
        return Sums(later, self.unit), Sums(earlier, self.unit)

    @property
    def used(self) -> set[int]:
        return {part for terms in self.parts.values() for part in terms}

    def matches(self, target: Floats, terms: Terms) -> np.ndarray:
        return agrees(target, self.spread.total(terms), self.unit, len(terms))

    def within(self, terms: Terms) -> set[int]:
        """The lines, and all that they add up."""
        found, waiting = set(terms), list(terms)
        while waiting:
            new = self.parts.get(waiting.pop(), {}).keys() - found
            found |= new
            waiting += new
        return found

    def leaves(self, terms: Terms) -> Terms:
        """The same sum, in the finest lines that give it in every period."""
        found: Terms = {}
        for line, sign in terms.items():
            is_exact = line in self.parts and self.matches(self.series[line], self.parts[line]).all()
            for leaf, own in (self.leaves(self.parts[line]) if is_exact else {line: 1}).items():
                found[leaf] = found.get(leaf, 0) + sign * own
        return {line: sign for line, sign in found.items() if sign and line in self.series}

    def goes_both_ways(self, terms: Terms) -> bool:
        """Money comes in, and money goes out."""
        amounts = [sign * self.series[line] for line, sign in self.leaves(terms).items() if line in self.series]
        return bool(amounts) and has_both_signs(np.concatenate(amounts))

    def is_discounted(self, flows: Floats) -> bool:
        """They are another line's amounts, shrunk at a steady rate: present values, and no cash."""
        periods = np.flatnonzero(np.nan_to_num(flows))
        for numbers in self.series.values() if len(periods) > 2 and has_both_signs(flows) else ():
            if (numbers[periods] * flows[periods] > 0).all():
                rates = np.diff(np.log(flows[periods] / numbers[periods])) / np.diff(periods)
                if rates.max() < -1e-3 and rates.min() > 1.05 * rates.max():
                    return True
        return False

    def _adopt(self, line: int, terms: Terms) -> None:
        if line not in self.within(terms):
            self.parts[line] = terms

    def _stack(self, lines: list[int], allows_net: bool, is_wary: bool = False) -> None:
        """A subtotal follows its lines, and a net line follows receipts and then payments."""
        tops: list[int] = []
        for position, line in enumerate(lines):
            if line not in self.parts and line not in self.formulas:
                used = self.used
                plain = [other for other in lines[:position] if self._varies[other] or other not in used]
                for before in dict.fromkeys(map(tuple, (tops, lines[:position], plain))):
                    terms = self._run(line, before[::-1], allows_net)
                    if terms and not (is_wary and self._may_be_receipts(line, terms)):
                        self._adopt(line, terms)
                        break
            inside = self.within({line: 1})
            if line not in self.within(dict.fromkeys(tops, 1)):
                tops = [*(other for other in tops if other not in inside), line]

    def _may_be_receipts(self, line: int, terms: Terms) -> bool:
        """Receipts are the sum of the payments and the net line under them, but are not their total."""
        labels = [self.spread.label(part) for part in sorted(terms)]
        amounts = np.concatenate([self.series[each] for each in (line, *terms)])
        is_opposed = words.direction(self.spread.label(line)) > 0 > words.direction(labels[0])
        is_net = words.NET.within(labels[-1]) or words.PROFIT.within(labels[-1])
        return has_both_signs(amounts) or is_opposed or is_net or any(part in self.parts for part in terms)

    def _run(self, line: int, nearest_first: Sequence[int], allows_net: bool) -> Terms | None:
        target = self.series[line]
        if not nearest_first:
            return None
        running = np.cumsum([0.0, *(self._totals[other] for other in nearest_first)])
        slack = allowance(target, self.unit, len(nearest_first)) * len(target)
        is_total = words.TOTAL.within(self.spread.label(line))
        if not (self._varies[line] or is_total or len(nearest_first) > 1):
            return None
        # The first `paid` lines are subtracted, and the rest up to `count` are added.
        gaps = running[:, None] - 2 * running[None, : len(running) if allows_net and self._varies[line] else 1]
        likely = np.argwhere(np.abs(gaps - np.nansum(target)) <= slack)[:50].tolist()
        # One period rules out most of them, and costs far less than all.
        lasts = np.cumsum([0.0, *(self.series[other][-1] for other in nearest_first[: likely[-1][0] if likely else 0])])
        for count, paid in likely:
            if paid >= count or abs(lasts[count] - 2 * lasts[paid] - target[-1]) > slack / len(target):
                continue
            terms = {other: -1 if at < paid else 1 for at, other in enumerate(nearest_first[:count])}
            is_telling = count > 1 or is_total or (self._varies[line] and allows_net)
            if is_telling and self.matches(target, terms).all():
                return terms
        return None
