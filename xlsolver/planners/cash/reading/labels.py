"""Periods that are labels. Any text can be one, so the labels are checked against each other."""

import itertools
import re
from collections import Counter

from xlsolver.notes import note
from xlsolver.planners.cash.headers import HOLIDAYS
from xlsolver.planners.cash.timeline import Labelled, Timeline
from xlsolver.tables.entries import Entries
from xlsolver.tables.row_labels import label_style, month_of
from xlsolver.tables.specs import Entry, Inputs
from xlsolver.workbook.values import as_text

_NUMBERED = re.compile(r"\D*(\d{1,4})\D*")


def labelled_periods(
    inputs: Inputs, periods: list[Entry], per_year: float | None, entries: Entries
) -> tuple[Timeline, list[int]]:
    """The periods, and which of them each line of the forecast belongs to. The setting beats `per_year`."""
    labels = {as_text(entry.value).casefold(): entry for entry in reversed(periods)}
    keys = [as_text(entry.value).casefold() for entry in periods]
    places = {key: place for place, key in enumerate(dict.fromkeys(keys))}
    for entry in (
        *map(inputs.setting, ("Calendar", "Weekend payments")),
        *(row["Holiday"] for row in inputs.rows(HOLIDAYS)[:1]),
    ):
        if not entry.is_blank:
            entries.refuse(entry, "That applies only to a forecast with dates. Clear it, or give the forecast dates.")
    given = inputs.setting("Periods per year")
    if not given.is_blank and not (per_year := entries.number(given)) > 0:
        entries.refuse(given, "Type how many periods make a year, such as 12 or 52.")
    return Labelled([as_text(labels[key].value) for key in places], per_year), [places[key] for key in keys]


def check_labels(periods: list[Entry], entries: Entries) -> float | None:
    """Those of a Forecast table. Returns how many periods make a year, if the labels tell."""
    _check_strays(periods, entries)
    labels: dict[str, Entry] = {}
    previous = None
    for entry in periods:
        key = entries.name(entry).casefold()
        if key and key in labels and key != previous:
            entries.refuse(
                entry,
                f"So does {labels[key].where}. Keep a period's lines together, and give each period its own label.",
            )
        labels.setdefault(key, entry)
        previous = key
    _check_numbering(list(labels.values()), entries)
    return _periods_per_year(list(labels.values()), entries)


def _periods_per_year(labels: list[Entry], entries: Entries) -> float | None:
    """Months tell it themselves. They must then follow evenly, or interest would be for the wrong time."""
    months = [month for entry in labels if (month := month_of(entry.value)) is not None]
    if len(months) < len(labels):
        return None
    steps = [(later - earlier) % 12 or 12 for earlier, later in itertools.pairwise(months)]
    for step, entry, before in zip(steps, labels[1:], labels, strict=False):
        if step != min(steps) or 12 % step:
            entries.refuse(
                entry, f"That does not follow {as_text(before.value)}. List every month in order, with 0 for no flow."
            )
    return 12 / min(steps, default=1)


def _check_strays(periods: list[Entry], entries: Entries) -> None:
    """Among months or numbered periods, a plain word may be Later, or a figure that is kept under the table."""
    ((usual, count),) = Counter(label_style(entry.value) for entry in periods).most_common(1)
    if "#" not in usual or count < 3 or 2 * count <= len(periods):
        return
    for before, entry in itertools.pairwise([periods[0], *periods]):
        if entry.is_blank or "#" in label_style(entry.value):
            continue
        if entry.cell and before.cell and entry.cell.row > before.cell.row + 1:
            cure = "If it is no period, move it out from under the forecast. If it is one, put it next to the others."
            entries.refuse(entry, cure)
        else:
            note(
                f'"{entry.value}" at {entry.where} counts as a period. If it is none, move it out of the forecast.',
                entry.cell,
            )


def _check_numbering(labels: list[Entry], entries: Entries) -> None:
    """As with months. The count may start again at 1, and Excel sorts Week 10 before Week 2."""
    numbers = [int(match[1]) for entry in labels if (match := _NUMBERED.fullmatch(as_text(entry.value)))]
    if (
        len(numbers) < len(labels)
        or len(styles := {label_style(entry.value) for entry in labels}) > 1
        or "#month" in styles
    ):
        return
    steps = [later - earlier for earlier, later in itertools.pairwise(numbers)]
    usual = min((step for step in steps if step > 0), default=1)
    for step, number, entry, before in zip(steps, numbers[1:], labels[1:], labels, strict=False):
        if step != usual and number != 1:
            entries.refuse(
                entry, f"That does not follow {as_text(before.value)}. List every period in order, with 0 for no flow."
            )
