"""The liabilities, the class limits and the settings, which with the bonds make the problem."""

import math
from collections import defaultdict
from collections.abc import Sequence

from xlsolver.planners.dedication.headers import BONDS, CLASS_LIMITS, LIABILITIES
from xlsolver.planners.dedication.reading.bonds import read_bonds
from xlsolver.planners.dedication.reading.listings import Listing, list_bonds
from xlsolver.planners.dedication.reading.quotes import LIKELY_RATE
from xlsolver.planners.dedication.reading.timeline import Timeline
from xlsolver.planners.dedication.terms import ClassLimit, DedicationProblem
from xlsolver.tables.blocks import Faults
from xlsolver.tables.entries import Entries, has_unit
from xlsolver.tables.specs import Entry, Inputs


def read_problem(inputs: Inputs, faults: Faults) -> tuple[DedicationProblem, list[Entry | None]]:
    """The problem, and the entry behind each period and each class limit."""
    faults.raise_any()
    for spec in (LIABILITIES, BONDS):
        if not inputs.rows(spec):
            faults.add(f"The {spec.name} table at {inputs.tables[spec.name].place} has no rows. Add one under it.")
    faults.raise_any()
    entries = Entries(inputs, faults)
    listings = list_bonds(inputs.tables[BONDS.name], entries)
    timeline = Timeline(inputs, entries, listings)
    due, rate = _liabilities(inputs, entries, timeline), _reinvestment_rate(inputs, entries)
    bonds, left_out = read_bonds(inputs, listings, entries, timeline, due)
    limits = _class_limits(inputs, entries, listings)
    faults.raise_any()
    times = sorted({0.0, *due} if timeline.settlement else set(map(float, range(int(max(due)) + 1))))
    amounts = [math.fsum(amount for amount, _ in due.get(time, ())) for time in times]
    problem = DedicationProblem(
        list(map(timeline.period_at, times)), times, amounts, bonds, [limit for limit, _ in limits], rate, left_out
    )
    return problem, [*(due[time][0][1] if time in due else None for time in times), *(entry for _, entry in limits)]


def _liabilities(inputs: Inputs, entries: Entries, timeline: Timeline) -> dict[float, list[tuple[float, Entry]]]:
    due: dict[float, list[tuple[float, Entry]]] = defaultdict(list)
    rows = inputs.rows(LIABILITIES)
    amounts = [entries.number(row["Liability"]) for row in rows]
    if min(amounts) < 0 and not max(amounts) > 0:
        entries.refuse(rows[amounts.index(min(amounts))]["Liability"], "Type liabilities without a minus sign.")
    for row, amount in zip(rows, amounts, strict=True):
        if (years := timeline.years(row["Due"], may_be_now=True)) is not None:
            due[years].append((amount, row["Liability"]))
    return due


def _reinvestment_rate(inputs: Inputs, entries: Entries) -> float:
    entry = inputs.setting("Reinvestment rate")
    if (rate := entries.rate(entry, [], LIKELY_RATE, 0.0)) <= -1 or rate > 1:
        entries.refuse(entry, "Type a rate a year, such as 2%.")
    return rate


def _class_limits(inputs: Inputs, entries: Entries, listings: Sequence[Listing]) -> list[tuple[ClassLimit, Entry]]:
    rows, limits = inputs.rows(CLASS_LIMITS), []
    entries.unique_names([row["Class"] for row in rows])
    classes = sorted({listing.bond_class for listing in listings} - {""})
    for row in rows:
        if all(entry.is_blank for column, entry in row.items() if column != "Class"):
            continue
        name = entries.member(row["Class"], classes, BONDS.name) or ""
        for suffix in ("", " share"):
            low, high = (_class_amount(entries, row[side + suffix], bool(suffix)) for side in ("Minimum", "Maximum"))
            if low is not None and high is not None and low > high:
                entries.refuse(
                    row[f"Minimum{suffix}"],
                    f"That is above {row[f'Maximum{suffix}'].where}. Change one of the two.",
                )
            for side, amount in ("Minimum", low), ("Maximum", high):
                if amount is not None:
                    limits.append((ClassLimit(name, amount, side == "Maximum", bool(suffix)), row[side + suffix]))
    return limits


def _class_amount(entries: Entries, entry: Entry, is_share: bool) -> float | None:
    if entry.is_blank or (amount := entries.rate(entry, [], 1.0) if is_share else entries.limit(entry)) == math.inf:
        return None
    if is_share and has_unit(entry) and not 0 <= amount <= 1:
        entries.refuse(entry, "Type a share from 0% to 100%.")
    elif not is_share and (0 < amount <= 1 or "%" in entry.header):
        entries.refuse(entry, "This column is for money. Put shares under Minimum share or Maximum share.")
    return amount
