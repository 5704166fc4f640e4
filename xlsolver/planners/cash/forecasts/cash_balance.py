"""Tells the cash balance from a table's other balances: a loan, debtors, or profit to date."""

import itertools

import numpy as np

from xlsolver.errors import ModelError, one_of
from xlsolver.matrix import Floats
from xlsolver.notes import note
from xlsolver.planners.cash.forecasts import words
from xlsolver.planners.cash.forecasts.balances import Balance
from xlsolver.planners.cash.forecasts.structure import Structure
from xlsolver.planners.cash.forecasts.sums import agrees

_MONTHS = 12


class _Rival:
    def __init__(self, structure: Structure, balance: Balance) -> None:
        spread, series = structure.spread, structure.series
        self.balance, self.name = balance, spread.name(balance.lines[-1])
        labels = " ".join(map(spread.label, balance.lines))
        self.is_headroom = words.HEADROOM.within(labels)
        self.says_cash = words.CASH.within(labels) and not (words.BORROWED.within(labels) or self.is_headroom)
        self.says_held = words.MONEY_HELD.within(labels) or words.CLOSING.within(labels)
        self.says_other = (
            not self.says_cash
            and any(
                known.within(f"{labels} {spread.block_title(balance.lines[0])}")
                for known in (words.NOT_CASH, words.PROFIT)
            )
            and not words.CASH.within(spread.block_title(balance.lines[0]))
        )
        leaves = structure.leaves(balance.flow)
        # What is collected lowers the debtors, and not the cash.
        self.says_other |= not self.says_cash and any(
            words.COLLECTED.spell(spread.label(line)) and sign * np.nansum(series[line]) < 0
            for line, sign in leaves.items()
        )
        # Receipts to date, or payments to date.
        self.says_other |= bool(words.CUMULATIVE.within(labels) and words.direction(labels)) and not (
            balance.flow and structure.goes_both_ways(balance.flow)
        )
        self.counts_twice = any(
            len(parts) > 1 and all(balance.flow.get(part) == sign * own for part, own in parts.items())
            for line, sign in balance.flow.items()
            for parts in [structure.parts.get(line, {})]
        )
        self.covers = set(leaves)
        self.labels = {spread.label(line) for line in balance.flow}
        self.within = structure.within(balance.flow)
        self.is_pair = len(balance.lines) == 2
        first, last = series[balance.lines[0]], series[balance.lines[-1]]
        self.flows: Floats = spread.total(balance.flow) if balance.flow else last - first
        self.start = first[0] - (self.flows[0] if balance.opening is None else 0)
        self.end = last[-1] + (self.flows[-1] if balance.closing is None else 0)
        self.has_opening = balance.opening is not None or abs(self.start) > structure.unit + 1e-6
        self.goes_both_ways = not balance.flow or structure.goes_both_ways(balance.flow)

    def is_twin_of(self, other: "_Rival") -> bool:
        """Two accounts, each with its own receipts and payments."""
        is_alike = self.is_pair and self.goes_both_ways and self.labels == other.labels
        return is_alike and bool(self.covers) and self.covers.isdisjoint(other.covers)

    @property
    def rank(self) -> tuple[bool, ...]:
        return self.says_cash, self.has_opening, self.goes_both_ways


def cash_balance(structure: Structure, balances: list[Balance], nets: list[int]) -> Balance | None:
    """None if no balance is that of cash."""
    rivals = [_Rival(structure, balance) for balance in balances]
    rivals = [each for each in rivals if not each.says_other and not _misses_flows(structure, each, nets)]
    rivals = [each for each in rivals if not (each.counts_twice or structure.is_discounted(each.flows))]
    rivals = [each for each in rivals if not any(_is_an_account(structure, each, other) for other in rivals)]
    rivals = [each for each in rivals if each.goes_both_ways or each.says_cash or each.is_pair]
    # Costs that are paid a month late look like a pair of balances, but are themselves a flow of the real one.
    rivals = [each for each in rivals if not any(other.within.intersection(each.balance.lines) for other in rivals)]
    _check_is_one_version(structure, rivals)
    rivals = [each for each in rivals if not any(_is_part(structure, each, other, rivals) for other in rivals)]
    if not rivals:
        return None
    best = max(rivals, key=lambda each: (each.rank, each.is_pair))
    same = [each for each in rivals if agrees(best.flows, each.flows, structure.unit, 4).all()]
    others = [each for each in rivals if each not in same and each.rank == best.rank]
    others += [each for each in rivals if each not in (*same, *others) and each.is_twin_of(best)]
    # Beside a cash flow statement, each line of the balance sheet moves by just a few of its lines.
    others = [each for each in others if each.is_pair or not best.is_pair or len(each.covers) >= len(best.covers)]
    for later in list(others):
        if any(each.end and np.isclose(each.end, later.start) for each in (best, *others) if each is not later):
            if len(later.flows) < _MONTHS:
                raise ModelError(
                    f"The forecast goes on in {later.name}, under the same periods. Give each block its own periods."
                )
            others.remove(later)
            note(
                f"The forecast goes on in {later.name}, which is not planned. To plan it too, put it in the same rows."
            )
    if others:
        raise ModelError(f"The cash balance may be {one_of(each.name for each in (best, *others))}.")
    if not best.says_cash and not best.has_opening:
        outside = (line for line in nets if line not in best.within)
        for net in (line for line in outside if not structure.matches(best.flows, {line: 1}).all()):
            raise ModelError(f"The net cash flow may be {structure.spread.name(net)}, or what {best.name} adds up.")
    for other in [each for each in rivals if each.is_pair and each not in same and each.rank != best.rank][:1]:
        note(f"The balance in {other.name} is not taken for cash. If it is, add a line for the total cash balance.")
    # A running total from 0 proves the flow, but a balance that moves with it has the cash too.
    return max(same, key=lambda each: (each.has_opening, each.is_pair, each.says_cash, each.says_held)).balance


def _check_is_one_version(structure: Structure, rivals: list[_Rival]) -> None:
    """A second balance from the same opening cash, less a share of some line, is a sensitivity."""
    for base, other in itertools.permutations(rivals, 2):
        if other.is_pair > base.is_pair:
            continue
        if base.has_opening and base.goes_both_ways and base.covers < other.covers and base.start == other.start:
            extra = other.flows - base.flows
            for shares in (
                extra / each for line in base.within if (each := structure.series.get(line, extra * 0)).all()
            ):
                if np.ptp(shares) < np.abs(shares).max() / 100 and np.ptp(extra) > 0:
                    raise ModelError(f"The cash balance may be {one_of((base.name, other.name))}.")


def _misses_flows(structure: Structure, rival: _Rival, nets: list[int]) -> bool:
    """It adds up only a part of a net line: the payments alone, or the profit before investment."""
    for net in nets:
        if rival.covers and rival.covers < structure.leaves({net: 1}).keys():
            if not rival.goes_both_ways and rival.has_opening:
                note(
                    f"The balances in {rival.name} do not follow from {structure.spread.name(net)}: they leave out "
                    "some of its lines. The plan goes by that net line. Check the balances' formulas.",
                    structure.spread.area(rival.balance.lines[-1]),
                )
            return not rival.goes_both_ways or not (rival.has_opening or rival.says_cash)
    return False


def _is_an_account(structure: Structure, rival: _Rival, whole: _Rival) -> bool:
    """It is one of the accounts that the whole opens with."""
    opening = whole.balance.opening
    parts = structure.parts.get(opening, {}) if opening is not None and not whole.is_headroom else {}
    is_sum = len(parts) > 1 and min(parts.values()) > 0 and rival.balance.opening in parts
    return is_sum and whole.says_cash >= rival.says_cash


def _is_part(structure: Structure, rival: _Rival, whole: _Rival, rivals: list[_Rival]) -> bool:
    if rival is whole or (rival.says_cash and rival.has_opening and not (whole.says_cash or whole.is_pair)):
        return False
    if rival.is_pair and rival.goes_both_ways and not whole.has_opening:
        return False
    if rival.covers and rival.covers < whole.covers and not whole.is_headroom:
        return True
    accounts = [each for each in rivals if each is not whole and each.has_opening]
    total = sum((each.flows for each in accounts), np.zeros(len(whole.flows)))
    return rival in accounts and len(accounts) > 1 and bool(agrees(whole.flows, total, structure.unit, 8).all())
