"""Reads what a table of facilities says is drawn or held, and ties it to Deals already done."""

import math
from dataclasses import replace

from xlsolver.notes import note
from xlsolver.planners.cash.headers import DEALS_DONE, INSTRUMENTS
from xlsolver.planners.cash.terms import Instrument, InstrumentKind
from xlsolver.tables.entries import Entries
from xlsolver.tables.numbers import figure
from xlsolver.tables.specs import Entry, Inputs
from xlsolver.workbook.values import as_text


def with_balances(
    instruments: list[Instrument], parents: list[int | None], inputs: Inputs, opening: float, entries: Entries
) -> list[Instrument]:
    rows, dealt = (
        inputs.rows(INSTRUMENTS),
        {as_text(row["Instrument"].value).casefold() for row in inputs.rows(DEALS_DONE)},
    )
    instruments, heads = list(instruments), set(parents)
    # A facility's figure may take in what is drawn under it, so those come first.
    for place in sorted(range(len(rows)), key=lambda place: place in heads):
        each, row = instruments[place], rows[place]
        under = [other for other, parent in zip(instruments, parents, strict=True) if parent == place]
        if not row["Balance"].is_blank:
            is_listed = each.name.casefold() in dealt
            each = instruments[place] = _with_balance(each, under, is_listed, row["Balance"], opening, entries)
        if not math.isnan(figure(row["Undrawn"].value)):
            _check_undrawn(each, under, row["Undrawn"], entries)
    return instruments


def _with_balance(
    each: Instrument, under: list[Instrument], is_listed: bool, entry: Entry, opening: float, entries: Entries
) -> Instrument:
    if each.kind is InstrumentKind.ACCOUNT:
        if not _agree(entries.number(entry), [opening]):
            entries.refuse(
                entry, f"The plan opens with {opening:,.2f}. Type the balance in Opening cash, and clear this."
            )
        return each
    amount = entries.amount(entry)
    if math.isnan(amount) or _agree(amount, [*_outstanding([each]), *_outstanding([each, *under])]):
        return each
    if is_listed or any(_outstanding(under)):
        listed = _outstanding([each, *under])[0]
        entries.refuse(
            entry, f"The deals and balances listed for it come to {listed:,.2f}. Make the two agree, or clear this."
        )
    elif each.kind.has_term:
        entries.refuse(
            entry,
            f"List what makes that up in a table {DEALS_DONE.name}: Instrument, Amount, Start, Maturity and Rate.",
        )
    elif each.kind.borrows and _agree(amount, [-opening]):
        entries.refuse(entry, "Opening cash is overdrawn by as much, so it would count twice. Make one of them 0.")
    else:
        return replace(each, balance=amount)
    return each


def _check_undrawn(each: Instrument, under: list[Instrument], entry: Entry, entries: Entries) -> None:
    used = _outstanding([each, *under])
    if not (each.kind.borrows and each.tenors) or _agree(entries.number(entry), [each.limit - part for part in used]):
        return
    if each.limit == math.inf:
        entries.refuse(entry, "Type the whole facility under Limit, and what is drawn under Balance.")
    elif not any(used):
        entries.refuse(
            entry,
            "That is not the whole Limit, yet nothing is drawn. Type what is drawn under Balance or, if guarantees "
            "take up the rest, lower the Limit.",
        )
    else:
        note(
            f"{entry.where} is not used: the Limit less what is drawn is {each.limit - used[0]:,.2f}. If guarantees "
            "take up the difference, lower the Limit.",
            entry.cell,
        )


def _outstanding(instruments: list[Instrument]) -> list[float]:
    """As the plan opens: without and with the deals of its first period. Discounted ones are at face value."""
    return [
        math.fsum(
            each.balance
            + sum(deal.amount + deal.interest * each.is_discounted for deal in each.done if deal.start in starts)
            for each in instruments
        )
        for starts in ((None,), (None, 0))
    ]


def _agree(typed: float, known: list[float]) -> bool:
    """People round such figures, to the unit if they are large."""
    return any(abs(typed - each) <= min(0.5, max(0.005, 1e-4 * abs(each))) for each in known)
