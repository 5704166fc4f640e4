"""Deals the rows of the plan's tables out to the accounts, so that each is read as a plain plan is."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from xlsolver.errors import one_of
from xlsolver.planners.cash.group.reading.accounts import Register, Tags
from xlsolver.planners.cash.group.reading.flows import OWN_SETTINGS, GroupFlows
from xlsolver.planners.cash.group.terms import Account
from xlsolver.planners.cash.headers import (
    COUNTERPARTIES,
    DEALS_DONE,
    FORECAST,
    INSTRUMENTS,
    MINIMUMS,
    RATE_CHANGES,
    TYPES,
)
from xlsolver.planners.cash.terms import InstrumentKind
from xlsolver.tables.currencies import check_currencies
from xlsolver.tables.entries import Entries
from xlsolver.tables.specs import Entry, Inputs, TableSpec
from xlsolver.workbook.values import as_text

Row = dict[str, Entry]
Placed = tuple[Account, int]
"""An instrument: its account, and its place among that account's."""

_OWNERS_ALONE = ("Commitment fee", "Committed", "Limit", "Balance", "Undrawn")
_BORROWING = ("credit line", "term borrowing", "overdraft", "revolving facility", "existing loan")


def key_of(entry: Entry) -> str:
    return as_text(entry.value).casefold()


def _cleared(row: Row, *names: str) -> Row:
    return row | {name: row[name]._replace(value=None) for name in names}


class Split:
    """An instrument that several entities may use stands in each one's account. The first owns its limit and fee."""

    def __init__(self, inputs: Inputs, register: Register, entries: Entries) -> None:
        self._inputs, self._register, self._entries = inputs, register, entries
        self._rows: dict[tuple[str, Account], list[Row]] = {}
        self.drawn_under: dict[Placed, list[Placed]] = {}
        """For a facility, the instruments of other accounts that count against its limit."""
        rows = inputs.rows(INSTRUMENTS)
        # Accounts that are named come first, since "All" means those that there are.
        for row in sorted(rows, key=lambda row: register.is_for_all(Tags.of(row))):
            register.users(Tags.of(row))
        self._copies = [
            [self._place(row, user, at > 0) for at, user in enumerate(register.users(Tags.of(row)))] for row in rows
        ]
        for row, copies in zip(rows, self._copies, strict=True):
            if copies:
                self._link(row, copies)

    @property
    def is_alone(self) -> bool:
        """There is one account and one currency, so that every limit is its own."""
        return len(self._register.accounts) == 1 and len(self._register.first_use) <= 1

    def rows(self, spec: TableSpec, account: Account) -> list[Row]:
        return self._rows.setdefault((spec.name, account), [])

    def _place(self, row: Row, account: Account, is_copy: bool) -> Placed:
        own = self.rows(INSTRUMENTS, account)
        own.append(_cleared(row, *_OWNERS_ALONE * is_copy))
        return account, len(own) - 1

    def _link(self, row: Row, copies: list[Placed]) -> None:
        if copies[1:] and row["Balance"].value:
            cure = f"Several entities use this. List each one's part in {DEALS_DONE.name}, and clear it here."
            self._entries.refuse(row["Balance"], cure)
        if copies[1:]:
            first = self.rows(INSTRUMENTS, copies[0][0])
            first[copies[0][1]] = _cleared(first[copies[0][1]], "Balance", "Undrawn")
        if copies[1:] and not row["Limit"].is_blank:
            self.drawn_under.setdefault(copies[0], []).extend(copies[1:])
        if (entry := row["Drawn under"]).is_blank:
            return
        pairs = zip(self._inputs.rows(INSTRUMENTS), self._copies, strict=True)
        named = [(other, own) for other, own in pairs if own and key_of(other["Instrument"]) == key_of(entry)]
        for account, place in copies:
            near = [pair for pair in named if any(at == account for at, _ in pair[1])] or named
            if len(near) > 1:
                self._entries.refuse(entry, "Several facilities have that name. Give the one that is meant its own.")
            elif near and (owner := near[0][1][0])[0] != account:
                if not near[0][0]["Drawn under"].is_blank or near[0][0]["Limit"].is_blank:
                    self._entries.refuse(entry, "Name a facility that has a Limit, and is not itself drawn under one.")
                self.drawn_under.setdefault(owner, []).append((account, place))
                own = self.rows(INSTRUMENTS, account)
                own[place] = _cleared(own[place], "Drawn under") | {"Committed": row["Committed"]._replace(value="no")}

    def deal_out(self, flows: GroupFlows) -> None:
        """The other tables, once every account is known."""
        register, inputs = self._register, self._inputs
        for row, account in {
            id(each.row): (each.row, at) for each, at in zip(flows.tagged, flows.accounts, strict=True)
        }.values():
            if account:
                self.rows(FORECAST, account).append(dict(row))
        for row in inputs.rows(MINIMUMS):
            if account := register.existing(Tags.of(row)):
                self.rows(MINIMUMS, account).append(row)
        for row in inputs.rows(DEALS_DONE):
            if (holders := self._holders(row, ["Instrument"])) and (
                account := register.existing(Tags.of(row), holders)
            ):
                self.rows(DEALS_DONE, account).append(row)
        for row in inputs.rows(RATE_CHANGES):
            holders = self._holders(row, ["Instrument", "Benchmark"])
            meant = [each for each in register.matching(Tags.of(row)) if each in holders]
            if holders and len({each.currency for each in meant}) != 1:
                register.existing(Tags.of(row), holders)
            for account in meant:
                self.rows(RATE_CHANGES, account).append(row)

    def _holders(self, row: Row, columns: Sequence[str]) -> list[Account]:
        """The accounts that have the instrument which the row names."""
        found = [
            account
            for account in self._register.accounts
            if any(
                key_of(own[name]) == key_of(row["Instrument"])
                for own in self.rows(INSTRUMENTS, account)
                for name in columns
            )
        ]
        if not found or row["Instrument"].is_blank:
            names = list(dict.fromkeys(as_text(own["Instrument"].value) for own in self._inputs.rows(INSTRUMENTS)))
            choice = f": {one_of(names)}" * (0 < len(names) < 12)
            self._entries.refuse(row["Instrument"], f"Use a name from the {INSTRUMENTS.name} table{choice}.")
        return found

    def inputs_of(self, account: Account, settings: Mapping[str, Entry]) -> Inputs:
        """Counterparties' limits are the group's, so only their names and shares are left."""
        inputs, tables = self._inputs, {}
        for spec in (
            spec for spec in (FORECAST, INSTRUMENTS, RATE_CHANGES, DEALS_DONE, MINIMUMS) if spec.name in inputs.tables
        ):
            tables[spec.name] = replace(inputs.tables[spec.name], rows=self.rows(spec, account), unread=[])
        kept = {name: entry for name, entry in inputs.settings.items() if name not in (*OWN_SETTINGS, "Smallest deal")}
        if account.currency:
            named = {"Currency": Entry(account.currency, f"the account {account}")}
            typed = [replace(table, rows=[row | named for row in table.rows]) for table in tables.values()]
            check_currencies(Inputs(inputs.place, {table.spec.name: table for table in typed}), self._entries.faults)
        if self.is_alone and inputs.rows(COUNTERPARTIES):
            tables[COUNTERPARTIES.name] = inputs.tables[COUNTERPARTIES.name]
        elif banks := inputs.rows(COUNTERPARTIES):
            own = sorted(
                (self._share_alone(row, account) for row in banks), key=lambda row: not row["Maximum share"].is_blank
            )
            rows = {key_of(row["Counterparty"]): row for row in own}
            tables[COUNTERPARTIES.name] = replace(inputs.tables[COUNTERPARTIES.name], rows=list(rows.values()))
        if not any(_is_placed_with_a_bank(row) for row in self.rows(INSTRUMENTS, account)) and any(
            map(_is_placed_with_a_bank, inputs.rows(INSTRUMENTS))
        ):
            kept.pop("Maximum share", None)
        return Inputs(inputs.place, tables, kept | dict(settings))

    def _share_alone(self, row: Row, account: Account) -> Row:
        is_own = (
            row["Entity"].is_blank
            or key_of(row["Entity"]) == account.entity.casefold()
            or self._register.is_for_all(Tags.of(row))
        )
        return _cleared(row, "Deposit limit", "Borrowing limit", *["Maximum share"] * (not is_own))


def _is_placed_with_a_bank(row: Row) -> bool:
    word = TYPES.find(as_text(row["Type"].value))
    return not row["Counterparty"].is_blank and word not in (*_BORROWING, InstrumentKind.ACCOUNT.value)
