import re

import pytest

from tests.support.data import ROOT


@pytest.mark.parametrize("page", ["sensitivity.md", "what-if.md"])
def test_the_examples_print_what_their_comments_say(page, capsys):
    code = "".join(re.findall(r"```python\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8"), re.DOTALL))
    exec(code, {})
    promised = re.findall(r"print\(.*\)  # (.*)", code)
    assert promised and set(promised) <= set(capsys.readouterr().out.splitlines())
