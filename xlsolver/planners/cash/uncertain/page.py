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
from xlsolver.workbook.chart import Series
from xlsolver.workbook.page import Page

_FIGURES_NOTE = (
    "Liquidity is cash, call accounts, funds and undrawn committed lines. The facility needed is the most that the "
    "plan draws on lines and overdrafts, with any shortfall: enough with that probability."
)
# Stacked on each other, each up to its percentile. The first is only what the others stand on.
_BANDS = {
    "lowest": ("Lowest", "FFFFFF"),
    "5th_percentile": ("Lowest to 5%", "DEE7F5"),
    "25th_percentile": ("5% to 25%", "B4C7E7"),
    "75th_percentile": ("25% to 75%", "7F9FD3"),
    "95th_percentile": ("75% to 95%", "B4C7E7"),
    "highest": ("95% to highest", "DEE7F5"),
}
_WORST_COLOUR = "C00000"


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
            page, tables.scenarios, "Scenarios", "Each with the deals above, and the best later ones for it."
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
    if not (dealing.actions.rows or dealing.transfers.rows or dealing.conversions.rows):
        funding = f"Nothing is to be dealt {sentences.until(tables)}. {funding}"
    page.heading("Do now", f"{funding} {sentences.on_knowledge(tables)}")
    parts.draw_dealing(page, dealing, when=f" {sentences.until(tables)}")


def _draw_base_plan(page: Page, tables: UncertainTables, risk: Risk) -> None:
    page.heading("Against the plan for the base case", sentences.on_base_plan(tables))
    if risk.base_plan is not None:
        own = DealingTables(tables.outlook.base.problem, tables.plan.solution, risk.base_plan, tables.outlook.review)
        parts.draw_first(
            page, own.actions, "What that plan would have dealt", "For comparison only: do not deal these."
        )
    note = "Even with the best later deals."
    parts.draw_first(page, tables.base_plan_failures, "Where that plan would have failed", note)


def _draw_fan(page: Page, tables: UncertainTables, risk: Risk, corner: Cell) -> None:
    periods, *levels = tables.liquidity.draw(page, "Liquidity", "Over the scenarios, at the end of each period.")
    heights = np.diff([tables.fan[key] for key in _BANDS], axis=0, prepend=0.0)
    drawn = {name: each for (name, _), each in zip(_BANDS.values(), heights, strict=True)}
    drawn["Worst scenario"] = risk.liquidity[risk.worst]
    note = "The height of each band, and the worst scenario's liquidity."
    _, *bands, worst = parts.by_period(tables.periods, drawn).draw(page, "Behind the chart", note)
    series = [
        Series(" " if key == "lowest" else name, periods, area, "area", colour)
        for (key, (name, colour)), area in zip(_BANDS.items(), bands, strict=True)
    ]
    series.append(Series("Median", periods, levels[list(tables.fan).index("median")], "line", style.NAVY))
    series.append(Series("Worst scenario", periods, worst, "dashed", _WORST_COLOUR))
    page.charts.append((corner, parts.period_chart("Liquidity across the scenarios", series, tables.periods[0])))
