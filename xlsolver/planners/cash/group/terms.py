"""What a group's plan starts from: a plain cash problem for each account, and what joins them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlsolver.matrix import Floats
from xlsolver.planners.cash.terms import CashLimit, CashProblem, Instrument
from xlsolver.planners.cash.timeline import Timeline


class Account(NamedTuple):
    """One entity's money in one currency. Either is blank where the user names none."""

    entity: str
    currency: str

    def __str__(self) -> str:
        return " ".join(filter(None, self))


class Pooling(Enum):
    PHYSICAL = "physical"
    NOTIONAL = "notional"


@dataclass(frozen=True, eq=False)
class Loan:
    """Both ends are in the loan's currency. An entity with no such account converts at once."""

    lender: Account
    borrower: Account
    limit: float
    interest: Floats
    """On a unit that is outstanding from each period to the next."""
    cost: float = 0.0
    """A share of each transfer, which the sender pays."""
    balance: float = 0.0
    """What is owed as the plan opens."""
    pooling: Pooling | None = None
    """A pool's member is the lender, and its header the borrower. The balance may then be negative."""

    @property
    def name(self) -> str:
        return f"Loan from {self.lender.entity} to {self.borrower.entity}"


class SharedLimit(NamedTuple):
    """The most that may be outstanding at once in instruments of several accounts."""

    name: str
    amount: float
    currency: str
    members: Mapping[Account, Sequence[Instrument]]
    facility: tuple[Account, CashLimit] | None = None
    """Its owner, who pays any commitment fee, with the limit as the owner's own problem has it."""


class Curve(NamedTuple):
    """Units of a currency for one of the reporting currency, for delivery in each period."""

    mid: Floats
    bought: Floats
    """What the bank gives."""
    sold: Floats
    """What the bank asks."""
    sources: Sequence[str] = ()
    """How each period's rate was come by."""

    @classmethod
    def par(cls, count: int) -> "Curve":
        return cls(np.ones(count), np.ones(count), np.ones(count))


@dataclass(frozen=True)
class GroupProblem:
    accounts: Mapping[Account, CashProblem]
    """They share one timeline."""
    reporting: str
    curves: Mapping[str, Curve]
    """For every currency, the reporting one too."""
    loans: Sequence[Loan] = ()
    shared: Sequence[SharedLimit] = ()
    trapped: Mapping[Account, float] = field(default_factory=dict)
    """How much may not leave the entity. Infinite for all of it."""
    open_position: float = 0.0
    """How far the plan may go beyond the forecast's own position in each currency, in the reporting one."""
    mispriced: Collection[str] = ()
    """The currencies whose rates admit an arbitrage."""

    @cached_property
    def _first(self) -> CashProblem:
        return next(iter(self.accounts.values()))

    @property
    def timeline(self) -> Timeline:
        return self._first.timeline

    @property
    def carries(self) -> bool:
        return self._first.carries

    @property
    def count(self) -> int:
        """Of periods."""
        return len(self._first.flows)

    @cached_property
    def entities(self) -> dict[str, list[Account]]:
        found: dict[str, list[Account]] = {}
        for account in self.accounts:
            found.setdefault(account.entity, []).append(account)
        return found

    @cached_property
    def in_transit(self) -> list[Account]:
        """The ends of loans that are no accounts, and so hold nothing overnight."""
        ends = (end for loan in self.loans for end in (loan.lender, loan.borrower))
        return list(dict.fromkeys(end for end in ends if end not in self.accounts))

    def worth(self, currency: str, other: str | None = None) -> Floats:
        """Of one unit in each period, at the mid rate, in another currency or else the reporting one."""
        return self.curves[self.reporting if other is None else other].mid / self.curves[currency].mid

    def own_cash(self, account: Account) -> Floats:
        """What the account would hold at each period's end with no deal, and with its opening loans settled."""
        owed = sum(loan.balance * ((loan.lender == account) - (loan.borrower == account)) for loan in self.loans)
        problem = self.accounts.get(account)
        return owed + (np.zeros(self.count) if problem is None else np.cumsum(problem.fixed_flows()))


class Case(NamedTuple):
    """One way in which the forecast may turn out."""

    name: str
    probability: float
    problem: GroupProblem
