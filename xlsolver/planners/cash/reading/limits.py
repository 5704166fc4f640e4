"""Reads the limits: the instruments' own, the counterparties', and the treasury policy's minimums."""

import math

import numpy as np

from xlsolver.matrix import Floats
from xlsolver.planners.cash.headers import COUNTERPARTIES, FORECAST, INSTRUMENTS, MINIMUMS
from xlsolver.planners.cash.reading.forecast import Forecast
from xlsolver.planners.cash.terms import CashLimit, Instrument, ShareLimit
from xlsolver.planners.cash.timeline import Dated
from xlsolver.tables.entries import Entries
from xlsolver.tables.specs import Entry, Inputs, header_key

_SHARE = "Maximum share"


def read_limits(
    inputs: Inputs, instruments: list[Instrument], parents: list[int | None], entries: Entries
) -> list[tuple[CashLimit, Entry]]:
    """Those that are finite, each with its entry."""
    rows, limits = inputs.rows(INSTRUMENTS), []
    for place, (each, row) in enumerate(zip(instruments, rows, strict=True)):
        under = [other for other, parent in zip(instruments, parents, strict=True) if parent == place]
        limits.append((CashLimit(f"{each.name} limit", each.limit, [each, *under], True), row["Limit"]))
    limits += _counterparty_limits(inputs, instruments, entries)
    limits = [(limit, entry) for limit, entry in limits if limit.amount < math.inf and limit.instruments]
    limited = {each for limit, _ in limits for each in limit.instruments}
    for each, row in zip(instruments, rows, strict=True):
        if each.minimum_ticket > each.lot and each not in limited:
            entries.refuse(
                row["Limit"], "An instrument with a minimum ticket needs a limit. Type the most that you would deal."
            )
    return limits


def _counterparty_limits(
    inputs: Inputs, instruments: list[Instrument], entries: Entries
) -> list[tuple[CashLimit, Entry]]:
    rows = inputs.rows(COUNTERPARTIES)
    names = entries.unique_names([row["Counterparty"] for row in rows])
    # With a table of limits, a name that is not in it is more likely a slip than a bank with no limit.
    owners = [
        entries.member(row["Counterparty"], names, COUNTERPARTIES.name) if instrument.counterparty and names else None
        for instrument, row in zip(instruments, inputs.rows(INSTRUMENTS), strict=True)
    ]
    limits = []
    for name, row in zip(names, rows, strict=True):
        own = [instrument for instrument, owner in zip(instruments, owners, strict=True) if owner == name]
        refuse_unclear_limit(row["Deposit limit"], name, own, entries)
        for column, borrows in ("Deposit limit", False), ("Borrowing limit", True):
            members = [instrument for instrument in own if instrument.kind.borrows == borrows]
            limits.append(
                (CashLimit(f"{name} {column.lower()}", entries.limit(row[column]), members, False), row[column])
            )
    return limits


def refuse_unclear_limit(deposits: Entry, name: str, own: list[Instrument], entries: Entries) -> None:
    is_for_deposits = any(word in header_key(deposits.header) for word in ("deposit", "invest"))
    if not deposits.is_blank and not is_for_deposits and any(each.kind.borrows for each in own):
        entries.refuse(deposits, f"You also borrow from {name}. Head the column Deposit limit or Borrowing limit.")


def read_shares(inputs: Inputs, instruments: list[Instrument], entries: Entries) -> list[tuple[ShareLimit, Entry]]:
    """A counterparty's own share stands in place of the setting."""
    rows, usual = inputs.rows(COUNTERPARTIES), inputs.setting(_SHARE)
    own = {entries.name(row["Counterparty"]).casefold(): row[_SHARE] for row in rows if not row[_SHARE].is_blank}
    deposits: dict[str, list[Instrument]] = {}
    for each in instruments:
        if each.counterparty and not each.kind.borrows:
            deposits.setdefault(each.counterparty.casefold(), []).append(each)
    if not usual.is_blank and not deposits:
        entries.refuse(usual, "No deposit has a Counterparty. Name each one's in the Instruments table, or clear this.")
    shares = []
    for key, members in deposits.items():
        if (entry := own.get(key, usual)).is_blank:
            continue
        if (share := entries.rate(entry, list(own.values()), 1.0)) < 0 or share > 1:
            entries.refuse(entry, "Type a share between 0% and 100%.")
        shares.append((ShareLimit(f"{members[0].counterparty} share", share, members), entry))
    return shares


def read_minimums(name: str, inputs: Inputs, forecast: Forecast, entries: Entries) -> Floats:
    """The setting of that name, changed by the Minimum balances table and by a column beside the forecast."""
    number = entries.number if name == "Minimum balance" else entries.amount
    count = len(forecast.flows)
    least, steps = np.full(count, number(inputs.setting(name), 0.0)), []
    for row in (row for row in inputs.rows(MINIMUMS) if not row[name].is_blank):
        first = forecast.period(row["From"], entries)
        last = count if row["Until"].is_blank else forecast.period(row["Until"], entries)
        day = entries.date(row["From"]) if isinstance(forecast.timeline, Dated) else None
        if first is not None and last is not None:
            if last < first:
                entries.refuse(row["Until"], f"That is before {row['From'].where}. Swap the two.")
            steps.append(((not row["Until"].is_blank, first, day), last, number(row[name])))
    # A figure for a stretch of time stands over one that holds from a date on.
    for (_, first, _), last, amount in sorted(steps):
        least[max(first, 0) : max(last + 1, 0)] = amount
    lines = inputs.rows(FORECAST)
    if any(name in row and not row[name].is_blank for row in lines):
        given: dict[int, float] = {}
        for row in lines:
            if (period := forecast.period(row["Period"], entries)) is not None:
                given[period] = max(
                    given.get(period, -math.inf), number(row[name]) if not row[name].is_blank else -math.inf
                )
        starts = sorted(given)
        for first, after in zip(starts, [*starts[1:], count], strict=True):
            if given[first] > -math.inf:
                least[max(first, 0) : max(after, 0)] = given[first]
    return least
