"""From a solution to each account's ledger, and the transfers and conversions between them."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlsolver.matrix import Floats
from xlsolver.planners.cash.answer.ledger import MOVEMENTS, Ledger
from xlsolver.planners.cash.group.books import GroupBooks
from xlsolver.planners.cash.group.lending import Lending
from xlsolver.planners.cash.group.terms import Account, Pooling

INTERCOMPANY, CONVERTED, SHORTFALL = "Intercompany", "Converted", "Shortfall"
SWEEP = "Sweep"
_FEES, _OFFSET = MOVEMENTS[-1], "Offset in a pool"


class Transfer(NamedTuple):
    period: int
    sender: Account
    receiver: Account
    word: str
    amount: float
    cost: float = 0.0
    balance: float | None = None
    """What the borrower owes afterwards. In a pool, what the header owes the member."""

    @property
    def is_dealt(self) -> bool:
        """Else the bank's sweep makes it."""
        return self.word != SWEEP


class Converted(NamedTuple):
    period: int
    sells: Account
    sold: float
    buys: Account
    bought: float


class GroupLedger:
    def __init__(self, group: GroupBooks, x: Floats) -> None:
        self.group, self.problem, self.x = group, group.problem, x
        self.closing_position = group.closing.at(x)
        self._noise = {currency: self._dust * curve.mid[0] for currency, curve in self.problem.curves.items()}
        self.transfers = sorted(each for lending in group.lendings for each in self._transfers(lending))
        self.conversions = sorted(
            Converted(at, sells, float(x[amounts[at]]), buys, float(x[amounts[at]] * rates[at]))
            for sells, buys, amounts, rates in group.exchange.conversions
            for at in np.flatnonzero(x[amounts] > self._noise[sells.currency]).tolist()
        )
        self.shortfalls = {account: self._clean(account, x[places]) for account, places in group.shortfalls.items()}
        outside = self._outside()
        self.ledgers = {account: Ledger(book, x, outside[account]) for account, book in group.books.items()}

    @cached_property
    def _dust(self) -> float:
        """In the reporting currency."""
        problem = self.problem
        sizes = (
            np.abs(own.fixed_flows()).max() * problem.worth(at.currency)[0] for at, own in problem.accounts.items()
        )
        return 1e-11 * float(max(sizes))

    def _clean(self, account: Account, amounts: Floats) -> Floats:
        return np.where(np.abs(amounts) > self._noise[account.currency], amounts, 0.0)

    def _transfers(self, lending: Lending) -> list[Transfer]:
        loan, found = lending.loan, []
        if loan.pooling is Pooling.NOTIONAL:
            return []
        ends, owed = (loan.lender, loan.borrower), self._clean(loan.lender, lending.balances(self.x))
        changes, interest = (
            self._clean(loan.lender, each) for each in (np.diff(owed, prepend=loan.balance), lending.interest(self.x))
        )
        for at in np.flatnonzero(changes).tolist():
            size, lends = abs(float(changes[at])), changes[at] > 0
            word, (sender, receiver) = (
                SWEEP if loan.pooling else "Lend" if lends else "Repay",
                ends[:: 1 if lends else -1],
            )
            found.append(Transfer(at, sender, receiver, word, size, size * loan.cost, float(owed[at])))
        for at in np.flatnonzero(interest).tolist():
            sender, receiver = ends[:: -1 if interest[at] > 0 else 1]
            found.append(Transfer(at, sender, receiver, "Pay interest", abs(float(interest[at]))))
        return found

    def _outside(self) -> dict[Account, dict[str, Floats]]:
        """Posted from the lists that the user sees, so that a balance which closes proves them."""
        group, problem = self.group, self.problem
        names = [_FEES, *[INTERCOMPANY] * bool(problem.loans), *[CONVERTED] * bool(group.exchange.conversions)]
        moved = {account: {name: np.zeros(problem.count) for name in names} for account in group.cash_rows}
        for period, sender, receiver, _, amount, cost, _ in self.transfers:
            moved[sender][INTERCOMPANY][period] -= amount
            moved[sender][_FEES][period] -= cost
            moved[receiver][INTERCOMPANY][period] += amount
        for period, sells, sold, buys, bought in self.conversions:
            moved[sells][CONVERTED][period] -= sold
            moved[buys][CONVERTED][period] += bought
        for account, offset in self._offsets.items():
            moved[account][_OFFSET] = -np.diff(offset, prepend=0.0)
        for owner, limit, others in group.facilities:
            own = problem.accounts[owner]
            np.add.at(moved[owner][_FEES], own.fee_periods(limit), own.fees(limit) * others.at(self.x))
        for account, amounts in self.shortfalls.items():
            assert group.short_rate is not None
            moved[account][SHORTFALL] = np.diff(amounts, prepend=0.0)
            moved[account][_FEES][1:] -= (amounts * group.short_interest(account, group.short_rate))[:-1]
        return moved

    @cached_property
    def _offsets(self) -> dict[Account, Floats]:
        """What stands in an account of a notional pool, and is counted at another."""
        found: dict[Account, Floats] = {}
        for lending in (each for each in self.group.lendings if each.loan.pooling is Pooling.NOTIONAL):
            for account, sign in (lending.loan.lender, 1), (lending.loan.borrower, -1):
                found[account] = found.get(account, 0.0) + sign * lending.balances(self.x)
        return found

    def cash(self, account: Account) -> Floats:
        """As the bank's statement will show it."""
        return self.ledgers[account].closing + self._offsets.get(account, 0.0)

    def movements(self, account: Account) -> dict[str, Floats]:
        """What merely stays on call is neither paid back nor placed again here."""
        ledger = self.ledgers[account]
        moved = {name: amounts for name, amounts in ledger.movements.items() if name != _OFFSET}
        return moved | {
            MOVEMENTS[3]: moved[MOVEMENTS[3]] + ledger.rolled,
            MOVEMENTS[4]: moved[MOVEMENTS[4]] - ledger.rolled,
        }

    def net_position(self, account: Account) -> Floats:
        """Cash and deposits, less what is owed outside the group."""
        ledger = self.ledgers[account]
        return self.cash(account) + ledger.deposits - ledger.debt - self.shortfalls.get(account, 0.0)

    def closing_of(self, account: Account) -> float:
        """With accrued interest, where the plan carries."""
        ledger = self.ledgers[account]
        lacking = self.shortfalls[account][-1] if self.shortfalls else 0.0
        return float(ledger.closing_position + self.cash(account)[-1] - ledger.closing[-1] - lacking)

    def moved_in(self, account: Account) -> float:
        """From other entities and currencies, over the whole plan."""
        moved = self.ledgers[account].movements
        return float(sum(moved[name].sum() for name in (INTERCOMPANY, CONVERTED) if name in moved))

    def in_total(self, amounts: dict[Account, Floats]) -> Floats:
        """In the reporting currency, at each period's mid rate."""
        worths = (each * self.problem.worth(account.currency) for account, each in amounts.items())
        return sum(worths, np.zeros(self.problem.count))

    @cached_property
    def shortfall(self) -> Floats:
        return self.in_total(self.shortfalls)

    @cached_property
    def liquidity(self) -> Floats:
        """Cash, call accounts, funds and what is undrawn of committed lines, less any shortfall."""
        own = {account: ledger.liquidity for account, ledger in self.ledgers.items()}
        for owner, limit, others in (each for each in self.group.facilities if each.limit.is_committed):
            own[owner] = own[owner] - others.at(self.x) * self.problem.accounts[owner].is_open(limit.instruments[0])
        total = self.in_total(own) - self.shortfall
        return np.where(np.abs(total) > self._dust, total, 0.0)

    @property
    def closes(self) -> bool:
        return all(ledger.closes for ledger in self.ledgers.values())
