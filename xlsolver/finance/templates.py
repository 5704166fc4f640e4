"""The templates, each with a small made-up example."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from xlsolver.tables.template_page import input_table, planner_page
from xlsolver.workbook.page import Column, Page

_FORMATS = dict.fromkeys(
    ("Level", "Shortfall share", "Least mean", "Greatest risk", "Threshold", "Riskless rate"), "0.00%"
)
_PAYOFFS_NOTE = "What one unit of each asset pays in each scenario."
_MARKET = {"Bond": (0.98, [1] * 4), "Share": (100, [80, 95, 110, 130]), "Call at 100": (8.6, [0, 0, 10, 30])}
_STATES = ("Slump", "Weak", "Firm", "Boom")


def _page(name: str, title: str, settings: Mapping[str, Any]) -> Page:
    return planner_page("Model", title, {"Risk model": name, **settings}, _FORMATS)


def _matrix(
    page: Page, note: str, names: Sequence[str], columns: Mapping[str, Sequence[float]], code: str | None = None
) -> None:
    headers = [Column("Scenario"), *(Column(header, code) for header in columns)]
    input_table(page, "Scenarios", note, headers, zip(names, *columns.values(), strict=True))


def _priced(
    page: Page, market: Mapping[str, tuple[float, Sequence[float]]], states: Sequence[str], **extra: Sequence[float]
) -> Page:
    input_table(
        page, "Assets", "Today's prices.", ["Asset", "Price"], [[name, price] for name, (price, _) in market.items()]
    )
    payoffs = {name: pays for name, (_, pays) in market.items()}
    _matrix(page, _PAYOFFS_NOTE, states, payoffs | {name.replace("_", " "): values for name, values in extra.items()})
    return page


def _cover() -> Page:
    market = {
        "Asset A": (2, [0.2, 0.5, 1]),
        "Asset B": (3, [1, 1.2, 0.2]),
        "Asset C": (1, [0.1, 1, 1.3]),
        "Asset D": (0.5, [0.5, 0.8, 1.2]),
    }
    page = _page("cover", "Scenario cover", {"Shortfall share": None})
    return _priced(page, market, ("Low", "Middle", "High"), Requirement=[10, 20, 15])


def _limits(page: Page, assets: Mapping[str, Sequence[Any]], *figures: str) -> None:
    """Each asset has its group, and then its `figures`."""
    limits = [Column(side, "0%") for side in ("Minimum", "Maximum")]
    rows = [[asset, *values, 0, 0.6] for asset, values in assets.items()]
    input_table(
        page,
        "Assets",
        "Limits on each weight. "
        + ("All figures are for a year." if figures else "An asset that is not listed has any weight from 0."),
        ["Asset", "Group", *(Column(name, "0.0%") for name in figures), *limits],
        rows,
    )
    input_table(
        page, "Groups", "Limits on the weight of a group.", ["Group", *limits], [["Safe", 0.2], ["Risky", None, 0.8]]
    )


def _portfolio(name: str, title: str, settings: Mapping[str, Any]) -> Page:
    page = _page(name, title, {**settings, "Least mean": 0.005, "Greatest risk": None, "Frontier points": 12})
    # The mean, and the swing with each of two cycles.
    assets = {
        "Bills": ("Safe", 0.002, 0.0002, 0.0003),
        "Gilts": ("Safe", 0.0035, -0.006, 0.012),
        "Credit": ("Risky", 0.005, 0.012, 0.010),
        "Equities": ("Risky", 0.009, 0.055, -0.008),
        "Property": ("Risky", 0.007, 0.025, -0.022),
    }
    _limits(page, {asset: [group] for asset, (group, *_) in assets.items()})
    months = range(1, 37)
    returns = {
        asset: [
            round(
                mean
                + first * math.sin(2.1 * month)
                + second * math.cos(1.3 * month)
                + 0.9 * mean * math.sin(month * (place + 3.7)),
                4,
            )
            for month in months
        ]
        for place, (asset, (_, mean, first, second)) in enumerate(assets.items())
    }
    note = "Each asset's return. Add a Probability column if the scenarios are not equally likely."
    _matrix(page, note, [f"Month {month}" for month in months], returns, "0.00%")
    return page


def _mean_variance() -> Page:
    settings = {"Goal": "greatest Sharpe ratio", "Riskless rate": 0.025, "Risk aversion": None}
    page = _page(
        "mean-variance",
        "Portfolio by mean and variance",
        {**settings, "Least mean": None, "Greatest risk": None, "Frontier points": 25},
    )
    page.paragraph(
        "The goal is least variance, greatest mean, greatest Sharpe ratio, or quadratic, exponential, logarithmic or "
        "power utility. A utility takes a risk aversion, such as 3."
    )
    # The mean, the volatility, and the correlations with the assets above.
    assets = {
        "Short gilts": ("Safe", 0.033, 0.025, []),
        "Long gilts": ("Safe", 0.04, 0.09, [0.7]),
        "Credit": ("Risky", 0.048, 0.075, [0.5, 0.6]),
        "Equities": ("Risky", 0.08, 0.17, [0.0, 0.1, 0.45]),
        "Property": ("Risky", 0.062, 0.13, [0.05, 0.15, 0.35, 0.55]),
    }
    _limits(
        page, {asset: [group, mean, risk] for asset, (group, mean, risk, _) in assets.items()}, "Mean", "Volatility"
    )
    input_table(
        page,
        "Correlations",
        "One triangle is enough. For covariances, type Covariance in its top left cell. To work from returns, put a "
        "table headed Scenario in its place, and clear Mean and Volatility.",
        ["Correlation", *(Column(asset, "0.00") for asset in assets)],
        [[asset, *correlations, 1] for asset, (*_, correlations) in assets.items()],
    )
    return page


def _fx() -> Page:
    page = _page("fx", "Currency arbitrage", {"Threshold": 0.0001})
    names = ("USD", "EUR", "GBP", "JPY")
    bids: list[list[float | None]] = [
        [None, 0.9199, 0.7899, 149.98],
        [None, None, 0.8606, 163.02],
        [None, None, None, 189.84],
        [None] * 4,
    ]
    asks: list[list[float | None]] = [
        [None, 0.9201, 0.7901, 150.02],
        [None, None, 0.8608, 163.07],
        [None, None, None, 189.90],
        [None] * 4,
    ]
    notes = (
        "What selling 1 of the row's currency brings in the column's. A blank is no trade.",
        "What buying 1 of the row's currency costs in the column's.",
    )
    for title, note, quotes in zip(("Bids", "Asks"), notes, (bids, asks), strict=True):
        columns = [Column(title.removesuffix("s")), *(Column(name, "0.0000") for name in names)]
        input_table(page, title, note, columns, [[name, *row] for name, row in zip(names, quotes, strict=True)])
    return page


def _replicate() -> Page:
    page, levels = _page("replicate", "Sparse replication", {}), range(80, 125, 10)
    calls = {f"Call at {strike}": [max(level - strike, 0) for level in levels] for strike in range(80, 120, 5)}
    columns = {"Bond": [100] * len(levels), **calls, "Target": [0, 0, 10, 20, 20]}
    _matrix(page, f"{_PAYOFFS_NOTE} Target is the payoff to match.", [f"Share at {level}" for level in levels], columns)
    return page


PAGES: dict[str, Callable[[], Page]] = {
    "cover": _cover,
    "cvar": lambda: _portfolio("cvar", "Portfolio by mean and CVaR", {"Level": 0.9}),
    "mad": lambda: _portfolio("mad", "Portfolio by mean and absolute deviation", {}),
    "fx": _fx,
    "state-prices": lambda: _priced(_page("state-prices", "State prices", {"Numeraire": "Bond"}), _MARKET, _STATES),
    "price-bounds": lambda: _priced(
        _page("price-bounds", "Price bounds", {}), _MARKET, _STATES, New_payoff=[10, 0, 0, 0]
    ),
    "replicate": _replicate,
    "mean-variance": _mean_variance,
}
