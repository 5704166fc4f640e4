"""The one table of buttons. The ribbon is made from it: after a change, run `python -m xlsolver.excel.sources`."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from xlsolver.excel.actions import checks, define, forecast, models, restore, roll, solve
from xlsolver.excel.faults import other_version
from xlsolver.excel.session import Session
from xlsolver.solving.templates import templates


class Button(NamedTuple):
    group: str
    label: str
    icon: str
    """One of Office's own, by its imageMso name."""
    tip: str
    action: Callable[..., str]
    """Takes the Session and, with a menu, the key of the chosen item. Returns its closing dialog's text, if any."""
    menu: Callable[[], Mapping[str, str]] | None = None
    """The label of each item, by key."""


BUTTONS = {
    "solve": Button(
        "Solve", "Solve", "MacroPlay", "Solves the model in view, and writes the plan and its reports.", solve.solve
    ),
    "thorough": Button(
        "Solve",
        "Solve thoroughly",
        "CalculateNow",
        "Solves with a time limit of your choice. Searches for longer, and looks for ties even in a big model.",
        solve.solve_thoroughly,
    ),
    "restore": Button(
        "Solve", "Restore", "Undo", "Puts back the values and formulas from before the last solve.", restore.restore
    ),
    "roll": Button(
        "Solve",
        "Roll forward",
        "CalendarInsert",
        "Copies the deals marked as done on a cash plan's Plan sheet into Deals already done.",
        roll.roll,
    ),
    "forecast": Button(
        "Model",
        "Plan this forecast",
        "AccountingFormat",
        "Adds a Cash sheet that plans your own forecast, as it stands.",
        forecast.plan_this_forecast,
        lambda: forecast.MENU,
    ),
    "new": Button(
        "Model",
        "New model",
        "TableInsert",
        "Adds a template on a new sheet.",
        models.new_model,
        lambda: {name: template.description for name, template in templates().items()},
    ),
    "define": Button(
        "Model",
        "Define model",
        "NameDefine",
        "Names your own ranges as the parts of a linear program.",
        define.define_model,
        define.menu,
    ),
    "show": Button(
        "Model", "Show model", "TracePrecedents", "Lists what was read, and from which cells.", models.show_model
    ),
    "sweep": Button(
        "Study",
        "Sweep",
        "ChartTypeLineInsertGallery",
        "Draws the result as one input cell moves, such as a credit limit or a rate.",
        solve.sweep,
        lambda: {"whole": "Over a range chosen for you…", "between": "Between two values…"},
    ),
    "steps": Button(
        "Study",
        "Show steps",
        "FormulaEvaluate",
        "Works a small linear model through the simplex method, in exact fractions.",
        solve.show_steps,
        lambda: {"primal": "Primal simplex", "dual": "Dual simplex", "two-phase": "Two phases", "big-m": "Big M"},
    ),
    "explain": Button(
        "Help",
        "Explain error",
        "ErrorChecking",
        "Says why the xlsolver formula in the selected cell shows an error.",
        checks.explain_error,
    ),
    "test": Button(
        "Help", "Self-test", "AcceptInvitation", "Tries the add-in in a workbook of its own.", checks.self_test
    ),
}


def act(tag: str, session: Session) -> str:
    """`tag` is a button's key, and for a menu's item a colon and that item's key."""
    key, _, item = tag.partition(":")
    button = BUTTONS.get(key)
    if button is None or item not in (button.menu() if button.menu else [""]):
        raise other_version()
    return button.action(session, item) if button.menu else button.action(session)
