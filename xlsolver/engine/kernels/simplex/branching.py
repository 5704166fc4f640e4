"""Depth-first branch and bound over a few whole-number variables, by the dual method from the basis as it stands.

It only guesses: nothing here is reviewed or proved, and whoever uses its values must check them. The variables need
finite bounds, which keeps every basis dual feasible however they are narrowed and widened.
"""

import math

from xlsolver.engine.kernels.memory import Ints, Reals, Workspace, ints, reals
from xlsolver.engine.kernels.simplex.basis import compute_prices, compute_values, place, refactorise
from xlsolver.engine.kernels.simplex.dual import dual_iteration, make_dual_feasible
from xlsolver.engine.kernels.simplex.pricing import set_priced
from xlsolver.engine.kernels.simplex.state import DUAL_PHASE_2, MOVED, NO_CANDIDATE, NO_LIMITER, Simplex
from xlsolver.engine.kernels.simplex.violations import list_violations
from xlsolver.engine.outcome import AT_LOWER, AT_UPPER, BASIC

_WHOLE = 1e-6
# A day's interest on a small spread is near the usual tolerance, and far below the usual perturbation.
_DUAL_TOLERANCE = 1e-9
_MOST_ITERATIONS, _MOST_SETBACKS = 3000, 5
_ITERATIONS_PER_LOOK = 8


class Tree(Workspace):
    """Costs are those of a minimum, in the user's units and without the constant."""

    variables: Ints
    count: int
    values: Reals
    """The best found. They cost `best`, or that is still the cost to beat."""
    best: float
    margin: float
    """A smaller gain is not worth looking for."""
    cost: float
    """Of the node in hand; infinite if it is cut off."""

    # For each branching on the way to the node in hand.
    depth: int
    most_depth: int
    variable: Ints
    lower: Reals
    upper: Reals
    other_lower: Reals
    other_upper: Reals
    other_cost: Reals
    """The side not taken costs at least this."""


def lay_out_tree(t: Tree, depth: int) -> None:
    t.most_depth, t.variable, t.lower, t.upper = depth, ints(t, depth), reals(t, depth), reals(t, depth)
    t.other_lower, t.other_upper, t.other_cost = reals(t, depth), reals(t, depth), reals(t, depth)


def confine(s: Simplex, variables: Ints, count: int, lower: Reals, upper: Reals) -> None:
    """Gives the variables new bounds, in the user's units, until further notice."""
    model = s.model
    for k in range(count):
        j = variables[k]
        model.lower[j], model.upper[j] = lower[k] / model.unit[j], upper[k] / model.unit[j]
        _narrow(s, j, lower[k], upper[k])
        set_priced(s, j, s.state[j] != BASIC and lower[k] < upper[k])


def begin_tree(s: Simplex, t: Tree, variables: Ints, count: int, values: Reals, best: float, margin: float) -> float:
    """Returns the cost at the root. The variables are branched on in the order given."""
    t.variables, t.count, t.values, t.best, t.margin, t.depth = variables, count, values, best, margin, 0
    s.stage, s.perturbed, s.dual_tolerance = DUAL_PHASE_2, True, _DUAL_TOLERANCE
    if s.factor.full:
        t.cost = math.inf
        return t.cost
    compute_prices(s)
    make_dual_feasible(s)
    t.cost = _solve(s, t)
    return t.cost


def search(s: Simplex, t: Tree, steps: int) -> tuple[bool, float, int]:
    """Whether the whole tree has been searched, the best cost, and the work done since the workspace was made."""
    for _ in range(steps):
        if t.cost < t.best - t.margin:
            _branch(s, t)
        elif not _backtrack(s, t):
            return True, t.best, s.factor.work_done
    return False, t.best, s.factor.work_done


def end_tree(s: Simplex, t: Tree) -> None:
    while t.depth:
        t.depth -= 1
        _narrow(s, t.variable[t.depth], t.lower[t.depth], t.upper[t.depth])


def _narrow(s: Simplex, j: int, lower: float, upper: float) -> None:
    s.lower[j], s.upper[j] = lower / s.model.unit[j], upper / s.model.unit[j]
    if s.state[j] != BASIC:
        is_tied = abs(s.reduced[j]) <= s.dual_tolerance
        rises = s.upper[j] - s.value[j] < s.value[j] - s.lower[j] if is_tied else s.reduced[j] < 0.0
        place(s, j, AT_UPPER if rises else AT_LOWER)


def _cost(s: Simplex) -> float:
    """Also brings `value` up to date for the basic variables."""
    total = 0.0
    for position in range(s.model.rows):
        s.value[s.basic[position]] = s.basic_value[position]
    for j in range(s.model.columns):
        if s.model.cost[j] != 0.0:
            total += s.model.cost[j] * s.value[j]
    return total * abs(s.model.objective_unit)


def _solve(s: Simplex, t: Tree) -> float:
    """Infinite if the node has no plan, cannot beat the best, or gives trouble."""
    setbacks = s.stalled = 0
    if s.factor.full:
        return math.inf
    compute_values(s)
    list_violations(s)
    s.factor.work_done += 10 * s.model.size
    for iteration in range(1, _MOST_ITERATIONS):
        result = dual_iteration(s)
        if result == NO_CANDIDATE:
            return _cost(s)
        if result == NO_LIMITER or s.factor.full or setbacks == _MOST_SETBACKS:
            break
        if result != MOVED:
            setbacks += 1
            refactorise(s)
            if s.factor.full:
                break
            compute_prices(s)
            make_dual_feasible(s)
            compute_values(s)
            list_violations(s)
        elif iteration % _ITERATIONS_PER_LOOK == 0 and _cost(s) >= t.best - t.margin:
            break
    return math.inf


def _branch(s: Simplex, t: Tree) -> None:
    """Tries both sides of the first variable that is not whole, and takes the better. With none, keeps the plan."""
    j, value = -1, 0.0
    for k in range(t.count):
        value = s.value[t.variables[k]] * s.model.unit[t.variables[k]]
        if abs(value - _floor(value + 0.5)) > _WHOLE and s.lower[t.variables[k]] < s.upper[t.variables[k]]:
            j = t.variables[k]
            break
    if j < 0:
        for k in range(t.count):
            t.values[k] = _floor(s.value[t.variables[k]] * s.model.unit[t.variables[k]] + 0.5)
        t.best = t.cost
    elif t.depth == t.most_depth:
        t.cost = math.inf
    else:
        _split(s, t, j, value)


def _split(s: Simplex, t: Tree, j: int, value: float) -> None:
    level, lower, upper = t.depth, s.lower[j] * s.model.unit[j], s.upper[j] * s.model.unit[j]
    below = min(max(_floor(value), lower), upper - 1.0)
    t.variable[level], t.lower[level], t.upper[level], t.depth = j, lower, upper, level + 1
    # A switch that is barely on is usually on for a large amount.
    is_up = upper - lower == 1.0 or value - below > 0.5
    first, second = ((below + 1.0, upper), (lower, below)) if is_up else ((lower, below), (below + 1.0, upper))
    _narrow(s, j, first[0], first[1])
    cost, other_cost = _solve(s, t), t.cost
    if cost > other_cost + t.margin:
        _narrow(s, j, second[0], second[1])
        other_cost = _solve(s, t)
        if other_cost <= cost:
            cost, other_cost, second = other_cost, cost, first
        else:
            _narrow(s, j, first[0], first[1])
            cost = _solve(s, t)
    t.cost, t.other_cost[level], t.other_lower[level], t.other_upper[level] = cost, other_cost, second[0], second[1]


def _backtrack(s: Simplex, t: Tree) -> bool:
    """Goes to the deepest side not taken that might beat the best. False if there is none."""
    while t.depth:
        level = t.depth - 1
        if t.other_cost[level] < t.best - t.margin:
            _narrow(s, t.variable[level], t.other_lower[level], t.other_upper[level])
            t.other_cost[level], t.cost = math.inf, _solve(s, t)
            return True
        _narrow(s, t.variable[level], t.lower[level], t.upper[level])
        t.depth = level
    return False


def _floor(value: float) -> float:
    whole = float(int(value))
    return whole - 1.0 if whole > value else whole
