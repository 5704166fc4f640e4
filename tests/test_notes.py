"""A note reaches every place that shows the answer."""

import csv

import pytest

import xlsolver
from tests.support.books import cli, make_book, stored_rows
from xlsolver.notes import Note, Noting, note
from xlsolver.planners import plan_cash

FORECAST = [["Period", "Cash flow"], ["Jan", 100], ["Feb", -50]]
INSTRUMENTS = [
    ["Instrument", "Type", "Rate", "Rate per", "Colour"],
    ["Call", "overnight deposit", 0.01, "month", "red"],
]


@pytest.fixture
def book(tmp_path):
    return make_book(tmp_path / "cash.xlsx", {"Cash": [*FORECAST, [], *INSTRUMENTS]})


def test_the_record_the_reports_and_standard_error(book):
    run = cli("solve", book, "--json", "--in-place")
    (made,) = run.records[0]["notes"]
    assert "Colour" in made["text"]
    assert made["cell"] == "Cash!E5"
    assert run.err.count(made["text"]) == 1
    for sheet in "Plan", "Sensitivity":
        assert f"Note: {made['text']}" in [row[0] for row in stored_rows(book, sheet)[:5]]


def test_python_results(book):
    tables = ([dict(zip(rows[0], row, strict=True)) for row in rows[1:]] for rows in (FORECAST, INSTRUMENTS))
    for result in plan_cash(*tables), xlsolver.read(book).solve():
        assert ["Colour" in made.text for made in result.notes] == [True]


def test_the_batch_summary(book, tmp_path):
    cli("batch", book, "-o", tmp_path / "out", "--csv", "--jobs", 1)
    (summary,) = (tmp_path / "out").glob("*.csv")
    (row,) = csv.DictReader(summary.read_text("utf-8-sig").splitlines())
    assert "Colour" in row["Message"]


def test_a_note_is_told_once_and_a_private_one_not_at_all(caplog):
    with Noting() as outer:
        note("Twice.", "A!B2")
        with Noting() as inner:
            note("Twice.", "A!B2")
        with Noting(private=True):
            note("Known already.")
    assert outer == inner == [Note("Twice.", "A!B2")]
    assert caplog.messages == ["Twice."]
