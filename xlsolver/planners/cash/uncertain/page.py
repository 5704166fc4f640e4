"""The Plan sheet for several scenarios: the fan, the deals to do now, what safety costs, and the worst scenario."""

from collections.abc import Sequence

import numpy as np

from xlsolver.notes import Note
from xlsolver.planners.cash.group import page as parts
from xlsolver.planners.cash.group.dealing_tables import DealingTables
from xlsolver.planners.cash.report.page import draw_what_was_read
from xlsolver.planners.cash.uncertain import sentences
from xlsolver.planners.cash.uncertain.results import UncertainTables
from xlsolver.planners.cash.uncertain.risk import Risk
from xlsolver.workbook import style
from xlsolver.workbook.address import Cell
from xlsolver.workbook.chart import UNSEEN, Series
from xlsolver.workbook.page import Page

_FIGURES_NOTE = (
    "Liquidity is cash, call accounts, funds and undrawn committed lines. The facility needed is the least, in lines "
    "and overdrafts together, that funds the plan with that probability once the deals below are done."
)
# Each reaches up to its percentile.
_BANDS = {
    "5th_percentile": ("Lowest to 5%", "DEE7F5"),
    "25th_percentile": ("5% to 25%", "B4C7E7"),
    "75th_percentile": ("25% to 75%", "7F9FD3"),
    "95th_percentile": ("75% to 95%", "B4C7E7"),
    "highest": ("95% to highest", "DEE7F5"),
}
_RANGE, _WORST_COLOUR = ("Lowest to highest", "DEE7F5"), "C00000"
# So few scenarios get a line each, in place of percentiles.
_MOST_LINES = 5


def uncertain_page(
    tables: UncertainTables, sheet: str, notes: Sequence[Note], account: Sequence[tuple[str, str]]
) -> Page:
    page = parts.start_page(tables, f"Cash plan for {len(tables.outlook.cases):,} scenarios", sheet, notes)
    if (risk := tables.risk) is not None:
        page.fact("Worst scenario", tables.outlook.cases[risk.worst].name)
        page.paragraph(_FIGURES_NOTE)
        corner = page.reserve_chart(parts.CHART_HEIGHT)
        _draw_now(page, tables)
        _draw_base_plan(page, tables, risk)
        parts.draw_first(
            page, tables.scenarios, "Scenarios", "Each with the deals to do now, and the best later ones for it."
        )
        parts.draw_advice(page, tables)
        name, worst = tables.outlook.cases[risk.worst].name, tables.in_scenario(risk.worst)
        page.heading(f"The worst scenario: {name}", "It has the largest shortfall or, with none, the least liquidity.")
        parts.draw_dealing(page, worst, when=f" in {name}")
        parts.draw_balances(page, worst, f"{name}: ")
        _draw_fan(page, tables, risk, corner)
        parts.draw_rates(page, tables)
    draw_what_was_read(page, account)
    return page


def _draw_now(page: Page, tables: UncertainTables) -> None:
    dealing = tables.dealing
    funding = (
        sentences.on_funding(tables)
        if tables.plan.is_funded
        else "These make the shortfall least, but do not close it."
    )
    note = f"{funding} {sentences.on_knowledge(tables)}"
    if not dealing.to_do.rows:
        page.heading("Do now", f"Nothing is to be dealt {sentences.until(tables)}. {note}")
    elif len(tables.problem.accounts) > 1:
        parts.draw_first(page, dealing.to_do, "Do now", note)
    else:
        parts.draw_first(page, dealing.actions, "Do now", note)


def _draw_base_plan(page: Page, tables: UncertainTables, risk: Risk) -> None:
    page.heading("Against the plan for the base case", sentences.on_base_plan(tables))
    if risk.base_plan is not None:
        own = DealingTables(tables.outlook.base.problem, tables.plan.solution, risk.base_plan, tables.outlook.review)
        dealt = own.to_do if len(tables.problem.accounts) > 1 else own.actions
        parts.draw_first(page, dealt, "What that plan would have dealt", "For comparison only: do not deal these.")
    note = "Even with the best later deals."
    parts.draw_first(page, tables.base_plan_failures, "Where that plan would have failed", note)


def _draw_fan(page: Page, tables: UncertainTables, risk: Risk, corner: Cell) -> None:
    periods, *levels = tables.liquidity.draw(page, "Liquidity", "Over the scenarios, at the end of each period.")
    cases, low = tables.outlook.cases, tables.fan["lowest"]
    if is_few := len(cases) <= _MOST_LINES:
        bands = {_RANGE: tables.fan["highest"] - low}
        lines = {case.name: own for case, own in zip(cases, risk.liquidity, strict=True)}
    else:
        bands = dict(zip(_BANDS.values(), np.diff([low, *(tables.fan[key] for key in _BANDS)], axis=0), strict=True))
        lines = {"Worst scenario": risk.liquidity[risk.worst]}
    heights = {f"Band: {name}": amounts for (name, _), amounts in bands.items()}
    note = "The height of each band above the lowest liquidity, and the lines."
    _, *areas = parts.by_period(tables.periods, heights | lines).draw(page, "Behind the chart", note)
    # The bands are stacked on the lowest liquidity.
    series = [Series(" ", periods, levels[0], "area", UNSEEN)]
    series += [Series(name, periods, area, "area", colour) for (name, colour), area in zip(bands, areas, strict=False)]
    if not is_few:
        series.append(Series("Median", periods, levels[list(tables.fan).index("median")], "line", style.NAVY))
    for at, (name, area) in enumerate(zip(lines, areas[len(bands) :], strict=True)):
        is_worst = at == risk.worst or not is_few
        colour = _WORST_COLOUR if is_worst else style.SERIES_COLOURS[at]
        series.append(Series(name, periods, area, "dashed" if is_worst else "line", colour))
    page.charts.append((corner, parts.period_chart("Liquidity across the scenarios", series, tables.periods[0])))
