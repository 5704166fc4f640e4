"""Why a program is infeasible: limits that cannot all be met, though they can without any one of them.

The ray that proves infeasibility names the suspects. Each is then left out in turn, and stays out if the rest still
conflict (Chinneck's deletion filter). Bounds need no such trial where the ray is the only one that the suspects have
(Gleeson and Ryan), as a ray from the simplex method usually is.
"""

import math
import time
from typing import NamedTuple

import numpy as np

from xlsolver.analysis.limits import Limit, Limits, all_limits, split
from xlsolver.analysis.resolving import Unsettled, is_little_work, resolve
from xlsolver.analysis.slack_form import SlackForm
from xlsolver.analysis.vertex import Mask, magnitudes
from xlsolver.engine.outcome import Basis, Outcome
from xlsolver.engine.progress import Progress
from xlsolver.matrix import Floats, Matrix
from xlsolver.program import Program, Status

# With no plan to show, the reason is the answer, and is worth more work than a footnote to a plan.
_EXTRA_WORK = 20
# A weight this much smaller than its peers is taken for 0. Whatever is concluded from that is checked by a solve.
_NEGLIGIBLE = 1e-10
_LARGEST_RANK_TEST = 2_000_000
# A search for whole numbers that have lost their bounds may never end.
_SECONDS_FOR_WHOLE_NUMBERS = 5.0


class Conflict(NamedTuple):
    members: list[Limit]
    irreducible: bool
    """If false, the members do conflict, but some may play no part."""

    @property
    def names(self) -> list[str]:
        return [member.name for member in self.members]


def find_conflict(limits: Limits, outcome: Outcome, thorough: bool = True, deadline: float = math.inf) -> Conflict:
    program = limits.program
    rows, columns = program.matrix.shape
    if (crossed := np.flatnonzero(program.lower > program.upper)).size:
        return Conflict([limits[rows + int(crossed[0])], limits[rows + columns + int(crossed[0])]], True)
    if program.integer is not None:
        relaxed = program._replace(integer=None, cost=np.zeros(columns))
        if (outcome := resolve(relaxed, None, deadline)).status is Status.INFEASIBLE:
            program = relaxed
    if outcome.engine == "interior":
        # The barrier's proof gives some weight to every row that it can.
        outcome = resolve(program, None, deadline, "dual")
    search = _Search(program, limits.own, thorough, deadline)
    irreducible = search.narrow(outcome.ray if program.integer is None else None)
    return Conflict(
        [limits[number] for number in search.numbers[search.kept].tolist() if limits.own[number]], irreducible
    )


class _Search:
    """`kept` always conflicts. It counts the limits of `program`, which are `numbers` in the original."""

    def __init__(self, program: Program, own: Mask, thorough: bool, deadline: float) -> None:
        self._own, self._thorough, self._deadline = own, thorough, deadline
        self._progress = Progress()
        self.kept = all_limits(program)
        self.numbers = np.arange(len(self.kept))
        self._adopt(program)

    def narrow(self, ray: Floats | None) -> bool:
        """Whether it got as far as an irreducible set. Rows go first, so that as few as may be are blamed."""
        if ray is not None:
            self._keep_rows_of(ray)
        rows_are_needed = self._filter(0, len(self.program.rhs))
        self._shrink()
        if self.program.integer is None and self._keep_only_proof():
            return True
        return self._filter(len(self.program.rhs), len(self.kept)) and rows_are_needed

    def _adopt(self, program: Program) -> None:
        self.program = program._replace(cost=np.zeros(len(program.cost)), constant=0.0)
        self._form = SlackForm(self.program, self._deadline)
        self._basis: Basis | None = None

    def _keep_rows_of(self, ray: Floats) -> None:
        effects = np.abs(ray) * (magnitudes(self.program.matrix).times(np.ones(len(self.program.cost))))
        matters = (np.abs(ray) > _NEGLIGIBLE * np.abs(ray).max()) | (effects > _NEGLIGIBLE * effects.max())
        before = self.program, self.kept.copy(), self.numbers
        self.kept[: len(ray)] = matters | ~self._own[: len(ray)]
        self._shrink()
        if self._trial(self.kept).status is not Status.INFEASIBLE:
            program, self.kept, self.numbers = before
            self._adopt(program)

    def _shrink(self) -> None:
        """Drops the rows that are out, and the variables that no other row mentions."""
        program = self.program
        rows, _, _, whole = split(self.kept, program)
        row, column, value = program.matrix.triplets()
        inside = rows[row]
        used = whole | (np.bincount(column[inside], minlength=len(whole)) > 0)
        # A program needs a variable, even where an empty row is the whole conflict.
        used[0] |= not used.any()
        places = (np.cumsum(rows) - 1)[row[inside]], (np.cumsum(used) - 1)[column[inside]]
        matrix = Matrix.from_triplets((int(rows.sum()), int(used.sum())), *places, value[inside])
        stays = np.concatenate([rows, used, used, used])
        integer = None if program.integer is None else program.integer[used]
        rhs, relations = program.rhs[rows], program.relations[rows]
        self.kept, self.numbers = self.kept[stays], self.numbers[stays]
        self._adopt(
            Program(
                program.cost[used], matrix, rhs, relations, False, program.lower[used], program.upper[used], integer
            )
        )

    def _trial(self, kept: Mask) -> Outcome:
        rows, lower, upper, whole = split(kept, self.program)
        full = self._form.program
        trial = full._replace(
            lower=np.where(np.concatenate([lower, rows]), full.lower, -np.inf),
            upper=np.where(np.concatenate([upper, rows]), full.upper, np.inf),
        )
        if whole.any():
            deadline = min(self._deadline, time.monotonic() + _SECONDS_FOR_WHOLE_NUMBERS)
            return resolve(trial._replace(integer=np.concatenate([whole, np.zeros_like(rows)])), None, deadline)
        outcome = self._form.solve(trial, self._basis)
        if outcome.basis is not None:
            self._basis = self._form.basis_of(outcome)
        return outcome

    def _filter(self, start: int, stop: int) -> bool:
        """Whether each limit kept between these numbers has been shown to be needed."""
        suspects = (start + np.flatnonzero((self.kept & self._own[self.numbers])[start:stop])).tolist()
        if not self._thorough and not is_little_work(self.program, len(suspects) / _EXTRA_WORK):
            return False
        # From the end, so that whole-number requirements are tried while their bounds still stand.
        for number in reversed(suspects):
            self._progress.report(f"narrowing the conflict, {self.kept.sum():,} limits left")
            fewer = self.kept.copy()
            fewer[number] = False
            try:
                if self._trial(fewer).status is Status.INFEASIBLE:
                    self.kept = fewer
            except Unsettled:
                return False
        return True

    def _keep_only_proof(self) -> bool:
        """Drops the bounds that a ray does not use. Returns whether that has provably left an irreducible set."""
        if (ray := self._trial(self.kept).ray) is None:
            return False
        matrix = self.program.matrix
        weights, sizes = matrix.transposed_times(ray), magnitudes(matrix).transposed_times(np.abs(ray))
        fewer = self.kept.copy()
        _, lower, upper, _ = split(fewer, self.program)
        lower &= weights < -_NEGLIGIBLE * sizes
        upper &= weights > _NEGLIGIBLE * sizes
        fewer |= self.kept & ~self._own[self.numbers]
        if self._trial(fewer).status is not Status.INFEASIBLE:
            return False
        self.kept = fewer
        return not (lower & upper).any() and _is_only_ray(matrix, ray, lower | upper)


def _is_only_ray(matrix: Matrix, ray: Floats, bounded: Mask) -> bool:
    """Whether the rows cancel the unbounded variables in just one way, which takes every row and every bound."""
    rows, columns = matrix.shape
    if rows * max(rows, columns) > _LARGEST_RANK_TEST or not ray.all():
        return False
    weighted = matrix.to_dense() * ray[:, None]
    weighted /= np.where(weighted.any(axis=0), np.abs(weighted).max(axis=0, initial=0.0), 1.0)
    # The rows now cancel with equal weights. Without one row, they must not cancel at all.
    free = weighted[:, ~bounded]
    if not (np.abs(free.sum(axis=0)) <= _NEGLIGIBLE * np.abs(free).sum(axis=0)).all():
        return False
    strengths = np.linalg.svd(free, compute_uv=False) if free.size else np.zeros(0)
    return int((strengths > math.sqrt(_NEGLIGIBLE)).sum()) == rows - 1
