"""The scratch file that HiGHS reads and writes, and whole numbers with no bounds."""

import os
import tempfile
from pathlib import Path

import pytest

from tests.support.books import cli, solve_json
from xlsolver.files import text

MPS = """NAME a
OBJSENSE
 MAX
ROWS
 N profit
 L room
COLUMNS
 M 'MARKER' 'INTORG'
 x profit 1 room 1
 M 'MARKER' 'INTEND'
RHS
 RHS room 7.5
{}ENDATA
"""


@pytest.mark.parametrize(
    ("bounds", "objective", "notes"),
    [("", 1, 1), ("BOUNDS\n PL BND x\n", 7, 0), ("BOUNDS\n BV BND x\n", 1, 0), ("BOUNDS\n UP BND x 1\n", 1, 0)],
)
def test_a_whole_number_with_no_bounds_is_noted(tmp_path, bounds, objective, notes):
    (tmp_path / "a.mps").write_text(MPS.format(bounds))
    record = solve_json(tmp_path / "a.mps")
    assert (record["objective"], str(record["notes"]).count("x has no bounds, and is taken as 0 or 1")) == (
        objective,
        notes,
    )


def test_a_temporary_folder_with_a_letter_outside_the_code_page(tmp_path, monkeypatch):
    (folder := tmp_path / "Łódź").mkdir()
    (abandoned := folder / "xlsolver-model-old").mkdir()
    os.utime(abandoned, (0, 0))
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    monkeypatch.setattr(text, "_PATH_ENCODING", "cp1252")
    (folder / "a.mps").write_text(MPS.format(""))
    start = Path.cwd()
    assert cli("convert", folder / "a.mps", folder / "b.lp").status == 0
    assert solve_json(folder / "b.lp")["objective"] == 1
    assert (Path.cwd(), sorted(path.name for path in folder.iterdir())) == (start, ["a.mps", "b.lp"])
