"""The form of every risk and pricing model's report, and how it is shown."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from xlsolver.matrix import Floats
from xlsolver.modelling.result_table import Field, ResultTable, results_page
from xlsolver.notes import Note
from xlsolver.solution import Solution
from xlsolver.workbook import style
from xlsolver.workbook.chart import Chart, Series
from xlsolver.workbook.number_formats import spell, without_noise
from xlsolver.workbook.page import Page
from xlsolver.workbook.style import PERCENT

ASSET, MEAN = Field("asset", "Asset"), Field("mean_return", "Mean return", PERCENT)
FRONTIER, CORNERS = CHARTED = Field("frontier", "Frontier"), Field("corners", "Corner portfolios")
"""Their tables have a label, the mean and the risk, in that order."""


class Section(NamedTuple):
    note: str
    table: ResultTable


class RiskReport(NamedTuple):
    title: str
    solution: Solution
    verdict: str
    facts: Mapping[Field, Any]
    sections: Mapping[Field, Section]
    in_percent: bool = False

    def details(self) -> dict[str, Any]:
        tables = {heading.key: section.table.records() for heading, section in self.sections.items()}
        return {label.key: value for label, value in self.facts.items()} | tables

    def summary(self) -> list[str]:
        lines = [self.verdict] if self.verdict else []
        for label, value in self.facts.items():
            number = isinstance(value, float) and (f"{value:.3%}" if self._format(label) == PERCENT else spell(value))
            lines.append(f"{label.header}: {number or _in_words(value)}")
        return lines

    def page(self, sheet: str, notes: Sequence[Note]) -> Page:
        page = results_page(self.title, sheet, self.solution.status, notes, "Result")
        cells = {
            label: page.fact(label.header, _in_words(value), self._format(label), style.LABEL)
            for label, value in self.facts.items()
        }
        for text in filter(None, (self.verdict, self.solution.message)):
            page.paragraph(text, style.PLAIN if self.facts else style.WARNING)
        corner = page.reserve_chart() if FRONTIER in self.sections else None
        drawn = {heading: table.draw(page, heading.header, note) for heading, (note, table) in self.sections.items()}
        if corner is not None:
            risk = self.sections[FRONTIER].table.columns[2]
            series = [
                Series(each.header, drawn[each][2], drawn[each][1], "points") for each in CHARTED if each in drawn
            ]
            series[0] = series[0]._replace(mark="line" if series[1:] else "line and points")
            if series[1:] and cells:
                series.append(Series("This portfolio", cells[risk], cells[MEAN], "points"))
            chart = Chart("Efficient frontier", series, risk.header, MEAN.header, scatter=True)
            page.charts.append((corner, chart._replace(x_format="0.0%", y_format="0.00%")))
        return page

    def _format(self, label: Field) -> str | None:
        return label.number_format or (PERCENT if self.in_percent else None)


def _in_words(value: Any) -> Any:
    return ("yes" if value else "no") if isinstance(value, bool) else value


def section(note: str, kind: Field, labels: Sequence[object], columns: Mapping[Field, Floats]) -> Section:
    cleaned = (without_noise(values).tolist() for values in columns.values())
    return Section(note, ResultTable([kind, *columns], list(zip(map(str, labels), *cleaned, strict=True))))
