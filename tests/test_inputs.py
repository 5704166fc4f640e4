from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

import xlsolver
from xlsolver import Model, ModelError

INF, NAN = np.inf, np.nan
PRODUCTS = {"c": [13, 23], "A": [[5, 15], [4, 4]], "b": [480, 160], "sense": "max"}
A = np.array(PRODUCTS["A"], float)


def read_only(values):
    array = np.array(values, float)
    array.flags.writeable = False
    return array


@pytest.mark.parametrize(
    "form",
    [
        *({"A": kind(A)} for kind in (sp.csr_array, sp.coo_matrix, sp.lil_array, np.asfortranarray, pd.DataFrame)),
        {"A": sp.coo_array(([2, 3, 15, 4, 4, 0], ([0, 0, 0, 1, 1, 1], [0, 0, 1, 0, 1, 1])))},
        {"A": A.astype(np.int8), "b": np.array([480, 160], np.float32), "c": np.array([13, 23], ">f8")},
        {"A": np.repeat(A, 2, axis=1)[:, ::2], "c": np.array([23.0, 13.0])[::-1]},
        {"A": read_only(A), "b": read_only([480, 160]), "upper": read_only([1e30, 1e31])},
        {"c": [[13], [23]], "b": [[480, 160]]},
        {"c": (Decimal(13), Decimal(23)), "b": np.ma.array([480, 160])},
        {"relations": ["≤", "=<"], "sense": " Maximise ", "lower": [0, -1e30], "integer": [False, None]},
        {"relations": np.array(["<=", "<="]), "upper": 1e30},
    ],
)
def test_every_form_of_the_arguments_gives_the_same_plan(form):
    assert xlsolver.solve(**{**PRODUCTS, **form}).x.tolist() == [12, 28]


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ({"c": []}, "c is empty"),
        ({"c": [1, NAN]}, r"c\[1\] is nan"),
        ({"c": [INF, -INF]}, r"c\[0\] is inf"),
        ({"c": [1, None]}, r"c\[1\] is nan"),
        ({"c": [1, "x"]}, "c is not an array of real numbers"),
        ({"c": [1, 2j]}, "c is not an array of real numbers"),
        ({"c": [1, 2, 3]}, "A has 2 columns but c has 3"),
        ({"c": np.ones((2, 2))}, "one row or one column"),
        ({"A": [[1, 2], [3]]}, "A is not an array"),
        ({"A": np.ones((2, 2, 2))}, "A has the shape"),
        ({"A": [[1, 2], [INF, 4]]}, r"A\[1, 0\] is inf"),
        ({"A": sp.csr_array([[1, NAN], [3, 4]])}, r"A\[0, 1\] is nan"),
        ({"A": np.r_[np.ones((99, 2)), [[1, NAN]]], "b": 1}, r"A\[99, 1\] is nan"),
        ({"b": [1, 2, 3]}, "b has 3 entries"),
        ({"b": np.ma.array([1, 2], mask=[False, True])}, r"b\[1\] is nan"),
        ({"b": np.array(["2026-01-01"] * 2, "M8[D]")}, "b is not an array of real numbers"),
        ({"relations": "!="}, "relations holds '!='"),
        ({"relations": ["<=", None]}, "relations holds None"),
        ({"relations": ["<=", ["<="]]}, "relations holds a list"),
        ({"relations": ["<="] * 3}, "relations has 3 entries"),
        ({"sense": "best"}, "sense is 'best'"),
        ({"lower": [0, 5], "upper": 4}, r"lower\[1\] is 5, above upper\[1\], 4"),
        ({"lower": [0, NAN]}, r"lower\[1\] is nan"),
        ({"lower": INF}, r"lower\[0\] is inf"),
        ({"lower": -INF, "upper": -1e30}, r"upper\[0\] is -1e\+30"),
        ({"integer": [True, "half"]}, r"integer\[1\] is 'half'"),
        ({"integer": "bin", "lower": 2}, r"lower\[0\] is 2, above"),
        ({"constant": NAN}, "constant"),
    ],
)
def test_a_bad_argument_is_named(fault, words):
    with pytest.raises(ModelError, match=words):
        Model(**{**PRODUCTS, **fault})


def test_later_edits_of_the_arguments_change_nothing():
    arrays = {"c": np.array([13.0, 23]), "A": A.copy(), "b": np.array([480.0, 160]), "upper": np.full(2, 1e30)}
    model = Model(**arrays, sense="max")
    assert arrays["upper"].tolist() == [1e30, 1e30]
    for array in arrays.values():
        array[:] = 1
    assert model.solve().objective == 800


def labelled(**changes):
    problem = {
        "c": pd.Series({"Beer": 23, "Ale": 13}),
        "A": pd.DataFrame(A, index=["Corn", "Hops"], columns=["Ale", "Beer"]),
        "b": pd.Series({"Hops": 160, "Corn": 480}),
    }
    return Model(**{**problem, **changes}, sense="max")


def test_pandas_labels_are_kept_and_matched():
    solution = labelled(upper=pd.DataFrame({"most": {"Beer": 27, "Ale": 99}})).solve()
    assert solution.variable_table()["Final Value"].to_dict() == {"Ale": 13, "Beer": 27}
    assert list(solution.constraints) == ["Corn", "Hops"]


def test_a_series_names_the_variables_of_a_plain_matrix():
    assert list(labelled(A=A).variables) == ["Beer", "Ale"]


@pytest.mark.parametrize(
    ("cost", "words"), [(pd.Series({"Ale": 1, "Cider": 2}), "do not match"), (pd.Series([1, 2], ["Ale"] * 2), "repeat")]
)
def test_labels_that_do_not_fit_are_refused(cost, words):
    with pytest.raises(ModelError, match=words):
        labelled(c=cost)


@pytest.mark.filterwarnings("error")
def test_a_model_that_defeats_every_method_names_its_largest_number():
    labels = {"variables": ["Loan", "Open"], "constraints": ["Link", "Need"]}
    model = Model([1, 5], [[1, -1e308], [1, 0]], [0, 1], ["<=", ">="], integer=[False, "bin"], **labels)
    solution = model.solve()
    assert solution.status == "error"
    assert solution.message.endswith("The largest is -1E+308, the coefficient of Open in Link.")
