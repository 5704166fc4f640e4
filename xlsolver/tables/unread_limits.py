"""Finds what calls itself a limit on one of the model's own things, and is not read. Any figure there is refused."""

import re
from collections.abc import Collection, Iterator, Sequence

from xlsolver.tables.blocks import Faults
from xlsolver.tables.links import Links
from xlsolver.tables.looks import are_codes
from xlsolver.tables.meanings import figure_among_words, is_past, is_statistic, says_limit
from xlsolver.tables.remarks import IF_BESIDE_THE_POINT, is_set_aside
from xlsolver.tables.specs import Inputs, Vocabulary
from xlsolver.tables.strays import Names, refuse_table
from xlsolver.workbook.address import Area, Cell
from xlsolver.workbook.protocol import Cells
from xlsolver.workbook.values import CellValue, as_text, is_blank

_MOST_HEADERS, _MOST_ROWS, _FURTHEST_NAME = 200, 60, 6
_RANGE = re.compile(r"\d ?%? ?(?:-|–|to) ?\d[\d.,]* ?%")


class UnreadLimits:
    """What it refuses is added to `accounted`."""

    def __init__(
        self, book: Cells, inputs: Inputs, settings: Vocabulary, accounted: list[Area], links: Links, faults: Faults
    ) -> None:
        self._book, self._inputs, self._settings = book, inputs, settings
        self._accounted, self._links, self._faults = accounted, links, faults

    def check(self, sheet: str, kinds: Sequence[Names]) -> None:
        kinds = [known for known in kinds if known.columns]
        if is_past(sheet) or not kinds:
            return
        texts = self._book.texts(sheet)
        cells = [cell for cell, text in texts.items() if says_limit(text) or ("%" in text and _RANGE.search(text))]
        cells = [cell for cell in sorted(cells) if self._is_unread(cell)][:_MOST_HEADERS]
        classes = self._classes(sheet, kinds) if cells else set()
        for cell in cells:
            if not self._is_unread(cell) or is_past(texts[cell]) or is_set_aside(texts[cell]):
                continue
            # A cell such as "max 35%" is a figure, and has its header above.
            is_figure = figure_among_words(texts[cell]) > 0 and cell.row > 1
            if not self._check_column(cell._replace(row=cell.row - is_figure), kinds, classes):
                self._check_label(cell, texts[cell], kinds)

    def _is_unread(self, cell: Cell) -> bool:
        return not any(area.holds(cell) for area in self._accounted)

    def _classes(self, sheet: str, kinds: Sequence[Names]) -> set[str]:
        """Sectors, ratings and issuers: the words that stand beside the model's things."""
        values = [value for table in self._inputs.tables.values() for column in table.unread for value in column.values]
        tables = [table for table in self._inputs.tables.values() if table.spec.is_published]
        values += [entry.value for table in tables for row in table.rows for entry in row.values()]
        texts = self._book.texts(sheet)
        values += [
            texts.get(cell._replace(column=cell.column + 1))
            for cell, text in texts.items()
            if any(text.strip().casefold() in known.names for known in kinds)
        ]
        return {value.strip().casefold() for value in values if isinstance(value, str) and any(map(str.isalpha, value))}

    def _check_column(self, header: Cell, kinds: Sequence[Names], classes: Collection[str]) -> bool:
        left = max(header.column - _FURTHEST_NAME, 1)
        heads, *rows = self._book.values(Area(header.sheet, header.row, left, header.row + _MOST_ROWS, header.column))
        start = max((place + 1 for place, value in enumerate(heads[1:-1], 1) if is_blank(value)), default=0)
        rows = [row[start:] for row in rows]
        rows = rows[: next((place for place, row in enumerate(rows) if all(map(is_blank, row))), len(rows))]
        texts = [as_text(value) for value in heads[start:]]
        # Min and Max beside Mean describe a history.
        if any(is_set_aside(text) or is_statistic(text) for text in texts) or are_codes([row[-1] for row in rows]):
            return False
        for down, row in enumerate(rows, 1):
            cell = header._replace(row=header.row + down)
            if figure_among_words(row[-1]) > 0 and self._is_unread(cell) and not self._links.explains(cell):
                for name, known in _named(row[:-1], kinds, classes):
                    first = next(place for place in range(len(row)) if texts[place] or not is_blank(row[place]))
                    area = Area(header.sheet, header.row, left + start + first, header.row + len(rows), header.column)
                    refuse_table(area, texts, name, known, self._faults)
                    self._accounted.append(area)
                    return True
        return False

    def _check_label(self, cell: Cell, text: str, kinds: Sequence[Names]) -> None:
        """Such as Maximum with Alpha, or Max weight. One that only repeats a figure of the model is no news."""
        value, place = self._book.values(cell.area(1, 2))[0][1], cell._replace(column=cell.column + 1)
        if not figure_among_words(value) > 0 or self._settings.within(text) or self._links.explains(place):
            return
        for known in kinds:
            is_news = value not in self._inputs.values or _mentions(text, known.subjects)
            if is_news and _mentions(text, [*known.names, *known.subjects]):
                self._faults.bad_value(cell, text, f"That limit is not read. {known.cure} {IF_BESIDE_THE_POINT}")
                self._accounted.append(cell.area(1, 2))
                return


def _named(
    labels: Sequence[CellValue], kinds: Sequence[Names], classes: Collection[str]
) -> Iterator[tuple[str, Names]]:
    """Alpha Bank plc is the model's Alpha. A class is limited as the second kind is: a group, or a bank."""
    for text in (label.strip() for label in labels if isinstance(label, str)):
        yield from ((text, known) for known in kinds if text.casefold() in known.names or _mentions(text, known.names))
        if text.casefold() in classes:
            yield text, kinds[:2][-1]


def _mentions(text: str, names: Collection[str]) -> bool:
    folded = text.casefold()
    return any(
        len(name) > 2 and name in folded and re.search(rf"(?<!\w){re.escape(name)}s?(?!\w)", folded) for name in names
    )
