"""Where test data lives."""

import json
import os
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parents[2]
PUBLIC_DATA = Path(os.environ.get("XLSOLVER_TEST_DATA", ROOT.parent / "shared" / "data"))


def _with_infinities(fields):
    return {
        name: np.array(value, float) if isinstance(value, list) and name != "relations" else value
        for name, value in fields.items()
    }


TEXTBOOK = {
    case["name"]: {"problem": _with_infinities(case["problem"]), "expected": _with_infinities(case["expected"])}
    for case in json.loads((ROOT / "tests" / "data" / "textbook.json").read_text(encoding="utf-8"))
}


def public_data(folder):
    """A folder of public test files, which are no part of the project. Skips the test where it is absent."""
    if not (PUBLIC_DATA / folder).is_dir():
        pytest.skip(f"{folder} is not in {PUBLIC_DATA}; set XLSOLVER_TEST_DATA", allow_module_level=True)
    return PUBLIC_DATA / folder
