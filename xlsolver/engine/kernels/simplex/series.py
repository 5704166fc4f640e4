"""Solves many scenarios of one model, and checks each.

Every scenario sets out from one home basis, which is nearer to it than the scenario before is. As long as that basis
stays optimal, its factors and prices are kept.
"""

import math

from xlsolver.engine.kernels.memory import Codes, Reals, Struct
from xlsolver.engine.kernels.simplex.answer import read_ray, read_solution
from xlsolver.engine.kernels.simplex.basis import adopt_states
from xlsolver.engine.kernels.simplex.certificate import (
    SOUND,
    check_infeasible,
    check_optimum,
    check_plan,
    check_unbounded,
    multiply,
)
from xlsolver.engine.kernels.simplex.control import advance, begin
from xlsolver.engine.kernels.simplex.given import Given, measure_dust
from xlsolver.engine.kernels.simplex.scaling import load_numbers
from xlsolver.engine.kernels.simplex.state import FAILED, INFEASIBLE, OPTIMAL, REVIEWING, UNBOUNDED, Simplex


class Series(Struct):
    """Its tables lie flat, one scenario after another."""

    count: int
    done: int
    is_under_way: bool
    method: int
    patience: int
    rhs: Reals
    cost: Reals
    rhs_varies: bool
    cost_varies: bool
    stages: Codes
    objectives: Reals
    plans: Reals


def give_scenarios(series: Series, rhs: Reals, rhs_varies: bool, cost: Reals, cost_varies: bool) -> None:
    series.rhs, series.rhs_varies, series.cost, series.cost_varies = rhs, rhs_varies, cost, cost_varies


def begin_series(
    s: Simplex, series: Series, count: int, method: int, stages: Codes, objectives: Reals, plans: Reals
) -> None:
    """The present basis becomes the home basis."""
    series.count, series.method, series.patience = count, method, s.patience
    series.stages, series.objectives, series.plans = stages, objectives, plans
    for j in range(s.model.size):
        s.home_state[j], s.home_weight[j] = s.state[j], 1.0
    for position in range(s.model.rows):
        s.home_weight[s.basic[position]] = s.weight[position]


def advance_series(s: Simplex, given: Given, series: Series, steps: int) -> int:
    """Goes on for about `steps` iterations, and returns how many scenarios are done. It writes to `given`."""
    while steps > 0 and series.done < series.count:
        if not series.is_under_way:
            _set_out(s, given, series)
        before = s.iterations
        stage = advance(s, steps, math.inf)[0]
        steps -= s.iterations - before + 2
        series.is_under_way = stage < OPTIMAL
        if not series.is_under_way:
            series.stages[series.done] = stage if _record(s, given, series) else FAILED
            series.done += 1
    return series.done


def _set_out(s: Simplex, given: Given, series: Series) -> None:
    if series.rhs_varies:
        for i in range(given.rows):
            given.rhs[i] = series.rhs[series.done * given.rows + i]
    if series.cost_varies:
        for j in range(given.columns):
            given.cost[j] = series.cost[series.done * given.columns + j]
    is_home = series.done > 0 and s.stage == OPTIMAL and s.iterations == 0 and not series.cost_varies
    measure_dust(given)
    load_numbers(s, given)
    begin(s, series.method, series.patience)
    if is_home:
        s.stage, s.prices_are_final = REVIEWING, True
        return
    for j in range(s.model.size):
        s.state[j], s.weight_of[j] = s.home_state[j], s.home_weight[j]
    s.factor.full = False
    adopt_states(s)


def _record(s: Simplex, given: Given, series: Series) -> bool:
    """Whether the answer passes its check. The solve is over, so its working arrays serve as scratch space."""
    values, prices, sums, terms, ray = s.lower, s.upper, s.cost, s.devex, s.weight_of
    activity, y = s.carry, s.magnitude
    objective = read_solution(s, given.constant, values, prices)
    for i in range(given.rows):
        activity[i], y[i] = values[given.columns + i], prices[given.columns + i]
    multiply(given, values, y, sums, terms)
    if s.stage == OPTIMAL and check_optimum(given, values, activity, y, prices, objective, sums, terms)[0] == SOUND:
        series.objectives[series.done] = objective
        for j in range(given.columns):
            series.plans[series.done * given.columns + j] = values[j]
        return True
    series.objectives[series.done] = math.nan
    for j in range(given.columns):
        series.plans[series.done * given.columns + j] = math.nan
    if s.stage == INFEASIBLE:
        read_ray(s, ray)
        multiply(given, values, ray, sums, terms)
        return check_infeasible(given, ray, sums, terms)[0] == SOUND
    if s.stage == UNBOUNDED and check_plan(given, values, sums, terms)[0] == SOUND:
        read_ray(s, ray)
        multiply(given, ray, y, sums, terms)
        return check_unbounded(given, ray, sums, terms)[0] == SOUND
    return False
