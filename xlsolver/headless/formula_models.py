"""The models that cell formulas such as =LPSOLVE() spell out, so that a workbook with no other has a result."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from openpyxl.formula.tokenizer import Token, Tokenizer, TokenizerError

from xlsolver.cell_functions import linear
from xlsolver.errors import ModelError
from xlsolver.formulas.queries import Unresolved, resolve
from xlsolver.model import Model
from xlsolver.modelling.sheet_model import Answer, Options, SheetModel, note_if_aimless
from xlsolver.solving.run import Failed, Meanwhile, Result, solve_model
from xlsolver.tables.blocks import Block, Faults
from xlsolver.tables.matrix_form import read_program
from xlsolver.workbook.address import LAST_ROW, Area, Cell
from xlsolver.workbook.protocol import Cells

_NAMES = {function.name for function in linear.FUNCTIONS}


@dataclass(kw_only=True)
class FormulaModel(SheetModel):
    cell: Cell

    def answer(self, options: Options) -> Answer:
        """The formula's own cells get the answer when the workbook is refreshed."""
        note_if_aimless(self.model.program, f"The objective of the formula in {self.cell}", "Check its c.", self.cell)
        return Answer(self.solve(options), details={"formula_cell": self.cell.a1}, sensitivity=False)


def solve_formulas(book: Cells, cells: Sequence[Cell], options: Options, meanwhile: Meanwhile) -> list[Result]:
    """One result for each different set of arguments on a sheet."""
    calls: dict[tuple[str, tuple[str, ...]], Cell] = {}
    for cell in cells:
        formula = book.formulas(cell.sheet)[cell]
        for arguments in _calls(formula.text):
            calls.setdefault((cell.sheet, arguments), formula.origin)
    results: list[Result] = []
    for (sheet, arguments), cell in calls.items():
        if results:
            meanwhile(results[-1])
        try:
            model = Model.from_program(read_program(_blocks(book, sheet, arguments), Faults()))
            results.append(solve_model(FormulaModel(sheet=sheet, model=model, kind="a formula", cell=cell), options))
        except Unresolved:
            # It may use a name of its own, as in LET. The refresh calculates it, or says why not.
            continue
        except ModelError as error:
            results.append(Failed(sheet, f"The formula in {cell} has bad input.\n{error}"))
    return results


def _calls(formula: str) -> Iterator[tuple[str, ...]]:
    """The arguments of each call to one of the LPSOLVE family."""
    try:
        tokens = Tokenizer(f"={formula}").items
    except (TokenizerError, IndexError):
        return
    for start, token in enumerate(tokens):
        if token.type == Token.FUNC and re.split(r"[.!]", token.value.upper())[-1].removesuffix("(") in _NAMES:
            arguments, depth = [""], 0
            for inner in tokens[start + 1 :]:
                depth += {Token.OPEN: 1, Token.CLOSE: -1}.get(inner.subtype, 0)
                if depth < 0:
                    break
                if depth == 0 and inner.type == Token.SEP:
                    arguments.append("")
                else:
                    arguments[-1] += inner.value
            yield tuple(argument.strip() for argument in arguments)


def _blocks(book: Cells, sheet: str, arguments: Sequence[str]) -> dict[str, Block]:
    blocks = {}
    for argument, text in zip(linear.ARGUMENTS, [*arguments, "", "", ""], strict=False):
        if not text and not argument.optional:
            raise ModelError(f"It needs its argument {argument.name}. {argument.help}")
        if text and isinstance(target := resolve(book, text, sheet), Area):
            area = target._replace(bottom=book.extent(target.sheet).bottom) if target.height == LAST_ROW else target
            blocks[argument.name] = Block(argument.name, book.values(area), area)
        elif text and not isinstance(target, Area):
            blocks[argument.name] = Block(argument.name, target)
    return blocks
