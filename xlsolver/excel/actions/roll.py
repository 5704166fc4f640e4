"""Roll forward."""

from xlsolver.errors import ModelError
from xlsolver.excel.session import Session
from xlsolver.planners import cash


def roll(session: Session) -> str:
    from xlsolver.planners.cash.rolling.roll import roll_forward

    sheet = session.model_sheet()
    if sheet not in cash.find(session.book) + cash.instruments_alone(session.book):
        raise ModelError(f"The model on {sheet} is no cash plan. Go to the sheet of one, or to its Plan.")
    told = roll_forward(session.book, sheet)
    session.commit(show=sheet)
    return "\n".join(told)
