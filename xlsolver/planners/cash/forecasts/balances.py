"""Finds the lines that are balances: each is the one before, plus a flow."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from xlsolver.matrix import Floats
from xlsolver.planners.cash.forecasts import words
from xlsolver.planners.cash.forecasts.spread import Terms
from xlsolver.planners.cash.forecasts.structure import Structure, varies
from xlsolver.planners.cash.forecasts.sums import Sums, agrees


class Balance(NamedTuple):
    opening: int | None
    closing: int | None
    flow: Terms
    """Empty if no lines explain the change."""

    @property
    def lines(self) -> list[int]:
        return [line for line in (self.opening, self.closing) if line is not None]


def find_balances(structure: Structure) -> list[Balance]:
    """It completes the structure too: subtotals are looked for once the balances are out of the way."""
    pairs = list(_pairs(structure))
    paired = {line for pair in pairs for line in pair if _looks_like_balance(structure, *pair)}
    structure.find_subtotals(paired)
    found = _between_pairs(structure, pairs)
    taken = {line for balance in found for line in balance.lines}
    if paired - taken:
        # Purchases, and the payments for them a month later, are lines of their subtotals after all.
        structure.find_subtotals(taken)
    for line in structure.series:
        lagged = {other for pair in pairs if line in pair for other in pair}
        if not structure.within({line: 1}) & taken and (balance := _running(structure, line, taken | lagged)):
            found.append(balance)
    return [*found, *_totals_of_accounts(structure, found)]


def _totals_of_accounts(structure: Structure, balances: list[Balance]) -> Iterator[Balance]:
    """Total cash, where it adds up the closing balances of several accounts."""
    flows, label = {each.closing: each.flow for each in balances}, structure.spread.label
    for line, parts in structure.parts.items():
        are_accounts = all(sign > 0 and flows.get(part) for part, sign in parts.items())
        texts = " ".join(map(label, (line, *parts)))
        is_cash = words.CASH.within(label(line)) and not (words.NOT_CASH.within(texts) or words.HEADROOM.within(texts))
        if len(parts) > 1 and line not in flows and are_accounts and is_cash:
            flow: Counter[int] = Counter()
            for part in parts:
                flow.update(flows[part])
            yield Balance(None, line, {each: sign for each, sign in flow.items() if sign})


def _between_pairs(structure: Structure, pairs: list[tuple[int, int]]) -> list[Balance]:
    found = []
    for opening, closing in pairs:
        flow = _flow_between(structure, opening, closing)
        if _is_a_lag(structure, opening, closing, flow or {}):
            continue
        if flow or all(words.BALANCE.within(structure.spread.label(line)) for line in (opening, closing)):
            found.append(Balance(opening, closing, flow or {}))
    return found


def _is_a_lag(structure: Structure, opening: int, closing: int, flow: Terms) -> bool:
    """Collections are last month's sales, and a net flow may stand beside the one before and their difference."""
    first, last = map(structure.spread.label, (opening, closing))
    if words.BALANCE.within(f"{first} {last}") or words.OPENING.within(first) or words.CASH_HELD.spell(first):
        return False
    is_difference = len(flow) == 1 and words.COMPARISON.within(structure.spread.label(min(flow)))
    return bool(words.direction(first) and words.direction(last)) or (is_difference and words.says_net_cash(last))


def _pairs(structure: Structure) -> Iterator[tuple[int, int]]:
    """Lines of which one opens with what the other closed with, in most periods."""
    lines, series = list(structure.series), structure.series
    if len(lines) < 2:
        return
    numbers = np.array([series[line][:200] for line in lines])
    for opening, row in zip(lines, numbers, strict=True):
        slack = np.minimum(structure.unit / 2, np.abs(row[1:]) / 10) + 1e-6
        same = (np.abs(numbers[:, :-1] - row[1:]) <= slack) & (row[1:] != 0)
        moved = same & (np.abs(numbers[:, :-1] - row[:-1]) > 1e-6)
        for other in np.flatnonzero((same.sum(axis=1) >= 0.6 * np.count_nonzero(row[1:])) & moved.any(axis=1)):
            is_named = words.OPENING.within(structure.spread.label(opening))
            is_telling = varies(row, 3) and varies(numbers[other], 3) and (moved[other].sum() > 1 or is_named)
            # A balance that a revolver holds at its minimum hardly moves.
            is_stated = structure.formulas.get(opening) == ({}, {lines[other]: 1}) or (
                is_named and words.CLOSING.within(structure.spread.label(lines[other]))
            )
            if lines[other] != opening and (is_telling or is_stated):
                yield opening, lines[other]


def _looks_like_balance(structure: Structure, opening: int, closing: int) -> bool:
    """Receipts that are last month's sales make a pair too, but they are part of a sum."""
    return opening not in structure.used or opening in structure.within({closing: 1})


def _flow_between(structure: Structure, opening: int, closing: int) -> Terms | None:
    series = structure.series
    carrying = {line for line in series if structure.within({line: 1}) & {opening, closing}}
    terms: Terms = {closing: 1}
    while inner := [line for line in terms if line in carrying and line in structure.parts and line != opening]:
        sign = terms.pop(inner[0])
        for part, own in structure.parts[inner[0]].items():
            terms[part] = terms.get(part, 0) + sign * own
    if terms.pop(opening, 0) == 1 and terms and all(abs(sign) == 1 for sign in terms.values()):
        return terms
    change = series[closing] - series[opening]
    return structure.explain(change, carrying) or _nearly(structure, change, carrying, slice(None))


def _running(structure: Structure, line: int, balances: set[int]) -> Balance | None:
    """A balance with no partner: at the end of each period, or at its start."""
    numbers = structure.series[line]
    now, before = structure.formulas.get(line, ({}, {}))
    earlier = {other: sign for other, sign in before.items() if other != line}
    if before.get(line) == 1 and bool(now) != bool(earlier):
        return Balance(None, line, now) if now else Balance(line, None, earlier)
    change = np.diff(numbers)
    is_named = words.BALANCE.within(label := structure.spread.label(line)) or words.CASH.within(label)
    if (line in structure.parts and not words.BALANCE.within(label)) or len(change) < 3 - is_named:
        return None
    if not ((varies(change) and varies(numbers, 3)) or is_named) or np.count_nonzero(numbers) < 0.6 * len(numbers):
        return None
    without = {
        line,
        *balances,
        *structure.parts.get(line, ()),
        *(other for other in structure.series if line in structure.within({other: 1})),
    }
    for sums, (opening, closing) in zip(structure.shifted_sums, ((None, line), (line, None)), strict=True):
        # One period goes unchecked, and in that a subtotal may differ from a line of its own. So subtotals come first.
        flow = sums.explain(change, without | structure.used, is_thorough=True) or sums.explain(change, without)
        if flow:
            return Balance(opening, closing, flow)
    flow = _nearly(structure, change, without, slice(1, None)) if words.BALANCE.within(label) else None
    return Balance(None, line, flow) if flow else None


def _nearly(structure: Structure, change: Floats, without: set[int], periods: slice) -> Terms | None:
    """The flow of a balance that fails in a few periods, so that the refusal can name the first of them."""
    count = len(change)
    for window in (slice(count // 2), slice(-(count // 2), None)) if count >= 6 else ():
        sums = Sums({line: each[periods][window] for line, each in structure.series.items()}, structure.unit)
        terms = sums.explain(change[window], without) or sums.explain(change[window], without | structure.used, True)
        if terms and agrees(change, structure.spread.total(terms)[periods], structure.unit, len(terms)).mean() > 0.7:
            return terms
    return None
