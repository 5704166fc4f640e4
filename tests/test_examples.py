import pytest

from tests.support.books import parts_of, solve_json
from tests.support.data import ROOT
from workbooks.generate import EXAMPLES


def content(path):
    return parts_of(path) if path.suffix == ".xlsx" else path.read_text()


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_example_is_current(tmp_path, name):
    EXAMPLES[name](tmp_path / name)
    assert content(ROOT / "workbooks" / name) == content(tmp_path / name), "run python -m workbooks.generate"


@pytest.mark.parametrize("name", [name for name in EXAMPLES if name.startswith("financing")])
def test_each_financing_example_has_the_textbook_optimum(name):
    assert solve_json(ROOT / "workbooks" / name)["objective"] == pytest.approx(92.4969491525)
