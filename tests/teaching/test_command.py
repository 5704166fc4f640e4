import io

import openpyxl
import pytest

from tests.support.books import cli, edit_cells, make_book, parts_of, solve_json, stored_rows
from tests.support.data import ROOT
from tests.support.office import recalculated
from tests.support.small_models import random_model, textbook_model
from xlsolver import Model, ModelError
from xlsolver.named_ranges.page import model_page
from xlsolver.solving.steps import show_steps
from xlsolver.solving.templates import insert_page
from xlsolver.xlsx.book import XlsxBook


def book_of(model):
    book = XlsxBook.blank()
    insert_page(book, model_page(textbook_model(model) if isinstance(model, str) else model, "Model"))
    return book


@pytest.fixture
def saved(tmp_path):
    def save(model="three-sites"):
        book_of(model).save(tmp_path / "model.xlsx")
        return tmp_path / "model.xlsx"

    return save


def test_in_the_terminal(saved, tmp_path):
    run = cli("steps", saved())
    assert run.status == 0
    assert all(words in run.out for words in ("Tableau 3", "[2]", "Z = 36", "3/2", "basis inverse", "The corners"))
    assert [path.name for path in tmp_path.iterdir()] == ["model.xlsx"]


@pytest.mark.parametrize(
    ("name", "flags", "status", "words"),
    [
        ("cycling", [], 1, "is cycling"),
        ("cycling", ["--rule", "bland"], 0, "Z = -1/20"),
        ("dual-simplex", ["--method", "dual"], 0, "took 1 pivot,"),
        ("three-sites-surplus", ["--method", "big-m"], 0, "-3 M - 3"),
        ("financing", ["--method", "two-phase"], 0, "-101/100 x1"),
        ("infeasible", [], 1, "is infeasible"),
        ("unbounded", [], 1, "is unbounded"),
    ],
)
def test_methods_rules_and_exit_status(saved, tmp_path, name, flags, status, words):
    run = cli("steps", saved(name), *flags)
    assert run.status == status
    assert words in " ".join(run.out.split())
    assert cli("steps", saved(name), *flags, "-o", tmp_path / "out.xlsx").status == status
    assert words in str(stored_rows(tmp_path / "out.xlsx", "Steps"))


def test_the_copy_gains_a_sheet_with_a_native_chart(saved, tmp_path):
    path, out = saved(), tmp_path / "out.xlsx"
    before = path.read_bytes()
    assert cli("steps", path, "-o", out).status == 0
    assert path.read_bytes() == before
    assert parts_of(out)["xl/worksheets/sheet1.xml"] == parts_of(path)["xl/worksheets/sheet1.xml"]
    sheet = openpyxl.load_workbook(out)["Steps"]
    assert {cell.number_format for row in sheet.rows for cell in row if cell.value == "3/2"} == {"@"}
    assert [cell.value for row in sheet.rows for cell in row if cell.fill.fgColor.rgb.endswith("FFD966")] == [2, 3]
    drawn = {
        series.tx.v: [(float(x.v), float(y.v)) for x, y in zip(*points, strict=True)]
        for series in sheet._charts[0].series
        for points in [(series.xVal.numRef.numCache.pt, series.yVal.numRef.numCache.pt)]
    }
    assert list(drawn) == ["Feasible region", "Simplex path", "Central path", "Level line, Z = 36", "Corners"]
    assert drawn["Simplex path"] == [(0, 0), (0, 6), (2, 6)]
    assert drawn["Feasible region"] == [(0, 0), (4, 0), (4, 3), (2, 6)]


def test_fractions_and_labels_stay_text_in_libreoffice(saved, tmp_path):
    cli("steps", saved(Model([-1], [[2]], [3], variables=["=1+1"])), "-o", tmp_path / "out.xlsx")
    (tmp_path / "again").mkdir()
    (again,) = recalculated([tmp_path / "out.xlsx"], tmp_path / "again")
    assert ["=1+1", "3/2"] in [row[:2] for row in stored_rows(again, "Steps")]


def test_the_input_is_never_the_output(saved):
    before = (path := saved()).read_bytes()
    for flags in ([], ["--dual"], ["--check", "2,6"]):
        assert cli("steps", path, "-o", path, *flags).status == 2
    assert path.read_bytes() == before


def test_too_large(saved, tmp_path):
    run = cli("steps", saved(Model([1] * 41, [[1] * 41], [1])), "-o", tmp_path / "out.xlsx")
    assert (run.status, run.out, (tmp_path / "out.xlsx").exists()) == (2, "", False)
    assert "at most 40 variables" in run.err


def test_the_button_replaces_its_own_sheet_and_escapes_a_cycle():
    book = book_of("cycling")
    show_steps(book)
    shown = show_steps(book, "Model")
    assert (list(book.sheet_names()), shown.sheet) == (["Model", "Steps"], "Steps")
    assert "cycles" in shown.message and "Z = -1/20" in shown.message


def test_the_button_leaves_the_workbook_alone_on_a_fault():
    book = book_of(Model([1] * 41, [[1] * 41], [1]))
    with pytest.raises(ModelError):
        show_steps(book)
    assert list(book.sheet_names()) == ["Model"]


@pytest.mark.parametrize("seed", range(25))
def test_every_shape_of_region_can_be_drawn(seed):
    book = book_of(random_model(seed, variables=2))
    show_steps(book, method="dual")
    assert any(name.startswith("xl/charts/") for name in parts_of(io.BytesIO(book.to_bytes())))


@pytest.mark.parametrize("suffix", [".xlsx", ".lp", ".mps"])
@pytest.mark.parametrize("name", ["financing", "mixed-duals"])
def test_the_dual_is_a_file_that_we_can_solve(saved, tmp_path, name, suffix):
    best = solve_json(path := saved(name))["objective"]
    for out in (tmp_path / f"dual{suffix}", tmp_path / f"twice{suffix}"):
        assert cli("steps", path, "--dual", "-o", out).status == 0
        assert solve_json(path := out)["objective"] == pytest.approx(best)


def test_the_dual_in_the_terminal(saved):
    out = cli("steps", saved("mixed-duals"), "--dual").out
    assert "Z = 4 y1 + 16 y2 - 3 y3" in out and "y1 >= 0, y2 >= 0, y3 <= 0" in out


@pytest.mark.parametrize(
    ("words", "status", "said"),
    [
        (["2", "6"], 0, "feasible and optimal"),
        (["2,6"], 0, "feasible and optimal"),
        (["(2,", "6)"], 0, "feasible and optimal"),
        (["1,5", "6"], 1, "Z = 69/2"),
        (["1,5;6"], 1, "Z = 69/2"),
        (["-1/2", "6"], 1, "x1 is -1/2"),
        (["2", "6", "--prices", "0", "1", "3/2"], 0, "holds with the duals given"),
        (["2", "6", "--prices", "3", "0", "5/2"], 1, "row1 has a dual of 3"),
        (["2"], 2, "2 values"),
        (["2,,6"], 2, "has a gap"),
        (["2", "six"], 2, 'Value 2 of --check holds the text "six"'),
        (["1,200", "6"], 2, "could mean"),
        ([], 2, "Model!B9 to C9, are blank"),
    ],
)
def test_check(saved, words, status, said):
    run = cli("steps", saved(), "--check", *words)
    assert run.status == status
    assert said in " ".join((run.out + run.err).split())


def test_check_of_the_plan_in_the_cells(saved, tmp_path):
    path = edit_cells(saved(), "Model", C9=6)
    assert cli("steps", path, "--check", "-o", tmp_path / "out.xlsx").status == 1
    assert "Z = 30 is 6 away" in str(stored_rows(tmp_path / "out.xlsx", "Plan check"))
    assert "Model!B9 holds the error #N/A" in cli("steps", edit_cells(path, "Model", B9="#N/A"), "--check").err
    cli("solve", saved("dedication"), "--in-place")
    assert cli("steps", path, "--check").status == 0


def test_the_example_in_the_manual_runs(capsys):
    exec((ROOT / "docs" / "steps.md").read_text(encoding="utf-8").split("```python")[1].split("```")[0], {})
    assert "Z = 36" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("name", "best"),
    [("financing.lp", "136433/1475"), ("financing.xlsx", "136433/1475"), ("financing-solver.xlsx", "92.4969491525")],
)
def test_each_kind_of_file(tmp_path, name, best):
    assert cli("steps", ROOT / "workbooks" / name, "-o", tmp_path / "out.xlsx").status == 0
    assert best in stored_rows(tmp_path / "out.xlsx", "Steps")[2][0]


def test_the_plan_in_solvers_cells_and_none_in_an_lp_file(tmp_path):
    cli("solve", ROOT / "workbooks" / "financing-solver.xlsx", "-o", tmp_path / "solved.xlsx")
    assert "feasible and optimal" in cli("steps", tmp_path / "solved.xlsx", "--check").out
    assert "holds no plan" in cli("steps", ROOT / "workbooks" / "financing.lp", "--check").err


def test_costs_never_pass_for_a_plan(tmp_path):
    names = {"lp_c": "S!$A$1:$B$1", "lp_A": "S!$A$2:$B$2", "lp_b": "S!$C$2"}
    run = cli("steps", make_book(tmp_path / "bare.xlsx", {"S": [[1, 1], [1, 1, 5]]}, names), "--check")
    assert run.status == 2
    assert "lp_x" in run.err
