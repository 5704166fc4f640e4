"""Plan this forecast: adds a Cash sheet that points at the user's own forecast."""

from contextlib import suppress

from xlsolver.errors import ModelError
from xlsolver.excel.dialogs import Cancelled
from xlsolver.excel.session import Session
from xlsolver.notes import Noting
from xlsolver.planners.cash.forecasts.hints import HOW_TO_MARK, HOW_TO_POINT, Hints
from xlsolver.planners.cash.forecasts.result import CashForecast, Pointers, workings
from xlsolver.workbook.address import Area
from xlsolver.workbook.values import as_text

MENU = {"find": "Find its cells for me", "select": "Let me select its cells…"}


def plan_this_forecast(session: Session, way: str) -> str:
    from xlsolver.planners.cash.forecasts.cash_sheet import plan_forecast

    session.host.calculate_if_manual()
    hints, pointed = _unaided(session) if way == "find" else (Hints(), _selected(session))
    if isinstance(fault := _try(session, hints, pointed), ModelError) and HOW_TO_MARK in str(fault):
        cell = session.dialogs.ask_area("The amounts have no signs. Select a cell with the word that marks a payment.")
        hints = hints._replace(payment_marks=(as_text(session.book.values(cell.cell(0, 0).area())[0][0]),))
    sheet, read = plan_forecast(session.book, hints, pointed)
    session.commit(show=sheet)
    return "\n".join([*read, "", f"Type your own instruments on the sheet {sheet}, and press Solve."])


def _try(session: Session, hints: Hints, pointed: Pointers | None = None) -> CashForecast | ModelError:
    from xlsolver.planners.cash.forecasts.plan_sheets import without_plan_tables
    from xlsolver.planners.cash.forecasts.reading import forecast_in

    try:
        with Noting(private=True):
            return forecast_in(without_plan_tables(session.book), hints, [pointed] if pointed else [])
    except ModelError as error:
        return error


def _unaided(session: Session) -> tuple[Hints, Pointers | None]:
    """The sheet in view comes first if its balances prove it a forecast, and last if they do not."""
    in_view = Hints(session.book.state.active_sheet)
    here, anywhere = _try(session, in_view), _try(session, Hints())
    if isinstance(here, CashForecast) and (isinstance(anywhere, ModelError) or workings(here).is_proven):
        return in_view, None
    if isinstance(anywhere, CashForecast) or HOW_TO_MARK in str(anywhere):
        return Hints(), None
    reasons = [fault for fault in anywhere.faults if fault != HOW_TO_POINT]
    session.dialogs.confirm("\n".join([*reasons, "", "Press OK to select the forecast's cells yourself."]))
    return Hints(), _selected(session)


def _selected(session: Session) -> Pointers:
    dialogs = session.dialogs

    def optional(prompt: str) -> tuple[Area, ...]:
        with suppress(Cancelled):
            return (dialogs.ask_area(f"{prompt} Cancel skips this."),)
        return ()

    periods = dialogs.ask_area("Select the row or the column with the dates, weeks or months.", True)
    if dialogs.choose("How does the forecast give its flows?", ["As one net line", "As receipts and payments"]):
        receipts, payments = (
            dialogs.ask_area(f"Select the {side} beside those periods: their total, or their lines without it.")
            for side in ("receipts", "payments")
        )
        pointers = Pointers((periods,), receipts=(receipts,), payments=(payments,))
    else:
        pointers = Pointers((periods,), (dialogs.ask_area("Select the net cash flow beside those periods."),))
    return pointers._replace(
        opening=optional("Select the cell with the opening cash."),
        closing=optional("Select the closing balances, so that the reading can be checked against them."),
    )
