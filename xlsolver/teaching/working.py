"""A whole solve, step by step: as data, and as the text and tables that explain it."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby

from xlsolver.errors import ModelError, one_of
from xlsolver.model import Model
from xlsolver.program import Status
from xlsolver.teaching import optimum
from xlsolver.teaching.exact import ZERO, ExactModel, Vector, exact
from xlsolver.teaching.methods import MethodRun, Step
from xlsolver.teaching.outline import Heading, OutlineTable, Paragraph, Part, as_text
from xlsolver.teaching.rules import RULES
from xlsolver.teaching.standard import StandardForm, build_form, form_parts
from xlsolver.teaching.tableau import WithM
from xlsolver.teaching.wording import assignments, decimal, listed, symbols, with_decimal

METHODS = {
    "primal": "the primal simplex",
    "dual": "the dual simplex",
    "two-phase": "the two-phase method",
    "big-m": "the big-M method",
}

_AGREEMENT = Fraction(1, 10**7)
_MOST_ZEROS_LISTED = 4
_RELAXED = (
    "The model asks for whole numbers, which the simplex method ignores. These steps solve it with fractions allowed, "
    "so their answer may not be a plan that you can use."
)
_HOW_TO_READ = (
    "Each row gives a variable of the basis and its value; all other variables are 0. A reduced cost is the change, "
    "per unit of its column, in the objective that is being minimised. Each pivot is marked."
)


@dataclass(frozen=True, repr=False)
class Working:
    """`print` it to read it. Without an optimum, `objective` and all that follows it are None."""

    method: str
    rule: str
    form: StandardForm
    tableaux: tuple[Step, ...]
    status: Status
    message: str
    findings: frozenset[str]
    warnings: tuple[str, ...]
    objective: Fraction | None = None
    x: Vector | None = None
    duals: Vector | None = None
    reduced_costs: Vector | None = None
    basis_inverse: tuple[Vector, ...] | None = None
    alternative: Vector | None = None
    """Another optimal plan, if there is one."""

    def __repr__(self) -> str:
        return f"Working(status='{self.status}', objective={self.objective}, pivots={self.pivots})"

    def __str__(self) -> str:
        return as_text(working_parts(self))

    @property
    def pivots(self) -> int:
        return sum(step.pivot is not None for step in self.tableaux)

    @property
    def path(self) -> list[Vector]:
        """The plans visited, in order."""
        return [plan for plan, _ in groupby(step.plan for step in self.tableaux)]


def steps(model: Model, method: str = "primal", rule: str = "largest") -> Working:
    """Every tableau of a small `model`, in exact fractions, by one of the `METHODS` and one of the pivot `RULES`."""
    for name, given, known in (("method", method, METHODS), ("rule", rule, RULES)):
        if given not in known:
            raise ModelError(f"{name} is {given!r}. Use {one_of(map(repr, known))}.")
    form = build_form(model, for_dual=method == "dual")
    run = MethodRun(form, rule)
    status, message = run.finish(method)
    tableaux, findings = tuple(run.steps), run.findings
    if status is not Status.OPTIMAL:
        return Working(method, rule, form, tableaux, status, message, frozenset(findings), _warnings(model, status))
    plan = tableaux[-1].plan
    objective = form.model.objective(plan)
    duals = optimum.duals(form, run.tableau)[: len(form.model.rows)]
    if alternative := optimum.other_optimum(form, run.tableau):
        findings.add("alternative optima")
    if _basic_at_zero(form, tableaux[-1]):
        findings.add("degeneracy")
    kind = "maximum" if form.model.maximise else "minimum"
    relaxed = "" if model.program.integer is None else ", with fractions allowed,"
    return Working(
        method,
        rule,
        form,
        tableaux,
        status,
        f"The {kind}{relaxed} is Z = {with_decimal(objective)}.",
        frozenset(findings),
        _warnings(model, status, objective),
        objective,
        plan,
        duals,
        form.model.reduced_costs(duals),
        optimum.basis_inverse(form, run.tableau),
        alternative,
    )


def _warnings(model: Model, status: Status, objective: Fraction | None = None) -> tuple[str, ...]:
    """Exact arithmetic forgives nothing, so the last digit of a number can decide the answer. That must be said."""
    warnings = () if model.program.integer is None else (_RELAXED,)
    solution = Model.from_program(model.program._replace(integer=None)).solve()
    if Status.STOPPED in (status, solution.status) or solution.status is Status.ERROR:
        return warnings
    if solution.status is status and (
        objective is None or abs(exact(solution.objective) - objective) <= _AGREEMENT * (1 + abs(objective))
    ):
        return warnings
    found = f"Z = {solution.objective:,.12g}" if solution.status is Status.OPTIMAL else f"the model {solution.status}"
    return (
        *warnings,
        f"An ordinary solve finds {found}, unlike these steps. It allows for rounding and they do not, so the answer "
        "hangs on the last digits of the model's numbers. Check those numbers.",
    )


def _basic_at_zero(form: StandardForm, last: Step) -> list[str]:
    real = form.columns[: form.real]
    return [name for name, value in zip(last.basis, last.rhs, strict=True) if not value and name in real]


def summary(working: Working) -> str:
    count = f"{working.pivots} pivot{'' if working.pivots == 1 else 's'}"
    return f"{working.message} That took {count}, by {METHODS[working.method]} with {RULES[working.rule]}."


def working_parts(working: Working) -> Iterator[Part]:
    warnings = [Paragraph(warning, warning=True) for warning in working.warnings]
    yield from warnings
    yield from form_parts(working.form)
    yield Paragraph(f"The tableaux follow {METHODS[working.method]}, with {RULES[working.rule]}. {_HOW_TO_READ}")
    for number, step in enumerate(working.tableaux, 1):
        yield Heading(f"Tableau {number}" + (f" ({step.phase})" if step.phase else ""))
        if step.introduction:
            yield Paragraph(step.introduction)
        yield _table(step)
        model = working.form.model
        yield Paragraph(f"Here {_plan(model, step.plan)}, so Z = {model.objective(step.plan)}. {step.explanation}")
    yield Heading("The answer")
    yield Paragraph(summary(working))
    yield from warnings
    yield from _answer_parts(working)


def _plan(model: ExactModel, plan: Vector) -> str:
    pairs = list(zip(symbols(model.variables), plan, strict=True))
    if plan.count(ZERO) <= _MOST_ZEROS_LISTED:
        return listed(f"{name} = {value}" for name, value in pairs)
    nonzero = ", ".join(f"{name} = {value}" for name, value in pairs if value)
    return f"{nonzero} and the model's other variables are 0" if nonzero else "all the model's variables are 0"


def _table(step: Step) -> OutlineTable:
    def shown(value: Fraction | WithM | str) -> Fraction | str:
        return str(value) if isinstance(value, WithM) else value

    headers = ["Basis", *step.columns, "Value"]
    rows: list[list[Fraction | str]] = [
        [name, *row, value] for name, row, value in zip(step.basis, step.matrix, step.rhs, strict=True)
    ]
    rows.append([f"Reduced cost, {step.corner[0]}", *map(shown, (*step.reduced_costs, step.corner[1]))])
    if step.ratios.keys() & step.basis:
        headers.append("Ratio")
        for row, name in zip(rows, (*step.basis, ""), strict=True):
            row.append(shown(step.ratios.get(name, "")))
    elif step.ratios:
        rows.append(["Ratio", *(shown(step.ratios.get(name, "")) for name in step.columns), ""])
    return OutlineTable(headers, rows, step.pivot and (step.pivot[0], step.pivot[1] + 1))


def _answer_parts(working: Working) -> Iterator[Part]:
    if working.x is None or working.duals is None or working.reduced_costs is None or working.basis_inverse is None:
        return
    form, last = working.form, working.tableaux[-1]
    variables = zip(form.model.variables, working.x, working.reduced_costs, strict=True)
    yield OutlineTable(
        ["Variable", "Value", "Decimal", "Red. Cost"], [[name, x, decimal(x), cost] for name, x, cost in variables]
    )
    yield Paragraph(" ".join(_ties(working)))
    if not working.duals:
        return
    yield Heading("The basis inverse and the duals")
    first_basis = [form.columns[column] for column in form.start]
    yield Paragraph(f"The basis inverse stands in the last tableau under {listed(first_basis)}, the first basis.")
    costs = dict(zip(form.columns, form.cost, strict=True))
    inverse = zip(last.basis, working.basis_inverse, strict=True)
    yield OutlineTable(["Basis", *first_basis, "Cost"], [[name, *row, costs[name]] for name, row in inverse])
    turns = ["because Z is maximised"] * form.model.maximise
    turns += ["for a row that was multiplied by -1"] * any(row.sign < 0 for row in form.equations)
    yield Paragraph(
        "A dual is the change in Z per unit rise of a right-hand side. It is the sum of Cost times that row's column "
        f"of the inverse{', with the sign turned ' + ', and again '.join(turns) if turns else ''}."
    )
    duals = zip(form.model.constraints, working.duals, strict=True)
    yield OutlineTable(["Constraint", "Dual", "Decimal"], [[name, dual, decimal(dual)] for name, dual in duals])


def _ties(working: Working) -> Iterator[str]:
    form, last = working.form, working.tableaux[-1]
    costs = zip(form.columns[: form.real], last.reduced_costs, strict=False)
    costless = [name for name, cost in costs if cost == 0 and name not in last.basis]
    if working.alternative is not None:
        other = assignments(symbols(form.model.variables), working.alternative)
        yield f"There are alternative optima: outside the basis, the reduced cost of {listed(costless)} is 0."
        yield f"The plan {other} is as good, and so is every plan between the two."
    elif costless:
        yield f"The reduced cost of {listed(costless)} is 0, but no pivot there changes the plan: no other is as good."
    else:
        yield "No other plan is as good, since every variable that could enter has a positive reduced cost."
    if at_zero := _basic_at_zero(form, last):
        yield f"The optimum is degenerate, with {listed(at_zero)} in the basis at 0, so other duals may fit it too."
    if "redundant row" in working.findings:
        yield "With a redundant row, these duals are one choice among many."
