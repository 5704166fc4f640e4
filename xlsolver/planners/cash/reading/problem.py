"""From the planner's tables to a checked cash problem."""

import math

from xlsolver.errors import ModelError
from xlsolver.notes import note
from xlsolver.planners.cash.headers import COUNTERPARTIES, INSTRUMENTS
from xlsolver.planners.cash.reading.deals_done import with_deals_done
from xlsolver.planners.cash.reading.forecast import read_forecast
from xlsolver.planners.cash.reading.instruments import InstrumentReader
from xlsolver.planners.cash.terms import CashLimit, CashProblem, Instrument
from xlsolver.tables.blocks import Faults
from xlsolver.tables.entries import Entries
from xlsolver.tables.specs import Entry, Inputs, header_key


def read_problem(inputs: Inputs, faults: Faults) -> tuple[CashProblem, list[list[Entry]], list[Entry]]:
    """The problem, the forecast's entries for each period, and the entry of each limit."""
    faults.raise_any()
    entries = Entries(inputs, faults)
    opening, minimum = (entries.number(inputs.setting(name), 0.0) for name in ("Opening cash", "Minimum balance"))
    if (forecast := read_forecast(inputs, entries)) is None:
        raise ModelError(*faults.messages)
    instruments = with_deals_done(InstrumentReader(inputs, forecast, entries).read(), inputs, forecast, entries)
    rows = inputs.rows(INSTRUMENTS)
    limits = [
        (CashLimit(f"{each.name} limit", each.limit, [each], True), row["Limit"])
        for each, row in zip(instruments, rows, strict=True)
    ]
    limits += _counterparty_limits(inputs, instruments, entries)
    limits = [(limit, entry) for limit, entry in limits if limit.amount < math.inf and limit.instruments]
    for instrument, row in zip(instruments, rows, strict=True):
        if instrument.minimum_ticket > instrument.lot and not any(
            instrument in limit.instruments for limit, _ in limits
        ):
            entries.refuse(
                row["Limit"], "An instrument with a minimum ticket needs a limit. Type the most that you would deal."
            )
    faults.raise_any()
    problem = CashProblem(
        forecast.timeline, forecast.flows, instruments, [limit for limit, _ in limits], opening, minimum
    )
    for limit, entry in limits:
        if max(problem.committed(limit.instruments)) > limit.amount:
            note(f"Deals already done are over {entry.where}. The plan adds none while they are.", entry.cell)
    return problem, forecast.lines, [entry for _, entry in limits]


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
        deposits = row["Deposit limit"]
        if (
            not deposits.is_blank
            and "deposit" not in header_key(deposits.header)
            and any(each.kind.borrows for each in own)
        ):
            entries.refuse(deposits, f"You also borrow from {name}. Head the column Deposit limit or Borrowing limit.")
        for column, borrows in ("Deposit limit", False), ("Borrowing limit", True):
            members = [instrument for instrument in own if instrument.kind.borrows == borrows]
            limits.append(
                (CashLimit(f"{name} {column.lower()}", entries.limit(row[column]), members, False), row[column])
            )
    return limits
