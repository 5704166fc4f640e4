"""When a group, or a set of scenarios, cannot be funded: the plan that falls least short, and the cures."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlsolver.analysis.resolving import attempt
from xlsolver.analysis.slack_form import with_entries
from xlsolver.engine.outcome import Basis, Outcome, deadline_after
from xlsolver.matrix import Floats
from xlsolver.planners.cash.group.formulation import GroupFormulation
from xlsolver.planners.cash.group.ledger import GroupLedger
from xlsolver.planners.cash.group.limits import GroupLimit, Restricts, Rise
from xlsolver.planners.cash.group.terms import GroupProblem
from xlsolver.planners.cash.model.best_plan import SECONDS_FOR_SIZES
from xlsolver.planners.cash.model.ties import best_plans, efforts, with_least_effort
from xlsolver.program import AT_MOST, Program, Status

_NO_PRICE, _MOST_LIMITS_TRIED = 1e-9, 12


class GroupShortfall(NamedTuple):
    ledgers: list[GroupLedger]
    """For each case, under the plan whose expected shortfall, summed over the periods, is least."""
    binding: list[GroupLimit]
    extra_limits: list[tuple[GroupLimit, float]]
    """Each limit that could mend the plan alone, and the least rise that does."""
    carrying_mends: bool
    is_complete: bool


def solve_briefly(program: Program, start: Basis | None, deadline: float) -> Outcome:
    """No one search for round deals may take all the time."""
    brief = deadline_after(None if program.integer is None else SECONDS_FOR_SIZES / 6)
    return attempt(program, start, min(deadline, brief))


def least_shortfall(loose: GroupFormulation) -> Program:
    """For a model in which accounts may fall short."""
    program = loose.model.program
    cost = np.zeros(len(program.cost))
    for group, case in zip(loose.groups, loose.cases, strict=True):
        lacking = group.shortfall()
        # Even a case with no probability is funded as far as it can be.
        cost[lacking.variables] = lacking.weights * max(case.probability * len(loose.cases), 1e-3)
    return program._replace(cost=cost, maximise=False, constant=0.0)


def explain_shortfall(formulation: GroupFormulation, deadline: float) -> GroupShortfall | None:
    """None if time runs out at once, or if no cash from outside would help."""
    loose = formulation.with_any_shortfall()
    least = solve_briefly(program := least_shortfall(loose), None, deadline)
    if (x := least.x) is None:
        return None
    if least.status is Status.OPTIMAL:
        ties = best_plans(program, least)._replace(cost=loose.model.program.cost, maximise=True)
        if (best := attempt(ties, least.basis, deadline)).status is Status.OPTIMAL:
            x = np.asarray(with_least_effort(ties, best, efforts(loose.books, len(x)) + loose.effort()).x)
    prices = [_price(limit, least, program) for limit in loose.limits]
    order = sorted((at for at, price in enumerate(prices) if price > _NO_PRICE), key=lambda at: -prices[at])
    binding = [formulation.limits[at] for at in order]
    rises = [
        (limit, solve_briefly(_with_rise(formulation.model.program, limit.rise), None, deadline))
        for limit in binding[:_MOST_LIMITS_TRIED]
    ]
    return GroupShortfall(
        [GroupLedger(group, x) for group in loose.groups],
        binding,
        [(limit, outcome.objective) for limit, outcome in rises if outcome.status is Status.OPTIMAL],
        not formulation.problem.carries and _can_be_funded(formulation.changed(_carrying), deadline),
        len(rises) == len(binding) and all(each.status in (Status.OPTIMAL, Status.INFEASIBLE) for _, each in rises),
    )


def _price(limit: GroupLimit, least: Outcome, program: Program) -> float:
    """At most how fast the shortfall falls as the limit rises. With round sizes, the duals do not tell."""
    if program.integer is not None or least.duals is None or least.reduced_costs is None:
        return float(limit.restricts is not Restricts.DEPOSITS)
    gains: Floats = -np.r_[least.duals[limit.rise.rows] * limit.rise.effects, least.reduced_costs[limit.rise.bounded]]
    return float(gains.clip(min=0).sum())


def _with_rise(program: Program, rise: Rise) -> Program:
    """Its last variable is the limit's rise, and is made least. The bounds that rise become rows."""
    (height, width), count = program.matrix.shape, len(rise.bounded)
    added, upper = np.arange(height, height + count), np.r_[program.upper, math.inf]
    upper[rise.bounded] = math.inf
    matrix = with_entries(
        program.matrix,
        (height + count, width + 1),
        np.r_[rise.rows, added, added],
        np.r_[np.full(len(rise.rows) + count, width), rise.bounded],
        np.r_[-rise.effects, -np.ones(count), np.ones(count)],
    )
    return Program(
        np.r_[np.zeros(width), 1.0],
        matrix,
        np.r_[program.rhs, program.upper[rise.bounded]],
        np.r_[program.relations, np.full(count, AT_MOST, np.int8)],
        False,
        np.r_[program.lower, 0.0],
        upper,
        None if program.integer is None else np.r_[program.integer, False],
        blocks=None if program.blocks is None else np.pad(program.blocks, (0, 1)),
    )


def _carrying(problem: GroupProblem) -> GroupProblem:
    return replace(problem, accounts={account: replace(own, carries=True) for account, own in problem.accounts.items()})


def _can_be_funded(formulation: GroupFormulation, deadline: float) -> bool:
    program = formulation.model.program
    return solve_briefly(program._replace(cost=0 * program.cost), None, deadline).x is not None
