"""From the quoted pairs to a rate for every currency and period, and what is wrong with those rates."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from xlsolver.errors import one_of
from xlsolver.matrix import Floats
from xlsolver.notes import note
from xlsolver.planners.cash.group.arbitrage import find_arbitrages
from xlsolver.planners.cash.group.paces import going_rate, lengths, paces
from xlsolver.planners.cash.group.reading.quotes import Pair
from xlsolver.planners.cash.group.terms import Account, Curve, GroupProblem
from xlsolver.planners.cash.terms import CashProblem
from xlsolver.tables.entries import Entries
from xlsolver.tables.specs import Entry

GIVEN, BETWEEN, DERIVED, CROSSED = "given", "between those given", "from interest rates", "cross rate"


def routes(pairs: list[Pair], reporting: str, used: Mapping[str, Entry], entries: Entries) -> dict[str, list[Pair]]:
    """For each currency in use, the fewest pairs that lead to it from the reporting currency."""
    found: dict[str, list[Pair]] = {reporting: []}
    for known in (reached := [reporting]):
        for pair in (pair for pair in pairs if known in (pair.base, pair.counter)):
            if (other := pair.counter if known == pair.base else pair.base) not in found:
                found[other] = [*found[known], pair]
                reached.append(other)
    for currency, entry in used.items():
        if currency not in found:
            entries.refuse(
                entry,
                f"The plan has several currencies, and no exchange rate between {currency} and {reporting}. Add a row "
                f"for {reporting}/{currency} to a table headed Currency pair, Period, Exchange rate and Spread.",
            )
    return {currency: route for currency, route in found.items() if currency in used or currency == reporting}


class CurveMaker:
    def __init__(self, problems: Mapping[Account, CashProblem], reporting: str, entries: Entries) -> None:
        self._problems, self._reporting, self._entries = problems, reporting, entries
        self._timeline = next(iter(problems.values())).timeline
        self._times = np.r_[0.0, np.cumsum(lengths(self._timeline)[:-1])]

    def curve(self, route: list[Pair]) -> Curve:
        total, at = Curve.par(len(self._times)), self._reporting
        for pair in route:
            mid, bought, sold, sources = self._quoted(pair)
            if at != pair.base:
                mid, bought, sold = 1 / mid, 1 / sold, 1 / bought
            sources = [CROSSED] * len(mid) if route[1:] else sources
            total = Curve(total.mid * mid, total.bought * bought, total.sold * sold, sources)
            at = pair.counter if at == pair.base else pair.base
        return total

    def _quoted(self, pair: Pair) -> Curve:
        times, quoted = self._times, np.array(list(pair.quotes), np.float64)
        mid = np.exp(np.interp(times, quoted, np.log([quote.rate for quote in pair.quotes.values()])))
        is_given, is_later = np.isin(times, quoted), times > quoted[-1]
        mid[is_given] = [pair.quotes[time].rate for time in times[is_given].tolist()]
        if is_later.any():
            parity = self._parity(pair, int(np.argmax(is_later)))
            mid[is_later] *= (parity / np.interp(quoted[-1], times, parity))[is_later]
        spreads = {time: quote.spread for time, quote in pair.quotes.items() if quote.spread is not None}
        if not spreads:
            note(f"{pair} at {pair.entry.where} has no Spread, so converting it costs nothing.", pair.entry.cell)
        spread = np.interp(times, list(spreads), list(spreads.values())) if spreads else 0.0
        sources = np.select([is_given, is_later], [GIVEN, DERIVED], BETWEEN).tolist()
        return Curve(mid, mid * (1 - spread), mid * (1 + spread), sources)

    def _parity(self, pair: Pair, first: int) -> Floats:
        """How the forward rate grows if neither currency earns more than the other. Like is compared with like."""
        own = [
            paces(each for at, each in self._problems.items() if at.currency == code)
            for code in (pair.base, pair.counter)
        ]
        sides = [[going_rate(found, borrows, self._timeline) for found in own] for borrows in (False, True)]
        base, counter = next(filter(all, sides), [deposit or loan for deposit, loan in zip(*sides, strict=True)])
        entry, since = (pair.blanks or [pair.entry])[0], self._timeline.periods[first]
        if base is None or counter is None:
            self._entries.refuse(
                entry,
                f"{pair} has no forward rate from {since} on, and no instrument in "
                f"{pair.counter if base else pair.base} has an interest rate to work it out from. Add its rate for "
                f"{self._timeline.periods[-1]}.",
            )
            return np.ones(len(self._times))
        note(
            f"No forward rate of {pair} is given from {since} on, at {entry.where}. They are derived from the two "
            f"interest rates: those of {', '.join(base[1])} in {pair.base} and {', '.join(counter[1])} in "
            f"{pair.counter}. Your bank's will differ a little: add its quotes to the table.",
            entry.cell,
        )
        return np.cumprod(np.r_[1.0, ((1 + counter[0]) / (1 + base[0]))[:-1]], dtype=np.float64)

    def check_spare(self, pair: Pair, curves: Mapping[str, Curve]) -> None:
        """A pair that is not needed, since others lead to both its currencies."""
        if pair.base not in curves or pair.counter not in curves:
            return
        base, counter = curves[pair.base], curves[pair.counter]
        for time, (rate, spread, entry) in pair.quotes.items():
            low, high = (
                np.interp(time, self._times, each) for each in (counter.bought / base.sold, counter.sold / base.bought)
            )
            gain = max(rate * (1 - (spread or 0.0)) / high, low / (rate * (1 + (spread or 0.0)))) - 1
            if gain > 1e-4 and time <= self._times[-1]:
                note(
                    f"The rates admit an arbitrage: {pair} is {rate:g} at {entry.where}, and the other pairs make it "
                    f"{(low + high) / 2:.5g}, so going round gains {gain:.2%}. The plan does not use that rate. Check "
                    "them.",
                    entry.cell,
                )
                return
        note(
            f"{pair} at {pair.entry.where} is not used: the plan converts at the rates of the other pairs.",
            pair.entry.cell,
        )


def with_arbitrages_named(problem: GroupProblem, found: Mapping[str, list[Pair]]) -> GroupProblem:
    mispriced, periods = set[str](), problem.timeline.periods
    times = np.r_[0.0, np.cumsum(lengths(problem.timeline))]
    for gain, start, end, borrowed, deposited in find_arbitrages(problem):
        foreign = [each for each in (borrowed, deposited) if each != problem.reporting]
        quotes = found[foreign[0]][-1].quotes
        cells = dict.fromkeys(quotes[min(quotes, key=lambda time: abs(time - times[at]))].entry for at in (start, end))
        note(
            f"The rates admit an arbitrage: borrowing {borrowed} in {periods[start]}, holding it in {deposited} and "
            f"converting back in {periods[end]} gains {gain:.3%} for nothing. Check "
            f"{one_of(each.where for each in cells)}, and the interest rates. The plan does not exploit this: it "
            f"converts {' and '.join(foreign)} only as the forecast pays and receives it, and takes no open position "
            "there.",
            list(cells)[-1].cell,
        )
        mispriced.update(foreign)
    return replace(problem, mispriced=mispriced)
