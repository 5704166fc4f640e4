"""LPCASHPLAN, with dates as plain numbers, as Excel hands them over."""

import pytest

from xlsolver.cell_functions.table import call, find
from xlsolver.tables.blocks import Block
from xlsolver.workbook.address import Area
from xlsolver.workbook.values import BAD_VALUE

MONDAY = 46391.0
DOWN = [["Date", "Cash flow"], [MONDAY, -3600.0], [MONDAY + 1, 0.0], [MONDAY + 2, 5000.0]]
ACROSS = [list(row) for row in zip(*DOWN, strict=True)]
INSTRUMENTS = [["Instrument", "Type", "Rate", "Day count", "Limit"], ["RCF", "credit line", 0.1, "ACT/360", 4000.0]]


def formula(*grids, on_sheet=False):
    reasons, blocks = [], []
    for at, (name, grid) in enumerate(zip(("forecast", "instruments", "settings"), grids, strict=False)):
        top = 1 + 10 * at
        blocks.append(
            Block(name, grid, Area("Mine", top, 2, top + len(grid) - 1, 1 + len(grid[0])) if on_sheet else None)
        )
    return call(find("LPCASHPLAN"), blocks, reasons.append), reasons


@pytest.mark.parametrize("on_sheet", [False, True])
@pytest.mark.parametrize("forecast", [DOWN, ACROSS])
def test_it_spills_the_summary_and_the_actions(forecast, on_sheet):
    grid, _ = formula(forecast, INSTRUMENTS, on_sheet=on_sheet)
    facts = {row[0]: row[1:3] for row in grid}
    assert facts["Status"][0] == "optimal"
    assert facts["Closing net position"][0] == pytest.approx(1400 - 1 - 3601 / 3600)
    assert facts["Peak debt"] == [pytest.approx(3601), "2027-01-05"]
    assert [row[:3] for row in grid[-3:]] == [
        ["Date", "Instrument", "Action"],
        ["2027-01-04", "RCF", "Draw"],
        ["2027-01-06", "RCF", "Repay"],
    ]


def test_settings_and_deals_done():
    instruments = [
        *INSTRUMENTS,
        [None] * 5,
        ["Instrument", "Amount", None, None, None],
        ["RCF", 3000.0, None, None, None],
    ]
    grid, _ = formula(DOWN, instruments, [["Opening cash", 3000.0], ["At the end", "carry"], [None, None]])
    assert {row[0]: row[1] for row in grid}["Peak debt"] == pytest.approx(3601)


def test_a_shortfall_is_shown_with_its_cure():
    grid, reasons = formula(DOWN, INSTRUMENTS, [["Minimum balance", 1000.0]])
    assert grid[0][:2] == ["Status", "infeasible"] and grid[-1][2] == "Repay"
    assert "raise RCF limit by 601.28" in reasons[0]


@pytest.mark.parametrize(
    ("grids", "expected"),
    [
        ((DOWN, [INSTRUMENTS[0], ["RCF", "credit line", 10.0, "ACT/360", None]]), "Mine!D12 (Rate) holds 10"),
        ((DOWN, INSTRUMENTS[1:]), "has no Instruments table"),
        ((DOWN, INSTRUMENTS, [["Openng cash", 5.0]]), "Mine!C21 is no setting"),
        ((DOWN, INSTRUMENTS, [[5.0]]), "must have two columns"),
    ],
)
def test_faults_name_their_cell(grids, expected):
    grid, reasons = formula(*grids, on_sheet=True)
    assert grid == [[BAD_VALUE]] and expected in reasons[0]
