import re

import pytest

from tests.support.data import ROOT

PAGES = {str(page.relative_to(ROOT)): page for page in [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]}


def text_of(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.parametrize("name", [name for name, page in PAGES.items() if "```python" in text_of(page)])
def test_the_examples_print_what_their_comments_say(name, capsys, monkeypatch):
    code = "".join(re.findall(r"```python\n(.*?)```", text_of(PAGES[name]), re.DOTALL))
    monkeypatch.chdir(ROOT)
    exec(code, {})
    printed = capsys.readouterr().out.splitlines()
    assert printed and set(re.findall(r"print\(.*\)  # (.*)", code)) <= set(printed)


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text_of(PAGES[name])):
        target = PAGES[name].parent / file if file else PAGES[name]
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(target), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
