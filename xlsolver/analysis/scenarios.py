"""One program solved for many right-hand sides or costs."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from xlsolver.analysis.bunching import bunches
from xlsolver.analysis.resolving import attempt
from xlsolver.engine.progress import Progress
from xlsolver.engine.series import solve_series
from xlsolver.matrix import Floats
from xlsolver.program import Program, Status

if TYPE_CHECKING:
    import pandas as pd


_NUMBERS_AT_A_TIME = 20_000_000
_PERCENTILES = {"Lowest": 0, "5th percentile": 5, "Median": 50, "95th percentile": 95, "Highest": 100}


@dataclass(frozen=True, repr=False)
class Scenarios:
    """An entry or a row for each scenario. Every number is NaN where there is no optimum."""

    status: NDArray[np.object_]
    objective: Floats
    x: Floats
    variables: Sequence[Hashable]
    names: Sequence[Hashable]

    def __len__(self) -> int:
        return len(self.objective)

    def __repr__(self) -> str:
        return f"Scenarios({len(self)}, {np.isfinite(self.objective).sum()} optimal)"

    def summary(self) -> dict[str, float]:
        """How many scenarios ended each way, and the spread of the objective over the optimal ones."""
        return summarise(self.status.tolist(), self.objective)

    def table(self) -> pd.DataFrame:
        import pandas as pd

        index = pd.Index(list(self.names))
        head = pd.DataFrame({"Status": list(map(str, self.status)), "Objective": self.objective}, index=index)
        return pd.concat([head, pd.DataFrame(self.x, index=index, columns=pd.Index(list(self.variables)))], axis=1)


def summarise(statuses: Sequence[Status], objective: Floats) -> dict[str, float]:
    counts = {status.capitalize(): statuses.count(status) for status in Status}
    if not counts["Local"]:
        del counts["Local"]
    return {"Scenarios": len(statuses)} | counts | spread(objective)


def spread(values: Floats) -> dict[str, float]:
    """Over the values that are not NaN. Percentiles are those of Excel's PERCENTILE."""
    known = values[np.isfinite(values)]
    if not len(known):
        return dict.fromkeys([*_PERCENTILES, "Mean"], math.nan)
    levels = np.percentile(known, list(_PERCENTILES.values())).tolist()
    return dict(zip(_PERCENTILES, levels, strict=True)) | {"Mean": float(known.mean())}


def solve_all(
    program: Program, rhs: Floats | None, costs: Floats | None, kept: int, engine: str, deadline: float
) -> tuple[NDArray[np.object_], Floats, Floats]:
    """The status, the objective and the first `kept` variables, for each row of `rhs` and of `costs`."""
    count = max(len(table) for table in (rhs, costs) if table is not None)
    status, objective, x = np.empty(count, object), np.full(count, np.nan), np.full((count, kept), np.nan)
    status[:] = Status.ERROR
    start = attempt(program._replace(integer=None), None, deadline, engine).basis
    if program.integer is None and engine in ("auto", "dual"):
        if costs is None and rhs is not None:
            for settled, plans in bunches(program, rhs, start, deadline):
                status[settled], x[settled] = np.array([Status.OPTIMAL], object), plans[:, :kept]
                objective[settled] = plans @ program.cost + program.constant
        waiting, batch = np.flatnonzero(np.isnan(objective)), max(_NUMBERS_AT_A_TIME // len(program.cost), 1)
        for part in (waiting[first : first + batch] for first in range(0, len(waiting), batch)):
            sides, prices = (None if table is None else table[part] for table in (rhs, costs))
            found = solve_series(program, rhs=sides, cost=prices, start=start, deadline=deadline)
            if found.interrupted:
                raise KeyboardInterrupt
            status[part], objective[part], x[part] = found.statuses, found.objectives, found.plans[:, :kept]
    progress = Progress()
    # What the series could not take or could not prove goes the long way, which has HiGHS behind it.
    for index in (index for index in np.flatnonzero(np.isnan(objective)).tolist() if status[index] is Status.ERROR):
        progress.report(f"{index:,} of {count:,} scenarios")
        variant = program._replace(
            rhs=program.rhs if rhs is None else rhs[index], cost=program.cost if costs is None else costs[index]
        )
        outcome = attempt(variant, start, deadline, engine)
        status[index] = outcome.status
        if outcome.status is Status.OPTIMAL and outcome.x is not None:
            objective[index], x[index] = outcome.objective, outcome.x[:kept]
    return status, objective, x
