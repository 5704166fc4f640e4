"""Tells which entity and currency each row belongs to."""

from collections.abc import Sequence
from typing import NamedTuple

from xlsolver.errors import one_of
from xlsolver.planners.cash.group.terms import Account
from xlsolver.planners.cash.headers import INSTRUMENTS, LOANS, OPENING_BALANCES, POOLS
from xlsolver.planners.cash.reading.rates import Row
from xlsolver.tables.currencies import codes_of
from xlsolver.tables.entries import Entries
from xlsolver.tables.specs import Entry, Inputs, Vocabulary
from xlsolver.workbook.values import as_text

_EVERYONE = Vocabulary("All|All entities|Any|Group|Shared")
_MOST_LISTED = 12
_LIST_THEM = "list every entity in a table headed Entity, Currency and Opening cash"


class Tags(NamedTuple):
    """What a row says of itself."""

    entity: Entry
    currency: Entry

    @classmethod
    def of(cls, row: Row) -> "Tags":
        return cls(row["Entity"], row["Currency"])


class Register:
    """The group's entities and currencies. A blank stands for the only one that it can be.

    The Opening balances list every entity. Without them, each must be named in two tables, so that a slip shows.
    """

    def __init__(self, inputs: Inputs, flows: Sequence[Tags], entries: Entries) -> None:
        self._entries, self._inputs = entries, inputs
        self.first_use: dict[str, Entry] = {}
        """Of each currency."""
        self.accounts: dict[Account, None] = {}
        opening, dealt = ([Tags.of(row) for row in inputs.rows(spec)] for spec in (OPENING_BALANCES, INSTRUMENTS))
        self.names = self._names(opening, flows, dealt)
        typed = [*opening, *flows, *dealt]
        texts = {as_text(entry.value) for entry in (inputs.setting("Reporting currency"), *(t.currency for t in typed))}
        self._codes = {text.upper() for text in texts if len(text) == 3 and text.isalpha()}
        self._held: dict[str, dict[str, None]] = {}
        for entity, currency in (each for each in typed if not each.currency.is_blank):
            name = self.names.get(as_text(entity.value).casefold()) or self._only_entity
            self._held.setdefault(name or "", {})[self.currency(currency)] = None

    def _names(self, opening: Sequence[Tags], flows: Sequence[Tags], dealt: Sequence[Tags]) -> dict[str, str]:
        def named(found: Sequence[Entry]) -> dict[str, Entry]:
            return {self._entries.name(each).casefold(): each for each in reversed(found) if not each.is_blank}

        listed = [each.entity for each in opening]
        if not named(listed):
            linked = [row[end] for row in self._inputs.rows(LOANS) for end in ("Lender", "Borrower")]
            others = [*(each.entity for each in dealt), *(row["Entity"] for row in self._inputs.rows(POOLS)), *linked]
            listed = [each.entity for each in flows] if named([each.entity for each in flows]) else others[: len(dealt)]
            listed += [entry for entry in others[: len(dealt)] if as_text(entry.value).casefold() in named(linked)]
            self._check_named_twice(named(listed), named(others))
        return {(name := as_text(each.value)).casefold(): name for each in listed if not each.is_blank}

    def _check_named_twice(self, listed: dict[str, Entry], others: dict[str, Entry]) -> None:
        if len(listed) > 1 and others and not any(map(_EVERYONE.find, others)):
            for entry in (entry for key, entry in listed.items() if key not in others):
                self._entries.refuse(
                    entry, f"No instrument, loan or pool names that entity. Mend its spelling, or {_LIST_THEM}."
                )

    @property
    def _only_entity(self) -> str | None:
        return None if len(self.names) > 1 else next(iter(self.names.values()), "")

    @property
    def currencies(self) -> list[str]:
        return list(dict.fromkeys(account.currency for account in self.accounts))

    def entity(self, entry: Entry) -> str | None:
        name = self._only_entity if entry.is_blank else self.names.get(as_text(entry.value).casefold())
        if name is None:
            known = list(self.names.values())
            choice = one_of(known) if 0 < len(known) <= _MOST_LISTED else "an entity's name"
            if entry.is_blank:
                cure = (
                    f"The plan has several entities: type {choice} in a column Entity. To plan them as one, add the "
                    'setting "Net the entities" with "yes".'
                )
            elif self._inputs.rows(OPENING_BALANCES):
                cure = f"That entity is not in the {OPENING_BALANCES.name} table. Type {choice}, or add a row there."
            else:
                cure = f"That entity has no forecast. Type {choice}, or {_LIST_THEM}."
            self._entries.refuse(entry, cure)
        return name

    def currency(self, entry: Entry) -> str:
        """A sign such as $ stands for the one code in use that it can mean."""
        text = self._entries.name(entry)
        codes = codes_of(text)
        fitting = codes if len(codes) == 1 else codes & self._codes
        code = next(iter(fitting)) if len(fitting) == 1 else text
        if len(fitting) > 1:
            self._entries.refuse(entry, f"Type {one_of(sorted(fitting))} there.")
        self.first_use.setdefault(code, entry)
        return code

    def account(self, tags: Tags) -> Account | None:
        """It is opened if it is new."""
        if (entity := self.entity(tags.entity)) is None:
            return None
        known = [self.currency(tags.currency)] if not tags.currency.is_blank else self.held_by(entity)
        if len(known) > 1:
            self._entries.refuse(
                tags.currency, f"The plan has several currencies: type {one_of(known)} in a column Currency."
            )
            return None
        self.accounts[account := Account(entity, known[0])] = None
        return account

    def held_by(self, entity: str) -> list[str]:
        """Its own currencies or, if it names none, all that are named."""
        everywhere = {currency: None for held in self._held.values() for currency in held}
        return list(self._held.get(entity) or everywhere) or [""]

    def users(self, tags: Tags) -> list[Account]:
        """Of an instrument: one entity, several with semicolons between, or all that have its currency."""
        text = as_text(tags.entity.value)
        if not self.is_for_all(tags):
            parts = [text] if text.casefold() in self.names or not text else filter(str.strip, text.split(";"))
            own = (tags._replace(entity=tags.entity._replace(value=part.strip())) for part in parts)
            return list(dict.fromkeys(filter(None, map(self.account, own))))
        if tags.currency.is_blank and len(self.currencies) > 1:
            self._entries.refuse(tags.currency, f"Type the currency that they share it in: {one_of(self.currencies)}.")
            return []
        if not (found := self.matching(tags._replace(entity=tags.entity._replace(value=None)))):
            self._entries.refuse(
                tags.currency, "No entity has an account in that currency. Name those that may use it."
            )
        return found

    def is_for_all(self, tags: Tags) -> bool:
        text = as_text(tags.entity.value)
        return text.casefold() not in self.names and bool(_EVERYONE.find(text))

    def matching(self, tags: Tags) -> list[Account]:
        """The open accounts that the row does not rule out."""
        entity = None if tags.entity.is_blank or self.is_for_all(tags) else self.entity(tags.entity) or ""
        currency = None if tags.currency.is_blank else self.currency(tags.currency)
        return [each for each in self.accounts if entity in (None, each.entity) and currency in (None, each.currency)]

    def existing(self, tags: Tags, among: Sequence[Account] | None = None) -> Account | None:
        """The one open account that a row is for."""
        found = [each for each in self.matching(tags) if among is None or each in among]
        if len(found) == 1:
            return found[0]
        entry = (
            tags.currency
            if len({each.entity for each in found}) == 1 or tags.entity.is_blank > bool(found)
            else tags.entity
        )
        choices = list(map(str, found or among or self.accounts))[:_MOST_LISTED]
        self._entries.refuse(
            entry, f"Say in the columns Entity and Currency which account it is for: {one_of(choices)}."
        )
        return None
