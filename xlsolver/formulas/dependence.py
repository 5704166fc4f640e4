"""Which formulas may give another result once some cells change. Only the others' stored results can be trusted."""

from collections.abc import Collection, Iterable
from itertools import islice

from xlsolver.formulas.compiler import Compiled, compile_formula
from xlsolver.formulas.context import Context
from xlsolver.formulas.ranges import SMALL_AREA, CellIndex, halves
from xlsolver.formulas.source import Lazy, Source
from xlsolver.formulas.values import Areas, Blocked, Key, References
from xlsolver.workbook.address import Area
from xlsolver.workbook.formula_syntax import Pattern, outline
from xlsolver.workbook.protocol import Formula
from xlsolver.workbook.values import Uncalculated

Precedent = Key | Area


class Compilations:
    """Compiles each formula once, however often it was copied."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._by_formula: dict[Formula, Compiled] = {}
        self._by_outline: dict[tuple[str, str, bool], Compiled] = {}
        self._last_in_column: dict[tuple[str, int, bool], tuple[Pattern, Compiled]] = {}

    def of(self, formula: Formula) -> Compiled:
        compiled = self._by_formula.get(formula)
        if compiled is None:
            compiled = self._by_formula[formula] = self._find(formula)
        return compiled

    def _find(self, formula: Formula) -> Compiled:
        text, (sheet, row, column), array = formula
        last = self._last_in_column.get((sheet, column, array is None))
        if last is not None and last[0].at(row) == text:
            return last[1]
        key = sheet, outline(text, row, column), array is None
        if key not in self._by_outline:
            self._by_outline[key] = compile_formula(self._source, sheet, formula)
        self._last_in_column[sheet, column, array is None] = Pattern.of(text, row), self._by_outline[key]
        return self._by_outline[key]


class Dependence:
    """A formula is affected if it can read a changed cell, has no stored result, or reads a formula that is affected.

    OFFSET and INDIRECT are followed on stored values. That is sound: if an argument's stored value does not hold, the
    formula is affected through that argument.
    """

    def __init__(self, source: Source, changed: Collection[Key], in_doubt: bool = True) -> None:
        """`in_doubt` is whether a formula with no stored result, or unknown precedents, counts as affected."""
        self._in_doubt = in_doubt
        self.source = source
        self.compilations = Compilations(source)
        self.changed = changed
        self.changed_index = Lazy[str, CellIndex](lambda sheet: CellIndex(key for key in changed if key[0] == sheet))
        self._stored = Context(source)
        self._verdicts: dict[Precedent, bool] = dict.fromkeys(changed, True)

    def distrust(self, cells: Iterable[Key]) -> None:
        """Has these formulas calculated whatever they read. Call it before `affects`."""
        self._verdicts.update(dict.fromkeys(cells, True))

    def affects(self, cell: Key) -> bool:
        """For a cell that holds a formula."""
        verdicts = self._verdicts
        if cell not in verdicts:
            precedents = self.precedents(cell)
            if precedents and any(map(verdicts.get, precedents)):
                verdicts[cell] = True
            else:
                self._explore(cell)
        return verdicts[cell]

    def _explore(self, start: Key) -> None:
        """Walks back to all that is not yet judged, then spreads the verdict forward, which copes with circles."""
        verdicts, formulas = self._verdicts, self.source.formulas
        readers: dict[Precedent, list[Precedent]] = {start: []}
        unread: list[Precedent] = [start]
        affected = []
        while unread:
            node = unread.pop()
            precedents = self._inside(node) if isinstance(node, Area) else self._read_by(node)
            if precedents is None or any(map(verdicts.get, precedents)):
                affected.append(node)
                continue
            for precedent in precedents:
                if precedent in readers:
                    readers[precedent].append(node)
                elif precedent not in verdicts and (isinstance(precedent, Area) or precedent in formulas[precedent[0]]):
                    readers[precedent] = [node]
                    unread.append(precedent)
        while affected:
            node = affected.pop()
            verdicts[node] = True
            affected += readers.pop(node, ())
        if readers:
            verdicts.update(dict.fromkeys(readers, False))

    def formulas_behind(self, starts: Iterable[Precedent]) -> list[Key]:
        """The formulas in these cells and areas, and all that those are known to read, directly or not."""
        formulas, unread = self.source.formulas, list(dict.fromkeys(starts))
        seen, found = set(unread), []
        while unread:
            node = unread.pop()
            if isinstance(node, Area):
                precedents = self._formulas_in(node)
            elif node in formulas[node[0]]:
                found.append(node)
                precedents = self.precedents(node) or []
            else:
                continue
            for precedent in precedents:
                if precedent not in seen:
                    seen.add(precedent)
                    unread.append(precedent)
        return found

    def _read_by(self, cell: Key) -> list[Precedent] | None:
        if not self._in_doubt:
            return self.precedents(cell) or []
        return None if isinstance(self.source.stored(cell), Uncalculated) else self.precedents(cell)

    def _inside(self, area: Area) -> list[Precedent] | None:
        return None if next(self.changed_index[area.sheet].within(area), None) else self._formulas_in(area)

    def _formulas_in(self, area: Area) -> list[Precedent]:
        """Or its two halves, if there are many."""
        cells = list[Precedent](islice(self.source.formula_index[area.sheet].within(area), SMALL_AREA + 1))
        return cells if len(cells) <= SMALL_AREA else list(halves(area))

    def precedents(self, cell: Key) -> list[Precedent] | None:
        """All that the cell's formula can read, or None if that cannot be told."""
        sheet, row, column = cell
        formula = self.source.formulas[sheet][cell]
        if formula.array is not None:
            if cell != formula.array[:3]:
                return [formula.array[:3]]
            if formula.text.startswith("TABLE("):
                return _data_table_edges(formula.array)
        return self.reads(self.compilations.of(formula), sheet, row, column)

    def reads(self, compiled: Compiled, sheet: str, row: int, column: int) -> list[Precedent] | None:
        found: list[Precedent] = [
            (name, top + down * row, left + across * column) for name, top, down, left, across in compiled.cells
        ]
        if compiled.finders:
            at = self._stored
            at.sheet, at.row, at.column = sheet, row, column
            formula = self.source.formulas[sheet].get((sheet, row, column))
            at.own_array = formula and formula.array
            try:
                for finder in compiled.finders:
                    areas = finder(at)
                    if isinstance(areas, References):
                        found += (place for row in areas.places for place in row if isinstance(place, Area))
                    found += areas.members if isinstance(areas, Areas) else [areas] if isinstance(areas, Area) else []
            except Blocked:
                return None
        return found


def _data_table_edges(body: Area) -> list[Precedent]:
    """A data table takes its formulas and its trial values from the row above it and the column to its left."""
    top, left = max(body.top - 1, 1), max(body.left - 1, 1)
    return [body._replace(top=top, bottom=top, left=left), body._replace(top=top, left=left, right=left)]
