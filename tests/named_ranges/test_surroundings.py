"""What stands beside the named ranges, and looks like part of the model, is not passed over in silence."""

import pytest

from tests.support.books import edit_cells, solve_json
from tests.support.two_products import two_products
from tests.support.typed_books import notes_of


@pytest.mark.parametrize(
    ("names", "cells", "noted"),
    [
        ({"lp_A": "Model!$B$3:$C$4", "lp_b": "Model!$D$3:$D$4", "lp_relations": None}, {}, "Model!B5:C5 is not used"),
        (
            {"lp_A": "Model!$B$3:$B$5", "lp_c": "Model!$B$2", "lp_x": None, "lp_lower": None, "lp_upper": None},
            {},
            "Model!C3:C5 is not used",
        ),
        ({"lp_sense": None}, {}, 'Model!B6 says "max"'),
        ({"lp_upper": None}, {"B11": 10}, '"Upper" at Model!B11:C11 is not used'),
        ({"lp_ceiling": "Model!$G$1"}, {}, "lp_ceiling"),
        ({"lp_relations": None}, {"A13": "Check", "B13": 1, "C13": 2}, ""),
    ],
)
def test_notes(tmp_path, names, cells, noted):
    found = solve_json(edit_cells(two_products(tmp_path / "a.xlsx", **names), "Model", **cells))
    assert found["status"] == "optimal"
    assert noted in notes_of(found) and len(found["notes"]) == bool(noted)


def test_signs_that_have_no_name_are_refused(tmp_path):
    path = edit_cells(two_products(tmp_path / "a.xlsx", lp_relations=None), "Model", E5=">=")
    assert "Name Model!E3:E5 lp_relations" in solve_json(path)["message"]


def test_an_objective_in_two_currencies_is_refused(tmp_path):
    path = edit_cells(two_products(tmp_path / "a.xlsx"), "Model", B2="USD 13", C2="EUR 23")
    assert "Model!C2 (lp_c) is in EUR" in solve_json(path)["message"]
