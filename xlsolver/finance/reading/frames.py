"""Tables of scenarios that come from Python or from a formula's range, checked by the rules for sheets."""

from datetime import date
from typing import Any

import numpy as np

from xlsolver.errors import ModelError, one_of
from xlsolver.finance.given import Given, ScenarioMatrix
from xlsolver.finance.headers import HOLDS, SPECIAL_COLUMNS
from xlsolver.finance.returns import Holds, ReturnsReader
from xlsolver.notes import note
from xlsolver.tables.dates import NotADate, date_order, to_date
from xlsolver.tables.row_labels import month_and_year
from xlsolver.tables.row_pattern import Line
from xlsolver.tables.summary_rows import Rows, Verdict, find_summaries

_SAY = 'give Python holds="{}"'
_IN_A_FORMULA = 'use the cvar or mad template, where Table holds can say "{}"'


def scenario_table(name: str, argument: Any) -> Given:
    """A row that sums up the others is refused, not dropped: other arguments may go by position."""
    table = ScenarioMatrix.of(name, argument).table
    if table.rows and any(isinstance(label, str) for label in table.rows):
        lines = list(map(Line, map(str, table.rows), table.values.tolist()))
        for place, verdict in find_summaries(Rows.SCENARIOS, lines).items():
            row = f"The row {table.rows[place]!r} of {name}"
            if verdict in (Verdict.PROVEN, Verdict.INFERRED):
                raise ModelError(f"{row} sums up other rows, and is no scenario. Drop it.")
            note(f"{row} counts as a scenario. If it sums up the others, drop it.")
    return table


def returns_table(argument: Any, holds: Any) -> Given:
    """As fractions, whatever the table `holds`."""
    if (word := HOLDS.find(holds) if isinstance(holds, str) else None) is None:
        raise ModelError(f"holds is {holds!r}. Give {one_of(map(repr, HOLDS.fields))}.")
    table = scenario_table("returns", argument)
    for label, total in zip(table.columns or (), table.values.sum(axis=0), strict=False):
        if SPECIAL_COLUMNS.find(str(label)) == "Probability" and np.isclose(total, [1, 100]).any():
            raise ModelError(f"The column {label!r} of returns is no asset. Take it out, and give it as probabilities.")
    reader = ReturnsReader(table, _IN_A_FORMULA if isinstance(argument, Given) else _SAY, strict=False)
    return reader.read(Holds(word), _times(list(table.rows or ())) if Holds(word) is Holds.PRICES else None)


def _times(labels: list[Any]) -> list[Any] | None:
    """The labels of the rows, if they tell the order of time."""
    if not labels:
        return None
    if all(isinstance(label, date) or hasattr(label, "start_time") for label in labels):
        return labels
    if all(isinstance(label, int) and 1900 < label < 2200 for label in labels):
        return labels
    texts = list(map(str, labels))
    if None not in (months := list(map(month_and_year, texts))):
        return months
    try:
        order = date_order(texts)
        return [to_date(text, order) for text in texts]
    except NotADate:
        return None
