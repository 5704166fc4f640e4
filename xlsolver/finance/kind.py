"""The risk and pricing models. The setting "Risk model" says which one a sheet holds."""

from collections.abc import Mapping
from functools import partial

from xlsolver.finance.headers import MODELS
from xlsolver.modelling.sheet_model import SheetModel, Template
from xlsolver.tables.other_models import risk_markers
from xlsolver.workbook.address import Cell
from xlsolver.workbook.page import Page
from xlsolver.workbook.protocol import Cells

_DESCRIPTIONS = (
    "The cheapest portfolio that covers every scenario",
    "A portfolio by mean and CVaR, with its frontier",
    "A portfolio by mean and absolute deviation",
    "Arbitrage among currency quotes",
    "State prices, or an arbitrage",
    "Bounds on the price of a new payoff",
    "A payoff matched with few instruments",
    "A portfolio by mean and variance, with its frontier",
)


def find(book: Cells) -> list[str]:
    return [sheet for sheet in book.sheet_names() if _is_marked(book.texts(sheet))]


def _is_marked(texts: Mapping[Cell, str]) -> bool:
    """The label alone could be anybody's title, so a model's name must follow it, perhaps past inserted columns."""
    labels = risk_markers(texts)
    names = (texts.get(label._replace(column=label.column + step)) for label in labels for step in (1, 2, 3))
    return any(name and MODELS.near(name) for name in names)


def read(book: Cells, sheet: str) -> SheetModel:
    from xlsolver.finance.reading.arguments import read_risk_model

    return read_risk_model(book, sheet)


def _template(name: str) -> Page:
    from xlsolver.finance.templates import PAGES

    return PAGES[name]()


TEMPLATES = tuple(
    Template(name, text, partial(_template, name)) for name, text in zip(MODELS.fields, _DESCRIPTIONS, strict=True)
)
