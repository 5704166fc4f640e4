"""A Solver model that is not linear, and its answer."""

from dataclasses import dataclass
from functools import partial

from xlsolver.modelling.review import listed
from xlsolver.modelling.sheet_model import Answer, Options
from xlsolver.nonlinear.model import CheckedSolution, NonlinearModel
from xlsolver.solver_models.model import SolverModel
from xlsolver.solver_models.nonlinear_report import NonlinearReport, omissions


@dataclass(kw_only=True)
class NonlinearSolverModel(SolverModel):
    model: NonlinearModel
    is_linear: bool = False

    def solve(self, options: Options) -> CheckedSolution:
        return self.model.solve(options.engine, time_limit=options.time_limit, thorough=options.thorough)

    def answer(self, options: Options) -> Answer:
        """With no plan, the cells keep their values, from which the next search sets out."""
        solution = self.solve(options)
        verdict, report = solution.verdict, NonlinearReport(self, solution)
        details: dict[str, object] = {
            "model_kind": str(verdict.kind),
            "nonlinear_cell": self.nonlinear_address(),
            "kkt": verdict.is_balanced,
        }
        if verdict.tally is not None:
            details |= {"starts": verdict.tally.starts, "starts_agreed": verdict.tally.agreed}
        verdicts = report.verdicts()
        if names := [solution.constraints[row] for row in verdict.conflict]:
            verdicts.append(f"In conflict, within the bounds: {listed(names)}.")
            details["conflict"] = names
        omitted = omissions(solution)
        writes = [] if verdict.x is None else self.writes(solution)
        pages = [partial(report.page, [*verdicts, *omitted])]
        return Answer(
            solution, writes, list(pages), details=details, sensitivity=False, remarks=verdicts, omissions=omitted
        )
