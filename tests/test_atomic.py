"""Writes that are killed, or that meet another."""

import os
import subprocess
import sys

from tests.support.data import ROOT
from xlsolver import atomic
from xlsolver.atomic import write_atomically

KILLED_WRITE = """
import os, pathlib, sys
from xlsolver.atomic import write_atomically
os.fsync = lambda _: os._exit(9)
write_atomically(pathlib.Path(sys.argv[1]), b"lost")
"""


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def test_a_later_write_clears_the_draft_of_a_killed_one(tmp_path):
    (tmp_path / ".xlsolver-mine.tmp").touch()
    subprocess.run([sys.executable, "-c", KILLED_WRITE, tmp_path / "a"], cwd=ROOT, check=False)
    assert len(names(tmp_path)) == 2
    write_atomically(tmp_path / "b", b"")
    assert names(tmp_path) == [".xlsolver-mine.tmp", "b"]


def test_a_draft_that_is_being_written_is_left_alone(tmp_path, monkeypatch):
    def meanwhile(_):
        monkeypatch.undo()
        write_atomically(tmp_path / "b", b"")
        assert len(names(tmp_path)) == 2

    monkeypatch.setattr(os, "fsync", meanwhile)
    write_atomically(tmp_path / "a", b"whole")
    assert (names(tmp_path), (tmp_path / "a").read_bytes()) == (["a", "b"], b"whole")


def test_a_draft_that_is_cleared_by_mistake_is_written_again(tmp_path, monkeypatch):
    def mistaken(self, target):
        monkeypatch.undo()
        atomic._clear(self)
        self.replace(target)

    monkeypatch.setattr(atomic.Path, "replace", mistaken)
    write_atomically(tmp_path / "a", b"whole")
    assert (names(tmp_path), (tmp_path / "a").read_bytes()) == (["a"], b"whole")
