"""The Cash sheet that is added to a workbook with a forecast."""

from collections.abc import Iterator, Sequence
from datetime import date

from xlsolver.errors import ModelError
from xlsolver.notes import Noting
from xlsolver.planners.cash.forecasts.hints import Hints
from xlsolver.planners.cash.forecasts.lines import note_financing
from xlsolver.planners.cash.forecasts.names import scopes, write_pointers
from xlsolver.planners.cash.forecasts.plan_sheets import without_plan_tables
from xlsolver.planners.cash.forecasts.reading import forecast_in
from xlsolver.planners.cash.forecasts.result import CashForecast, Pointers, workings
from xlsolver.planners.cash.headers import DAY_COUNTS, ENDINGS, EXAMPLE, PAYMENT_DAYS, PERS, TYPES
from xlsolver.planners.cash.templates.monthly_and_daily import DEAL_COLUMNS, RATE
from xlsolver.tables.template_page import AMOUNT, input_table
from xlsolver.workbook import style
from xlsolver.workbook.page import Column, Page
from xlsolver.workbook.protocol import Workbook
from xlsolver.workbook.report_sheets import free_sheet_name

_HOW_TO = (
    "Fill in the yellow cells, then press Solve or run `xlsolver solve` on this file. The forecast stays where it is, "
    "and is read again at each solve."
)
_POINTED = (
    "These cells have the names lp_forecast_periods and so on. To read others, change those in Formulas > Name Manager."
)
_INSTRUMENTS_NOTE = (
    f'What you can borrow and where you can deposit. The rows that begin "{EXAMPLE}" are left out of the plan: type '
    "your own names, rates and limits over them. A blank limit is no limit, and a margin is added to the rate."
)
_DEALS_NOTE = (
    "Deals that are outstanding or agreed, and not in the forecast. For a credit line, give only the amount drawn."
)


def plan_forecast(
    book: Workbook, hints: Hints, pointed: Pointers | None, leave_out: Sequence[str] = ()
) -> tuple[str, list[str]]:
    """Reads the forecast and adds the sheet. Returns the sheet's name, and a few lines on what was read."""
    with Noting() as notes:
        forecast = forecast_in(without_plan_tables(book), hints, [pointed] if pointed else [])
        details, unwanted = workings(forecast), {label.casefold() for label in leave_out}
        firsts = {item.category.casefold(): item for item in reversed(details.items)}
        if unknown := sorted(unwanted - firsts.keys() - details.empty_lines):
            raise ModelError(f'No line that makes up the flow is labelled "{unknown[0]}". Give its label as it stands.')
        note_financing([(item.category, item.cell) for name, item in firsts.items() if name not in unwanted])
    forecast.notes = notes
    sheet = _add_sheet(book, forecast, hints, leave_out)
    if pointed or hints.sheet or not scopes(book):
        write_pointers(book, [pointed] if pointed else details.pointers, sheet, not pointed)
    return sheet, [f"{part}: {text}" for part, text in details.account]


def _add_sheet(book: Workbook, forecast: CashForecast, hints: Hints, leave_out: Sequence[str]) -> str:
    page = Page(free_sheet_name(book, "Cash", "plan"))
    page.title("Cash plan")
    page.paragraph(_HOW_TO)
    page.heading("What was read", _POINTED)
    for part, text in workings(forecast).account:
        page.paragraph(f"{part}: {text}", style.PLAIN)
    page.notes(forecast.notes)
    _settings(page, forecast, hints, leave_out)
    _instruments(page, isinstance(forecast.periods[0], date))
    page.least_widths = [36, 20, *[12] * 5]
    book.put_page(page)
    return page.name


def _settings(page: Page, forecast: CashForecast, hints: Hints, leave_out: Sequence[str]) -> None:
    details, is_dated = workings(forecast), isinstance(forecast.periods[0], date)
    page.heading("Settings")

    def setting(label: str, value: object, code: str | None = None) -> None:
        page.fact(label, value, code, style.INPUT)

    setting("Opening cash", None, AMOUNT)
    setting("Minimum balance", 0, AMOUNT)
    setting("Start date", None, style.DATE if is_dated else None)
    page.choices.append((page.fact("At the end", "carry", None, style.INPUT), ENDINGS.fields))
    if is_dated:
        setting("Calendar", None)
        page.choices.append((page.fact("Weekend payments", None, None, style.INPUT), PAYMENT_DAYS.fields))
    else:
        setting("Periods per year", details.per_year)
    setting("Forecast scale", None if details.stated.question else forecast.scale, AMOUNT)
    setting("Leave out", "; ".join(leave_out) or None)
    if hints.payment_marks:
        setting("Payments are marked", "; ".join(hints.payment_marks))
    page.skip()
    for text in _explanations(forecast, is_dated):
        page.paragraph(text)


def _explanations(forecast: CashForecast, is_dated: bool) -> Iterator[str]:
    if forecast.opening_cash is None:
        yield "The forecast has no opening cash: type the balance at the start of the plan."
    else:
        yield "With Opening cash blank, the plan starts from the forecast's own balance. Type a figure to replace it."
    start = "the first day to plan" if is_dated else "the label of the first period to plan"
    yield f"Start date is {start}. If it is blank, the plan starts with the forecast, after any actuals."
    yield "At the end: carry lets loans and deposits run on past the plan, and repay clears them by its last period."
    if is_dated:
        yield "Calendar names the bank holidays, such as London or TARGET. Weekend payments may go the day before."
    elif workings(forecast).per_year is None:
        yield "The labels do not say how long a period is: type 12 periods per year for months, or 52 for weeks."
    yield "The forecast is multiplied by its scale: 1000 if it is in thousands. Type all amounts on this sheet in full."
    yield "Leave out takes the labels of lines, with semicolons between: a revolver or interest that is planned here."


def _instruments(page: Page, is_dated: bool) -> None:
    basis = Column("Day count", choices=DAY_COUNTS.fields) if is_dated else Column("Rate per", choices=PERS.fields)
    per = "ACT/360" if is_dated else "year"
    kind, limit = Column("Type", choices=TYPES.fields), Column("Limit", AMOUNT)
    columns = [Column("Instrument"), kind, Column("Rate", RATE), basis, Column("Tenor"), limit, Column("Margin", RATE)]
    rows = [
        [f"{EXAMPLE} Revolver", "credit line", 0.06, per, None, 1e6],
        [f"{EXAMPLE} Call account", "overnight deposit", 0.03, per],
        [f"{EXAMPLE} Term deposit", "term deposit", 0.035, per, "1m" if is_dated else 3],
    ]
    input_table(page, "Instruments", _INSTRUMENTS_NOTE, columns, rows)
    input_table(page, "Deals already done", _DEALS_NOTE, DEAL_COLUMNS, [])
