"""Forecasts in several parts, with balances alone, or repeated for several cases."""

from datetime import date
from itertools import accumulate

import pytest

from tests.support.books import cli, make_book, solve_json
from tests.support.six_periods import (
    CLOSING,
    IN,
    MONTHS,
    NET,
    OPENING,
    OUT,
    ROLL,
    WEEKS,
    down,
    table,
)
from xlsolver import ModelError
from xlsolver.planners import read_forecast

LINE = [["Instrument", "Type", "Rate", "Day count"], ["RCF", "credit line", 0, "ACT/360"]]
WITH_NET = ("Receipts", IN), ("Payments", OUT), ("Net", NET)
FROM_THE_BANK = ["Opening cash", OPENING]


def read(tmp_path, rows):
    return read_forecast(make_book(tmp_path / "in.xlsx", {"Mine": rows}))


def planned(tmp_path, rows, *flags):
    path = make_book(tmp_path / "in.xlsx", {"Mine": rows})
    run = cli("new", "cashflow", out := tmp_path / "out.xlsx", "--from", path, *flags)
    return solve_json(out)["objective"] if run.status == 0 else run.err


def stacked(periods, lines):
    first, second = (
        table(periods[part], *((label, amounts[part]) for label, amounts in lines))
        for part in (slice(3), slice(3, None))
    )
    return [["Cash flow"], FROM_THE_BANK * (lines is WITH_NET), *first, [], *second]


@pytest.mark.parametrize("periods", [MONTHS, WEEKS])
@pytest.mark.parametrize("lines", [ROLL, WITH_NET])
def test_stacked_blocks_are_planned_whole(tmp_path, periods, lines):
    found = read(tmp_path, rows := stacked(periods, lines))
    assert (found.periods, found.flows) == (periods, NET)
    assert planned(tmp_path, rows) == pytest.approx(CLOSING[-1])


def test_a_block_must_open_with_what_the_last_closed_with(tmp_path):
    lines = [(label, [*each[:3], *(one + 500 * ("bal" in label) for one in each[3:])]) for label, each in ROLL]
    with pytest.raises(ModelError, match="goes on in Mine!B9:D9 with a balance of"):
        read(tmp_path, stacked(MONTHS, lines))


@pytest.mark.parametrize("lines", [ROLL, WITH_NET])
def test_months_and_then_quarters(tmp_path, lines):
    labels = ["Jan 2027", "Feb 2027", "Mar 2027", "Q2 2027", "Q3 2027", "Q4 2027"]
    found = read(tmp_path, rows := [*table(labels, *lines), [], FROM_THE_BANK * (lines is WITH_NET)])
    assert (found.flows, found.periods[2:4]) == (NET, [date(2027, 3, 31), date(2027, 6, 30)])
    assert planned(tmp_path, rows) == pytest.approx(CLOSING[-1])
    with pytest.raises(ModelError, match=r"E1.*another length"):
        read(tmp_path, table([label[:-5] for label in labels], *lines))


def test_closing_balances_alone_are_read_by_pointing(tmp_path):
    rows = [*table(WEEKS, ("Bank", CLOSING)), [], ["Today", OPENING]]
    flags = "--periods", "B1:G1", "--closing", "B2:G2"
    assert "--opening" in planned(tmp_path, rows, *flags)
    assert planned(tmp_path, rows, *flags, "--opening", "B4") == pytest.approx(CLOSING[-1])
    assert read_forecast(tmp_path / "out.xlsx").flows == NET
    rows[1][3] = None
    assert "Mine!D2" in planned(tmp_path, rows, *flags, "--opening", "B4")


def by_hand(tmp_path, rows):
    return solve_json(make_book(tmp_path / "book.xlsx", {"Forecast": rows, "Instruments": LINE}))


@pytest.mark.parametrize("names", [("Base", "Low"), (1, 2)])
def test_cases_under_an_unknown_header_are_not_added_up(tmp_path, names):
    rows = [[day, name, net - 50 * at] for at, name in enumerate(names) for day, net in zip(WEEKS, NET, strict=True)]
    assert "head it Scenario" in by_hand(tmp_path, [["Date", "Outlook", "Cash flow"], *rows])["message"]
    added = by_hand(tmp_path, [["Date", "Category", "Cash flow"], *rows])
    assert added["objective"] == pytest.approx(2 * sum(NET) - 300)


@pytest.mark.parametrize("openings", [[OPENING], [OPENING, *CLOSING[:-1]]])
def test_a_plain_table_with_an_opening_cash_column(tmp_path, openings):
    rows = down([["Date", *WEEKS], ["Opening cash", *openings], ["Cash flow", *NET]])
    assert by_hand(tmp_path, rows)["objective"] == pytest.approx(CLOSING[-1])


def test_an_opening_cash_column_that_does_not_follow_is_refused(tmp_path):
    rows = down([["Date", *WEEKS], ["Opening cash", 900, 70, 4000, 15, 600, 88], ["Cash flow", *NET]])
    assert "Forecast!B1" in by_hand(tmp_path, rows)["message"]


def test_a_box_beside_the_table_takes_no_period_from_it(tmp_path):
    box = [None, "Starting balance", "Overdraft limit"], [None, OPENING, 5000]
    found = read(tmp_path, down([*table(WEEKS, *WITH_NET), [], *box]))
    assert (found.flows, found.opening_cash) == (NET, OPENING)


def test_a_burn_rate_is_turned_round(tmp_path):
    assert read(tmp_path, table(MONTHS, *WITH_NET[:2], ("Net burn", [-net for net in NET]))).flows == NET


def test_opening_cash_among_the_first_receipts(tmp_path):
    receipts, net = ([each[0] + OPENING, *each[1:]] for each in (IN, NET))
    lines = ("Opening cash", [OPENING]), ("Sales", IN), ("Total in", receipts), ("Payments", OUT), ("Net", net)
    found = read(tmp_path, rows := table(MONTHS, *lines, ("Cumulative", CLOSING)))
    assert (found.flows, found.opening_cash) == (NET, OPENING)
    assert planned(tmp_path, rows) == pytest.approx(CLOSING[-1])


def test_a_large_workbook_with_no_model_is_not_searched(tmp_path):
    rows = [*table(MONTHS, *ROLL), *[[]] * 4000, [*[None] * 6, 1]]
    assert "If it holds a cash forecast, run" in solve_json(make_book(tmp_path / "a.xlsx", {"Mine": rows}))["message"]


def loan():
    owed = [50_000.0]
    for _ in MONTHS:
        owed.append(owed[-1] * 1.005 - 2216)
    interest = [each * 0.005 for each in owed[:-1]]
    return ("Opening", owed[:-1]), ("Payment", [2216] * 6), ("Interest", interest), ("Closing", owed[1:])


LOST = [amount / 10 for amount in IN]
HIGH, LOW = (
    [each + 700 + at**2 for at, each in enumerate(CLOSING)],
    [each - 900 - at**3 for at, each in enumerate(CLOSING)],
)
DOUBTFUL = {
    "a loan or a deposit": loan(),
    "is made of amounts to date": (
        ("Cumulative income", list(accumulate(IN))),
        ("Cumulative cost", list(accumulate(OUT))),
        ("Net cash flow", list(accumulate(NET))),
    ),
    "a price": (("Open", ROLL[0][1]), ("High", HIGH), ("Low", LOW), ("Close", CLOSING), ("Change", NET)),
    "The cash balance may be": (
        *ROLL,
        ("Lost sales", LOST),
        ("Stressed cash", [each - sum(LOST[: at + 1]) for at, each in enumerate(CLOSING)]),
    ),
}


@pytest.mark.parametrize("said", DOUBTFUL)
def test_balances_that_may_not_be_the_cash(tmp_path, said):
    with pytest.raises(ModelError, match=said):
        read(tmp_path, table(MONTHS, *DOUBTFUL[said]))


RUNNING = "Cumulative cash flow", list(accumulate(NET))


@pytest.mark.parametrize("lines", [WITH_NET, (*WITH_NET, RUNNING)])
@pytest.mark.parametrize(
    "above",
    [
        [["Cash at bank today", OPENING]],
        [["Cash in the bank", OPENING]],
        [["Current bank balance:", OPENING], ["Minimum cash", 500]],
        [["Cash on hand as of 1/1/2027", OPENING]],
        [["Starting cash", "Overdraft limit"], [OPENING, 500]],
    ],
)
def test_opening_cash_over_the_table(tmp_path, above, lines):
    found = read(tmp_path, rows := [*above, [], *table(MONTHS, *lines)])
    assert (found.flows, found.opening_cash) == (NET, OPENING)
    assert planned(tmp_path, rows) == pytest.approx(CLOSING[-1])


def test_cash_in_hand_in_the_first_period_alone(tmp_path):
    found = read(tmp_path, table(MONTHS, ("Cash at bank today", [OPENING]), *WITH_NET))
    assert (found.flows, found.opening_cash, found.notes) == (NET, OPENING, [])


@pytest.mark.parametrize(
    ("above", "last"),
    [
        (["Lowest cash balance", 700], RUNNING),
        (["Cash reserve", 700], RUNNING),
        (["Cash balance", sum(NET)], RUNNING),
        (FROM_THE_BANK, ("Balance", RUNNING[1])),
    ],
)
def test_a_figure_that_may_not_be_the_opening_cash_gets_a_note(tmp_path, above, last):
    found = read(tmp_path, [above, [], *table(MONTHS, *WITH_NET, last)])
    assert found.opening_cash is None
    assert "Mine!B1" in str(found.notes)


def test_money_put_in_at_the_start_is_not_counted_twice(tmp_path):
    assert read(tmp_path, [["Initial cash", IN[0]], [], *table(MONTHS, *WITH_NET, RUNNING)]).opening_cash is None


@pytest.mark.parametrize(
    ("periods", "headers"),
    [
        (WEEKS, (WEEKS[2], WEEKS[5])),
        (WEEKS, (WEEKS[0], WEEKS[3])),
        (WEEKS, (date(2027, 1, 25), date(2027, 2, 28))),
        ([f"{month}-27" for month in MONTHS], ("Mar-27", "Jun-27")),
    ],
)
@pytest.mark.parametrize(("laid_out", "cells"), [(list, "Mine!E3, Mine!I3"), (down, "Mine!A7, Mine!A11")])
def test_totals_that_are_headed_like_periods(tmp_path, periods, headers, laid_out, cells):
    lines = [(label, [*each[:3], sum(each[:3]), *each[3:], sum(each[3:])]) for label, each in WITH_NET]
    rows = [FROM_THE_BANK, [], *laid_out(table([*periods[:3], headers[0], *periods[3:], headers[1]], *lines))]
    found = read(tmp_path, rows)
    assert found.flows == NET
    assert cells in str(found.notes)
    assert planned(tmp_path, rows) == pytest.approx(CLOSING[-1])


def test_a_period_that_is_the_sum_of_those_before_by_chance(tmp_path):
    sales = [100, 200, 300, 600, 500, 400]
    lines = ("Receipts", sales), ("Payments", [each * 0.75 for each in sales]), ("Net", [each / 4 for each in sales])
    assert read(tmp_path, table(MONTHS, *lines)).flows == lines[2][1]


@pytest.mark.parametrize("named", [1, 2, 3])
def test_a_block_past_the_named_ones_gets_a_note(tmp_path, named):
    blocks = [table(MONTHS[at : at + 2], *((label, each[at : at + 2]) for label, each in WITH_NET)) for at in (0, 2, 4)]
    names = {
        f"lp_forecast_{role}": ",".join(f"Mine!$B${row + 5 * at}:$C${row + 5 * at}" for at in range(named))
        for role, row in (("periods", 1), ("flows", 4))
    }
    rows = [row for block in blocks for row in (*block, [])]
    found = read_forecast(make_book(tmp_path / "in.xlsx", {"Mine": rows}, names))
    assert found.flows == NET[: 2 * named]
    assert (f"goes on in Mine!B{1 + 5 * named}" in str(found.notes)) == (named < 3)


def test_a_later_period_that_repeats_the_sum_of_the_others_is_planned(tmp_path):
    lines = [(label, [*each, sum(each)]) for label, each in WITH_NET]
    assert read(tmp_path, table([*WEEKS, date(2027, 3, 26)], *lines)).flows == [*NET, sum(NET)]


@pytest.mark.parametrize("periods", [MONTHS, WEEKS])
@pytest.mark.parametrize("gap", [0, 1, 2])
@pytest.mark.parametrize("lines", [WITH_NET, ROLL])
def test_halves_side_by_side(tmp_path, periods, gap, lines):
    left, right = (
        down([["Period", *periods[part]], *([label, *amounts[part]] for label, amounts in lines)])
        for part in (slice(3), slice(3, None))
    )
    assert read(tmp_path, [[*a, *[None] * gap, *b] for a, b in zip(left, right, strict=True)]).flows == NET


def test_an_item_that_is_the_sum_of_others_is_planned(tmp_path):
    days, amounts = [*WEEKS[:3], *WEEKS[2:5]], [100, 250, 300, 650, -500, -420]
    rows = [["Date", "Receipts", "Payments", "Net"]]
    rows += [[day, max(each, 0), max(-each, 0), each] for day, each in zip(days, amounts, strict=True)]
    assert read(tmp_path, rows).flows == [100, 250, 950, -500, -420]


def funded(label, opening=0):
    balances = [each + 50_000 + opening for each in RUNNING[1]]
    return table(MONTHS, *WITH_NET, (label, [50_000]), ("Cash balance", balances))


def test_funding_in_the_first_period_is_a_flow(tmp_path):
    found = read(tmp_path, funded("Investment"))
    assert (found.flows, found.opening_cash) == ([NET[0] + 50_000, *NET[1:]], None)


@pytest.mark.parametrize(("label", "opening"), [("Starting capital", 0), ("From Anna", 0), ("Investment", 700)])
def test_an_amount_that_may_be_in_the_opening_cash_gets_a_note(tmp_path, label, opening):
    found = read(tmp_path, funded(label, opening))
    assert (found.flows, found.opening_cash) == (NET, 50_000 + opening)
    assert "Mine!B5:G5" in str(found.notes)


@pytest.mark.parametrize("label", ["Pre-start", "Today"])
@pytest.mark.parametrize("has_net", [True, False])
@pytest.mark.parametrize("turn", [list, down])
def test_a_period_before_the_start_with_no_balance(tmp_path, label, has_net, turn):
    lines = [("Receipts", [None, *IN]), ("Payments", [200, *OUT]), ("Equipment purchases", [3000])]
    lines += [("Net cash flow", [-3200, *NET])] * has_net
    rows = [FROM_THE_BANK, [], *turn(table([label, *MONTHS], *lines))]
    found = read(tmp_path, rows)
    assert found.flows == [-3200, *NET]
    assert "counts as one period" in str(found.notes)
    assert planned(tmp_path, rows) == pytest.approx(CLOSING[-1] - 3200)


def test_todays_level_of_each_line_is_not_taken_for_a_flow(tmp_path):
    lines = ("Receipts", [5000, *IN]), ("Payments", [4100, *OUT]), ("Net", [900, *NET])
    with pytest.raises(ModelError, match="Mine!B1"):
        read(tmp_path, table(["Today", *MONTHS], *lines))


@pytest.mark.parametrize(
    ("labels", "is_above"),
    [
        (("Checking balance", "Savings balance", "Total opening cash"), True),
        (("Checking balance", "Savings balance", "Total cash"), True),
        (("Opening balance, North", "Opening balance, South", "Total opening cash"), True),
        (("Opening balance, North", "Opening balance, South", "Total opening cash"), False),
    ],
)
def test_opening_cash_in_two_accounts(tmp_path, labels, is_above):
    def with_figures(count):
        figures = [list(each) for each in zip(labels, (3000, 7000, OPENING), strict=True)][:count]
        header, *lines = table(MONTHS, *WITH_NET)
        return read(tmp_path, [*figures, [], header, *lines] if is_above else [header, *figures, *lines])

    assert (with_figures(3).flows, with_figures(3).opening_cash) == (NET, OPENING)
    assert with_figures(2).opening_cash is None
    assert ("Mine!B1, Mine!B2" if is_above else "Mine!B2, Mine!B3") in str(with_figures(2).notes)


def test_an_account_that_is_the_sum_of_two_others_is_no_total(tmp_path):
    figures = [[f"Opening balance, {name}", 1000 * at] for at, name in enumerate(("North", "South", "West"), 1)]
    assert read(tmp_path, [*figures, [], *table(MONTHS, *WITH_NET)]).opening_cash is None
