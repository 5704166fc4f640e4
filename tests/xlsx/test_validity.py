"""Excel must open what we write: by Microsoft's validator, and by the rules that it misses."""

import re
import shutil
import zipfile
from collections import Counter

import pytest

from tests.support.books import cli, parts_of, write_parts
from tests.support.brewery import brewery
from tests.support.data import PUBLIC_DATA, ROOT
from tests.support.excel_rules import broken_rules
from tests.support.solver_books import dialog, workbook
from tests.support.validator import schema_errors
from xlsolver.solving.templates import insert_template, templates
from xlsolver.xlsx.book import XlsxBook

PUBLIC = sorted(
    path
    for folder in ("solver-workbooks", "nonlinear-workbooks", "forecasts")
    for path in (PUBLIC_DATA / folder).glob("*.xls[xm]")
)


def faults(path):
    return Counter(broken_rules(path)) + schema_errors(path)


def run(*words, status=0):
    outcome = cli(*words)
    assert outcome.status == status, outcome.err


def test_every_template_and_its_reports(tmp_path):
    """They share a workbook, as each start of the validator takes a second."""
    book = XlsxBook.blank()
    sheets = [insert_template(book, name) for name in templates()]
    book.save(path := tmp_path / "all.xlsx")
    run("solve", path, "--in-place")
    assert len(XlsxBook.open(path).sheet_names()) >= 2 * len(sheets)
    assert faults(path) == {}


@pytest.mark.slow
@pytest.mark.parametrize("name", list(templates()))
def test_each_new_workbook(tmp_path, name):
    run("new", name, tmp_path / "new.xlsx")
    assert faults(tmp_path / "new.xlsx") == {}


def test_the_addin(tmp_path):
    run("addin", "build", "-o", tmp_path / "xlsolver.xlam")
    assert faults(tmp_path / "xlsolver.xlam") == {}


@pytest.mark.slow
def test_every_other_report(tmp_path):
    path = brewery(tmp_path / "b.xlsx", {"Scenarios": [["Scenario", "Corn"], ["More", 500], ["None", -1]]})
    before, written = faults(path), {name: tmp_path / f"{name}.xlsx" for name in ("steps", "dual", "check", "none")}
    run("steps", path, "-o", written["steps"])
    run("steps", path, "--dual", "-o", written["dual"])
    run("steps", path, "--check", 12, 28, "-o", written["check"])
    run("sweep", path, "Corn", "--in-place")
    run("solve", path, "--in-place")
    shutil.copy(path, written["none"])
    book = XlsxBook.open(written["none"])
    limit = next(name for name in book.names() if name.name == "lp_b")
    book.define(limit._replace(refers_to="{-1;-1}"))
    book.save(written["none"])
    run("solve", written["none"], "--in-place", status=1)
    assert {each.name: faults(each) - before for each in (path, *written.values())} == {
        each.name: {} for each in (path, *written.values())
    }


@pytest.mark.slow
def test_what_the_planners_and_the_batch_write_besides(tmp_path):
    """A plan from a forecast, a rolled one, one that cannot be funded, nonlinear models, and the batch's summary."""
    cases, out = ROOT / "tests" / "data" / "cases", tmp_path / "out"
    (forecast := tmp_path / "f.csv").write_text("Date,Cash flow\n2027-01-04,-50\n2027-01-11,80\n2027-01-18,5\n")
    run("new", "cashflow", tmp_path / "own.xlsx", "--from", forecast)
    run("new", "cashflow-13-week", weeks := tmp_path / "weeks.xlsx")
    run("solve", weeks, "--in-place")
    run("roll", weeks, "--in-place", "--start", "2027-01-11", "--opening-cash", 900_000)
    short = shutil.copy(cases / "limit-too-low.xlsx", tmp_path)
    curved = workbook({"A1": 1, "B1": "=A1*SIN(A1)"}, dialog("A1", "B1", ["A1 <= 9"]))
    curved.save(tmp_path / "curved.xlsx")
    known = faults(short) + faults(tmp_path / "curved.xlsx")
    cli("batch", tmp_path, "-o", out, "--jobs", 1)
    written = [weeks, *out.glob("*.xlsx")]
    assert len(written) == 6
    assert {each.name: faults(each) - known for each in written} == {each.name: {} for each in written}


@pytest.mark.slow
@pytest.mark.parametrize("command", ["solve", "convert"])
def test_workbooks_made_from_an_lp_file(tmp_path, command):
    run(command, ROOT / "workbooks" / "financing.lp", *["-o"] * (command == "solve"), tmp_path / "a.xlsx")
    assert faults(tmp_path / "a.xlsx") == {}


def with_every_kind_of_part(paths):
    """The validator is slow, so it gets the smallest workbook that has each kind of part, or is by each program."""
    chosen = {}
    for path in sorted(paths, key=lambda path: path.stat().st_size):
        with zipfile.ZipFile(path) as archive:
            parts = archive.namelist()
            about = archive.read("docProps/app.xml") if "docProps/app.xml" in parts else b""
        for kind in (*(re.sub(r"\d+", "", part) for part in parts), *re.findall(rb"<Application>\D*", about)):
            chosen.setdefault(kind, path)
    return sorted(set(chosen.values()))


@pytest.mark.slow
@pytest.mark.parametrize("source", with_every_kind_of_part(PUBLIC), ids=lambda path: f"{path.parent.name}/{path.name}")
def test_no_fault_is_added_to_a_public_workbook(tmp_path, source):
    book = XlsxBook.open(source)
    insert_template(book, "lp")
    book.save(path := tmp_path / source.name)
    assert f"Wrote {path}" in cli("solve", path, "--in-place", "--time-limit", 0.2).out
    found = faults(path)
    assert (found and found - faults(source)) == {}


@pytest.mark.parametrize(
    ("part", "old", "new", "fault"),
    [
        ("xl/worksheets/sheet1.xml", rb"><v>13</v>", b' t="e"><v>#SPILL!</v>', "stored value #SPILL!"),
        ("xl/worksheets/sheet1.xml", rb"<v>13</v>", b"<v>inf</v>", "stored value inf"),
        ("xl/worksheets/sheet1.xml", rb"<v>13</v>", b'<f t="shared" si="0"/>', "lost its text"),
        ("xl/worksheets/sheet1.xml", rb' s="\d+"', b' s="999"', "has no style"),
        ("xl/workbook.xml", rb' name="Model"', b' name="a/b"', "sheet name"),
        ("xl/workbook.xml", rb'name="lp_c"', b'name="lp1"', "defined name"),
        ("xl/_rels/workbook.xml.rels", rb"theme1", b"gone", "linked but missing"),
    ],
)
def test_the_rules_find_faults(tmp_path, part, old, new, fault):
    run("new", "lp", path := tmp_path / "a.xlsx")
    parts = parts_of(path)
    write_parts(path, parts | {part: re.sub(old, new, parts[part], count=1)})
    assert fault in str(broken_rules(path))


def test_the_validator_finds_faults(tmp_path):
    run("new", "lp", path := tmp_path / "a.xlsx")
    parts = parts_of(path)
    write_parts(path, parts | {"xl/workbook.xml": parts["xl/workbook.xml"].replace(b"<sheets>", b"<calcPr/><sheets>")})
    assert [part for part, _ in schema_errors(path)] == ["/xl/workbook.xml"]
