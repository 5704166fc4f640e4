"""Finds which sheets hold a model, and of what kind."""

from functools import cached_property

from xlsolver.errors import ModelError, one_of
from xlsolver.formulas.source import Visible
from xlsolver.modelling.sheet_model import SheetModel
from xlsolver.notes import note
from xlsolver.planners import cash
from xlsolver.solving.kinds import KINDS, ModelKind
from xlsolver.workbook.address import Area, quote_sheet
from xlsolver.workbook.protocol import Cells, find_sheet
from xlsolver.workbook.report_sheets import report_sheets
from xlsolver.workbook.skimming import skimmed

_HOW_TO_START = (
    "For a linear program, name its ranges lp_c, lp_A and lp_b (Define model does that), set it up in Excel's Solver, "
    "or start from a template (New model, or `xlsolver new`) and keep its tables' headers."
)


class _NoModel(ModelError):
    """It looks through the workbook only when it is shown: one with LPSOLVE formulas alone is solved all the same."""

    def __init__(self, book: Cells) -> None:
        ValueError.__init__(self, "No model was found in this workbook.")
        self._book = book

    @cached_property
    def faults(self) -> tuple[str, ...]:  # type: ignore[override]
        from xlsolver.planners.cash.forecasts.sighting import sighting
        from xlsolver.solving.near_misses import near_misses

        seen = " ".join(near_misses(skimmed(self._book))) or sighting(skimmed(self._book))
        return (f"{self.args[0]} {seen} {_HOW_TO_START}",)

    def __reduce__(self) -> tuple[type[ModelError], tuple[str, ...]]:
        return ModelError, self.faults


def model_sheets(book: Cells) -> dict[str, list[ModelKind]]:
    """In the workbook's order, each with the kinds that claim it."""
    claims: dict[str, list[ModelKind]] = {}
    for kind in KINDS:
        for sheet in kind.find(skimmed(book)):
            claims.setdefault(sheet, []).append(kind)
    if not claims:
        # Only now, so that a list of instruments beside another kind of model starts no search for a forecast.
        claims = {sheet: [cash] for sheet in cash.instruments_alone(skimmed(book))}
    ours = report_sheets(book)
    return {sheet: claims[sheet] for sheet in book.sheet_names() if sheet in claims and sheet not in ours}


def choose_sheets(book: Cells, sheet: str | None) -> dict[str, list[ModelKind]]:
    """All sheets with a model, or the one that the user named. There is at least one."""
    found = model_sheets(book)
    if not found:
        raise _NoModel(book)
    if sheet is None:
        return found
    name = find_sheet(book, sheet)
    if name not in found or name is None:
        fault = (
            f"There is no sheet {quote_sheet(sheet)}"
            if name is None
            else f"The sheet {quote_sheet(name)} holds no model"
        )
        raise ModelError(f"{fault}. Choose {one_of(map(quote_sheet, found))}.")
    return {name: found[name]}


def read_model(book: Cells, sheet: str | None = None) -> SheetModel:
    """The model on `sheet`, or the workbook's only one."""
    found = choose_sheets(book, sheet)
    if len(found) > 1:
        raise ModelError(f"This workbook holds {len(found)} models. Name the sheet: {one_of(map(quote_sheet, found))}.")
    return read_claimed(book, *found.popitem())


def read_claimed(book: Cells, sheet: str, claims: list[ModelKind]) -> SheetModel:
    # The model's own sheet is read whole, however large, so that nothing on it is only skimmed.
    book.extent(sheet)
    source = claims[0].read(book, sheet)
    _check_formulas(book, [*(area for _, area in source.sources), *source.also_read])
    if len(claims) > 1:
        note(
            f"The sheet {quote_sheet(sheet)} holds more than one model, and only this one is used: {source.kind}. "
            "Give each a sheet of its own."
        )
    return source


def _check_formulas(book: Cells, read: list[Area]) -> None:
    cells = Visible(book)
    if any(next(cells.formula_index[area.sheet].within(area), None) for area in read):
        from xlsolver.formulas.stored import check_stored_results

        check_stored_results(cells, read)
