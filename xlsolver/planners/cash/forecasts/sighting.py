"""Says what a workbook with no model does hold, and what to do next."""

from xlsolver.errors import ModelError
from xlsolver.notes import Noting
from xlsolver.planners.cash.forecasts.hints import Hints
from xlsolver.planners.cash.forecasts.reading import forecast_in
from xlsolver.planners.cash.forecasts.result import workings
from xlsolver.planners.cash.forecasts.survey import NothingFound
from xlsolver.workbook.address import quote_sheet
from xlsolver.workbook.protocol import Cells

_MOST_SHEETS = 6
# A larger workbook is not searched merely to word a refusal.
_MOST_CELLS = 25_000
_NEXT = 'run `xlsolver new cashflow PLAN.xlsx --from` with this file, or press "Plan this forecast" in Excel'


def sighting(book: Cells) -> str:
    names = book.sheet_names()
    sheets = ", ".join(f"{quote_sheet(sheet)} ({book.extent(sheet).a1})" for sheet in names[:_MOST_SHEETS])
    seen = f"It has {sheets}{' and more' * (len(names) > _MOST_SHEETS)}, with no lp_ names"
    if sum(book.extent(sheet).size for sheet in names) > _MOST_CELLS:
        return f"{seen} and no Solver model. If it holds a cash forecast, {_NEXT}."
    try:
        with Noting(private=True):
            forecast = forecast_in(book, Hints())
    except NothingFound:
        return f"{seen}, no Solver model and no cash forecast."
    except ModelError as error:
        return (
            f"It has no Instruments table. It has amounts by period, but no certain cash forecast: {error.faults[0]} "
            f"To plan cash, {_NEXT}."
        )
    periods = " and ".join(str(each.periods[0]) for each in workings(forecast).pointers)
    return (
        f"It has a cash forecast, with its periods in {periods}, but no Instruments table to say what you can borrow "
        f"and deposit. To add one, {_NEXT}."
    )
