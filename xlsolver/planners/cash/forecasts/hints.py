"""What a user can tell the reader short of pointing, and how they point."""

from typing import NamedTuple

HOW_TO_POINT = (
    "Point at the forecast: name its periods lp_forecast_periods and its net flow lp_forecast_flows (or "
    "lp_forecast_receipts and lp_forecast_payments). `xlsolver new cashflow --from` does that with --periods and "
    '--flows, and "Plan this forecast" in Excel with cells that you select.'
)
HOW_TO_MARK = 'Give the words that mean a payment, in the setting "Payments are marked" or with --payments-marked.'


class Hints(NamedTuple):
    """What the user has said, short of pointing."""

    sheet: str | None = None
    payment_marks: tuple[str, ...] = ()
    """The words that mark a payment in a list of unsigned amounts."""
    is_netted: bool = True
    """All lines are to be added up, whatever their entity and currency."""
