"""What each release offered, and the workbooks that it wrote, keep working."""

import inspect
import json
import pkgutil
import re
import shutil

import openpyxl
import pytest

from tests.support.books import cli
from tests.support.data import ROOT
from xlsolver.cell_functions import table

RELEASES = {
    folder: json.loads((folder / "index.json").read_text("utf-8"))
    for folder in (ROOT / "tests/data/released").iterdir()
}
WORKBOOKS = [(folder / name, wanted) for folder, it in RELEASES.items() for name, wanted in it["workbooks"].items()]
OFFERED = [pair for index in RELEASES.values() for pair in index["offered"].items()]


def keys_of(value, path=""):
    if isinstance(value, list):
        return {key for entry in value for key in keys_of(entry, path)}
    if isinstance(value, dict):
        return {key for name, entry in value.items() for key in {f"{path}.{name}", *keys_of(entry, f"{path}.{name}")}}
    return set()


@pytest.mark.parametrize(("stored", "wanted"), WORKBOOKS, ids=[path.name for path, _ in WORKBOOKS])
def test_a_stored_workbook_solves_as_it_did(stored, wanted, tmp_path):
    path = shutil.copyfile(stored, tmp_path / stored.name)
    (record,) = cli("solve", path, "--in-place", "--json").records
    assert record["objective"] == pytest.approx(wanted["objective"], rel=1e-9)
    assert set(wanted["keys"]) - keys_of(record) == set()
    assert openpyxl.load_workbook(path).sheetnames == openpyxl.load_workbook(stored).sheetnames


@pytest.mark.parametrize(("name", "arguments"), OFFERED, ids=[name for name, _ in OFFERED])
def test_a_released_name_takes_its_arguments(name, arguments):
    kind, *words = name.split()
    by_name = {argument[1:] for argument in arguments if argument[0] == "*"}
    in_order = [argument for argument in arguments if argument[0] != "*"]
    if kind == "command":
        assert by_name <= set(re.findall(r"--[\w-]+", cli(*words, "--help").out))
    elif kind == "formula":
        names = [argument.name for argument in table.find(*words).arguments]
        assert names[: len(in_order)] == [argument.rstrip("_") for argument in in_order]
    else:
        found = pkgutil.resolve_name(name)
        parameters = inspect.signature(found).parameters if arguments else {}
        assert list(parameters)[: len(in_order)] == in_order
        assert by_name <= parameters.keys()
