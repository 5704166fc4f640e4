"""Reads what each account opens with and must keep, and how much of it may not leave."""

import math
from collections.abc import Iterator

from xlsolver.notes import note
from xlsolver.planners.cash.group.reading.accounts import Register, Tags
from xlsolver.planners.cash.group.reading.flows import OWN_SETTINGS, GroupFlows
from xlsolver.planners.cash.group.terms import Account
from xlsolver.planners.cash.headers import OPENING_BALANCES, YES_OR_NO
from xlsolver.tables.entries import Entries
from xlsolver.tables.specs import Entry, Inputs
from xlsolver.workbook.values import as_text

_TABLE = "a table headed Entity, Currency and"


class Openings:
    """Several rows for one account are several bank accounts, and are added up."""

    def __init__(self, inputs: Inputs, register: Register, entries: Entries) -> None:
        self._inputs, self._register, self._entries = inputs, register, entries
        self.settings: dict[Account, dict[str, Entry]] = {}
        """Those of `OWN_SETTINGS` that are given for each account."""
        self.trapped: dict[Account, float] = {}
        for row in inputs.rows(OPENING_BALANCES):
            if (account := register.account(Tags.of(row))) is None:
                continue
            own = self.settings.setdefault(account, {})
            for name in (name for name in OWN_SETTINGS if not row[name].is_blank):
                before = entries.number(own[name]) if name in own else 0.0
                own[name] = row[name]._replace(value=before + entries.number(row[name]))
            if kept := self._trapped(row["Trapped"]):
                self.trapped[account] = self.trapped.get(account, 0.0) + kept

    def _trapped(self, entry: Entry) -> float:
        word = "yes" if as_text(entry.value).casefold() in ("all", "trapped") else YES_OR_NO.find(as_text(entry.value))
        if word is not None:
            return math.inf if word == "yes" else 0.0
        if isinstance(entry.value, str) and not entry.is_blank and not any(map(str.isdigit, entry.value)):
            self._entries.refuse(entry, 'Type the amount that may not leave, or "yes" for all.')
            return 0.0
        return self._entries.amount(entry, 0.0)

    def complete(self, flows: GroupFlows) -> None:
        """With what stands on the forecasts' own sheets, and among the plan's settings."""
        accounts = list(self._register.accounts)
        for owners, name, entry, is_typed in self._elsewhere(flows):
            amount = self._entries.number(entry)
            own = self.settings.setdefault(owners[0], {}) if len(owners) == 1 else {}
            if name in own and amount and abs(self._entries.number(own[name]) - amount) > 0.005:
                if is_typed and len(accounts) > 1:
                    self._entries.refuse(entry, f"{own[name].where} gives that too. Clear one of them.")
                kept, passed = (entry, own[name]) if is_typed else (own[name], entry)
                note(f"{passed.where} is not used, since {kept.where} gives that figure.", passed.cell)
                own[name] = kept
            elif len(owners) == 1:
                own.setdefault(name, entry)
            elif amount and is_typed:
                self._entries.refuse(
                    entry,
                    f"The plan has several accounts. Clear it, and give each one's in {_TABLE} Opening cash"
                    f"{f', with a column {name}' * (name != 'Opening cash')}.",
                )
            elif amount and not self._inputs.rows(OPENING_BALANCES):
                self._entries.faults.add(f"{entry.where} is for several accounts. Give each one's in {_TABLE} {name}.")
        bare = [str(account) for account in accounts if "Opening cash" not in self.settings.get(account, {})]
        if bare and len(accounts) > 1:
            more = f" and {len(bare) - 6} more" * (len(bare) > 6)
            note(
                f"No opening cash is given for {', '.join(bare[:6])}{more}, so it is 0. Give it in {_TABLE} Opening "
                "cash."
            )

    def _elsewhere(self, flows: GroupFlows) -> Iterator[tuple[list[Account], str, Entry, bool]]:
        """Each figure, the accounts that it may be for, and whether it was typed as a setting."""
        inputs, owners = self._inputs, [dict[Account, None]() for _ in flows.parts]
        for name in (name for name in OWN_SETTINGS if not inputs.setting(name).is_blank):
            yield list(self._register.accounts), name, inputs.setting(name), True
        for tagged, account in zip(flows.tagged, flows.accounts, strict=True):
            owners[tagged.part] |= {account: None} if account else {}
        for number, (part, own) in enumerate(zip(flows.parts, owners, strict=True)):
            for name in (name for name in OWN_SETTINGS if name in part.settings and not part.settings[name].is_blank):
                yield list(own), name, part.settings[name], True
            if balance := flows.own_opening(number):
                yield list(own), "Opening cash", balance, False
