"""The one rule for rows that sum up a table. Read as data, they would count its amounts twice.

A row is a summary because its formulas gather other rows, or because its figures are their sum or a statistic of them.
Round figures often add up by chance, so the arithmetic needs support: many digits, or a label that says so. A label
alone settles it only where no row of data could have that label, and then there is a note.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from enum import Enum
from functools import cached_property
from typing import NamedTuple

from xlsolver.notes import note
from xlsolver.tables.blocks import Faults
from xlsolver.tables.row_labels import Wording, label_style, wording
from xlsolver.tables.summary_arithmetic import Figures
from xlsolver.tables.summary_formulas import Derived, LineFormulas
from xlsolver.workbook.address import Cell
from xlsolver.workbook.values import CellValue, as_text, is_blank

IF_A_SUMMARY = "If that row sums up the others, delete it."

_BEYOND_CHANCE = 5
# How far a subtotal is looked for without a formula, and how many statistics may stand at either end of a table.
_LONGEST_RUN, _MOST_AT_AN_END = 400, 12


class Rows(Enum):
    """What the rows of a table are, and how to show that one is data. No period is called Total, but a bond may be."""

    PERIODS = "If it is a period, label all periods alike, such as 1, 2, 3, and type its amount as a number."
    THINGS = "If it does not, give it another name, fill it in like the others, and type its figures as numbers."
    SCENARIOS = "If it is a scenario, label all scenarios alike, such as 1, 2, 3, and type its figures as numbers."


class Verdict(Enum):
    PROVEN = "its label says that it is a summary, and its formulas or figures agree"
    INFERRED = "its formulas or figures leave no doubt, though its label does not say so"
    LABELLED = "only its label says so, and no row of data would have that label"
    DOUBTFUL = "it may be either"
    NAMESAKE = "it is data, though it looks like a summary"


class Line(NamedTuple):
    label: CellValue
    values: Sequence[CellValue]
    """Those that would be read, without the label."""
    remarks: Sequence[CellValue] = ()


def find_summaries(kind: Rows, lines: Sequence[Line], formulas: LineFormulas | None = None) -> dict[int, Verdict]:
    """The verdict on each line that is not plainly data, by its position. Blank lines may be among them."""
    return _Search(kind, lines, formulas).verdicts()


def data_rows(
    kind: Rows,
    lines: Sequence[Line],
    formulas: LineFormulas | None,
    locate: Callable[[int], str | Cell],
    faults: Faults,
    header: str = "",
) -> list[int]:
    """The positions of the lines that are neither blank nor summaries. A doubtful one is a fault."""
    search = _Search(kind, lines, formulas)
    verdicts = search.verdicts()
    for place, verdict in verdicts.items():
        where, label = locate(place), as_text(lines[place].label)
        row = f'"{label}" at {where}' if label else f"The row at {where}"
        cell = where if isinstance(where, Cell) else None
        if verdict is Verdict.DOUBTFUL:
            named = f"{where} ({header})" if header else where
            faults.bad_value(named, lines[place].label, f"{IF_A_SUMMARY} {kind.value}")
        elif verdict is Verdict.INFERRED:
            note(f"{row} is left out, since it sums up other rows. {kind.value}", cell)
        elif verdict is Verdict.LABELLED:
            note(f"{row} is left out as a summary, but its figures do not match the rows that were read.", cell)
        elif verdict is Verdict.NAMESAKE:
            note(f"{row} is read like any other row. {IF_A_SUMMARY}", cell)
    return [place for place in search.filled if verdicts.get(place, Verdict.NAMESAKE) is Verdict.NAMESAKE]


class _Search:
    def __init__(self, kind: Rows, lines: Sequence[Line], formulas: LineFormulas | None) -> None:
        self._kind, self._lines, self._formulas = kind, lines, formulas
        self.filled = [
            place for place, line in enumerate(lines) if not (is_blank(line.label) and all(map(is_blank, line.values)))
        ]
        self._styles = {place: label_style(lines[place].label) for place in self.filled}
        self._figures = Figures([line.values for line in lines])
        counts = Counter(self._styles.values())
        self._is_unlabelled = 2 * counts[""] > len(self.filled)
        usual = [
            style for style, count in counts.most_common(3) if "#" in style and count >= max(2, counts.total() / 3)
        ]
        self._usual = "" if self._is_unlabelled else usual[0] if usual else None
        self._data: list[int] = []
        self._run: list[int] = []

    def verdicts(self) -> dict[int, Verdict]:
        found = {}
        for place in self.filled:
            if verdict := self._judge(place):
                found[place] = verdict
            if verdict in (None, Verdict.NAMESAKE):
                self._data.append(place)
                self._run.append(place)
            else:
                self._run = []
        return found

    def _judge(self, place: int) -> Verdict | None:
        line = self._lines[place]
        derived = self._formulas.derived(place, line.values) if self._formulas else None
        remarked = max(map(wording, line.remarks), default=Wording.PLAIN)
        if self._styles[place] == self._usual or self._styles[place] == "#date":
            return self._judge_regular(place, derived, remarked) if derived or remarked else None
        named = remarked if is_blank(line.label) else wording(line.label)
        is_odd = self._is_odd(place)
        if derived is Derived.SUM or (derived and (is_odd or self._is_at_an_end(place))):
            if named:
                return Verdict.PROVEN
            if derived is Derived.SUM:
                return Verdict.INFERRED if is_odd or self._kind is not Rows.SCENARIOS else Verdict.DOUBTFUL
            if is_odd or self._kind is Rows.SCENARIOS:
                is_sure = is_odd and (self._kind is not Rows.PERIODS or self._usual == "#date")
                return Verdict.INFERRED if is_sure else Verdict.DOUBTFUL
        return self._judge_figures(place, named, is_odd) or self._judge_label(place, named)

    def _judge_regular(self, place: int, derived: Derived | None, remarked: Wording) -> Verdict | None:
        """A row with a label like the rest. It may well be forecast as the average of those before it."""
        says_total = remarked >= Wording.MENTIONS_TOTAL
        if derived is Derived.SUM:
            return Verdict.PROVEN if says_total else Verdict.DOUBTFUL
        if not says_total:
            return None
        label = self._lines[place].label
        same = [other for other in self._run[-_LONGEST_RUN:] if self._lines[other].label == label]
        groups = [rows for rows in (same, self._run, self._data) if len(rows) > 1 or (rows and rows is same)]
        if any(self._figures.sum_digits(place, rows) for rows in groups):
            return Verdict.PROVEN if remarked is Wording.TOTAL else Verdict.DOUBTFUL
        return Verdict.NAMESAKE if remarked is Wording.TOTAL else None

    def _judge_figures(self, place: int, named: Wording, is_odd: bool) -> Verdict | None:
        if not (named or is_odd or len(self._run) <= _LONGEST_RUN or place == self.filled[-1]):
            return None
        says_total = named >= Wording.MENTIONS_TOTAL
        groups = [self._run, self._data, *(self._groups_below(place) if says_total or not self._data else ())]
        if says_total:
            groups += [self._run[-count:] for count in range(1, min(len(self._run), 32))]
        fewest = 1 if says_total and self._kind is Rows.PERIODS else 2 if named or is_odd else 3
        digits = max((self._figures.sum_digits(place, rows) for rows in groups if len(rows) >= fewest), default=0)
        if digits and says_total:
            may_be_a_name = self._kind is Rows.SCENARIOS and named is not Wording.TOTAL and digits < _BEYOND_CHANCE
            return Verdict.NAMESAKE if may_be_a_name and not self._is_at_an_end(place) else Verdict.PROVEN
        if not digits and (named or is_odd) and self._is_at_an_end(place) and len(self._plain) > 3:
            others = [other for other in self._plain if other != place]
            digits = self._figures.statistic_digits(place, others)
            # One round figure is often the average or the greatest of the others.
            digits *= bool(named) or digits >= _BEYOND_CHANCE
        if not digits or not (named or is_odd or digits >= _BEYOND_CHANCE):
            return None
        cannot_be_data = self._kind is not Rows.SCENARIOS and (self._usual == "#date" or not self._is_complete(place))
        if cannot_be_data or (digits >= _BEYOND_CHANCE and (named or is_odd)):
            return Verdict.PROVEN if named or not self._styles[place] else Verdict.INFERRED
        return Verdict.DOUBTFUL if named or self._kind is not Rows.THINGS else Verdict.NAMESAKE

    def _judge_label(self, place: int, named: Wording) -> Verdict | None:
        """Nothing adds up."""
        kind, is_at_an_end = self._kind, self._is_at_an_end(place)
        if named >= Wording.MENTIONS_TOTAL and self._figures.is_empty(place) and kind is not Rows.SCENARIOS:
            return Verdict.PROVEN if named is Wording.TOTAL or kind is Rows.PERIODS else None
        if kind is Rows.PERIODS:
            return Verdict.LABELLED if named >= Wording.MENTIONS_TOTAL else Verdict.DOUBTFUL if named else None
        if kind is Rows.THINGS:
            if named is not Wording.TOTAL:
                return Verdict.DOUBTFUL if named is Wording.DOUBTFUL and place == self.filled[-1] else None
            if len(self._data) > 1 and self._figures.has_a_sum(place, self._data):
                return Verdict.PROVEN
            return Verdict.NAMESAKE if self._is_complete(place) else Verdict.LABELLED
        if named is Wording.TOTAL:
            return Verdict.DOUBTFUL if self._usual is None else Verdict.LABELLED
        is_lone_blank = not self._styles[place] and Counter(self._styles.values())[""] == 1 and len(self.filled) > 2
        return Verdict.DOUBTFUL if is_at_an_end and (named or is_lone_blank) else None

    @cached_property
    def _plain(self) -> list[int]:
        """The rows whose labels raise no suspicion."""
        if self._usual is not None:
            return [place for place in self.filled if self._styles[place] == self._usual]
        return [place for place in self.filled if self._styles[place] and not wording(self._lines[place].label)]

    def _is_at_an_end(self, place: int) -> bool:
        """Of a table with no pattern in its labels, any last row may be a summary in another language."""
        return place == self.filled[-1] or not self._plain or not self._plain[0] <= place <= self._plain[-1]

    def _is_odd(self, place: int) -> bool:
        """It breaks a run of like labels, as Q1 does after Feb and Mar, or lacks what the other rows have."""
        style, before = self._styles[place], [self._styles[other] for other in self._data[-2:]]
        if not style or (self._kind is Rows.THINGS and not self._is_complete(place)):
            return True
        if self._kind is Rows.THINGS:
            return False
        if len(before) == 2 and before[0] == before[1] and "#" in before[0]:
            return style != before[0]
        return self._usual is not None and "#" not in style

    def _is_complete(self, place: int) -> bool:
        line, others = self._lines[place], [other for other in self._plain[:_MOST_AT_AN_END] if other != place]
        gaps = (column for column, value in enumerate(line.values) if is_blank(value))
        return not is_blank(line.label) and not any(
            others and not any(is_blank(self._lines[other].values[column]) for other in others) for column in gaps
        )

    def _groups_below(self, place: int) -> list[list[int]]:
        """For a total that heads its rows: all of them, or those down to the next such total."""
        below = [other for other in self._plain if other > place]
        plain = set(below)
        end = next((other for other in self.filled if other > place and other not in plain), len(self._lines))
        return [below, [other for other in below if other < end]]
