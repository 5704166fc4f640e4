"""Accounts for labelled values that were not read as settings. Passing one over would plan for another case."""

import itertools
import re
from collections.abc import Mapping, Sequence

from xlsolver.errors import one_of
from xlsolver.notes import note
from xlsolver.tables.blocks import Faults
from xlsolver.tables.links import Links
from xlsolver.tables.looks import are_codes
from xlsolver.tables.meanings import is_of_cash_or_performance, is_other_matter, is_past, says_aim, says_limit
from xlsolver.tables.numbers import figure
from xlsolver.tables.remarks import IF_BESIDE_THE_POINT, MOST_OFFERED, is_remark
from xlsolver.tables.settings import is_figure
from xlsolver.tables.specs import Inputs, Scale, Vocabulary, header_key
from xlsolver.workbook.address import Area, Cell
from xlsolver.workbook.protocol import Cells
from xlsolver.workbook.values import CellValue, SerialDate, as_text, is_blank

_WITH_VALUE = re.compile(r"([^:=\d]{4,40})[:=]?[^\w]*\d[\d\W]*\w{0,3}")
# A block of settings may have a blank row in it.
_NEARBY = (-2, -1, 1, 2)
_MOST_TEXTS = 500


class UnreadSettings:
    """`open_to` are the settings that the model could use. `named` gathers the cells that a message has covered."""

    def __init__(
        self,
        book: Cells,
        known: Vocabulary,
        open_to: Sequence[str],
        inputs: Inputs,
        scale: Scale,
        links: Links,
        faults: Faults,
    ) -> None:
        self._book, self._known, self._inputs, self._scale = book, known, inputs, scale
        self._links, self._faults = links, faults
        self._open_to, self._absent = open_to, [name for name in open_to if name not in inputs.settings]
        self.named = set[Cell]()

    def check_own_sheet(self, sheet: str, labels: Mapping[Cell, str], read: Sequence[Area]) -> None:
        """A sheet whose settings are read. `labels` are those."""
        read = [area for area in read if area.sheet == sheet]
        texts = self._book.texts(sheet).items()
        for cell, text in texts:
            if any(area.holds(cell) for area in read) or cell in labels or is_remark(text):
                continue
            _, beside, further, beyond = self._book.values(cell.area(1, 4))[0]
            step = 2 if is_blank(beside) and is_figure(further) else 1
            value, after = (further, beyond) if step == 2 else (beside, further)
            place = cell._replace(column=cell.column + step)
            if is_blank(value):
                self._check_lone_text(cell, text)
            elif (meant := self._known.near(text)) and meant not in self._inputs.settings:
                self._refuse_unknown_table(cell)
                self._refuse(cell, text, [meant], place)
            elif header_key(text) != "setting" and not any(area.holds(place) for area in read):
                is_among_settings = any(cell._replace(row=cell.row + down) in labels for down in _NEARBY)
                is_pair = not is_figure(after) and self._starts_its_row(cell)
                if is_among_settings or (is_pair and (is_figure(value) or abs(figure(value)) > 0)):
                    self._check_pair(cell, text, place, value, is_among_settings)

    def _refuse_unknown_table(self, cell: Cell) -> None:
        """A setting's name after other words heads a column, of a table that was not known."""
        (row,) = self._book.values(cell._replace(column=1).area(1, cell.column))
        headers = list(itertools.takewhile(lambda value: isinstance(value, str), reversed(row)))[::-1]
        if len(headers) > 2:
            start = cell._replace(column=cell.column - len(headers) + 1)
            named = ", ".join(map(as_text, headers))
            self._faults.add(
                f"The table at {start} ({named}) is not known. If it is the model's, head it as the template does."
            )

    def _starts_its_row(self, cell: Cell) -> bool:
        return cell.column == 1 or is_blank(self._book.values(cell._replace(column=cell.column - 1).area())[0][0])

    def _check_lone_text(self, cell: Cell, text: str) -> None:
        both = _WITH_VALUE.fullmatch(text)
        if both and (meant := self._known.find(both[1])) and self._inputs.setting(meant).is_blank:
            self._faults.bad_value(cell, text, f"Type {meant} alone there, and its value in the next cell.")

    def _check_pair(self, cell: Cell, text: str, place: Cell, value: CellValue, is_among_settings: bool) -> None:
        within, is_other = self._known.within(text), is_other_matter(text, self._known)
        meant = [name for name in within if name in self._absent]
        if not within and is_other:
            meant = [name for name in self._fitting(value) if name in self._known.suggested_by(text)]
        elif not within:
            # Most plans have no floor or ceiling, so a figure in a side calculation must say that it is one.
            may_be_limit = (
                (is_among_settings and not are_codes([value])) or says_aim(text) or is_of_cash_or_performance(text)
            )
            meant = [name for name in self._fitting(value) if may_be_limit or not says_limit(name)]
            if isinstance(value, SerialDate) and not is_among_settings:
                meant = []
        if meant and not self._links.explains(place):
            self._refuse(cell, text, meant, place)
        elif not self._links.explains(place):
            self.named.add(place)
            if len(self.named) <= 5:
                is_helpful = len(self._open_to) <= MOST_OFFERED and not is_other
                choices = f" A setting is {one_of(self._open_to)}." * is_helpful
                note(f'"{as_text(text)}" at {cell} is not used.{choices}', cell)
            else:
                self.named.remove(place)

    def _fitting(self, value: CellValue) -> list[str]:
        """The settings that the model lacks, and that could have this value."""
        looks = self._known.looks
        return [name for name in self._absent if name in looks and looks[name]([value], self._scale)]

    def _refuse(self, cell: Cell, text: str, meant: Sequence[str], place: Cell) -> None:
        self.named.add(place)
        cure = f"If that means {one_of(meant)}, type it so, with nothing on its left. {IF_BESIDE_THE_POINT}"
        self._faults.bad_value(cell, text, cure)

    def check_other_sheet(self, sheet: str, labels: Mapping[Cell, str]) -> None:
        """A setting there may be somebody's own figure, so it is never used. It is refused if the model has none."""
        for label, name in {**self._lookalikes(sheet), **labels}.items():
            (text, value, further), (below, *_) = self._book.values(label.area(2, 3))
            value, further = (further, None) if is_blank(value) else (value, further)
            given = self._inputs.setting(name)
            is_header = isinstance(value, str) and (is_figure(below) or not is_blank(further)) and not figure(value) > 0
            if is_blank(value) or is_header or value == given.value or name not in self._open_to:
                continue
            cure = f"To use it, give that setting on {self._inputs.place}."
            if label not in labels:
                meant = one_of(self._fitting(value) or [name])
                cure = f"If that means {meant}, give that setting on {self._inputs.place}."
            is_linked = self._links.explains(label._replace(column=label.column + 1))
            is_idle = isinstance(value, SerialDate) and not self._scale.last_day
            if given.is_blank and not is_idle and not is_figure(further) and not is_linked and value != 0:
                self._faults.bad_value(
                    label, text, f"Settings on that sheet are not read. {cure} {IF_BESIDE_THE_POINT}"
                )
            elif is_figure(value):
                note(f"{name} at {label} is not used. {cure}", label)

    def _lookalikes(self, sheet: str) -> dict[Cell, str]:
        """Labels such as Minimum cash to hold or Target return, beside a value that fits a setting the model lacks."""
        looks, found = self._known.looks, dict[Cell, str]()
        for cell, text in itertools.islice(self._book.texts(sheet).items(), _MOST_TEXTS):
            for name in () if is_remark(text) else self._known.within(text):
                if name in self._absent and name in looks and " " in name:
                    value = self._book.values(cell.area(1, 2))[0][1]
                    # A lease has an end date too.
                    if looks[name]([value], self._scale) and not isinstance(value, SerialDate):
                        found[cell] = name
            if cell not in found and says_aim(text) and is_of_cash_or_performance(text) and not is_remark(text):
                limits = filter(says_limit, self._fitting(self._book.values(cell.area(1, 2))[0][1]))
                if not is_past(f"{sheet} {text}") and not self._known.within(text) and (limit := next(limits, None)):
                    found[cell] = limit
        return found
