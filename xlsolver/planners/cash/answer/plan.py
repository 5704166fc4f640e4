"""Gathers all that follows from the answer to a cash problem."""

from typing import NamedTuple

from xlsolver.engine.outcome import deadline_after
from xlsolver.notes import note
from xlsolver.planners.cash.answer.advice import Advice
from xlsolver.planners.cash.answer.ledger import Ledger
from xlsolver.planners.cash.answer.shortfall import Shortfall, explain_shortfall
from xlsolver.planners.cash.model.book import Book
from xlsolver.planners.cash.terms import CashProblem, InstrumentKind
from xlsolver.program import Status
from xlsolver.solution import Solution

TO_CARRY = 'give the setting "At the end" the value "carry"'


class Plan(NamedTuple):
    problem: CashProblem
    solution: Solution
    ledger: Ledger | None
    """For the optimum, or for the best plan found before a stop."""
    advice: Advice | None
    shortfall: Shortfall | None


def make_plan(book: Book, solution: Solution, thorough: bool, time_limit: float | None) -> Plan:
    """For a model that is this one book."""
    deadline, has_plan = deadline_after(time_limit), solution.outcome.x is not None
    ledger = Ledger(book, solution.x) if has_plan and solution.status is not Status.UNBOUNDED else None
    advice = Advice(solution, ledger, thorough, deadline) if ledger and solution.status is Status.OPTIMAL else None
    shortfall = explain_shortfall(book.problem, time_limit) if solution.status is Status.INFEASIBLE else None
    note_what_carrying_would_allow(book)
    if ledger and book.problem.carries:
        _note_idle_cash(ledger)
    return Plan(book.problem, solution, ledger, advice, shortfall)


def _note_idle_cash(ledger: Ledger) -> None:
    """A fee on the last day's movement would buy nothing within the plan."""
    problem, spare = ledger.problem, ledger.closing[-1] - ledger.problem.floors[-1]
    for each, dealing in ledger.book.dealings.items():
        fee = each.fixed_cost + spare * (each.repayment_cost if each.kind.borrows else each.drawing_cost)
        held = ledger.outstanding[each][-1]
        can_take = held > 0 if each.kind is InstrumentKind.LINE else each.kind.is_liquid and held < each.limit
        is_large = spare > max(2 * fee, each.minimum_ticket, each.lot, each.smallest_deal, 1000 * ledger.noise)
        if fee and can_take and is_large and problem.last in dealing.offers.start:
            note(
                f"{spare:,.2f} is spare on the last day. It stays in the current account only because moving it to "
                f"{each.name} has a cost, and gains nothing within the plan."
            )
            return


def note_what_carrying_would_allow(book: Book) -> None:
    problem = book.problem
    for instrument, dealing in book.dealings.items() if not problem.carries else ():
        can_start = (problem.notice_periods(instrument)[instrument.window.start : instrument.window.stop] >= 0).any()
        unused = [str(tenor) for number, tenor in enumerate(instrument.tenors) if number not in dealing.offers.tenor]
        has_expired = instrument.expiry is not None and instrument.window.stop <= problem.last
        if instrument.kind.has_term and can_start and unused and not has_expired:
            which = f" for {' or '.join(unused)}" if len(unused) < len(instrument.tenors) else ""
            note(
                f"{instrument.name} cannot be used{which}: every deal would mature after the plan's last day, "
                f"{problem.timeline.periods[-1]}. To let deals outlive the plan, {TO_CARRY}."
            )
        if instrument.done and problem.done(instrument).principal[-1]:
            note(
                f"A deal already done in {instrument.name} matures after the plan, and is not in closing cash. "
                f"To count it, {TO_CARRY}."
            )
