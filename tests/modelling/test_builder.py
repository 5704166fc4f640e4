import pytest

from xlsolver.modelling.builder import Builder
from xlsolver.program import AT_MOST


@pytest.mark.parametrize("order", [("ale", "beer"), ("beer", "ale")])
def test_blocks_are_found_by_key_in_whatever_order_they_came(order):
    built, products = Builder(), {"ale": (13, [5, 4]), "beer": (23, [15, 4])}
    rows = built.rows("stock", ["Corn", "Hops"], AT_MOST, [400, 160])
    built.add_to_rhs([rows[0], rows[0]], 40)
    for name in order:
        built.add(rows, built.variables(("make", name), [name], cost=products[name][0]), products[name][1])
    solution = built.model(maximise=True).solve()
    assert solution.x[built.variables_at["make", "ale"]] == pytest.approx([12])
    assert solution.duals[built.rows_at["stock"]] == pytest.approx([1, 2])
