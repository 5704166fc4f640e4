"""The end of a plan that carries on. Interest counts only up to the last day, which could distort it."""

from typing import NamedTuple

import numpy as np

from xlsolver.matrix import Floats
from xlsolver.modelling.builder import Places
from xlsolver.planners.cash.model.book import Book
from xlsolver.planners.cash.model.dealing import Dealing
from xlsolver.planners.cash.terms import InstrumentKind

# On the last day a difference in rates outweighs any other effort, and a term or a notice period outweighs that.
_EFFORT_OF_RATES, _EFFORT_OF_BINDING = 100.0, 300.0


class Clash(NamedTuple):
    """Two sets of variables, of which only one should be in use at the end."""

    sides: tuple[Places, Places]
    fault: str
    probability: float = 1.0


def last_day_effort(book: Book) -> tuple[Places, Floats]:
    """The last day's balances earn nothing within the plan, so they are ranked by what they earn the day after."""
    problem, variables, paces, extras = book.problem, [book.balances[-1:]], [np.array([-_account_pace(book)])], [[0.0]]
    if not problem.carries:
        return variables[0][:0], paces[0][:0]
    for instrument, dealing in book.dealings.items():
        at = np.flatnonzero(dealing.offers.start == problem.last)
        variables.append(dealing.deals[at])
        paces.append(-instrument.kind.sign * _paces(book, dealing, at))
        extras.append([_EFFORT_OF_BINDING * instrument.kind.has_term] * len(at))
        if instrument.kind is InstrumentKind.NOTICE and len(at) and dealing.movements:
            variables.append(dealing.movements[0].variables[-1:])
            paces.append(np.zeros(1))
            extras.append([_EFFORT_OF_BINDING])
    pace = np.concatenate(paces)
    return np.concatenate(variables), _EFFORT_OF_RATES * pace / (np.abs(pace).max() or 1.0) + np.concatenate(extras)


def clashes(book: Book) -> list[Clash]:
    if not book.problem.carries:
        return []
    nothing = np.empty(0, np.int64)
    locked, dear, unpaid, spare, best = [nothing], [nothing], [nothing], [book.balances[-1:]], _account_pace(book)
    for instrument, dealing in book.dealings.items():
        if not instrument.kind.borrows:
            best = max(best, float(dealing.offers.pace[dealing.outlives].max(initial=best)))
            (spare if instrument.kind.is_liquid else locked).append(_new_at_the_end(book, dealing))
    for instrument, dealing in book.dealings.items():
        if instrument.kind.borrows:
            dear.append(dealing.deals[dealing.outlives[_paces(book, dealing, dealing.outlives) > best]])
            if instrument.kind is InstrumentKind.LINE and instrument.repayment_cost:
                unpaid.append(dear[-1])
    found = [
        Clash(
            (np.concatenate(locked), np.concatenate(dear)),
            "locking cash away past its last day while it borrows, which would cost more afterwards",
        )
    ]
    # With sizes, some cash is always left over.
    if not any(each.is_lumpy for each in book.dealings):
        found.append(
            Clash(
                (np.concatenate(unpaid), np.concatenate(spare)),
                "leaving a line drawn past its end, which would only put off the cost of repaying it",
            )
        )
    return [clash for clash in found if all(map(len, clash.sides))]


def _new_at_the_end(book: Book, dealing: Dealing) -> Places:
    """An opening balance that notice cannot free within the plan is not the plan's doing."""
    if book.problem.awaiting_notice([dealing.instrument])[-1]:
        return dealing.movements[0].variables
    return dealing.deals[dealing.outlives]


def _paces(book: Book, dealing: Dealing, at: Places) -> Floats:
    """Less the commitment fee that borrowing saves."""
    problem, saved = book.problem, 0.0
    for limit in problem.limits:
        if limit.fee and dealing.instrument in limit.instruments:
            saved += limit.fee * problem.last_pace(limit.instruments[0])
    return dealing.offers.pace[at] - saved


def _account_pace(book: Book) -> float:
    account = book.problem.account
    return 0.0 if account is None else float(account.rates[-1]) * book.problem.last_pace(account)
