"""Reads the limits that several accounts share: facilities' and counterparties'."""

import math
from collections.abc import Iterator, Mapping

from xlsolver.planners.cash.group.reading.accounts import Register, Tags
from xlsolver.planners.cash.group.reading.split import Placed, Split, key_of
from xlsolver.planners.cash.group.terms import Account, SharedLimit
from xlsolver.planners.cash.headers import COUNTERPARTIES, INSTRUMENTS
from xlsolver.planners.cash.reading.limits import refuse_unclear_limit
from xlsolver.planners.cash.terms import CashProblem, Instrument
from xlsolver.tables.entries import Entries
from xlsolver.tables.specs import Entry, Inputs

Problems = Mapping[Account, CashProblem]


def shared_facilities(split: Split, problems: Problems, entries: Entries) -> Iterator[SharedLimit]:
    def instrument(placed: Placed) -> Instrument:
        return problems[placed[0]].instruments[placed[1]]

    for placed, others in split.drawn_under.items():
        owner, facility = placed[0], instrument(placed)
        own = [limit for limit in problems[owner].limits if limit.is_own and limit.instruments[0] is facility]
        members = {owner: list(own[0].instruments)} if own else {}
        for other in others:
            members.setdefault(other[0], []).append(instrument(other))
            if instrument(other).kind.borrows != facility.kind.borrows:
                entry = split.rows(INSTRUMENTS, other[0])[other[1]]["Type"]
                entries.refuse(entry, f"Borrowing and deposits cannot share the limit of {facility.name}.")
        if own:
            yield SharedLimit(own[0].name, own[0].amount, owner.currency, members, (owner, own[0]))


def counterparty_limits(
    inputs: Inputs, register: Register, problems: Problems, reporting: str, entries: Entries
) -> Iterator[SharedLimit]:
    """A row is for the whole group unless it names an entity, and in the reporting currency unless it names one."""
    seen: dict[tuple[str, str], Entry] = {}
    for row in inputs.rows(COUNTERPARTIES):
        bank, (entity, currency) = entries.name(row["Counterparty"]), Tags.of(row)
        if (first := seen.setdefault((bank.casefold(), key_of(entity)), row["Counterparty"])) is not row[
            "Counterparty"
        ]:
            entries.refuse(
                row["Counterparty"], f"So does {first.where}. Give each bank one row, or one for each entity."
            )
        accounts = register.matching(Tags(entity, currency._replace(value=None)))
        dealt = {
            at: [each for each in problems[at].instruments if each.counterparty.casefold() == bank.casefold()]
            for at in accounts
        }
        refuse_unclear_limit(row["Deposit limit"], bank, [each for own in dealt.values() for each in own], entries)
        held = {account.currency for account in accounts}
        if currency.is_blank and not entity.is_blank and len(held) == 1 and held != {reporting}:
            entries.refuse(currency, f"Type the currency of this limit: {min(held)} or {reporting}.")
        code, whose = (
            reporting if currency.is_blank else register.currency(currency),
            f"{entity.value}: " * (not entity.is_blank),
        )
        for column, borrows in ("Deposit limit", False), ("Borrowing limit", True):
            sides = {at: [each for each in own if each.kind.borrows == borrows] for at, own in dealt.items()}
            members, amount = {at: own for at, own in sides.items() if own}, entries.limit(row[column])
            if members and amount < math.inf:
                yield SharedLimit(f"{whose}{bank} {column.lower()}", amount, code, members)
