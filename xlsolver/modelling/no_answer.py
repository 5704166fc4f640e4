"""The part of the Sensitivity sheet that says why there is no optimum."""

from collections.abc import Sequence

from xlsolver.modelling.review import Review
from xlsolver.workbook.page import Page

_KINDS = {"constraint": "constraint", "lower": "lower bound", "upper": "upper bound", "integer": "whole number"}


def explain(
    page: Page, review: Review, variable_cells: Sequence[str | None], constraint_cells: Sequence[str | None]
) -> None:
    cells = variable_cells, constraint_cells
    if (conflict := review.conflict) is not None:
        reading = "These cannot all be met."
        if conflict.irreducible:
            reading += " Without any one of them, the rest can. The model may hold other conflicts too."
        page.heading("The conflict", f"{reading} For a bound, Cell is that of its variable.")
        page.table(
            ["In Conflict", "Kind", "Relation", "Value", "Cell"],
            [(it.name, _KINDS[it.kind], it.relation, it.value, it.among(*cells)) for it in conflict.members],
        )
    if (relaxation := review.relaxation) is not None and relaxation.changes:
        page.heading(
            "The least change that allows a plan",
            "Make all of these changes together. No smaller total will do, counting each in its own units. "
            "Right-hand sides and bounds may change, except a bound of 0 and those of a yes-or-no variable.",
        )
        page.table(
            ["Limit to Change", "Kind", "Value", "Change", "New Value", "Cell"],
            [
                (it.limit.name, _KINDS[it.limit.kind], it.limit.value, it.by, it.to, it.limit.among(*cells))
                for it in relaxation.changes
            ],
        )
    if (runaway := review.runaway) is not None:
        page.heading(
            "What runs away",
            "These variables can take this step together, again and again, and break no limit. "
            "Give one of them a bound, or look for a constraint that is missing or the wrong way round.",
        )
        steps = zip(runaway.names, runaway.steps.tolist(), runaway.positions, strict=True)
        page.table(["Runs Away", "Step", "Cell"], [(str(name), step, variable_cells[at]) for name, step, at in steps])
        page.skip()
        page.fact("Objective, each step", runaway.objective_step)
