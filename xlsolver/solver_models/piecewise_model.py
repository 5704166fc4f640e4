"""Solver models that make a linear program, though they have nonlinear formulas. So those check the plan."""

from dataclasses import dataclass

import numpy as np

from xlsolver.engine.outcome import Outcome
from xlsolver.matrix import Floats
from xlsolver.modelling.sheet_model import Answer, Options
from xlsolver.nonlinear.formulas import Formulas
from xlsolver.nonlinear.verdict import Kind
from xlsolver.program import Status
from xlsolver.solution import Solution
from xlsolver.solver_models.model import SolverModel

_AGREEMENT = 1e-7
_FAILS_CHECK = "The plan failed the check by the workbook's formulas."
_GIVES_ERROR = (
    "At the best plan a formula gives an error, in a part that cancels or is multiplied by 0. Delete that part, or add "
    "a constraint that keeps it from the error."
)


@dataclass(kw_only=True)
class CheckedSolverModel(SolverModel):
    """Its nonlinear parts cancel, as in 0*LN(x), but an error in them does not."""

    formulas: Formulas

    def answer(self, options: Options) -> Answer:
        solution = self._checked(self.solve(options))
        return Answer(solution, self.writes(solution))

    def _checked(self, solution: Solution) -> Solution:
        """With the rows as the formulas give them: where a row has room, the program may overstate its kinks."""
        outcome, program, x = solution.outcome, solution.program, solution.x
        if outcome.activity is None or np.isnan(x).any():
            return solution
        sides, count = self.formulas.sides(x), len(solution.constraints)
        lefts, rights = np.split(sides[1:], 2)
        noise = _AGREEMENT * (np.abs(lefts) + np.abs(x).max() + 1)
        relations = program.relations[:count]
        is_met = (np.where(relations, relations * (rights - lefts), np.abs(rights - lefts)) <= noise).all()
        is_same = abs(sides[0] - outcome.objective) <= _AGREEMENT * (abs(sides[0]) + np.abs(x).max() + 1)
        if not is_met or (outcome.status is Status.OPTIMAL and not is_same):
            failed = Outcome(Status.ERROR, outcome.engine, _GIVES_ERROR if np.isnan(sides).any() else _FAILS_CHECK)
            return Solution(program, failed, solution.variables, solution.constraints, solution.sides, solution.notes)
        return _Recalculated(solution, sides)


@dataclass(kw_only=True)
class PiecewiseSolverModel(CheckedSolverModel):
    """Its nonlinear parts are convex uses of ABS, MIN and MAX."""

    cause: str

    def answer(self, options: Options) -> Answer:
        solution = self._checked(self.solve(options))
        details = {"model_kind": str(Kind.PIECEWISE_LINEAR), "nonlinear_cell": self.nonlinear_address()}
        remark = f"The model is piecewise linear and convex, so it was solved as a linear one. {self.cause}"
        return Answer(solution, self.writes(solution), details=details, remarks=[remark])


class _Recalculated(Solution):
    def __init__(self, solved: Solution, sides: Floats) -> None:
        super().__init__(
            solved.program, solved.outcome, solved.variables, solved.constraints, solved.sides, solved.notes
        )
        self._lefts, self._rights = np.split(sides[1:], 2)
        self.objective = float(sides[0])

    @property
    def activity(self) -> Floats:
        return self._lefts.copy()

    @property
    def slack(self) -> Floats:
        return np.abs(self._rights - self._lefts)
