"""The Solve button takes the values of other workbooks that the command takes."""

from pathlib import Path

import pytest
from openpyxl.packaging.relationship import Relationship
from openpyxl.workbook.external_link import external

from tests.support.books import solve_json
from tests.support.excel.emulator import Excel
from tests.support.solver_books import dialog, workbook


def link_to(target, price):
    cells = external.ExternalRow(2, [external.ExternalCell("B2", v=str(price))])
    data = external.ExternalSheetDataSet([external.ExternalSheetData(0, row=[cells])])
    link = external.ExternalLink(
        externalBook=external.ExternalBook(external.ExternalSheetNames(["S"]), (), data, "rId1")
    )
    link.file_link = Relationship(Id="rId1", type="externalLinkPath", Target=target, TargetMode="External")
    return link


def priced_by(path, reference, *links):
    book = workbook({"A1": [[0], [f"=A1*{reference}"]]}, dialog("A1", "A2", ["A1 <= 10"]))
    book._external_links += links
    book.save(path)
    return path


@pytest.mark.parametrize("shown", ["'[My rates.xlsx]S'!B2", r"'C:\R&D\[My rates.xlsx]S'!B2"], ids=["open", "closed"])
def test_a_linked_price(open_excel, tmp_path, monkeypatch, shown):
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    links = link_to("Other.xlsx", 99), link_to(r"file:///C:\R&D\My%20Rates.xlsx", 7)
    assert solve_json(priced_by(tmp_path / "stored.xlsx", "[2]S!B2", *links))["objective"] == 70
    assert ": 70" in open_excel(priced_by(tmp_path / "shown.xlsx", shown, *links)).click("solve")
    assert not list(tmp_path.rglob("copy.*"))


def test_two_links_of_one_name_are_refused(addin, tmp_path):
    links = link_to("file:///C:/a/Rates.xlsx", 99), link_to("file:///C:/b/Rates.xlsx", 7)
    excel = Excel(addin, priced_by(tmp_path / "a.xlsx", r"'C:\b\[Rates.xlsx]S'!B2", *links))
    assert "a cell of its own" in excel.click("solve")
    assert (excel.warned, excel["A1"].Value2) == (True, 0)
