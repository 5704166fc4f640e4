"""Writes rows out in terms of the variables, as far as that keeps the matrix small.

A balance on each of n days, written out, takes n²/2 coefficients. Kept as free variables, each defined by a row, the
subtotals take a few a day. They stay in every basis, so the plan, the duals and the ranges are the same either way.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import chain

from xlsolver.expressions.graph import Graph
from xlsolver.expressions.linear import Terms, add_terms

# Up to this many coefficients, or this many times as many as with subtotals, everything is written out.
_SMALL_MATRIX = 20_000
_GROWTH_ALLOWED = 2


def simplified(rows: Sequence[Terms], graph: Graph) -> tuple[Sequence[Terms], dict[int, Terms]]:
    """The rows, and the subtotals that they still refer to."""
    if not graph.sums:
        return rows, {}
    shared = _shared(rows, graph)
    rows = [graph.written_out(row, shared) for row in rows]
    kept = {number: graph.written_out(graph.sums[number], shared) for number in sorted(shared)}
    budget = max(_SMALL_MATRIX, _GROWTH_ALLOWED * sum(map(len, chain(rows, kept.values()))))
    plain = _substituted(rows, kept, budget) if kept else rows
    return (rows, kept) if plain is None else (plain, {})


def _shared(rows: Sequence[Terms], graph: Graph) -> set[int]:
    """The subtotals that the rows need more than once."""
    uses = Counter(chain.from_iterable(rows))
    for number, terms in reversed(graph.sums.items()):
        if number in uses:
            uses.update(terms.keys())
    return {number for number in graph.sums if uses.get(number, 0) > 1}


def _substituted(rows: Sequence[Terms], kept: dict[int, Terms], budget: int) -> list[Terms] | None:
    """None once the work passes the budget."""
    done: dict[int, Terms] = {}
    plain = []
    for number, terms in chain(kept.items(), ((None, row) for row in rows)):
        result = {variable: value for variable, value in terms.items() if variable not in done}
        for inner in sorted(terms.keys() - result.keys()):
            add_terms(result, done[inner], terms[inner])
            budget -= len(done[inner])
        if budget < 0:
            return None
        if number is None:
            plain.append(result)
        else:
            done[number] = result
    return plain
