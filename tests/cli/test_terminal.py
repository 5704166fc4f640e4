"""What reaches the terminal and when, and paths as Windows shells pass them."""

import contextlib
import errno
import io
import sys

import pytest

from tests.support.books import cli, make_book, solve_json, stored_rows
from tests.support.solver_books import dialog, opened, workbook
from xlsolver.cli import main
from xlsolver.modelling.sheet_model import SheetModel
from xlsolver.workbook.address import Cell

HIDDEN = "x\x1b[2J\x07\x9b\u202e"


def models(path, *sheets):
    names = {(sheet, f"lp_{role}"): f"{sheet}!$A${row}" for sheet in sheets for row, role in enumerate("cAb", 1)}
    return make_book(path, {sheet: [[1], [1], [4]] for sheet in sheets}, names)


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_each_result_is_printed_before_the_next_solve(tmp_path, monkeypatch, capsys, flags):
    printed, solve = [], SheetModel.solve

    def watched(source, options):
        printed.append(capsys.readouterr().out)
        return solve(source, options)

    monkeypatch.setattr(SheetModel, "solve", watched)
    assert main(["solve", str(models(tmp_path / "a.xlsx", "One", "Two", "Six")), *flags]) == 0
    printed.append(capsys.readouterr().out)
    assert [[name for name in ("One", "Two", "Six") if name in text] for text in printed] == [
        [],
        ["One"],
        ["Two"],
        ["Six"],
    ]


@pytest.mark.parametrize("command", [["solve"], ["steps"], ["solve", "--sheet", HIDDEN], ["solve", f"--{HIDDEN}"]])
def test_control_characters_are_spelt_out(tmp_path, command):
    book = opened(workbook({"B1": [[0, "=B1*2"]]}, dialog("B1", "C1", ["C1 <= 4"])))
    book.write(Cell("Model", 1, 1).area(), [[HIDDEN]])
    book.save(tmp_path / "a.xlsx")
    run = cli(*command, tmp_path / "a.xlsx")
    assert "\\u001b" in run.out + run.err
    assert not set(run.out + run.err) & set("\x1b\x07\x9b\u202e")
    assert solve_json(tmp_path / "a.xlsx")["variables"][0]["name"] == HIDDEN


def test_the_progress_bar_is_still_drawn(tmp_path, monkeypatch, capfd):
    monkeypatch.setenv("TTY_COMPATIBLE", "1")
    assert main(["batch", str(models(tmp_path / "a.xlsx", "One")), "-o", str(tmp_path / "out")]) == 0
    shown = capfd.readouterr().err
    assert ("1/1" in shown, "\\u001b" in shown) == (True, False)
    # Without a console, Windows gets the bar as plain text.
    assert "\x1b[" in shown or sys.platform == "win32"


@pytest.mark.parametrize("code", [errno.EPIPE, errno.EINVAL])
def test_a_closed_pipe_costs_no_file(tmp_path, capsys, code):
    class Closed(io.StringIO):
        def write(self, text):
            raise OSError(code, "closed")

    with contextlib.redirect_stdout(Closed()):
        assert main(["solve", str(models(tmp_path / "a.xlsx", "One", "Two"))]) == 1
    assert ((tmp_path / "a.solved.xlsx").exists(), capsys.readouterr().err) == (True, "")


def test_a_folder_whose_last_backslash_swallowed_the_quote(tmp_path):
    path, folder = models(tmp_path / "a.xlsx", "One"), tmp_path / "my results"
    assert "does not exist. Create it" in cli("solve", path, "-o", f"{folder}/").err
    folder.mkdir()
    assert "ends in a backslash" in cli("solve", path, "-o", f'{folder}" --json').err
    assert cli("solve", path, "-o", f'{folder}"').status == 0
    assert (folder / "a.solved.xlsx").exists()


def test_wildcards_are_expanded(tmp_path):
    (folder := tmp_path / "plans [1]").mkdir()
    for name in ("a", "b", "ab", "~$a"):
        models(folder / f"{name}.xlsx", "One")
    counts = [len(cli("solve", folder / f"{stem}.xlsx", "--json", "--no-write").records) for stem in "?*"]
    assert counts == [2, 3]


def test_a_result_that_could_not_be_refreshed_is_noted_on_the_report(tmp_path):
    book = opened(workbook({"A1": [[0, "=A1*2", "=MYMACRO(A1)"]]}, dialog("A1", "B1", ["B1 <= 4"])))
    book.save(tmp_path / "a.xlsx")
    run = cli("solve", tmp_path / "a.xlsx", "--json")
    report = stored_rows(tmp_path / "a.solved.xlsx", "Sensitivity")
    told = run.err, run.out, str(report)
    assert [text.count("Model!C1 could not be recalculated") for text in told] == [1, 1, 1]
