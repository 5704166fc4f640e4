from tests.support.cases import near
from xlsolver.cell_functions import table
from xlsolver.tables.blocks import Block
from xlsolver.workbook.values import BAD_VALUE, NOT_AVAILABLE, CellError

MODEL = {"c": [[13.0, 23.0]], "A": [[5.0, 15.0], [4.0, 4.0]], "b": [[480.0], [160.0]], "sense": [["max"]]}


def grid(reasons=None, **given):
    function, given = table.find("LPWHATIF"), MODEL | given
    blocks = [Block(each.name, given[each.name]) if each.name in given else None for each in function.arguments]
    return table.call(function, blocks, ([] if reasons is None else reasons).append)


def test_within_range():
    assert dict(grid(new_b=[[500.0], [None]])) == {
        "Status": "optimal",
        "Objective (maximum)": near(820),
        "Change": near(20),
        "The duals predict": near(820),
        "Exactly": True,
        "Found by": "the duals",
    }


def test_out_of_range_takes_the_dual_method_after_b_and_the_primal_after_c():
    shown = dict(grid(new_b=[[None, "120"]]))
    assert (shown["Objective (maximum)"], shown["The duals predict"]) == near((690, 720))
    assert shown["Found by"] == "a warm re-solve (dual)" and shown["Exactly"] is False
    shown = dict(grid(new_c=[[30.0, None]]))
    assert shown["Objective (maximum)"] == near(1200) and shown["Found by"] == "a warm re-solve (primal)"


def test_a_new_product():
    assert grid(new_column=[[4.0], [3.0]])[-1] == ["New activity pays above", near(10)]
    assert grid(new_column=[[4.0], [3.0]], integer=[[True]])[-1][1] == "not given with whole numbers"


def test_no_plan_keeps_the_shape_of_the_block():
    shown = dict(grid(new_b=[[None], [-1.0]]))
    assert shown["Status"] == "infeasible" and shown["Objective (maximum)"] == shown["Change"] == NOT_AVAILABLE


def test_an_error_is_never_a_blank():
    reasons = []
    assert grid(reasons, new_b=[[CellError("#REF!")], [1.0]], new_c=[[1.0]], sense=[["up"]]) == [[BAD_VALUE]]
    assert all(words in reasons[0] for words in ("#REF!", "new_c is 1 by 1", '"up"'))
