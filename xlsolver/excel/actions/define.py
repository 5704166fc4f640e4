"""Define model: gives ranges their lp_ names."""

from contextlib import suppress

from xlsolver import named_ranges
from xlsolver.errors import ModelError
from xlsolver.excel.dialogs import Cancelled
from xlsolver.excel.session import Session
from xlsolver.named_ranges.scopes import PREFIX, REQUIRED, models
from xlsolver.workbook.address import quote_sheet
from xlsolver.workbook.protocol import Name

GUIDED = "guided"
PARTS = {
    "c": "objective coefficients",
    "A": "matrix",
    "b": "right-hand sides",
    "relations": "relations",
    "x": "cells for the plan",
    "sense": "cell with min or max",
    "lower": "lower bounds",
    "upper": "upper bounds",
    "integer": "whole-number marks",
    "variables": "labels of the variables",
    "constraints": "labels of the constraints",
    "objective": "cell for the objective",
    "status": "cell for the status",
    "constant": "objective's constant",
}

_HINTS = {
    "c": "one for each variable.",
    "A": "a row for each constraint, and a column for each variable. Leave the labels out.",
    "b": "one for each constraint.",
    "relations": "<=, >= or = for each constraint. Cancel skips this; without them, all are <=.",
    "x": "an empty one for each variable. Cancel skips this; without them, the plan is on the report alone.",
}


def menu() -> dict[str, str]:
    return {GUIDED: "Step by step…"} | {
        role: f"Selection is the {part} ({PREFIX}{role})" for role, part in PARTS.items()
    }


def define_model(session: Session, role: str) -> str:
    sheet, scope = _place(session)
    targets = _ask_all(session) if role == GUIDED else {role: session.dialogs.selection().absolute}
    existing = models(session.book).get(sheet, {})
    for part, target in targets.items():
        # A sheet's own name would hide a new one of the workbook's.
        own_scope = existing[part].scope if part in existing and existing[part].scope else scope
        session.book.define(Name(f"{PREFIX}{part}", target, own_scope))
    session.commit()
    named = [f"{PREFIX}{part} is {target.replace('$', '')}" for part, target in targets.items()]
    return "\n".join([*named, "", _verdict(session, sheet, scope)])


def _place(session: Session) -> tuple[str, str | None]:
    """The model's sheet, and the scope of its names. A workbook's first model may spread over several sheets."""
    found, active = models(session.book), session.book.state.active_sheet
    if not found:
        return active, None
    sheet = active
    if active not in found:
        choices = [*(f"The model on {quote_sheet(other)}" for other in found), "A new model on this sheet"]
        sheet = [*found, active][session.dialogs.choose("Which model do the cells belong to?", choices)]
    is_own = sheet not in found or any(name.scope for role, name in found[sheet].items() if role in REQUIRED)
    return sheet, sheet if is_own else None


def _ask_all(session: Session) -> dict[str, str]:
    def ask(role: str) -> str:
        return session.dialogs.ask_area(f"Select the {PARTS[role]}: {_HINTS[role]}", role == "c").absolute

    targets = {role: ask(role) for role in REQUIRED}
    for role in ("relations", "x"):
        with suppress(Cancelled):
            targets[role] = ask(role)
    sense = session.dialogs.choose("What should the objective be?", ["As small as possible", "As large as possible"])
    return targets | {"sense": ('"min"', '"max"')[sense]}


def _verdict(session: Session, sheet: str, scope: str | None) -> str:
    found = models(session.book)
    if scope is None:
        # The workbook's model lives where its cells are, which the new names may have changed.
        sheet = next((home for home, names in found.items() if not any(n.scope for n in names.values())), sheet)
    if lacking := [f"{PARTS[role]} ({PREFIX}{role})" for role in REQUIRED if role not in found.get(sheet, {})]:
        return f"Still to define: {', '.join(lacking)}."
    try:
        model = named_ranges.read(session.book, sheet).model
    except ModelError as error:
        return f"Before you solve:\n{error}"
    return f"Ready to solve. Variables: {len(model.variables):,}. Constraints: {len(model.constraints):,}."
