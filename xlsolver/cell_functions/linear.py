"""LPSOLVE, and the functions that give one part of its answer."""

import math
from collections.abc import Callable, Sequence

from xlsolver.cell_functions import cache
from xlsolver.cell_functions.spec import TIME_LIMIT, Argument, CellFunction, NoAnswer
from xlsolver.engine.outcome import deadline_after
from xlsolver.matrix import Floats
from xlsolver.modelling.sensitivity import NO_OPTIMUM
from xlsolver.program import Status
from xlsolver.solution import SENSITIVITY_HEADERS, Solution, findings
from xlsolver.tables.blocks import Block, Faults
from xlsolver.tables.matrix_form import read_program
from xlsolver.workbook.number_formats import spell, without_noise
from xlsolver.workbook.values import Grid

ARGUMENTS = (
    Argument("c", "The objective's coefficients: a row or a column, with one for each variable."),
    Argument("A", "The matrix: a row for each constraint and a column for each variable. A blank is 0."),
    Argument("b", "The right-hand sides: a row or a column, with one for each constraint."),
    Argument("relations", "<=, >= or =, for each constraint or one for all. Left out, <=.", True),
    Argument("sense", "min or max. Left out, min.", True),
    Argument("lower", "The least value of each variable, or one for all; free for no limit. Left out, 0.", True),
    Argument("upper", "The greatest value of each variable, or one for all. Left out or blank, no limit.", True),
    Argument("integer", "TRUE or int for a whole number, bin for 0 or 1: for each variable, or one for all.", True),
)

_SECONDS_TO_EXPLAIN = 2.0
_MOST_NAMED = 12

_Blocks = dict[str, Block]


def solve_blocks(*given: Block | None) -> Solution:
    """Takes the blocks in the order of ARGUMENTS. Formulas on the same inputs get the same Solution."""
    return cache.solved(read_program(_by_name(given), Faults()))


def why_no_optimum(solution: Solution) -> str:
    if solution.status is Status.STOPPED:
        return f"Stopped: a formula may solve for {TIME_LIMIT:g} seconds. Use the Solve button, which allows longer."
    return f"{solution.status.capitalize()}. {NO_OPTIMUM[solution.status]} {solution.message}".strip()


def _by_name(given: Sequence[Block | None]) -> _Blocks:
    return {argument.name: block for argument, block in zip(ARGUMENTS, given, strict=False) if block is not None}


def _with_optimum(show: Callable[[Solution, _Blocks], Grid]) -> Callable[..., Grid]:
    def call(*given: Block | None) -> Grid:
        solution = solve_blocks(*given)
        if solution.status is not Status.OPTIMAL:
            raise NoAnswer(why_no_optimum(solution))
        return show(solution, _by_name(given))

    return call


def _extreme(solution: Solution) -> str:
    return "maximum" if solution.program.maximise else "minimum"


def _lpsolve(*given: Block | None) -> Grid:
    """With no optimum the block keeps its shape, so that formulas which point into it show #N/A and not 0."""
    solution = solve_blocks(*given)
    is_optimal = solution.status is Status.OPTIMAL
    numbers = [solution.objective, *without_noise(solution.x).tolist()]
    labels = [f"Objective ({_extreme(solution)})", *map(str, solution.variables)]
    block: Grid = [["Status", str(solution.status)]]
    block += [[label, number if is_optimal else math.nan] for label, number in zip(labels, numbers, strict=True)]
    if not is_optimal:
        raise NoAnswer(why_no_optimum(solution), block)
    return block


def _shaped_like(block: Block, values: Floats) -> Grid:
    """One cell that stands for all gives a column."""
    plain = without_noise(values).tolist()
    return [plain] if block.shape[1] > 1 else [[value] for value in plain]


def _sensitivity(solution: Solution, _: _Blocks) -> Grid:
    ranges, cost, rhs = solution.ranges, solution.costs, solution.rhs
    variables = (
        *(without_noise(values, cost) for values in (solution.reduced_costs, ranges.cost_decrease)),
        *(cost, without_noise(ranges.cost_increase, cost), without_noise(solution.x)),
    )
    constraints = (
        *(without_noise(solution.duals), without_noise(ranges.rhs_decrease, rhs), rhs),
        *(without_noise(values, rhs) for values in (ranges.rhs_increase, solution.activity)),
    )
    held: Grid = [[], ["Whole numbers are held fixed."]] if solution.program.integer is not None else []
    return [
        *_table("Variable", "Red. Cost", solution.variables, variables),
        [],
        *_table("Constraint", "Dual", solution.constraints, constraints),
        *held,
    ]


def _table(kind: str, price: str, labels: Sequence[object], columns: Sequence[Floats]) -> Grid:
    rows = zip(map(str, labels), *(column.tolist() for column in columns), strict=True)
    return [[kind, price, *SENSITIVITY_HEADERS, "Final Value"], *map(list, rows)]


def _lpstatus(*given: Block | None) -> Grid:
    solution = solve_blocks(*given)
    if solution.status is Status.OPTIMAL:
        return [[f"Optimal. The {_extreme(solution)} is {spell(solution.objective)}. {solution.message}".strip()]]
    reason = why_no_optimum(solution)
    if conflict := findings(solution, False, deadline_after(_SECONDS_TO_EXPLAIN)).conflict:
        more = ", and more" if len(conflict.names) > _MOST_NAMED else ""
        reason += f" These conflict: {', '.join(conflict.names[:_MOST_NAMED])}{more}."
    raise NoAnswer(reason)


FUNCTIONS = (
    CellFunction("LPSOLVE", "Solves a linear program: the status, the objective and the plan.", ARGUMENTS, _lpsolve),
    CellFunction(
        "LPVALUE",
        "The best objective of a linear program.",
        ARGUMENTS,
        _with_optimum(lambda solution, _: [[solution.objective]]),
    ),
    CellFunction(
        "LPX",
        "The best plan of a linear program, shaped like c.",
        ARGUMENTS,
        _with_optimum(lambda solution, blocks: _shaped_like(blocks["c"], solution.x)),
    ),
    CellFunction(
        "LPDUALS",
        "The change in the best objective for each unit that a right-hand side rises, shaped like b.",
        ARGUMENTS,
        _with_optimum(lambda solution, blocks: _shaped_like(blocks["b"], solution.duals)),
    ),
    CellFunction(
        "LPSENSITIVITY",
        "The two sensitivity tables of a linear program: variables, then constraints.",
        ARGUMENTS,
        _with_optimum(_sensitivity),
    ),
    CellFunction(
        "LPSTATUS",
        "A sentence on how a linear program came out. It explains any error that LPSOLVE gives for the same arguments.",
        ARGUMENTS,
        _lpstatus,
        explains=True,
    ),
)
