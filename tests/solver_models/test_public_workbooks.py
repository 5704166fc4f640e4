"""Linear models that people built for Solver, against Excel's own answers and LibreOffice's recalculation."""

import json

import pytest

from tests.support.books import cli
from tests.support.data import public_data
from tests.support.office import recalculated
from tests.support.solver_books import disagreements
from xlsolver.formulas.queries import dependents
from xlsolver.xlsx.book import XlsxBook

FOLDER = public_data("solver-workbooks")
INDEX = json.loads((FOLDER / "index.json").read_text(encoding="utf-8"))
MODELS = {f"{entry['file']} {model['sheet']}": model for entry in INDEX for model in entry["models"]}
MODELS = {key: model for key, model in MODELS.items() if model["expect"] != "nonlinear"}
# An add-in's function, an online service, and a pivot table that LibreOffice lays out in another way.
NEED_EXCEL = ("!WB(", "STOCKHISTORY(", "GETPIVOTDATA(")


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """The folder of solved copies, and the record of each model."""
    folder, records = tmp_path_factory.mktemp("solved"), {}
    for name in sorted({key.split()[0] for key in MODELS}):
        for record in cli("solve", FOLDER / name, "-o", folder / name, "--json").records:
            records[f"{name} {record['sheet']}"] = record
    return folder, records


def test_every_model_gives_the_expected_result(run):
    def result(record):
        return record["objective"] if record["status"] == "optimal" else record["status"]

    expected = {
        key: pytest.approx(model["objective"], rel=1e-6, abs=1e-6) if model["expect"] == "optimal" else model["expect"]
        for key, model in MODELS.items()
    }
    assert len(expected) == 169
    assert {key: result(run[1][key]) for key in MODELS} == expected


def test_excels_sensitivity_reports_are_matched(run):
    ours, excels = {}, {}
    for key, model in MODELS.items():
        for table, rows in model.get("excel_report", {}).items():
            by_cell = {row["cell"]: row for row in run[1][key][table]}
            assert sorted(by_cell) == sorted(row["cell"] for row in rows)
            for row in rows:
                for column in row.keys() - {"cell"}:
                    excels[key, table, row["cell"], column] = row[column]
                    ours[key, table, row["cell"], column] = min(float(by_cell[row["cell"]][column]), 1e30)
    assert len({key for key, *_ in excels}) == 16
    assert ours == pytest.approx(excels, rel=1e-6, abs=1e-6)


def test_libreoffice_recalculates_to_the_results_that_we_stored(run, tmp_path):
    paths, wrong = sorted(run[0].iterdir()), {}
    solved = {key.split()[0] for key in MODELS}
    assert solved <= {path.name for path in paths}
    for path, theirs in zip(paths, recalculated(paths, tmp_path), strict=True):
        if differing := disagreements(path, theirs):
            kept = beyond_libreoffice(XlsxBook.open(FOLDER / path.name), differing)
            wrong |= {
                (path.name, str(cell)): pair for cell, pair in differing.items() if kept.get(cell, ...) != pair[0]
            }
    assert wrong == {}


def beyond_libreoffice(book, cells):
    """Excel's own results for those of the cells that rest on a function that LibreOffice cannot calculate."""
    calls = [
        cell
        for sheet in book.sheet_names()
        for cell, formula in book.formulas(sheet).items()
        if any(name in formula.text for name in NEED_EXCEL)
    ]
    resting = dependents(book, [cell.area() for cell in cells], [cell.area() for cell in calls])
    return {cell: book.values(cell.area())[0][0] for cell in (*calls, *resting)}
