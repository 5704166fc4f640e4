"""The buttons that solve or study the model in view, on the same code as the command line."""

import math
import time
from collections.abc import Sequence

from xlsolver.errors import ModelError
from xlsolver.excel.actions.restore import remember
from xlsolver.excel.session import Session
from xlsolver.modelling.sheet_model import Options
from xlsolver.notes import note
from xlsolver.program import Status
from xlsolver.solving.run import Failed, Solved, solve_workbook, write_results
from xlsolver.solving.short_report import summary
from xlsolver.workbook.address import Area

# Excel waits for Python, perhaps with nobody there to stop it, so every button has a limit.
USUAL_SECONDS, THOROUGH_SECONDS = 60.0, 600.0

_MOST_NAMED = 5


def solve(session: Session) -> str:
    return _solve(session, session.model_sheet(), Options(time_limit=USUAL_SECONDS))


def solve_thoroughly(session: Session) -> str:
    sheet = session.model_sheet()
    seconds = session.dialogs.ask_number("For how many seconds at most? Excel waits meanwhile.", THOROUGH_SECONDS)
    return _solve(session, sheet, Options(time_limit=seconds, thorough=True))


def _solve(session: Session, sheet: str, options: Options) -> str:
    began = time.monotonic()
    with session.stoppable():
        (result,) = solve_workbook(session.book, sheet, options)
    # A nonlinear search also stops for reasons that more time would not cure.
    took_long = time.monotonic() - began >= (options.time_limit or 0.0) / 2
    if isinstance(result, Failed):
        raise ModelError(result.message)
    _review(session, result)
    reports = write_results(session.book, [result])
    session.book.check()
    if cells := session.book.overwritten_formulas():
        named = ", ".join(map(str, cells[:_MOST_NAMED])) + (" and more" if cells[_MOST_NAMED:] else "")
        session.dialogs.confirm(f"The plan would replace the formulas in {named}. Restore can bring them back. Go on?")
    remember(session.book, sheet)
    session.commit()
    timed_out = took_long and result.status is Status.STOPPED and not result.answer.solution.outcome.interrupted
    lines = [*summary(result), *["Solve thoroughly lets you set a longer time limit."] * timed_out]
    return "\n".join([*lines, *_where(reports)])


def _where(reports: Sequence[str]) -> list[str]:
    if not reports:
        return []
    *others, last = reports
    return ["", f"See the sheets {', '.join(others)} and {last}." if others else f"See the sheet {last}."]


def _review(session: Session, result: Solved) -> None:
    """The search for ties and conflicts can outlast the solve. Stopping it must not cost the plan."""
    if not result.answer.sensitivity:
        return
    try:
        with session.stoppable():
            _ = result.review
    except KeyboardInterrupt:
        result.options = Options(time_limit=0.0)
        note("The search for ties and conflicts was stopped at your request.")


def sweep(session: Session, extent: str) -> str:
    from xlsolver.solving.what_if.sweep import Span, show_sweep

    sheet = session.model_sheet()
    area = session.dialogs.ask_area("Select the input cell to sweep.", suggest_selection=True)
    if area.size > 1 and area not in session.book.merged(area.sheet):
        raise ModelError(f"{area} has {area.size:,} cells. Select the one input cell to sweep.")
    cell = area.cell(0, 0)
    span = Span(*_ask_ends(session, cell.area())) if extent == "between" else Span()
    with session.stoppable():
        shown = show_sweep(session.book, sheet, [str(cell)], span, Options(time_limit=USUAL_SECONDS))
    session.commit(show=shown.sheet)
    return shown.message


def _ask_ends(session: Session, area: Area) -> tuple[float, float]:
    [[value]] = session.book.values(area)
    now = value if isinstance(value, float) else 0.0
    reach = math.fabs(now) / 2 or 1.0
    return (
        session.dialogs.ask_number(f"From what value of {area}?", now - reach),
        session.dialogs.ask_number(f"To what value of {area}?", now + reach),
    )


def show_steps(session: Session, method: str) -> str:
    from xlsolver.solving import steps

    shown = steps.show_steps(session.book, session.model_sheet(), method)
    session.commit(show=shown.sheet)
    return shown.message
