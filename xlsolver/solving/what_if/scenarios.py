"""Solves a model for each row of its Scenarios table."""

import math

from xlsolver.analysis.resolving import Unsettled, is_little_work
from xlsolver.engine.outcome import deadline_after
from xlsolver.errors import ModelError
from xlsolver.modelling.review import cure_in_words
from xlsolver.modelling.sheet_model import Options, SheetModel
from xlsolver.notes import note
from xlsolver.program import Status
from xlsolver.solution import Solution, findings
from xlsolver.solving.what_if.input_cells import is_users_own
from xlsolver.solving.what_if.scenario_report import ScenarioRun, Trial
from xlsolver.solving.what_if.scenario_table import ScenarioTable
from xlsolver.solving.what_if.variants import Values, Variants
from xlsolver.workbook.number_formats import without_noise
from xlsolver.workbook.protocol import Cells

_MOST_PLAN_COLUMNS = 15
_FEWEST_EXPLAINED, _MOST_EXPLAINED = 3, 25
# Each test of an input reads the model once more.
_MOST_INPUTS_TESTED = 20


def run_scenarios(
    book: Cells, source: SheetModel, base: Solution, table: ScenarioTable, options: Options
) -> ScenarioRun:
    variants = Variants(book, source, table.inputs)
    trials = variants.solve(table.rows, options, base)
    unfunded = [place for place, trial in enumerate(trials) if trial.status is Status.INFEASIBLE]
    if not options.thorough:
        is_cheap = is_little_work(source.model.program, 4 * _MOST_EXPLAINED)
        unfunded = unfunded[: _MOST_EXPLAINED if is_cheap else _FEWEST_EXPLAINED]
    for place in unfunded:
        trials[place] = trials[place]._replace(note=_cure(variants, table.rows[place], options))
    shows_plans = is_users_own(source) and len(source.model.variables) <= _MOST_PLAN_COLUMNS
    warnings = _idle_inputs(book, source, table)
    if bad := [
        (name, trial.note) for name, trial in zip(table.names, trials, strict=True) if trial.status is Status.ERROR
    ]:
        warnings.append(f"{len(bad):,} of the scenarios could not be read. The first is {bad[0][0]}: {bad[0][1]}")
    for warning in filter(None, [*warnings, source.on_scenarios]):
        note(warning)
    return ScenarioRun(
        table=str(table.area),
        inputs=[(header, each.meaning) for header, each in zip(table.headers, table.inputs, strict=True)],
        names=table.names,
        trials=[_for_show(trial, shows_plans) for trial in trials],
        base=base.objective if base.status.has_answer else math.nan,
        variables=list(map(str, source.model.variables)) if shows_plans else [],
    )


def _for_show(trial: Trial, shows_plans: bool) -> Trial:
    return trial._replace(plan=without_noise(trial.plan) if shows_plans and trial.plan is not None else None)


def _cure(variants: Variants, values: Values, options: Options) -> str:
    """In the words of the model's own kind, if it has any."""
    try:
        source = variants.read(values)
    except ModelError as error:
        return error.faults[0]
    answer = source.answer(options)
    if source.model.nonlinearity:
        return answer.remarks[-1] if answer.details.get("conflict") else ""
    if answer.summary and not is_users_own(source):
        return " ".join(map(str.strip, answer.summary))
    try:
        relaxation = findings(answer.solution, options.thorough, deadline_after(options.time_limit)).relaxation
    except Unsettled:
        return ""
    return "" if relaxation is None else f"For a plan, {cure_in_words(relaxation)}."


def _idle_inputs(book: Cells, source: SheetModel, table: ScenarioTable) -> list[str]:
    """A header that names the wrong cell would otherwise pass for an input that does not matter."""
    warnings = []
    cells = [(place, each) for place, each in enumerate(table.inputs) if each.entry is None]
    for place, each in cells[:_MOST_INPUTS_TESTED]:
        others = dict.fromkeys(row[place] for row in table.rows if row[place] not in (None, each.current))
        numbers = [value for value in others if isinstance(value, float)]
        tried = [min(numbers), max(numbers)] if len(numbers) == len(others) > 2 else list(others)[:_MOST_INPUTS_TESTED]
        alone = Variants(book, source, [each])
        if tried and not any(alone.moves_model([value]) for value in tried):
            warnings.append(
                f"By itself, the column {table.headers[place]} changes nothing in the model. "
                f"Check that {each.cell} is the cell meant."
            )
    return warnings
