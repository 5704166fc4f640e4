"""Solves a program through its dual, whose basis is as large as the program is wide.

For a minimum, measure each variable from a bound that it has. The dual then maximises rhs·y, with one row for each
variable: column·y <= cost if it has a lower bound, >= if only an upper one, = if none. A variable with both bounds
adds a dual variable, which lets its row be exceeded at a price of upper - lower. The row of a column with one entry
is only a bound on one y, and that is what makes the dual of a scenario model small.
"""

import numpy as np
from numpy.typing import NDArray

from xlsolver.engine.lines import Lines, as_matrix
from xlsolver.engine.outcome import AT_LOWER, AT_UPPER, AT_ZERO, BASIC, Basis, Outcome, Solve, resting_place
from xlsolver.matrix import Floats
from xlsolver.program import AT_LEAST, AT_MOST, EQUAL, Program, Status

_THE_ROW_ITSELF = -1


def becomes_bound(program: Program) -> NDArray[np.bool_]:
    """The variables that need no row in the dual."""
    return np.where(np.diff(program.matrix.columns.start) == 1, np.isinf(program.upper - program.lower), False)


def solve(program: Program, start: Basis | None, inner: Solve) -> Outcome:
    form = DualForm(program)
    dual = form.apply()
    if (dual.lower > dual.upper).any():
        return inner(program, start)
    outcome = inner(dual, None if start is None else form.apply_basis(start))
    if outcome.status is Status.INFEASIBLE:
        # The program is then unbounded if it has a plan at all. Without costs, its dual is feasible and tells which.
        costless = DualForm(program._replace(cost=np.zeros_like(program.cost)))
        any_plan = costless.invert(inner(costless.apply(), None))
        if any_plan.status is not Status.OPTIMAL:
            return any_plan
        return form.invert(outcome)._replace(feasible_point=any_plan.x)
    return form.invert(outcome)


class DualForm:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._sign = -1.0 if program.maximise else 1.0
        self._cost = self._sign * program.cost
        self._rest_state, self._rest = resting_place(program.lower, program.upper)
        is_single = becomes_bound(program)
        self._kept, self._single = np.flatnonzero(~is_single), np.flatnonzero(is_single)
        self._boxed = np.flatnonzero(np.isfinite(program.upper - program.lower)[self._kept])
        start, row, value = program.matrix.columns
        self._single_row, self._single_entry = row[start[self._single]], value[start[self._single]]
        self._kept_columns: Lines = program.matrix.to_scipy()[:, self._kept]
        direction = np.select([self._rest_state == AT_LOWER, self._rest_state == AT_UPPER], [1, -1], 0)
        self._relations = -direction[self._kept].astype(np.int8)
        # Positive where a single entry caps its row's y, negative where it floors it, and 0 where it does both.
        self._side = direction[self._single] * self._single_entry
        self._upper, self._upper_owner = self._tightest(1, AT_MOST)
        self._lower, self._lower_owner = self._tightest(-1, AT_LEAST)

    def _tightest(self, side: int, signed_relation: int) -> tuple[Floats, NDArray[np.intp]]:
        """Each y's bound on one side, and which of the single entries sets it."""
        bound = np.where(self._program.relations == signed_relation, 0.0, np.inf)
        limit = side * self._cost[self._single] / self._single_entry
        binding = np.flatnonzero((side * self._side >= 0) & (limit < bound[self._single_row]))
        np.minimum.at(bound, self._single_row[binding], limit[binding])
        binding = binding[limit[binding] == bound[self._single_row[binding]]]
        owner = np.full(len(bound), _THE_ROW_ITSELF)
        owner[self._single_row[binding]] = binding
        return side * bound + 0.0, owner

    def apply(self) -> Program:
        from scipy import sparse

        program, count = self._program, len(self._boxed)
        matrix = self._kept_columns.T.tocsc()
        if count:
            excess = sparse.csc_array((-np.ones(count), (self._boxed, np.arange(count))), (len(self._kept), count))
            matrix = sparse.hstack([matrix, excess], format="csc")
        rhs = program.rhs - program.matrix.to_scipy() @ self._rest if self._rest.any() else program.rhs
        return Program(
            np.r_[rhs, (program.lower - program.upper)[self._kept[self._boxed]]],
            as_matrix(matrix),
            self._cost[self._kept],
            self._relations,
            True,
            np.r_[self._lower, np.zeros(count)],
            np.r_[self._upper, np.full(count, np.inf)],
        )

    def apply_basis(self, basis: Basis) -> Basis:
        """Of each pair of a primal variable and its dual one, just one is basic."""
        variables, rows = np.split(basis, [len(self._cost)])
        y = np.where(rows == BASIC, np.select([self._program.relations == AT_MOST], [AT_UPPER], AT_LOWER), BASIC)
        basic_single = variables[self._single] == BASIC
        y[self._single_row[basic_single]] = np.where(self._side[basic_single] > 0, AT_UPPER, AT_LOWER)
        exceeded = variables[self._kept[self._boxed]] == AT_UPPER
        tight = variables[self._kept] == BASIC
        tight[self._boxed[exceeded]] = True
        dual_rows = np.where(tight, np.where(self._relations == AT_MOST, AT_UPPER, AT_LOWER), BASIC)
        return np.concatenate([y, np.where(exceeded, BASIC, AT_LOWER), dual_rows]).astype(np.int8)

    def invert(self, dual: Outcome) -> Outcome:
        """Takes an infeasible dual for an unbounded program, which holds only if the program has a plan."""
        outcome = dual._replace(basis=None, ray=None, feasible_point=None)
        if dual.status is Status.OPTIMAL:
            return self._invert_optimum(dual)
        if dual.ray is None:
            return outcome
        if dual.status is Status.UNBOUNDED:
            return outcome._replace(status=Status.INFEASIBLE, ray=dual.ray[: len(self._lower)])
        direction = np.zeros(len(self._cost))
        direction[self._kept] = -dual.ray
        shortfall = self._kept_columns @ dual.ray
        self._make_up(direction, shortfall, np.where(shortfall > 0, self._upper_owner, self._lower_owner))
        return outcome._replace(status=Status.UNBOUNDED, ray=direction)

    def _make_up(self, x: Floats, shortfall: Floats, owner: NDArray[np.intp]) -> NDArray[np.intp]:
        """Lets each row's owner make up its shortfall, and returns those variables."""
        owned = owner != _THE_ROW_ITSELF
        variables: NDArray[np.intp] = self._single[owner[owned]]
        x[variables] += shortfall[owned] / self._single_entry[owner[owned]]
        return variables

    def _invert_optimum(self, dual: Outcome) -> Outcome:
        assert dual.x is not None and dual.activity is not None and dual.basis is not None
        assert dual.duals is not None and dual.reduced_costs is not None
        program, rows = self._program, len(self._lower)
        y, excess = np.split(dual.x, [rows])
        y_state, excess_state, row_state = np.split(dual.basis, [rows, len(dual.x)])
        shortfall = dual.reduced_costs[:rows]
        is_capped = np.where(self._lower == self._upper, shortfall > 0, y_state == AT_UPPER)
        owner = np.where(y_state == BASIC, _THE_ROW_ITSELF, np.where(is_capped, self._upper_owner, self._lower_owner))
        has_slack = (y_state != BASIC) & (owner == _THE_ROW_ITSELF)

        x, state, reduced = self._rest.copy(), self._rest_state.copy(), np.zeros(len(self._cost))
        x[self._kept] += dual.duals
        state[self._kept[row_state != BASIC]] = BASIC
        state[self._make_up(x, shortfall, owner)] = BASIC
        at_upper = self._kept[self._boxed[excess_state == BASIC]]
        x[at_upper], state[at_upper] = program.upper[at_upper], AT_UPPER
        reduced[self._kept] = self._cost[self._kept] - dual.activity
        reduced[self._kept[self._boxed]] -= excess
        reduced[self._single] = (
            self._cost[self._single] / self._single_entry - y[self._single_row]
        ) * self._single_entry
        reduced[(state == BASIC) | (state == AT_ZERO)] = 0.0

        is_upper = np.where(program.relations == EQUAL, y < 0, program.relations == AT_MOST)
        return dual._replace(
            objective=float(program.cost @ x + program.constant),
            x=np.clip(x, program.lower, program.upper) + 0.0,
            activity=program.rhs - np.where(has_slack, shortfall, 0.0),
            duals=self._sign * y + 0.0,
            reduced_costs=self._sign * reduced + 0.0,
            basis=np.r_[state, np.where(has_slack, BASIC, np.where(is_upper, AT_UPPER, AT_LOWER))].astype(np.int8),
        )
