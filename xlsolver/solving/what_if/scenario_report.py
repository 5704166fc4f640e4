"""The Scenario results sheet."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from xlsolver.analysis.scenarios import summarise
from xlsolver.matrix import Floats
from xlsolver.modelling.review import listed
from xlsolver.notes import Note
from xlsolver.program import Status
from xlsolver.solving.what_if.sweep_report import axis_format
from xlsolver.workbook import style
from xlsolver.workbook.chart import Chart, Series
from xlsolver.workbook.number_formats import spell
from xlsolver.workbook.page import Column, Page

SCENARIO_RESULTS = "Scenario results"

_SHARES = np.linspace(0, 1, 21)
_JSON_KEYS = {"Scenarios": "scenarios"} | {status.capitalize(): str(status) for status in Status} | {
    "Lowest": "lowest", "5th percentile": "5th_percentile", "Median": "median",
    "95th percentile": "95th_percentile", "Highest": "highest", "Mean": "mean",
}  # fmt: skip
_ENDINGS = {
    Status.INFEASIBLE: "Cannot be funded",
    Status.UNBOUNDED: "Unbounded",
    Status.STOPPED: "Stopped",
    Status.ERROR: "Bad input",
}


class Trial(NamedTuple):
    """The model solved with other inputs."""

    status: Status
    objective: float = math.nan
    plan: Floats | None = None
    note: str = ""
    """With no optimum, the reason or the cure."""


@dataclass
class ScenarioRun:
    table: str
    """Where the scenarios were read."""
    inputs: Sequence[tuple[str, str]]
    """Each header, and what it was taken to mean."""
    names: Sequence[str]
    trials: Sequence[Trial]
    base: float
    """The objective of the model as it stands."""
    variables: Sequence[str]
    """Those whose values each trial's plan holds."""

    def figures(self) -> dict[str, float]:
        return summarise([trial.status for trial in self.trials], np.array([trial.objective for trial in self.trials]))

    def summary(self) -> list[str]:
        figures = self.figures()
        line = f"Scenarios: {figures['Optimal']:,} of {len(self.trials):,} have a best plan"
        if "Local" in figures:
            line += f" and {figures['Local']:,} a local one"
        if self._objectives():
            lowest, median, highest = (spell(figures[name]) for name in ("Lowest", "Median", "Highest"))
            line += f", with objectives from {lowest} to {highest} (median {median})"
        endings = {ending: [name for name, _ in self._ending_in(status)] for status, ending in _ENDINGS.items()}
        return [f"{line}.", *(f"{ending}: {listed(names)}." for ending, names in endings.items() if names)]

    def record(self) -> dict[str, Any]:
        figures = self.figures()
        return {
            "table": self.table,
            "summary": {key: figures[name] for name, key in _JSON_KEYS.items() if name in figures},
            "results": [
                {"name": name, "status": str(trial.status), "objective": trial.objective, "message": trial.note}
                for name, trial in zip(self.names, self.trials, strict=True)
            ],
        }

    def page(self, sheet: str, notes: Sequence[Note]) -> Page:
        page, figures = Page(SCENARIO_RESULTS), self.figures()
        page.title(f"Scenario results: {sheet}")
        page.paragraph(f"The model was solved again for each row of {self.table}. Solve again after any change.")
        page.notes(notes)
        page.skip()
        page.fact("Scenarios", len(self.trials))
        page.fact("With a best plan", figures["Optimal"])
        if "Local" in figures:
            page.fact("With a local plan", figures["Local"])
        for status, ending in _ENDINGS.items():
            if (count := figures[status.capitalize()]) or status is Status.INFEASIBLE:
                page.fact(ending, count, style=style.WARNING if count else style.PLAIN)
        if self._objectives():
            self._spread(page, figures)
        self._failures(page)
        self._results(page)
        page.heading("Inputs", "How each header of the table was read. A blank cell under it keeps the model's value.")
        for header, meaning in self.inputs:
            page.paragraph(f"{header}: {meaning}", style.PLAIN)
        return page

    def _ending_in(self, status: Status) -> list[tuple[str, Trial]]:
        return [(name, trial) for name, trial in zip(self.names, self.trials, strict=True) if trial.status is status]

    def _objectives(self) -> list[float]:
        return [trial.objective for trial in self.trials if trial.status.has_answer]

    def _spread(self, page: Page, figures: dict[str, float]) -> None:
        page.heading(
            "Spread of the objective",
            f"Over the scenarios that have a best{' or a local' * ('Local' in figures)} plan.",
        )
        objectives = np.array(self._objectives())
        shares = np.linspace(0, 1, len(objectives)) if len(objectives) < len(_SHARES) else _SHARES
        page.fact("The model as it stands", self.base if math.isfinite(self.base) else "no optimum")
        for name in "Lowest", "5th percentile", "Median", "Mean", "95th percentile", "Highest":
            page.fact(name, figures[name])
        if len(objectives) > 2:
            corner, levels = page.reserve_chart(), np.quantile(objectives, shares)
            page.skip()
            x, y = page.table(
                [Column("Percentile", "0%"), "Objective"], zip(shares.tolist(), levels.tolist(), strict=True)
            )
            series = [Series("Objective", x, y, "line and points")]
            chart = Chart("Spread of the objective", series, "Percentile", "Objective", scatter=True, x_limits=(0, 1))
            page.charts.append((corner, chart._replace(x_format="0%", y_format=axis_format(levels))))

    def _failures(self, page: Page) -> None:
        for status, ending in _ENDINGS.items():
            if failures := self._ending_in(status):
                page.heading(ending)
                for name, trial in failures:
                    if trial.note:
                        page.paragraph(f"{name}: {trial.note}", style.PLAIN)
                if others := [name for name, trial in failures if not trial.note]:
                    page.paragraph(f"{listed(others)}: see the table below.", style.PLAIN)

    def _results(self, page: Page) -> None:
        page.heading(
            "Each scenario", "Change is against the model as it stands." + " The plan follows." * bool(self.variables)
        )
        blank = [None] * len(self.variables)
        page.table(
            ["Scenario", "Status", "Objective", "Change", *self.variables],
            [
                [
                    name,
                    str(trial.status),
                    trial.objective,
                    self._change(trial.objective),
                    *(blank if trial.plan is None else trial.plan.tolist()),
                ]
                for name, trial in zip(self.names, self.trials, strict=True)
            ],
        )

    def _change(self, objective: float) -> float:
        return 0.0 if math.isclose(objective, self.base, rel_tol=1e-13) else objective - self.base
