"""When a forecast cannot be funded: when and how far it falls short, the plan that makes that least, and cures."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlsolver.analysis.resolving import attempt, size
from xlsolver.engine.integer import held_fixed
from xlsolver.engine.outcome import Basis, Outcome, deadline_after
from xlsolver.matrix import Floats
from xlsolver.modelling.builder import Builder, Places
from xlsolver.planners.cash.answer.ledger import Ledger
from xlsolver.planners.cash.model.best_plan import SECONDS_FOR_SIZES, periods_of
from xlsolver.planners.cash.model.book import Book
from xlsolver.planners.cash.model.ties import best_plans, efforts, with_least_effort
from xlsolver.planners.cash.terms import CashLimit, CashProblem
from xlsolver.program import AT_MOST, Program, Status

_NO_PRICE = 1e-9
# So many searches for round deals may run out of their share of the time.
_SEARCHES = 6
# Each limit that may be a cure takes a solve of its own. Work is counted in matrix entries.
_FEWEST_CURES, _WORK_FOR_CURES = 3, 2_000_000


class FirstShortfall(NamedTuple):
    period: int
    amount: float
    """The least by which the balance then falls below its minimum, with every earlier payment met."""
    binding: list[CashLimit]


class NewLine(NamedTuple):
    """What would fund the plan from its first shortfall on, if it cost no more than cash on call earns."""

    amount: float
    outlives: bool
    """It could not be repaid by the end, although everything must be."""


class Shortfall(NamedTuple):
    first: FirstShortfall
    amounts: Floats
    """What is lacking in each period, under the plan whose sum of these is least. Empty if that was not found."""
    ledger: Ledger | None
    """That plan. Its balances include what is lacking, as if somebody lent it."""
    extra_limits: list[tuple[CashLimit, float]]
    """Each limit that could mend the plan alone, and the least rise that does."""
    carrying_mends: bool
    is_complete: bool
    """False if time ran out, so that other limits may mend it too."""
    new_line: NewLine | None = None
    """Only where nothing above is a cure."""


def explain_shortfall(problem: CashProblem, seconds: float | None) -> Shortfall | None:
    """None if time runs out at once, or if no cash from outside would help."""
    search = _Search(problem, seconds)
    if (first := search.first()) is None:
        return None
    amounts, ledger, hopeful = search.least()
    rises = [(limit, search.least_rise(limit)) for limit in hopeful]
    mends = [(limit, rise) for limit, rise in rises if rise is not None]
    carrying_mends = search.carrying_mends()
    new_line = None if mends or carrying_mends else search.new_line(first.period)
    return Shortfall(first, amounts, ledger, mends, carrying_mends, search.is_complete, new_line)


class _Search:
    def __init__(self, problem: CashProblem, seconds: float | None) -> None:
        self._problem, self._deadline, self._every = problem, deadline_after(seconds), np.arange(len(problem.flows))
        self._seconds_a_search = (seconds or SECONDS_FOR_SIZES) / _SEARCHES
        self._searches_left = _SEARCHES
        self._is_lumpy, self.is_complete = any(each.is_lumpy for each in problem.instruments), True

    def _solve(self, program: Program, start: Basis | None = None) -> Outcome:
        outcome = attempt(program, start, self._deadline)
        self.is_complete &= outcome.status not in (Status.STOPPED, Status.ERROR)
        return outcome

    def _solve_in_sizes(self, book: Book, program: Program) -> Outcome:
        """No one search for round deals may take all the time. If it stops, the deals that it has found stand."""
        if program.integer is None:
            return self._solve(program)
        seconds = self._seconds_a_search if self._searches_left > 0 else 0.0
        program = program._replace(periods=periods_of([book], len(program.cost)))
        outcome = attempt(program, None, min(self._deadline, deadline_after(seconds)))
        if outcome.status in (Status.STOPPED, Status.ERROR):
            self.is_complete, self._searches_left = False, self._searches_left - 1
            return outcome if outcome.x is None else attempt(held_fixed(program, outcome.x))
        return outcome

    def first(self) -> FirstShortfall | None:
        """Cash from outside is allowed from some period on. The latest such period that leaves a plan is the answer."""
        book, helps, builder = _with_help(self._problem, None)
        program = builder.program(False)

        def least_help(period: int, has_sizes: bool, start: Basis | None = None) -> Outcome:
            cost, upper = np.zeros(len(program.cost)), program.upper.copy()
            cost[helps[period]], upper[helps[:period]] = 1.0, 0.0
            asked = program._replace(cost=cost, upper=upper)
            return self._solve_in_sizes(book, asked) if has_sizes else self._solve(asked._replace(integer=None), start)

        def latest(beyond: int, has_sizes: bool) -> tuple[int, Outcome]:
            reached, best = 0, least_help(0, has_sizes)
            while best.status is Status.OPTIMAL and beyond - reached > 1:
                outcome = least_help(middle := (reached + beyond) // 2, has_sizes, best.basis)
                if outcome.status is Status.INFEASIBLE:
                    beyond = middle
                else:
                    reached, best = middle, outcome
            return reached, best

        period, best = latest(len(helps), False)
        if program.integer is not None and best.status is Status.OPTIMAL:
            # Sizes can only bring that period forward, and seldom do.
            found = period, least_help(period, True)
            if found[1].status is Status.INFEASIBLE:
                found = latest(period, True)
            if found[1].status is Status.OPTIMAL or best.objective <= 0:
                period, best = found
        if best.status is Status.OPTIMAL:
            return FirstShortfall(period, best.objective, _binding(book, best, period))
        return None

    def least(self) -> tuple[Floats, Ledger | None, list[CashLimit]]:
        """The shortfalls, their plan, and the limits that the duals do not rule out as a cure."""
        book, helps, builder = _with_help(self._problem, self._problem.account_interest())
        program, limits = builder.program(False, [(helps, 1.0)]), self._problem.limits
        if (outcome := self._solve_in_sizes(book, program)).x is None:
            return np.empty(0), None, [limit for limit in limits if limit.borrows]
        hopeful = [
            limit
            for number, limit in enumerate(limits)
            if (limit.borrows if self._is_lumpy else _price(book, outcome, number) > _NO_PRICE)
        ]
        if len(hopeful) > (most := max(_FEWEST_CURES, _WORK_FOR_CURES // size(program))):
            hopeful, self.is_complete = sorted(hopeful, key=lambda limit: not limit.borrows)[:most], False
        x = outcome.x
        if outcome.status is Status.OPTIMAL:
            ties = best_plans(program, outcome)._replace(
                cost=builder.program(True, [book.closing_position()[:2]]).cost, maximise=True
            )
            if (best := self._solve(ties, outcome.basis)).status is Status.OPTIMAL:
                x = np.asarray(with_least_effort(ties, best, efforts([book], len(x))).x)
        amounts = np.where(x[helps] > 1e-12 * np.abs(x).max(), x[helps], 0.0)
        lent = amounts - np.r_[0.0, (amounts * (1 + self._problem.account_interest()))[:-1]]
        return amounts, Ledger(book, x, {"Shortfall": lent}), hopeful

    def least_rise(self, limit: CashLimit) -> float | None:
        """A rise frees nothing in periods that are over the limit already, until it has made up that excess."""
        problem = self._problem
        excess = float((problem.room(limit) + problem.committed(limit.instruments)).max()) - limit.amount
        rise = self._rise_from(limit, 0.0)
        return (
            rise
            if excess <= 1e-12 * limit.amount or (rise is not None and rise <= excess)
            else self._rise_from(limit, excess)
        )

    def _rise_from(self, limit: CashLimit, least: float) -> float | None:
        limits, number = list(self._problem.limits), self._problem.limits.index(limit)
        limits[number] = limit._replace(amount=limit.amount + least)
        book = Book(builder := Builder(), replace(self._problem, limits=limits), raised=limits[number])
        rise, (rows, effects) = builder.variables("rise", 1, cost=1.0), book.rise_effects(number)
        builder.add(rows, rise, -effects)
        outcome = self._solve_in_sizes(book, builder.program(False))
        return least + outcome.objective if outcome.status is Status.OPTIMAL else None

    def carrying_mends(self) -> bool:
        if self._problem.carries:
            return False
        book = Book(builder := Builder(), replace(self._problem, carries=True))
        return self._solve_in_sizes(book, builder.program(False)).status is Status.OPTIMAL

    def new_line(self, first: int) -> NewLine | None:
        problem = self._problem
        earned = [each.rates * problem.spans(each) for each in problem.instruments if each.kind.is_liquid]
        interest = np.max([problem.account_interest(), *earned], axis=0)
        for carries in dict.fromkeys((problem.carries, True)):
            book, helps, builder = _with_help(replace(problem, carries=carries), interest)
            peak, periods = builder.variables("peak", 1, cost=1.0), self._every[first : None if carries else -1]
            rows = book.scope.rows("peak", "Shortfall", self._every, AT_MOST)
            builder.add(rows, helps, 1.0)
            builder.add(rows[periods], peak, -1.0)
            outcome = self._solve((program := builder.program(False))._replace(integer=None))
            if outcome.status is Status.OPTIMAL and program.integer is not None:
                # If the search finds no answer in time, that without sizes is still the least that could do.
                in_sizes = self._solve_in_sizes(book, program)
                is_open = in_sizes.status is Status.STOPPED and outcome.objective > 0
                outcome = outcome if is_open else in_sizes
            if outcome.status is Status.OPTIMAL:
                return NewLine(outcome.objective, carries != problem.carries)
        return None


def _with_help(problem: CashProblem, interest: Floats | None) -> tuple[Book, Places, Builder]:
    """Cash from outside in any period. With `interest` it is lent, and goes back in the next."""
    book = Book(builder := Builder(), problem)
    helps = book.scope.variables("help", "Shortfall", np.arange(len(problem.flows)))
    builder.add(book.cash_rows, helps, -1.0)
    if interest is not None:
        builder.add(book.cash_rows[1:], helps[:-1], 1 + interest[:-1])
    return book, helps, builder


def _price(book: Book, outcome: Outcome, number: int) -> float:
    """At most how fast the least cash from outside falls as a limit rises, before any fee."""
    assert outcome.duals is not None and outcome.reduced_costs is not None
    cap, limit = book.caps[number], book.problem.limits[number]
    prices = (outcome.reduced_costs if cap.is_bound else outcome.duals)[cap.places]
    return float(-prices.clip(max=0).sum() + limit.is_committed * np.abs(outcome.duals[book.liquidity.places]).sum())


def _binding(book: Book, outcome: Outcome, period: int) -> list[CashLimit]:
    """Those that add to the shortfall, and the borrowing limits that are used up when it comes."""
    assert outcome.x is not None
    found = []
    for number, limit in enumerate(book.problem.limits):
        when, variables = book.outstanding(limit.instruments)
        room = book.problem.room(limit)[period] - outcome.x[variables[when == period]].sum()
        is_used_up = limit.borrows and period in when and room <= 1e-9 * limit.amount
        if is_used_up or _price(book, outcome, number) > _NO_PRICE:
            found.append(limit)
    return found
