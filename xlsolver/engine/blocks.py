"""Solves a program of many blocks that share a few variables, as the scenarios of a two-stage plan do.

This is Benders's decomposition with a cut for each block (Birge and Louveaux's multicut L-shaped method). A master
program proposes the shared values, and each block answers with a cut: a bound on what it can gain, or a condition
without which it has no plan. The cuts that bind at the end give a basis of the whole program. The simplex method
finishes from there, so the answer is as exact as any other, and the cuts need not be.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlsolver.engine import simplex
from xlsolver.engine.outcome import AT_LOWER, BASIC, Basis, Outcome, Solve
from xlsolver.matrix import Floats, Matrix
from xlsolver.program import AT_MOST, Program, Status

Places = NDArray[np.intp]

# With fewer blocks, or more shared variables in each, the whole program is solved sooner.
_FEWEST_BLOCKS, _MOST_SHARED = 8, 250
_MOST_ROUNDS = 60
# From a basis, the simplex method goes first, for about as much work as the decomposition takes. It gives
# way sooner if it has more to mend than one variable a block.
_WORK_PER_LINE, _LOOKS = 3000, 10
# Shares of a block's objective, and of the terms of a sum.
_CLOSE, _DUST = 1e-11, 1e-12
# As a multiple of the largest amount in the program, how far the master may go before it has cuts to stop it.
_REACH = 1e3


class _Part(NamedTuple):
    """Some rows and columns of the whole program, as a program of their own."""

    rows: Places
    columns: Places
    program: Program

    def put(self, own: Basis, whole: Basis, width: int) -> None:
        whole[self.columns], whole[width + self.rows] = own[: len(self.columns)], own[len(self.columns) :]


class _Cut(NamedTuple):
    """The block gains at most `level` + `slopes`·x. If it is a condition, that sum must not be negative."""

    block: int
    level: float
    slopes: Floats
    is_condition: bool
    basis: Basis


class _Block:
    def __init__(self, number: int, part: _Part, links: tuple[Places, Places, Floats]) -> None:
        """`links` are the shared variables' entries in its rows."""
        self.number, self.part, (self._rows, columns, self._values) = number, part, links
        self.shared, self._columns = np.unique(columns, return_inverse=True)
        self.basis: Basis | None = None
        self.gain, self._tried = math.nan, np.full(len(self.shared), np.nan)

    def solve(self, x: Floats, start: Basis | None, deadline: float) -> tuple[Outcome, Floats]:
        program = self.part.program
        rhs = program.rhs - np.bincount(self._rows, self._values * x[self.shared][self._columns], len(program.rhs))
        outcome = simplex.solve(program._replace(rhs=rhs), "dual", start=start, deadline=deadline)
        if outcome.interrupted:
            raise KeyboardInterrupt
        return outcome, rhs

    def has_tried(self, x: Floats) -> bool:
        return np.array_equal(x[self.shared], self._tried)

    def cut(self, x: Floats, start: Basis | None, deadline: float) -> _Cut | None:
        """None if the block is unbounded, or its solve did not end."""
        outcome, rhs = self.solve(x, start if self.basis is None else self.basis, deadline)
        self.basis, self.gain, self._tried = outcome.basis, outcome.objective, x[self.shared]
        if outcome.basis is None or outcome.status not in (Status.OPTIMAL, Status.INFEASIBLE):
            return None
        if outcome.duals is not None:
            weights, here = outcome.duals, outcome.objective
        else:
            assert outcome.ray is not None
            weights = -outcome.ray / np.abs(outcome.ray).max()
            here = float(weights @ rhs) - _least(self.part.program, weights)
        terms = weights[self._rows] * self._values
        slopes = -np.bincount(self._columns, terms, len(self.shared)).astype(float)
        slopes[np.abs(slopes) < _DUST * np.abs(weights).max()] = 0.0
        return _Cut(self.number, here - float(slopes @ self._tried), slopes, outcome.duals is None, outcome.basis)


def _least(program: Program, weights: Floats) -> float:
    """That the weighted sum of the rows can be, within the bounds."""
    sums = program.matrix.transposed_times(weights)
    bounds = np.where(sums > 0, program.lower, program.upper)
    return float(sums @ np.where(np.isfinite(bounds), bounds, 0.0))


class _Decomposition:
    """For a program that is maximised."""

    def __init__(self, program: Program, owners: Places, row_owners: Places, deadline: float) -> None:
        self._program, self._owners, self._row_owners, self._deadline = program, owners, row_owners, deadline
        self._core, *parts = self._parts()
        self.blocks = [_Block(number, *part) for number, part in enumerate(parts)]
        self._master = self._core[0]
        self._cuts: list[_Cut] = []
        self._has_bound = np.zeros(len(self.blocks), bool)

    def _parts(self) -> Iterator[tuple[_Part, tuple[Places, Places, Floats]]]:
        """The master's first."""
        program, (row, column, value) = self._program, self._program.matrix.triplets()
        groups = [_grouped(each, self._owners.max() + 1) for each in (self._row_owners, self._owners)]
        row_at, column_at = (_positions(each) for each in groups)
        for rows, columns, entries in zip(*groups, _grouped(self._row_owners[row], len(groups[0])), strict=True):
            is_own = self._owners[column[entries]] == self._row_owners[row[entries]]
            own, links = ((row_at[row[at]], column_at[column[at]], value[at]) for at in _split(entries, is_own))
            yield _part(program, rows, columns, own), links

    def solve(self, whole: Solve) -> Outcome | None:
        master = simplex.solve(self._master_program(), deadline=self._deadline)
        for _ in range(_MOST_ROUNDS):
            if master.x is None or master.basis is None:
                break
            if (cuts := self._new_cuts(master.x)) is None:
                return None
            if not cuts:
                break
            self._cuts += cuts
            self._has_bound[[cut.block for cut in cuts if not cut.is_condition]] = True
            start = np.r_[master.basis, np.full(len(cuts), BASIC, np.int8)]
            master = simplex.solve(self._master_program(), "dual", start=start, deadline=self._deadline)
        if master.interrupted:
            raise KeyboardInterrupt
        if master.status is Status.INFEASIBLE:
            return self._without_plan(master, whole)
        return self._finished(master, whole) if master.status is Status.OPTIMAL else None

    def _new_cuts(self, proposal: Floats) -> list[_Cut] | None:
        """Those that the master's proposal breaks. A block that has no basis yet sets out from its neighbour's."""
        width, found, start = len(self._master.columns), [], None
        for block, hoped in zip(self.blocks, proposal[width:].tolist(), strict=True):
            if block.has_tried(proposal):
                continue
            if (cut := block.cut(proposal, start, self._deadline)) is None:
                return None
            start = block.basis
            if cut.is_condition or not self._has_bound[block.number] or hoped - block.gain > _CLOSE * abs(block.gain):
                found.append(cut)
        return found

    def _master_program(self) -> Program:
        """After the shared variables comes each block's gain, which is 0 until a cut bounds it."""
        core, cuts = self._master.program, self._cuts
        (height, width), reach = core.matrix.shape, _REACH * np.abs(self._program.rhs).max(initial=1.0)
        shared = [self.blocks[cut.block].shared for cut in cuts]
        bounding = [(height + at, width + cut.block) for at, cut in enumerate(cuts) if not cut.is_condition]
        row, column, value = core.matrix.triplets()
        matrix = Matrix.from_triplets(
            (height + len(cuts), width + len(self.blocks)),
            np.r_[row, np.repeat(height + np.arange(len(cuts)), list(map(len, shared))), [at for at, _ in bounding]],
            np.concatenate([column, *shared, [gain for _, gain in bounding]]),
            np.concatenate([value, *(-cut.slopes for cut in cuts), np.ones(len(bounding))]),
        )
        free = np.where(self._has_bound, np.inf, 0.0)
        return Program(
            np.r_[core.cost, np.ones(len(free))],
            matrix,
            np.r_[core.rhs, [cut.level for cut in cuts]],
            np.r_[core.relations, np.full(len(cuts), AT_MOST, np.int8)],
            True,
            np.r_[np.where(np.isfinite(core.lower), core.lower, -reach), -free],
            np.r_[np.where(np.isfinite(core.upper), core.upper, reach), free],
        )

    def _joined(self, blocks: Sequence[_Block]) -> _Part:
        """The master with these blocks written out."""
        parts, (row, column, value) = [self._master, *(each.part for each in blocks)], self._program.matrix.triplets()
        rows, columns = np.concatenate([part.rows for part in parts]), np.concatenate([part.columns for part in parts])
        row_at, column_at = (np.full(size, -1) for size in self._program.matrix.shape)
        row_at[rows], column_at[columns] = np.arange(len(rows)), np.arange(len(columns))
        kept = row_at[row] >= 0
        return _part(self._program, rows, columns, (row_at[row[kept]], column_at[column[kept]], value[kept]))

    def _basis(self, master: Outcome) -> Basis:
        assert master.basis is not None
        (height, width), (own_height, own_width) = self._program.matrix.shape, self._master.program.matrix.shape
        basis: Basis = np.r_[np.full(width, AT_LOWER, np.int8), np.full(height, BASIC, np.int8)]
        own_rows = master.basis[own_width + len(self.blocks) :][:own_height]
        self._master.put(np.r_[master.basis[:own_width], own_rows], basis, width)
        for block in self.blocks:
            if block.basis is not None:
                block.part.put(block.basis, basis, width)
        return basis

    def _solve_part(self, part: _Part, basis: Basis, whole: Solve) -> Outcome:
        """`basis` is the whole program's, and takes in the answer."""
        width = len(self._program.cost)
        outcome = whole(part.program, basis[np.r_[part.columns, width + part.rows]])
        if outcome.basis is not None:
            part.put(outcome.basis, basis, width)
        return outcome

    def _without_plan(self, master: Outcome, whole: Solve) -> Outcome | None:
        """The blocks whose cuts clash have no plan together, which proves that the whole has none."""
        assert master.ray is not None
        weights = master.ray[len(self._master.rows) :]
        numbers = {cut.block for cut, weight in zip(self._cuts, weights.tolist(), strict=True) if weight}
        part, basis = self._joined([self.blocks[number] for number in sorted(numbers)]), self._basis(master)
        if (outcome := self._solve_part(part, basis, whole)).status is not Status.INFEASIBLE:
            return None
        ray = np.zeros(len(self._program.rhs))
        ray[part.rows] = outcome.ray
        return outcome._replace(ray=ray, basis=basis)

    def _finished(self, master: Outcome, whole: Solve) -> Outcome:
        """A block with one binding cut takes that cut's basis. The few that have more are solved with the master."""
        assert master.basis is not None and master.x is not None
        binding: list[list[_Cut]] = [[] for _ in self.blocks]
        for at in np.flatnonzero(master.basis[len(master.basis) - len(self._cuts) :] != BASIC).tolist():
            binding[self._cuts[at].block].append(self._cuts[at])
        kinked, slopes = [], np.zeros(len(self._master.columns))
        for block, cuts in zip(self.blocks, binding, strict=True):
            if len(cuts) != 1 or cuts[0].is_condition:
                kinked.append(block)
                continue
            slopes[block.shared] += cuts[0].slopes
            if block.basis is None or not np.array_equal(cuts[0].basis, block.basis):
                block.basis = block.solve(master.x, cuts[0].basis, self._deadline)[0].basis
        part, basis = self._joined(kinked), self._basis(master)
        cost = part.program.cost + np.pad(slopes, (0, len(part.columns) - len(slopes)))
        self._solve_part(part._replace(program=part.program._replace(cost=cost)), basis, whole)
        return whole(self._program, basis)


def _grouped(owners: Places, count: int) -> list[Places]:
    """The places of each owner."""
    order = np.argsort(owners, kind="stable")
    return np.split(order, np.searchsorted(owners[order], np.arange(1, count)))


def _positions(groups: Sequence[Places]) -> Places:
    """Of each place within its group."""
    found = np.empty(sum(map(len, groups)), np.intp)
    for group in groups:
        found[group] = np.arange(len(group))
    return found


def _split(places: Places, is_first: NDArray[np.bool_]) -> tuple[Places, Places]:
    return places[is_first], places[~is_first]


def _part(program: Program, rows: Places, columns: Places, entries: tuple[Places, Places, Floats]) -> _Part:
    matrix = Matrix.from_triplets((len(rows), len(columns)), *entries)
    cost, lower, upper = (each[columns] for each in (program.cost, program.lower, program.upper))
    return _Part(rows, columns, Program(cost, matrix, program.rhs[rows], program.relations[rows], True, lower, upper))


def solve(program: Program, start: Basis | None, whole: Solve, deadline: float) -> Outcome | None:
    """None if the program's blocks do not suit the method, or it does not end. `whole` solves from a basis."""
    if program.blocks is None or len(program.blocks) != len(program.cost) or program.blocks.max() < _FEWEST_BLOCKS:
        return None
    if start is not None:
        most, count = _WORK_PER_LINE * len(start), program.blocks.max()

        def allowance(look: simplex.Look) -> float | None:
            is_far = look.work >= most or (look.violations or 0) > count
            return None if is_far else look.work + most / _LOOKS

        near = simplex.solve(program, start=start, deadline=deadline, allowance=allowance)
        if near.status is not Status.STOPPED or near.interrupted:
            return near
    owners, (row, column, _) = program.blocks.astype(np.intp), program.matrix.triplets()
    row_owners = np.zeros(len(program.rhs), np.intp)
    np.maximum.at(row_owners, row, owners[column])
    is_link = owners[column] != row_owners[row]
    if owners[column[is_link]].any() or len(np.unique(column[is_link & (row_owners[row] == 1)])) > _MOST_SHARED:
        return None
    maximised = program if program.maximise else program._replace(cost=-program.cost, maximise=True)
    found = _Decomposition(maximised, owners, row_owners, deadline).solve(whole)
    if found is None or program.maximise or found.status is not Status.OPTIMAL:
        return found
    return whole(program, found.basis)
