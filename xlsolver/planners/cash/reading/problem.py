"""From the planner's tables to a checked cash problem."""

from xlsolver.errors import ModelError
from xlsolver.notes import note
from xlsolver.planners.cash.answer.plan import TO_CARRY
from xlsolver.planners.cash.headers import ENDINGS, INSTRUMENTS
from xlsolver.planners.cash.model.book import is_over_share
from xlsolver.planners.cash.model.offers import offers_of
from xlsolver.planners.cash.reading.deals_done import DealsDoneReader
from xlsolver.planners.cash.reading.drawn import with_balances
from xlsolver.planners.cash.reading.forecast import Forecast, read_forecast
from xlsolver.planners.cash.reading.instruments import InstrumentReader
from xlsolver.planners.cash.reading.limits import read_limits, read_minimums, read_shares
from xlsolver.planners.cash.terms import CashProblem
from xlsolver.tables.blocks import Faults
from xlsolver.tables.entries import Entries
from xlsolver.tables.specs import Entry, Inputs


def read_problem(inputs: Inputs, faults: Faults) -> tuple[CashProblem, Forecast, list[Entry]]:
    """The problem, the forecast as it was read, and the entry of each limit."""
    faults.raise_any()
    entries = Entries(inputs, faults)
    if (forecast := read_forecast(inputs, entries)) is None:
        raise ModelError(*faults.messages)
    problem, limit_entries = problem_of(inputs, forecast, entries)
    return problem, forecast, limit_entries


def problem_of(inputs: Inputs, forecast: Forecast, entries: Entries) -> tuple[CashProblem, list[Entry]]:
    """For a forecast that is read already."""
    faults, ending = entries.faults, inputs.setting("At the end")
    carries = not ending.is_blank and entries.word(ending, ENDINGS) != "repay"
    instruments, parents = InstrumentReader(inputs, forecast, entries).read()
    instruments = DealsDoneReader(inputs, forecast, entries, carries).add_to(instruments)
    instruments = with_balances(instruments, parents, inputs, forecast.opening, entries)
    limits, shares = read_limits(inputs, instruments, parents, entries), read_shares(inputs, instruments, entries)
    problem = CashProblem(
        forecast.timeline,
        forecast.flows,
        instruments,
        [limit for limit, _ in limits],
        forecast.opening,
        read_minimums("Minimum balance", inputs, forecast, entries),
        read_minimums("Minimum liquidity", inputs, forecast, entries),
        [share for share, _ in shares],
        carries,
    )
    faults.raise_any()
    _check_instruments(problem, inputs, entries)
    faults.raise_any()
    for limit, entry in limits:
        if (problem.room(limit) + problem.committed(limit.instruments) > limit.amount * (1 + 1e-12)).any():
            note(f"Deals already done are over {entry.where}. The plan adds none while they are.", entry.cell)
    for share, entry in shares:
        if is_over_share(problem, share).any():
            name = share.instruments[0].counterparty
            note(
                f"Deals already done with {name} take up all of {entry.where} at times. The plan adds none then.",
                entry.cell,
            )
    return problem, [entry for _, entry in limits]


def _check_instruments(problem: CashProblem, inputs: Inputs, entries: Entries) -> None:
    for each, row in zip(problem.instruments, inputs.rows(INSTRUMENTS), strict=True):
        if each.is_discounted and (offers_of(problem, each).price <= 0).any():
            entries.refuse(row["Rate"], "That discount is more than the face value. Check the rate and the tenor.")
        waiting = problem.awaiting_notice([each]) > 0
        if (waiting & (problem.is_open(each) == 0)).any():
            entries.refuse(
                row["Notice"], "Its balance cannot be withdrawn in time for its From and Until. Clear those."
            )
        elif waiting[-1] and not problem.carries:
            entries.refuse(
                row["Notice"], f"Its balance cannot be withdrawn by the plan's end. To leave it there, {TO_CARRY}."
            )
