"""The one rule for rows that sum up a table. Read as data, they would count its amounts twice.

A row is a summary because its formulas gather other rows, or because its figures are their sum or a statistic of them.
Round figures often add up by chance, so the arithmetic needs support: many digits, or a label that says so. A label
alone settles it only where no row of data could have that label, and then there is a note.
"""

from collections.abc import Callable, Sequence
from enum import Enum

from xlsolver.notes import note
from xlsolver.tables.blocks import Faults
from xlsolver.tables.row_labels import Wording, wording
from xlsolver.tables.row_pattern import Line, RowPattern
from xlsolver.tables.summary_arithmetic import Figures
from xlsolver.tables.summary_formulas import Derived, LineFormulas
from xlsolver.workbook.address import Cell
from xlsolver.workbook.values import as_text, is_blank

IF_A_SUMMARY = "If that row sums up the others, delete it."

_BEYOND_CHANCE = 5
# How far a subtotal is looked for with neither a formula nor a label to go by.
_LONGEST_RUN = 400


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
    return [place for place in search.rows.filled if verdicts.get(place, Verdict.NAMESAKE) is Verdict.NAMESAKE]


class _Search:
    def __init__(self, kind: Rows, lines: Sequence[Line], formulas: LineFormulas | None) -> None:
        self._kind, self._lines, self._formulas = kind, lines, formulas
        self.rows, self._figures = RowPattern(lines), Figures([line.values for line in lines])
        self._data: list[int] = []
        self._run: list[int] = []

    def verdicts(self) -> dict[int, Verdict]:
        found = {}
        for place in self.rows.filled:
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
        if self.rows.is_regular(place):
            return self._judge_regular(place, derived, remarked) if derived or remarked else None
        named = remarked if is_blank(line.label) else wording(line.label)
        if self._kind is not Rows.THINGS:
            is_odd = self.rows.breaks_the_run(place, self._data)
        elif not (is_odd := not self.rows.is_complete(place)) and line.has_words and named is not Wording.DOUBTFUL:
            return Verdict.NAMESAKE if named is Wording.TOTAL else None
        elif not is_blank(line.label) and (not named or (named is Wording.MENTIONS_TOTAL and line.has_words)):
            return self._judge_plain_thing(place, derived)
        if derived is Derived.SUM or (derived and (is_odd or self.rows.is_at_an_end(place))):
            if named:
                return Verdict.PROVEN
            if derived is Derived.SUM:
                return Verdict.INFERRED if is_odd or self._kind is not Rows.SCENARIOS else Verdict.DOUBTFUL
            if is_odd or self._kind is Rows.SCENARIOS:
                is_sure = is_odd and (self._kind is not Rows.PERIODS or self.rows.usual == "#date")
                return Verdict.INFERRED if is_sure else Verdict.DOUBTFUL
        return self._judge_figures(place, named, is_odd) or self._judge_label(place, named)

    def _judge_regular(self, place: int, derived: Derived | None, remarked: Wording) -> Verdict | None:
        """A row with a label like the rest. It may well be forecast as the average of those before it."""
        says_total = remarked >= Wording.MENTIONS_TOTAL
        if derived is Derived.SUM:
            return Verdict.PROVEN if says_total else Verdict.DOUBTFUL
        if not says_total:
            return Verdict.DOUBTFUL if derived and self.rows.usual == "" and self.rows.is_last(place) else None
        label = self._lines[place].label
        same = [other for other in self._run[-_LONGEST_RUN:] if self._lines[other].label == label]
        groups = [rows for rows in (same, self._run, self._data) if len(rows) > 1 or (rows and rows is same)]
        if any(self._figures.sum_digits(place, rows) for rows in groups):
            return Verdict.PROVEN if remarked is Wording.TOTAL else Verdict.DOUBTFUL
        return Verdict.NAMESAKE if remarked is Wording.TOTAL else None

    def _judge_plain_thing(self, place: int, derived: Derived | None) -> Verdict | None:
        """One rate or limit is often the sum of two others. So a total comes last, has no words, and has gaps."""
        if self._lines[place].has_words:
            return None
        is_last = self.rows.is_last(place)
        enough = 1 if self.rows.lacks_words(place) else _BEYOND_CHANCE
        adds_up = is_last and len(self._data) > 1 and self._figures.sum_digits(place, self._data) >= enough
        if derived is not Derived.SUM and not adds_up:
            return None
        return Verdict.INFERRED if is_last and not self.rows.is_complete(place) else Verdict.NAMESAKE

    def _judge_figures(self, place: int, named: Wording, is_odd: bool) -> Verdict | None:
        if not (named or is_odd or len(self._run) <= _LONGEST_RUN or self.rows.is_last(place)):
            return None
        says_total = named >= Wording.MENTIONS_TOTAL
        groups = [self._run, self._data, *(self.rows.groups_below(place) if says_total or not self._data else ())]
        if says_total:
            groups += [self._run[-count:] for count in range(1, min(len(self._run), 32))]
        fewest = 1 if says_total and self._kind is Rows.PERIODS else 2 if named or is_odd else 3
        digits = max((self._figures.sum_digits(place, rows) for rows in groups if len(rows) >= fewest), default=0)
        if digits and says_total:
            may_be_a_name = self._kind is Rows.SCENARIOS and named is not Wording.TOTAL and digits < _BEYOND_CHANCE
            return Verdict.NAMESAKE if may_be_a_name and not self.rows.is_at_an_end(place) else Verdict.PROVEN
        if not digits and (named or is_odd) and self.rows.is_at_an_end(place) and len(self.rows.plain) > 3:
            others = [other for other in self.rows.plain if other != place]
            digits = self._figures.statistic_digits(place, others)
            # One round figure is often the average or the greatest of the others.
            digits *= bool(named) or digits >= _BEYOND_CHANCE
        if not digits or not (named or is_odd or digits >= _BEYOND_CHANCE):
            return None
        is_last_of_dates = self._kind is Rows.PERIODS and self.rows.usual == "#date" and self.rows.is_last(place)
        is_unnamed_last = self._kind is Rows.THINGS and self.rows.is_last(place)
        if (digits >= _BEYOND_CHANCE and (named or is_odd)) or (not named and (is_last_of_dates or is_unnamed_last)):
            return Verdict.PROVEN if named else Verdict.INFERRED
        return Verdict.DOUBTFUL

    def _judge_label(self, place: int, named: Wording) -> Verdict | None:
        """Nothing adds up."""
        kind, is_at_an_end = self._kind, self.rows.is_at_an_end(place)
        if named >= Wording.MENTIONS_TOTAL and self._figures.is_empty(place) and kind is not Rows.SCENARIOS:
            return Verdict.PROVEN if named is Wording.TOTAL or kind is Rows.PERIODS else None
        if kind is Rows.PERIODS:
            return Verdict.LABELLED if named >= Wording.MENTIONS_TOTAL else Verdict.DOUBTFUL if named else None
        if kind is Rows.THINGS:
            if named is not Wording.TOTAL:
                return Verdict.DOUBTFUL if named is Wording.DOUBTFUL and self.rows.is_last(place) else None
            if len(self._data) > 1 and self._figures.has_a_sum(place, self._data):
                return Verdict.DOUBTFUL if self.rows.is_complete(place) else Verdict.PROVEN
            return Verdict.NAMESAKE if self.rows.is_complete(place) else Verdict.LABELLED
        if named is Wording.TOTAL:
            return Verdict.DOUBTFUL if self.rows.usual is None else Verdict.LABELLED
        is_lone_blank = not self.rows.styles[place] and self.rows.unlabelled == 1 and len(self.rows.filled) > 2
        return Verdict.DOUBTFUL if is_at_an_end and (named or is_lone_blank) else None
