"""Where a risk model's tables are: on its own sheet or, failing that, on one that holds no model."""

import itertools
from collections.abc import Collection, Sequence

from xlsolver.errors import ModelError, one_of
from xlsolver.finance.headers import GROUPS, MATRICES, SQUARES, Layout
from xlsolver.finance.reading.corners import find_by_shape, find_matrices
from xlsolver.finance.reading.grids import LabelledGrid
from xlsolver.tables.blocks import Faults
from xlsolver.tables.bodies import read_body
from xlsolver.tables.looks import figures
from xlsolver.tables.meanings import is_past
from xlsolver.tables.other_models import is_cash_plan, plain_sheets
from xlsolver.tables.search import find_headers
from xlsolver.tables.settings import find_labels
from xlsolver.tables.specs import Header, TableSpec, header_key
from xlsolver.workbook.address import Area
from xlsolver.workbook.protocol import Cells
from xlsolver.workbook.report_sheets import report_sheets
from xlsolver.workbook.skimming import skimmed
from xlsolver.workbook.values import as_text, is_blank


class Places:
    """`headers` has the tables and matrices of every sheet that may be read."""

    def __init__(self, book: Cells, home: str, layout: Layout) -> None:
        self._book, self.home, self._layout = book, home, layout
        self.free = [sheet for sheet in plain_sheets(book) if sheet != home and not is_cash_plan(book, sheet)]
        self.headers = {sheet: self._headers_on(sheet) for sheet in (home, *self.free)}

    def _headers_on(self, sheet: str) -> list[Header]:
        book = skimmed(self._book)
        tables = find_headers(book, sheet, [self._layout.assets, GROUPS])
        return [*tables, *find_matrices(book, sheet, tables, self._layout.corners)]

    def _corner_of(self, header: Header) -> str:
        return self._layout.corners.find(header.texts[0]) or "Scenario"

    def main_corner(self) -> str:
        """A matrix of covariances or correlations stands in for scenarios, if the model's own sheet has none."""
        own, others = (
            [self._corner_of(head) for head in self._known_on(sheets)] for sheets in ([self.home], self.free)
        )
        has_means = any(
            header.spec.columns.find(text) == "Mean"
            for headers in self.headers.values()
            for header in headers
            for text in header.texts
        )
        squares = [corner for corner in own + others * has_means if corner in SQUARES]
        return squares[0] if squares and "Scenario" not in own else "Scenario"

    def matrices(self, needed: str, faults: Faults) -> dict[str, Header]:
        """By their corners. The one that is `needed` is also looked for by its shape, and on other sheets."""
        found = self._known_on([self.home])
        if not any(self._corner_of(header) == needed for header in found):
            found += self._by_shape(self.home, needed)[:1] or self._elsewhere(needed)
        if needed == "Rates" and not any(self._corner_of(header) == "Ask" for header in found):
            found += [header for header in self._known_on(self.free) if self._corner_of(header) == "Ask"]
        by_corner: dict[str, Header] = {}
        for header in found:
            corner = self._layout.corners.find(header.texts[0]) or needed
            if (first := by_corner.setdefault(corner, header)) is not header:
                faults.add(f"{first.area} and {header.area} head the same table. Join them, or remove one.")
        return by_corner

    def _known_on(self, sheets: Sequence[str]) -> list[Header]:
        return [header for sheet in sheets for header in self.headers[sheet] if header.spec is MATRICES]

    def _by_shape(self, sheet: str, needed: str) -> list[Header]:
        """Bids and asks have one shape, so quotes are found only by their corners."""
        if needed != "Scenario":
            return []
        known = self.headers[sheet]
        labels = list(find_labels(self._book, sheet, self._layout.settings, known))
        found = find_by_shape(self._book, sheet, [self._first_rows(header) for header in known], labels)
        self.headers[sheet] += found[:1]
        return found

    def _first_rows(self, header: Header) -> Area:
        """Down to the first blank row, since another table may follow."""
        _, body = read_body(self._book, header, self.headers[header.area.sheet], [])
        height = next((place for place, values in enumerate(body) if all(map(is_blank, values))), len(body))
        return header.area._replace(bottom=header.area.top + height)

    def _elsewhere(self, needed: str) -> list[Header]:
        book, ours = self._book, report_sheets(self._book)
        # Such a sheet is otherwise for what-if scenarios, which a model with no table of its own cannot have.
        for sheet in book.sheet_names():
            if header_key(sheet) == "scenarios" and sheet not in (*ours, *self.headers):
                self.headers[sheet] = self._headers_on(sheet)
        others = [sheet for sheet in self.headers if sheet != self.home]
        found = [header for header in self._known_on(others) if self._corner_of(header) == needed]
        chosen = [header for header in found if header_key(header.texts[0]) == needed.casefold()]
        if len(chosen) != 1:
            found += [
                header
                for sheet in others
                if not self._known_on([sheet])
                for header in self._by_shape(sheet, needed)[:1]
            ]
        if len(found := chosen or found) > 1:
            raise ModelError(
                f"The model could read the table at {one_of(str(header.area) for header in found)}. Type {needed} in "
                "the top left cell of the right one, and of no other."
            )
        return found

    def drop_statistics(self, returns: LabelledGrid) -> list[Area]:
        """Forgets the tables on other sheets whose Min and Max are those of the returns, and so no limits."""
        spec, found = self._layout.assets, []
        for header in [header for sheet in self.free for header in self.headers[sheet] if header.spec is spec]:
            fields, headers = [spec.columns.find(text) for text in header.texts], self.headers[header.area.sheet]
            sides = [place for place, name in enumerate(fields) if name in ("Minimum", "Maximum")]
            area, body = read_body(self._book, header, headers, [])
            pairs = [
                (as_text(row[fields.index(spec.key)]), value)
                for row in (body if spec.key in fields else ())
                for value in figures(row[side] for side in sides)
            ]
            if pairs[1:] and all(itertools.starmap(returns.has_extreme, pairs)):
                headers.remove(header)
                found.append(area._replace(top=header.area.top))
        return found

    def sheets_naming(self, spec: TableSpec, names: Collection[str], columns: Collection[str]) -> list[str]:
        """The other sheets with such a table that has one of these columns, and speaks of one of these names."""
        sheets = []
        for sheet in itertools.filterfalse(is_past, self.free):
            for header in (header for header in self.headers[sheet] if header.spec is spec):
                fields = [spec.columns.find(text) for text in header.texts]
                if spec.key in fields and set(fields) & set(columns):
                    _, body = read_body(self._book, header, self.headers[sheet], [])
                    if any(as_text(row[fields.index(spec.key)]).casefold() in names for row in body):
                        sheets.append(sheet)
        return list(dict.fromkeys(sheets))
