"""Looks outside the tables that were read, for figures that bear on the model."""

import itertools
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from xlsolver.notes import note
from xlsolver.tables.blocks import Faults
from xlsolver.tables.links import Links
from xlsolver.tables.looks import are_codes, figures, periods
from xlsolver.tables.meanings import is_other_matter, is_past, is_statistic
from xlsolver.tables.numbers import figure
from xlsolver.tables.remarks import is_remark, is_set_aside
from xlsolver.tables.specs import Header, Inputs, Look, Scale, Table, TableSpec, Vocabulary
from xlsolver.workbook.address import Area, Cell
from xlsolver.workbook.protocol import Cells, value_at
from xlsolver.workbook.values import CellValue, SerialDate, as_text, is_blank

_WIDEST = 30
# More lines than this for each name make a ledger or a history, not a table of terms.
_MOST_LINES = 5
_MOST_CELLS = 2000


class Names(NamedTuple):
    """The things of one kind that a model knows by name, such as its banks."""

    names: Collection[str]
    """In lower case."""
    looks: Sequence[Look]
    """Of the figures that the model could take for them."""
    cure: str
    """How a table of such figures is headed."""
    columns: Sequence[Vocabulary] = ()
    """Those of the tables that give such figures."""
    subjects: Collection[str] = ()
    """Words for any one of them, as in Maximum per bank."""


def refuse_table(area: Area, headers: Iterable[str], name: str, known: Names, faults: Faults) -> None:
    faults.add(
        f"{_table_at(area, headers)} gives figures for {name}, but is not read. {known.cure} If it has no bearing on "
        f'the model, type "Note:" at the start of {area.cell(0, 0)}.'
    )


def _table_at(area: Area, headers: Iterable[str]) -> str:
    return f"The table at {area} ({', '.join(filter(None, dict.fromkeys(headers)))})"


class _Series(NamedTuple):
    """Figures that stand level with names: a column beside them, or a row under them."""

    header: Cell | None
    cells: list[Cell]
    values: list[CellValue]


class Strays:
    def __init__(self, book: Cells, read: Sequence[Area], scale: Scale, links: Links, faults: Faults) -> None:
        self._book, self.accounted, self._scale, self._links, self._faults = book, list(read), scale, links, faults

    def check_names(self, sheet: str, known: Names) -> None:
        """Figures against the model's own names, down a column or along a row."""
        if not known.names:
            return
        read = [area for area in self.accounted if area.sheet == sheet]
        hits: dict[Cell, str] = {
            cell: name
            for cell, text in self._book.texts(sheet).items()
            if (name := as_text(text).casefold()) in known.names and not any(area.holds(cell) for area in read)
        }
        hits.update(self._numbers_as_names(sheet, known.names, read))
        for across in (False, True):
            lines = defaultdict[int, list[Cell]](list)
            for cell in sorted(hits):
                lines[cell.row if across else cell.column].append(cell)
            for cells in lines.values():
                distinct = len({hits[cell] for cell in cells})
                if distinct > 1 or (not across and len(cells) == 1 and self._is_alone(cells[0])):
                    self._judge(cells, distinct, across, known)

    def _numbers_as_names(self, sheet: str, names: Collection[str], read: Sequence[Area]) -> Mapping[Cell, str]:
        """Tickers such as 7203. Short numbers are everywhere."""
        if not (numbers := {float(name) for name in names if name.isdecimal() and len(name) > 3}):
            return {}
        return {cell: as_text(value) for cell, value in self._unread_cells(sheet, read) if value in numbers}

    def _is_alone(self, cell: Cell) -> bool:
        """One name may be anybody's word, unless it is all of its table."""
        top = max(cell.row - 2, 1)
        around = [row[0] for row in self._book.values(Area(cell.sheet, top, cell.column, cell.row + 1, cell.column))]
        return is_blank(around[-1]) and sum(not is_blank(value) for value in around) <= 3 - (cell.row == 2)

    def _judge(self, names: list[Cell], distinct: int, across: bool, known: Names) -> None:
        series = [each for each in self._series(names, across) if figures(each.values)]
        is_long = len(series) > _MOST_LINES if across else len(names) > _MOST_LINES * distinct
        series = [
            each
            for each in series
            if not (each.header and is_remark(self._text(each.header)))
            and not any(map(self._links.explains, each.cells[:3]))
            and not any(area.holds(each.cells[0]) for area in self.accounted)
        ]
        if not series:
            return
        corner = self._before(names[0], across) or names[0]
        ends = [corner, names[-1], *(each.cells[-1] for each in series)]
        area = corner.area()._replace(bottom=max(end.row for end in ends), right=max(end.column for end in ends))
        if is_set_aside(self._text(corner)):
            self.accounted.append(area)
            return
        headers = [
            self._text(cell) for cell in (corner, *(each.header for each in series[: 1 if is_long else 3])) if cell
        ]
        doubtful = [] if is_long or is_past(corner.sheet) else self._not_plainly_other(series, known)
        if any(self._may_bear(each, known) for each in doubtful):
            refuse_table(area, headers, self._text(names[0]), known, self._faults)
        else:
            note(f"{_table_at(area, headers)} is not used." + f" {known.cure}" * bool(doubtful), area)
        self.accounted.append(area)

    def _not_plainly_other(self, series: Sequence[_Series], known: Names) -> list[_Series]:
        """Without fees, views, correlations, and the Min and Max of a history."""
        headers = list(map(self._header_of, series))
        has_statistics = any(map(is_statistic, headers))
        return [
            each
            for each, header in zip(series, headers, strict=True)
            if not is_other_matter(header, *known.columns)
            and not (known.columns and header.casefold() in known.names and max(figures(each.values)) <= 1)
            and not (has_statistics and not any(look(each.values, self._scale) for look in known.looks))
        ]

    def _header_of(self, series: _Series) -> str:
        return self._text(series.header) if series.header else ""

    def _may_bear(self, series: _Series, known: Names) -> bool:
        header = self._header_of(series)
        if any(columns.touches(header) for columns in known.columns):
            return True
        return not are_codes(series.values) and any(look(series.values, self._scale) for look in known.looks)

    def _series(self, names: list[Cell], across: bool) -> Iterator[_Series]:
        """Outwards from the names, either way, up to two empty lines."""
        for direction in (1,) if across else (1, -1):
            empty = 0
            for step in range(direction, direction * _WIDEST, direction):
                move = (step, 0) if across else (0, step)
                cells = [Cell(cell.sheet, cell.row + move[0], cell.column + move[1]) for cell in names[:200]]
                if cells[0].column < 1 or empty == 2 - (direction < 0):
                    break
                values = [value_at(self._book, cell) for cell in cells]
                empty = empty + 1 if all(map(is_blank, values)) else 0
                yield _Series(self._before(cells[0], across, names[0]), cells, values)

    def _before(self, cell: Cell, across: bool, name: Cell | None = None) -> Cell | None:
        """The header of this cell's line. Other names, which are not the model's, may come before the first that is."""
        name = name or cell
        if across:
            return cell._replace(column=cell.column - 1) if cell.column > 1 else None
        for row in range(name.row - 1, max(name.row - 200, 0), -1):
            beside = self._book.values(Cell(name.sheet, row, name.column).area(1, 4))[0]
            if not figures(beside[1:]):
                return None if all(map(is_blank, beside)) else cell._replace(row=row)
        return None

    def _text(self, cell: Cell) -> str:
        return as_text(value_at(self._book, cell))

    def check_known_tables(self, headers: Sequence[Header], inputs: Inputs) -> None:
        """Tables with our headers, on a sheet that the model did not need."""
        for header in (header for header in headers if header.spec.required):
            head = header.area
            below = self._book.values(head._replace(top=head.top + 1, bottom=head.top + 1))[0]
            if not figures(below) or any(map(head.overlap, self.accounted)):
                continue
            cure = f"If its rows belong to the model, put them in the model's own {header.spec.name} table."
            if (own := inputs.tables.get(header.spec.name)) and self._carries_on(own, header):
                self._faults.add(
                    f"The table at {head} seems to carry on the one at {own.place}, but is not read. {cure} If not, "
                    'type "Note:" in front of each of its headers.'
                )
            else:
                note(f"The table at {head} is not used. {cure}", head)

    def _carries_on(self, own: Table, header: Header) -> bool:
        """Under the same headers it has other names, or later dates. A copy would repeat some."""
        key, head = own.spec.key, header.area
        if is_past(head.sheet) or key not in own.headers or not set(own.headers.values()) <= set(header.texts):
            return False
        first = head.cell(1, header.texts.index(own.headers[key]))
        theirs = list(itertools.takewhile(bool, (row[0] for row in self._book.values(first.area(_MOST_CELLS, 1)))))
        ours = [entry.value for entry in own.column(key)]
        if not own.spec.is_by_period:
            return bool(theirs) and not set(theirs) & set(ours)
        times = [[value for value in values if isinstance(value, float)] for values in (ours, theirs)]
        return all(times) and max(times[0]) < min(times[1])

    def check_dates(self, sheet: str, spec: TableSpec) -> None:
        """For a model that lacks `spec`, a table of dates alone: any column of its own days with no figure beside."""
        read = [area for area in self.accounted if area.sheet == sheet]
        cells = list(itertools.islice(self._unread_cells(sheet, read), _MOST_CELLS))
        with_figures = {cell.row for cell, value in cells if abs(figure(value)) > 0}
        days = [
            cell
            for cell, value in cells
            if isinstance(value, SerialDate) and cell.row not in with_figures and periods([value], self._scale)
        ]
        if len(days := [cell for cell in days if cell.column == days[0].column]) < 2:
            return
        area = days[0].area()._replace(bottom=days[-1].row)
        titles = [
            as_text(value)
            for cell, value in cells
            if days[0].row - 20 < cell.row < days[0].row and isinstance(value, str)
        ]
        cure = f"If they are {spec.name.lower()}, head that column {spec.key}."
        if any(spec.key in spec.columns.within(title) for title in (sheet, *titles)) and not any(
            map(is_set_aside, titles)
        ):
            self._faults.add(f'The dates at {area} are not read. {cure} If not, type "Note:" in front of their header.')
        else:
            note(f"The dates at {area} are not used. {cure}", area)

    def note_the_rest(self, sheet: str, named: Collection[Cell]) -> None:
        """On a sheet that the model reads, every other number is named. `named` are those that have been already."""
        read = [area for area in self.accounted if area.sheet == sheet]
        found = (
            cell for cell, value in self._unread_cells(sheet, read) if abs(figure(value)) > 0 and cell not in named
        )
        cells = [cell for cell in itertools.islice(found, 500) if not self._links.explains(cell)]
        if cells:
            shown = ", ".join([str(cells[0]), *(cell.a1 for cell in cells[1:4])]) + (" and others" if cells[4:] else "")
            subject = f"The numbers at {shown} are" if cells[1:] else f"The number at {shown} is"
            note(f"{subject} in no table or setting of the model, and not used.", cells[0])

    def _unread_cells(self, sheet: str, read: Sequence[Area]) -> Iterator[tuple[Cell, CellValue]]:
        """Band by band, so that the cells of a large table are never looked at."""
        extent = self._book.extent(sheet)
        edges = {1, extent.bottom + 1, *(row for area in read for row in (area.top, area.bottom + 1))}
        edges |= set(range(1, extent.bottom, max(1, 200_000 // extent.width)))
        for top, end in itertools.pairwise(sorted(edge for edge in edges if edge <= extent.bottom + 1)):
            taken = {
                column for area in read if area.top <= top <= area.bottom for column in range(area.left, area.right + 1)
            }
            for is_taken, group in itertools.groupby(range(1, extent.right + 1), taken.__contains__):
                if not is_taken:
                    columns = list(group)
                    for row, values in enumerate(
                        self._book.values(Area(sheet, top, columns[0], end - 1, columns[-1])), top
                    ):
                        if any(values):
                            yield from (
                                (Cell(sheet, row, column), value)
                                for column, value in zip(columns, values, strict=True)
                                if value is not None
                            )
