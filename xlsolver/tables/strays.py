"""Looks outside the tables that were read, for figures that bear on the model."""

import itertools
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from xlsolver.notes import note
from xlsolver.tables.blocks import Faults
from xlsolver.tables.links import Links
from xlsolver.tables.looks import are_codes, figures, periods
from xlsolver.tables.numbers import figure
from xlsolver.tables.remarks import is_remark, is_set_aside
from xlsolver.tables.specs import Header, Look, Scale, TableSpec, Vocabulary
from xlsolver.workbook.address import Area, Cell
from xlsolver.workbook.protocol import Cells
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
        hits = {
            cell: name
            for cell, text in self._book.texts(sheet).items()
            if (name := as_text(text).casefold()) in known.names and not any(area.holds(cell) for area in read)
        }
        hits |= self._numbers_as_names(sheet, known.names, read)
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
        area = Area(corner.sheet, corner.row, corner.column, *(max(end[axis] for end in ends) for axis in (1, 2)))
        if is_set_aside(self._text(corner)):
            self.accounted.append(area)
            return
        headers = [
            self._text(cell) for cell in (corner, *(each.header for each in series[: 1 if is_long else 3])) if cell
        ]
        table = f"The table at {area} ({', '.join(filter(None, dict.fromkeys(headers)))})"
        if not is_long and any(self._may_bear(each, known) for each in series):
            self._faults.add(
                f"{table} gives figures for {as_text(self._value(names[0]))}, but is not read. {known.cure} If it has "
                f'no bearing on the model, type "Note:" at the start of {corner}.'
            )
        else:
            note(f"{table} is not used." + ("" if is_long else f" {known.cure}"), area)
        self.accounted.append(area)

    def _may_bear(self, series: _Series, known: Names) -> bool:
        header = self._text(series.header) if series.header else ""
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
                values = [self._value(cell) for cell in cells]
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

    def _value(self, cell: Cell) -> CellValue:
        return self._book.values(cell.area())[0][0]

    def _text(self, cell: Cell) -> str:
        return as_text(self._value(cell))

    def note_known_tables(self, headers: Sequence[Header]) -> None:
        """Tables with our headers, on a sheet that the model did not need."""
        for header in (header for header in headers if header.spec.required):
            head = header.area
            below = self._book.values(head._replace(top=head.top + 1, bottom=head.top + 1))[0]
            if figures(below) and not any(map(head.overlap, self.accounted)):
                note(
                    f"The table at {head} is not used. If its rows belong to the model, put them in the model's own "
                    f"{header.spec.name} table.",
                    head,
                )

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
