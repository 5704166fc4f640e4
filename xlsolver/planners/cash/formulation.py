"""The cash plan as a linear program.

The first rows are the periods: what is kept and paid out, less what deals bring in, equals the forecast. So a row's
dual is what an extra unit of cash is worth then.
"""

from collections import defaultdict
from typing import NamedTuple

from xlsolver.modelling.builder import Assembly
from xlsolver.planners.cash.terms import CashProblem, Instrument, Kind, Limit
from xlsolver.program import AT_LEAST, AT_MOST, EQUAL


class Position(NamedTuple):
    """A deal that could be done, or a line's balance for one period."""

    variable: int
    start: int
    maturity: int
    span: float
    """Its interest for each unit of amount and of rate."""


class Formulation:
    def __init__(self, problem: CashProblem) -> None:
        self.problem = problem
        self.positions: dict[Instrument, list[Position]] = {}
        self.whole_numbers: dict[Instrument, list[int]] = defaultdict(list)
        self.limit_rows: list[dict[int, int]] = []
        """For each limit, its row in each period."""
        self._labels = [str(period) for period in problem.timeline.periods]
        self._last = len(self._labels) - 1
        self._built = built = Assembly()
        for label, flow in zip(self._labels, problem.flows, strict=True):
            built.row(f"Cash in {label}", EQUAL, flow)
        built.rhs[0] += problem.opening_cash
        for instrument in problem.instruments:
            if instrument.kind is Kind.LINE:
                self._add_line(instrument)
            elif instrument.kind is not Kind.ACCOUNT:
                self._add_deals(instrument)
        self.balances = self._add_balances()
        for limit in problem.limits:
            self._add_limit(limit)
        self.model = built.model(maximise=True)

    def _add_balances(self) -> list[int]:
        problem, built = self.problem, self._built
        account = next((each for each in problem.instruments if each.kind is Kind.ACCOUNT), None)
        balances = []
        for period, label in enumerate(self._labels):
            is_last = period == self._last
            name = "Closing cash" if is_last else f"Balance {label}"
            balances.append(balance := built.variable(name, float(is_last), problem.minimum_balance))
            built.add(period, balance, 1.0)
            if not is_last:
                interest = account.rates[period] * problem.span(account, period, period + 1) if account else 0.0
                built.add(period + 1, balance, -1 - interest)
        return balances

    def _add_positions(self, instrument: Instrument) -> list[Position]:
        sign, positions = -1.0 if instrument.kind.borrows else 1.0, []
        for start in instrument.window:
            if start < (maturity := self.problem.timeline.maturity(start, instrument.tenor)) <= self._last:
                variable = self._built.variable(f"{instrument.name} {self._labels[start]}")
                span = self.problem.span(instrument, start, maturity)
                self._built.add(start, variable, sign)
                self._built.add(maturity, variable, -sign * (1 + instrument.rates[start] * span))
                positions.append(Position(variable, start, maturity, span))
        self.positions[instrument] = positions
        return positions

    def _add_deals(self, instrument: Instrument) -> None:
        built, sign = self._built, -1.0 if instrument.kind.borrows else 1.0
        for variable, start, maturity, _ in self._add_positions(instrument):
            built.add(start, variable, instrument.drawing_cost)
            built.add(maturity, variable, instrument.repayment_cost)
            self._size(instrument, variable, f"{instrument.name} {self._labels[start]}")
        for deal in instrument.done:
            if deal.start is not None:
                built.rhs[deal.start] -= (sign + instrument.drawing_cost) * deal.amount
            if deal.maturity <= self._last:
                built.rhs[deal.maturity] += (
                    sign * (deal.amount + deal.interest) - instrument.repayment_cost * deal.amount
                )

    def _add_line(self, line: Instrument) -> None:
        built, positions = self._built, self._add_positions(line)
        built.rhs[0] -= line.drawn
        for variable, _, maturity, span in positions if line.commitment_fee else ():
            built.rhs[maturity] -= line.commitment_fee * span * line.limit
            built.add(maturity, variable, -line.commitment_fee * span)
        if line.drawing_cost or line.repayment_cost or line.is_lumpy:
            self._add_movements(line, {position.start: position.variable for position in positions})

    def _add_movements(self, line: Instrument, balances: dict[int, int]) -> None:
        """Drawings and repayments get variables of their own only where they cost or come in sizes."""
        built = self._built
        for period in sorted({*balances, *(start + 1 for start in balances), *([0] if line.drawn else [])}):
            when = self._labels[period]
            draw, repay = (built.variable(f"{line.name} {word} {when}") for word in ("drawn", "repaid"))
            built.add(period, draw, line.drawing_cost)
            built.add(period, repay, line.repayment_cost)
            change = [(balances[at], sign) for at, sign in ((period, 1.0), (period - 1, -1.0)) if at in balances]
            opening = line.drawn if period == 0 else 0.0
            built.row(f"{line.name} movement {when}", EQUAL, opening, [*change, (draw, -1.0), (repay, 1.0)])
            # The repayment that closes the line is whatever is owed.
            if period in balances:
                moves = {draw: f"{line.name} drawn {when}", repay: f"{line.name} repaid {when}"}
                switches = [self._size(line, variable, label) for variable, label in moves.items()]
                if terms := [(switch, 1.0) for switch in switches if switch is not None]:
                    built.row(f"{line.name} one way {when}", AT_MOST, 1.0, terms)

    def _size(self, instrument: Instrument, amount: int, label: str) -> int | None:
        """Keeps an amount to round lots and to its minimum ticket. Returns the switch that says whether it is dealt."""
        built = self._built
        if instrument.lot:
            self.whole_numbers[instrument].append(lots := built.variable(f"{label}, lots", whole=True))
            built.row(f"{label} in round lots", EQUAL, 0.0, [(amount, 1.0), (lots, -instrument.lot)])
        if instrument.minimum_ticket <= instrument.lot:
            return None
        most = min(limit.amount for limit in self.problem.limits if instrument in limit.instruments)
        self.whole_numbers[instrument].append(switch := built.variable(f"{label}, dealt", upper=1.0, whole=True))
        built.row(f"{label} minimum ticket", AT_LEAST, 0.0, [(amount, 1.0), (switch, -instrument.minimum_ticket)])
        built.row(f"{label} only if dealt", AT_MOST, 0.0, [(amount, 1.0), (switch, -max(most, instrument.drawn))])
        return switch

    def _add_limit(self, limit: Limit) -> None:
        terms: dict[int, list[tuple[int, float]]] = defaultdict(list)
        for position in (position for instrument in limit.instruments for position in self.positions[instrument]):
            for period in range(position.start, position.maturity):
                terms[period].append((position.variable, 1.0))
        committed = self.problem.committed(limit.instruments)
        # Deals already done stand even if they are over the limit. They then leave no room.
        self.limit_rows.append(
            {
                period: self._built.row(
                    f"{limit.name} {self._labels[period]}",
                    AT_MOST,
                    max(limit.amount - committed[period], 0.0),
                    terms[period],
                )
                for period in sorted(terms)
            }
        )
