"""What there is to do under one forecast, and the balances that follow, as tables."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from xlsolver.modelling.result_table import Field, ResultTable, money
from xlsolver.planners.cash.answer.actions import BORROW, DRAW, WITHDRAW
from xlsolver.planners.cash.answer.plan import Plan
from xlsolver.planners.cash.group.ledger import SWEEP, Converted, GroupLedger
from xlsolver.planners.cash.group.terms import Account, GroupProblem
from xlsolver.planners.cash.report.tables import ACTION_COLUMNS, DEAL_COLUMNS, CashTables
from xlsolver.solution import Solution

EXCHANGE_RATE = "0.0000##"
ACCOUNT_COLUMNS = (Field("entity", "Entity"), Field("currency", "Currency"))
# So that half a cent rounds as a cell shows it.
_HALF_UP = 1e-9
_DATE = ACTION_COLUMNS[0]
_TRANSFER_COLUMNS = (
    _DATE,
    Field("from", "From"),
    Field("to", "To"),
    Field("action", "Action"),
    ACCOUNT_COLUMNS[1],
    *money(amount="Amount", cost="Cost", balance="Owed after"),
)
_CONVERSION_COLUMNS = (
    _DATE,
    ACCOUNT_COLUMNS[0],
    Field("sell", "Sell"),
    *money(amount_sold="Amount sold"),
    Field("buy", "Buy"),
    *money(amount_bought="Amount bought"),
    Field("rate", "Rate", EXCHANGE_RATE),
    Field("pair", "Quoted as"),
    Field("deal", "Deal"),
)


_TO_DO_COLUMNS = (
    _DATE,
    ACCOUNT_COLUMNS[0],
    Field("action", "Action"),
    ACCOUNT_COLUMNS[1],
    *money(amount="Amount"),
    Field("details", "Details"),
    Field("notice_by", "Give notice by"),
)


class DealingTables:
    """With no ledger all are empty. With `until`, the deals are those that must be settled on before that period.

    Where the plan has several accounts, each row names its entity and currency.
    """

    def __init__(
        self, problem: GroupProblem, solution: Solution, ledger: GroupLedger | None, until: int | None = None
    ) -> None:
        self.problem, self.ledger, self._periods = problem, ledger, problem.timeline.periods
        self._until, self._has_several = problem.count if until is None else until, len(problem.accounts) > 1
        ledgers = ledger.ledgers.items() if ledger else ()
        self._own = {at: CashTables(Plan(own.problem, solution, own, None, None)) for at, own in ledgers}

    def _joined(self, columns: Iterable[Field], parts: Mapping[Account, Iterable[tuple[object, ...]]]) -> ResultTable:
        """By period, which is the first column."""
        first, *rest = columns
        order: dict[object, int] = {period: place for place, period in enumerate(self._periods)}
        rows = [(row[0], *account * self._has_several, *row[1:]) for account, own in parts.items() for row in own]
        rows.sort(key=lambda row: order.get(row[0], -1))
        return ResultTable([first, *ACCOUNT_COLUMNS * self._has_several, *rest], rows)

    @cached_property
    def actions(self) -> ResultTable:
        due = {
            at: own.action_table(each for each in own.to_do if each.deadline < self._until)
            for at, own in self._own.items()
        }
        return self._joined(ACTION_COLUMNS, {account: map(tuple, table.rows) for account, table in due.items()})

    @cached_property
    def deals(self) -> ResultTable:
        parts = {}
        for account, own in self._own.items():
            assert own.ledger is not None
            told = {
                each: own.plan.problem.notice_periods(each)
                for each in own.plan.problem.instruments
                if each.kind.has_term
            }
            parts[account] = [
                tuple(row)
                for (start, instrument, *_), row in zip(own.ledger.deals, own.deals.rows, strict=True)
                if start is None or (told[instrument][start] if instrument in told else start) < self._until
            ]
        return self._joined(DEAL_COLUMNS, parts)

    @cached_property
    def transfers(self) -> ResultTable:
        """Sweeps follow from the flows, so they are no deals to settle on now."""
        is_whole = self._until >= self.problem.count
        rows = [
            (
                self._periods[each.period],
                each.sender.entity,
                each.receiver.entity,
                each.word,
                each.sender.currency,
                *each[4:],
            )
            for each in (self.ledger.transfers if self.ledger else ())
            if is_whole or (each.period < self._until and each.is_dealt)
        ]
        return ResultTable(_TRANSFER_COLUMNS, rows)

    @cached_property
    def conversions(self) -> ResultTable:
        found = self.ledger.conversions if self.ledger else ()
        return ResultTable(_CONVERSION_COLUMNS, [self._conversion(each) for each in found if each.period < self._until])

    def _conversion(self, converted: Converted) -> tuple[object, ...]:
        period, (entity, sell), sold, (_, buy), bought = converted
        is_direct = self.problem.worth(sell, buy)[0] >= 1
        quote = (bought / sold, f"{sell}/{buy}") if is_direct else (sold / bought, f"{buy}/{sell}")
        return self._periods[period], entity, sell, sold, buy, bought, *quote, "forward" if period else "spot"

    @cached_property
    def to_do(self) -> ResultTable:
        """Transfers, conversions and deals in one list, without what the bank does itself. Money comes in first."""
        rows: list[tuple[Any, ...]] = [
            (when, sender, word, currency, amount, f"to {receiver}", None)
            for when, sender, receiver, word, currency, amount, *_ in self.transfers.rows
            if word != SWEEP
        ]
        rows += [
            (when, entity, "Sell", sell, sold, f"for {buy} {bought + _HALF_UP:,.2f}, {deal}", None)
            for when, entity, sell, sold, buy, bought, *_, deal in self.conversions.rows
        ]
        only = next(iter(self.problem.accounts))
        for deal in self.actions.records():
            entity, currency = deal.get("entity", only.entity), deal.get("currency", only.currency)
            what = deal["instrument"] + f", until {deal['maturity']}" * bool(deal["maturity"])
            rows.append((deal["date"], entity, deal["action"], currency, deal["amount"], what, deal["notice_by"]))
        order = {period: place for place, period in enumerate(self._periods)}
        rows.sort(key=lambda row: (order[row[0]], row[2] not in (BORROW, DRAW, WITHDRAW)))
        return ResultTable(_TO_DO_COLUMNS, rows)

    @cached_property
    def today(self) -> ResultTable:
        """What must be dealt, or given notice of, in the first period."""
        return ResultTable(_TO_DO_COLUMNS, [row for row in self.to_do.rows if self._periods[0] in (row[0], row[-1])])

    def balance_of(self, account: Account) -> ResultTable:
        assert self.ledger is not None
        moved, closing = self.ledger.movements(account), self.ledger.cash(account)
        names = {name.lower().replace(" ", "_"): name for name in moved}
        amounts = [np.r_[self.problem.accounts[account].opening_cash, closing[:-1]], *moved.values(), closing]
        return ResultTable(
            [Field("period", "Period"), *money(opening="Opening", **names, closing="Closing")],
            list(zip(self._periods, *((column + 0.0).tolist() for column in amounts), strict=True)),
        )

    @cached_property
    def balances(self) -> ResultTable:
        parts = {account: self.balance_of(account) for account in self._own}
        columns = next(iter(parts.values())).columns if parts else [Field("period", "Period")]
        return self._joined(columns, {account: map(tuple, table.rows) for account, table in parts.items()})

    @cached_property
    def accounts(self) -> ResultTable:
        """From each account's opening net position to its closing one."""
        problem, ledger, rows = self.problem, self.ledger, []
        for account, own in problem.accounts.items() if ledger else ():
            assert ledger is not None
            opening, flows, closing = own.opening_position(), float(np.sum(own.flows)), ledger.closing_of(account)
            moved = ledger.moved_in(account)
            interest, worth = (
                round(closing - opening - flows - moved, 6) + 0.0,
                float(problem.worth(account.currency)[-1]),
            )
            rows.append((*account, opening, flows, interest, moved, closing, closing * worth))
        figures = money(
            opening_position="Opening position",
            forecast="Forecast",
            interest="Interest less fees",
            transfers="Transfers and conversions",
            closing_position="Closing position",
            in_reporting_currency=f"In {problem.reporting or 'all'}",
        )
        return ResultTable([*ACCOUNT_COLUMNS, *figures], rows)

    @cached_property
    def group(self) -> ResultTable:
        """In the reporting currency."""
        columns = money(
            cash="Cash", deposits="Deposits", debt="Debt", net_position="Net position", liquidity="Liquidity"
        )
        if (ledger := self.ledger) is None:
            return ResultTable([Field("period", "Period"), *columns], [])
        own = ledger.ledgers.items()
        cash = ledger.in_total({at: ledger.cash(at) for at, _ in own}) - ledger.shortfall
        deposits, debt = (
            ledger.in_total({at: getattr(each, side) for at, each in own}) for side in ("deposits", "debt")
        )
        amounts = (each.tolist() for each in (cash, deposits, debt, cash + deposits - debt, ledger.liquidity))
        return ResultTable([Field("period", "Period"), *columns], list(zip(self._periods, *amounts, strict=True)))
