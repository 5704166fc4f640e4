import pytest

import xlsolver
from tests.support.data import ROOT
from xlsolver import Model, files
from xlsolver.cli import main

FINANCING = str(ROOT / "workbooks" / "financing.xlsx")


def test_from_a_workbook_through_both_formats_and_back(tmp_path):
    chain = [FINANCING, *(str(tmp_path / name) for name in ("a.lp", "b.mps.gz", "c.xlsx"))]
    assert [main(["convert", *chain[step : step + 2]]) for step in range(3)] == [0, 0, 0]
    model = xlsolver.read(chain[-1])
    assert model.variables[0] == "Credit_Jan"
    assert model.solve().objective == pytest.approx(92.4969, abs=1e-4)


def test_an_existing_file_is_replaced_only_on_request(tmp_path, capsys):
    out = tmp_path / "plan.lp"
    out.write_text("mine")
    assert main(["convert", FINANCING, str(out)]) == 2
    assert out.read_text() == "mine" and "--overwrite" in capsys.readouterr().err
    assert main(["convert", FINANCING, str(out), "--overwrite"]) == 0
    assert main(["convert", str(out), str(out), "--overwrite"]) == 2


def test_an_unknown_format(tmp_path, capsys):
    assert main(["convert", FINANCING, str(tmp_path / "plan.csv")]) == 2
    assert ".mps.gz or .xlsx" in capsys.readouterr().err


def test_more_variables_than_a_sheet_has_columns(tmp_path, capsys):
    files.write_model(Model([1] * 16_381, [[1] * 16_381], [1]), tmp_path / "wide.mps")
    assert main(["convert", str(tmp_path / "wide.mps"), str(tmp_path / "wide.xlsx")]) == 2
    assert "at most 16,380 variables" in capsys.readouterr().err and not (tmp_path / "wide.xlsx").exists()
