"""The pattern in a table's rows, against which one row can stand out."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from xlsolver.tables.numbers import figure
from xlsolver.tables.row_labels import label_style, wording
from xlsolver.workbook.values import CellValue, SerialDate, is_blank

_ROWS_COMPARED = 12
_WORD = re.compile(r"[^\W\d]{3}")


class Line(NamedTuple):
    label: CellValue
    values: Sequence[CellValue]
    """Those that would be read, without the label."""
    remarks: Sequence[CellValue] = ()

    @property
    def has_words(self) -> bool:
        """Or dates. A summary has only figures."""
        return any(
            isinstance(value, SerialDate)
            or (isinstance(value, str) and _WORD.search(value) and math.isnan(figure(value)))
            for value in self.values
        )


class RowPattern:
    """Rows go by their position among the lines. `usual` is the style of most labels, if they count or are blank."""

    def __init__(self, lines: Sequence[Line]) -> None:
        self._lines = lines
        self.filled = [
            place for place, line in enumerate(lines) if not (is_blank(line.label) and all(map(is_blank, line.values)))
        ]
        self.styles = {place: label_style(lines[place].label) for place in self.filled}
        counts = Counter(self.styles.values())
        self.unlabelled, least = counts[""], max(2, len(self.filled) / 3)
        usual = next((style for style, count in counts.most_common(3) if "#" in style and count >= least), None)
        self.usual = "" if 2 * self.unlabelled > len(self.filled) else usual

    @cached_property
    def plain(self) -> list[int]:
        """The rows whose labels raise no suspicion."""
        if self.usual is not None:
            return [place for place in self.filled if self.styles[place] == self.usual]
        return [place for place in self.filled if self.styles[place] and not wording(self._lines[place].label)]

    def is_regular(self, place: int) -> bool:
        return self.styles[place] in (self.usual, "#date")

    def is_last(self, place: int) -> bool:
        return place == self.filled[-1]

    def is_at_an_end(self, place: int) -> bool:
        """Of a table with no pattern in its labels, any last row may be a summary in another language."""
        return self.is_last(place) or not self.plain or not self.plain[0] <= place <= self.plain[-1]

    def breaks_the_run(self, place: int, data: Sequence[int]) -> bool:
        """As Q1 does after Feb and Mar. `data` are the rows above it that are no summaries."""
        style, before = self.styles[place], [self.styles[other] for other in data[-2:]]
        if len(before) == 2 and before[0] == before[1] and "#" in before[0]:
            return style != before[0]
        return not style or (self.usual is not None and "#" not in style)

    def is_complete(self, place: int) -> bool:
        """It has a label, and all that the other rows have."""
        line, others = self._lines[place], [other for other in self.plain[:_ROWS_COMPARED] if other != place]
        gaps = (column for column, value in enumerate(line.values) if is_blank(value))
        return not is_blank(line.label) and not any(
            others and not any(is_blank(self._lines[other].values[column]) for other in others) for column in gaps
        )

    def lacks_words(self, place: int) -> bool:
        """Where all the others have some, as each instrument has a type."""
        others = (self._lines[other] for other in self.filled[:_ROWS_COMPARED] if other != place)
        return not self._lines[place].has_words and all(line.has_words for line in others)

    def groups_below(self, place: int) -> list[list[int]]:
        """For a total that heads its rows: all of them, or those down to the next such total."""
        below = [other for other in self.plain if other > place]
        plain = set(below)
        end = next((other for other in self.filled if other > place and other not in plain), len(self._lines))
        return [below, [other for other in below if other < end]]
