"""Reads the intercompany loans and the pools."""

from collections.abc import Collection, Iterator

import numpy as np

from xlsolver.errors import one_of
from xlsolver.matrix import Floats
from xlsolver.planners.cash.group.reading.accounts import Register, Tags
from xlsolver.planners.cash.group.reading.split import key_of
from xlsolver.planners.cash.group.terms import Account, Loan, Pooling
from xlsolver.planners.cash.headers import DAY_COUNTS, LOANS, PERS, POOL_ROLES, POOL_TYPES, POOLS
from xlsolver.planners.cash.reading.rates import LIKELY_RATE, Row
from xlsolver.planners.cash.timeline import ONE_PERIOD, Dated, Labelled, Per, Timeline
from xlsolver.planners.day_counts import DayCount
from xlsolver.tables.entries import Entries
from xlsolver.tables.specs import Entry, Inputs

_LIKELY_COST = 0.04


class LoanReader:
    def __init__(self, inputs: Inputs, register: Register, timeline: Timeline, entries: Entries) -> None:
        self._inputs, self._register, self._timeline, self._entries = inputs, register, timeline, entries

    def loans(self) -> Iterator[Loan]:
        entries, rows, seen = self._entries, self._inputs.rows(LOANS), dict[tuple[str, str, str], Entry]()
        for row in rows:
            lender, borrower = self._party(row["Lender"]), self._party(row["Borrower"])
            if lender is None or borrower is None or (currency := self._currency(row, lender, borrower)) is None:
                continue
            if lender == borrower:
                entries.refuse(row["Borrower"], "That is the lender too. Name another entity.")
            elif (first := seen.setdefault((lender, borrower, currency), row["Lender"])) is not row["Lender"]:
                entries.refuse(row["Lender"], f"{first.where} has the same loan. Keep one row, with the whole limit.")
            limit, owed = entries.limit(row["Limit"]), entries.amount(row["Outstanding"], 0.0)
            cost = entries.rate(row["Transfer cost"], [each["Transfer cost"] for each in rows], _LIKELY_COST, 0.0)
            if cost < 0:
                entries.refuse(row["Transfer cost"], "Type the cost without a minus sign.")
            interest = self._interest(row, [each["Rate"] for each in rows])
            yield Loan(Account(lender, currency), Account(borrower, currency), limit, interest, cost, owed)

    def _party(self, entry: Entry) -> str | None:
        if entry.is_blank:
            self._entries.refuse(entry, "Type an entity's name there.")
            return None
        name = self._register.entity(entry)
        if name is not None and not any(account.entity == name for account in self._register.accounts):
            self._entries.refuse(entry, "That entity has no account. Give it a row among the opening balances.")
        return name

    def _currency(self, row: Row, lender: str, borrower: str) -> str | None:
        """If none is given, the lender's only one, or the only one that both have."""
        if not row["Currency"].is_blank:
            return self._register.currency(row["Currency"])
        own = self._register.held_by(lender)
        fitting = own if len(own) == 1 else [each for each in own if each in self._register.held_by(borrower)]
        if len(fitting) != 1:
            self._entries.refuse(row["Currency"], f"Type the loan's currency, such as {one_of(own)}.")
            return None
        return fitting[0]

    def _interest(self, row: Row, column: list[Entry]) -> Floats:
        entries, timeline, nothing = self._entries, self._timeline, np.zeros(len(self._timeline.periods))
        per = Per("year" if row["Rate per"].is_blank else entries.word(row["Rate per"], PERS) or "year")
        if not (rate := entries.rate(row["Rate"], column, LIKELY_RATE[per], 0.0)):
            return nothing
        if per is Per.TERM or (per is Per.PERIOD and isinstance(timeline, Dated)):
            entries.refuse(row["Rate per"], "Quote the rate per year or per month.")
        elif isinstance(timeline, Labelled) and per is not Per.PERIOD and not timeline.per_year:
            entries.refuse(row["Rate"], 'Add the setting "Periods per year", or type "period" in a column Rate per.')
        elif isinstance(timeline, Labelled):
            return rate * timeline.schedule(ONE_PERIOD, per, None).span
        elif word := entries.word(row["Day count"], DAY_COUNTS):
            return rate * timeline.schedule(ONE_PERIOD, per, DayCount(word)).span
        return nothing

    def pools(self, trapped: Collection[Account]) -> Iterator[Loan]:
        """A pool's first row is its header, unless a Role says otherwise. A blank Type or Rate is the header's."""
        entries = self._entries
        rows = sorted(
            self._inputs.rows(POOLS),
            key=lambda row: row["Role"].is_blank or entries.word(row["Role"], POOL_ROLES) != "header",
        )
        headers: dict[str, tuple[Account, Row]] = {}
        pooled: dict[Account, Entry] = {}
        for row in rows:
            name, tags = entries.name(row["Pool"]).casefold(), Tags.of(row)
            if name in headers and tags.currency.is_blank:
                tags = tags._replace(currency=tags.currency._replace(value=headers[name][0].currency or None))
            if (account := self._register.existing(tags)) is None:
                continue
            header, first = headers.setdefault(name, (account, row))
            kind = entries.word(first["Type"], POOL_TYPES)
            if account in trapped:
                entries.refuse(row["Entity"], "Its cash may not leave, so it cannot be pooled. Clear one of the two.")
            elif (before := pooled.setdefault(account, row["Entity"])) is not row["Entity"]:
                entries.refuse(row["Entity"], f"So does {before.where}. An account is in one pool, once.")
            elif account.currency != header.currency:
                entries.refuse(
                    row["Currency"], f"The pool's first account is in {header.currency}. Make a pool for each currency."
                )
            elif not row["Type"].is_blank and entries.word(row["Type"], POOL_TYPES) != kind:
                entries.refuse(row["Type"], f"{first['Type'].where} differs. Make them agree.")
            elif kind == Pooling.NOTIONAL.value and not row["Rate"].is_blank:
                entries.refuse(
                    row["Rate"], "A notional pool lends nothing, and earns what its first account does. Clear it."
                )
            elif kind and row is not first:
                interest = self._interest(first if row["Rate"].is_blank else row, [each["Rate"] for each in rows])
                yield Loan(account, header, np.inf, interest, pooling=Pooling(kind))
        for name, (_, only) in headers.items():
            if sum(key_of(each["Pool"]) == name for each in rows) == 1:
                entries.refuse(
                    only["Pool"], "That pool has one account. Add a row for each member, with the same name."
                )
