"""A model that lives in cells, whatever its kind, and what solving it puts back."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple

from xlsolver.errors import ModelError
from xlsolver.model import Model
from xlsolver.notes import Note, note
from xlsolver.program import Program
from xlsolver.solution import Solution
from xlsolver.workbook.address import Area, Cell, quote_sheet
from xlsolver.workbook.page import Page
from xlsolver.workbook.values import Grid


class Options(NamedTuple):
    engine: str = "auto"
    time_limit: float | None = None
    thorough: bool = False
    """Analyse ties and degeneracy even where the model is big enough for that to take long."""


class Write(NamedTuple):
    area: Area
    values: Grid


@dataclass
class Answer:
    solution: Solution
    writes: list[Write] = field(default_factory=list)
    """The plan; or with no plan, blanks in its place."""
    reports: list[Callable[[Sequence[Note]], Page]] = field(default_factory=list)
    """Each draws a sheet of the model's own kind, under the notes. Other sheets of an earlier run are then cleared."""
    summary: list[str] = field(default_factory=list)
    """A few sentences, for the terminal and for Excel's dialog."""
    details: dict[str, Any] = field(default_factory=dict)
    """Further keys for the JSON record: numbers, text, dates, lists and dicts, or a function that gives a long one."""
    sensitivity: bool = True
    """Whether the Sensitivity sheet is written too."""
    remarks: list[str] = field(default_factory=list)
    """Sentences on the kind of model and how sure the answer is. They come first among the review's verdicts."""
    omissions: list[str] | None = None
    """For a model that is not linear: what is not given, with the reason."""
    says_all: bool = False
    """The summary gives the objective and any trouble in the user's words, and needs none of the engine's."""


@dataclass(kw_only=True)
class SheetModel:
    """Each kind of model extends this. A list of cells is empty, or has a cell or None for each variable or row."""

    sheet: str
    model: Model
    kind: str
    """In the user's words, such as "named ranges"."""
    sources: Sequence[tuple[str, Area]] = ()
    """What was read, and from where."""
    also_read: Sequence[Area] = ()
    """Further cells on which the model depends, which are not shown to the user."""
    variable_cells: Sequence[Cell | None] = ()
    constraint_cells: Sequence[Cell | None] = ()
    cost_cells: Sequence[Cell | None] = ()
    """The input cell whose value is exactly the variable's cost, where there is one. `rhs_cells` likewise."""
    rhs_cells: Sequence[Cell | None] = ()
    is_linear: bool = True
    """If not, `model` has only its linear part, and the kind has its own `solve`."""

    on_scenarios: ClassVar[str] = ""
    """What to bear in mind when a Scenarios table solves it again for each row."""

    def linear_model(self, purpose: str) -> Model:
        """`purpose` starts the refusal's sentence, as in "Showing the steps"."""
        self.model.require_linear(purpose)
        if not self.is_linear:
            raise ModelError(
                f"{purpose} needs a linear model, and the one on {quote_sheet(self.sheet)} is not. It can be solved, "
                "and its input cells can be varied in scenarios and sweeps."
            )
        return self.model

    def solve(self, options: Options) -> Solution:
        return self.model.solve(options.engine, time_limit=options.time_limit)

    def answer(self, options: Options) -> Answer:
        return Answer(self.solve(options))


def note_if_aimless(program: Program, objective: str, cure: str, cell: Cell | Area | None = None) -> None:
    """For a model that the user wrote. `objective` names it, as in "The objective Model!B2"."""
    if not program.cost.any():
        note(
            f"{objective} does not depend on any variable, so every plan that meets the constraints is as good as "
            f"another. {cure}",
            cell,
        )


class Template(NamedTuple):
    name: str
    """As in `xlsolver new NAME`."""
    description: str
    build: Callable[[], Page]
    """One sheet, so that a workbook can hold several models of a kind."""
