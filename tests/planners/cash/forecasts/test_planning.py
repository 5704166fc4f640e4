"""From the user's own file to a plan: the Cash sheet, pointing, what is past, scales and lines left out."""

from datetime import date, timedelta

import openpyxl
import pandas as pd
import pytest

from tests.support.books import cli, edit_cells, make_book, parts_of, solve_json, stored_rows
from xlsolver import ModelError
from xlsolver.planners import plan_cash, read_forecast
from xlsolver.workbook.address import Cell

WEEKS = [date(2027, 1, 8) + timedelta(7 * week) for week in range(4)]
FORECAST = [
    [None, *WEEKS],
    ["Opening cash", 100, "=B6", "=C6", "=D6"],
    ["Customers", 500, 200, 900, 300],
    ["Suppliers", 400, 350, 300, 200],
    ["Interest", 10, 10, 10, 11],
    ["Closing cash", *(f"={at}2+{at}3-{at}4-{at}5" for at in "BCDE")],
]
LINE = [["Instrument", "Type", "Rate", "Day count"], ["RCF", "credit line", 0.072, "ACT/360"]]
FREE_LINE = [LINE[0], ["RCF", "credit line", 0, "ACT/360"]]
CLOSING = 709


def notes(record):
    return " ".join(note["text"] for note in record["notes"])


def with_cash_sheet(tmp_path, rows=FORECAST, *flags):
    run = cli(
        "new",
        "cashflow",
        out := tmp_path / "out.xlsx",
        "--from",
        make_book(tmp_path / "in.xlsx", {"Mine": rows}),
        *flags,
    )
    assert run.status == 0, run.err
    return out


def fill(path, label, *values, column=2):
    """Types the values beside a label of the Cash sheet."""
    row = next(
        at for at, row in enumerate(stored_rows(path, "Cash"), 1) if str(row[0]).startswith(label) and len(row[0]) < 40
    )
    return edit_cells(path, "Cash", **{f"{chr(64 + at)}{row}": value for at, value in enumerate(values, column)})


def solved(tmp_path, sheets, names=None):
    return solve_json(make_book(tmp_path / "book.xlsx", sheets, names))


def test_the_cash_sheet_leaves_the_forecast_alone_and_plans_with_no_example(tmp_path):
    out = with_cash_sheet(tmp_path)
    before, after = (openpyxl.load_workbook(path)["Mine"] for path in (tmp_path / "in.xlsx", out))
    assert list(before.values) == list(after.values)
    assert parts_of(out).keys() > parts_of(tmp_path / "in.xlsx").keys()
    record = solve_json(out)
    assert (record["sheet"], record["objective"]) == ("Cash", pytest.approx(CLOSING))
    assert "example instruments" in notes(record)
    cli("solve", out)
    plan = str(stored_rows(tmp_path / "out.solved.xlsx", "Plan"))
    assert "What was read" in plan
    assert "cannot see a low point between two dates" in plan
    assert "reproduce all 4 balances in Mine!B6:E6" in plan


def test_next_weeks_edits_are_picked_up(tmp_path):
    out = edit_cells(with_cash_sheet(tmp_path), "Mine", B3=600, F1=date(2027, 2, 5), F2="=E6", F3=50, F6="=F2+F3-F4-F5")
    assert solve_json(out)["objective"] == pytest.approx(CLOSING + 150)
    assert "Mine!D6" in solve_json(edit_cells(out, "Mine", D6="=D2+D3-D4-D5-25"))["message"]


@pytest.mark.parametrize(("labels", "per_year"), [("Week {}", 52), ("Month {}", 12), ("Q{}", 4), ("KW {}", 52)])
def test_interest_is_for_the_length_of_a_labelled_period(tmp_path, labels, per_year):
    out = with_cash_sheet(tmp_path, [[None, *map(labels.format, (1, 2, 3))], ["Net cash flow", -1000, 2500, 0]])
    record = solve_json(fill(out, "Example", "Bank", "credit line", 0.052, column=1))
    assert record["objective"] == pytest.approx(1500 - 52 / per_year)


def test_periods_of_unknown_length_are_asked_about(tmp_path):
    out = with_cash_sheet(tmp_path, [[None, "P1", "P2", "P3"], ["Net cash flow", -1000, 2500, 0]])
    assert "Periods per year" in solve_json(fill(out, "Example", "Bank", column=1))["message"]
    assert solve_json(fill(out, "Periods per year", 6))["objective"] == pytest.approx(1490)


def test_interest_gets_a_note_and_can_be_left_out(tmp_path):
    out = with_cash_sheet(tmp_path)
    assert '"Interest" (Mine!B5)' in notes(solve_json(out))
    record = solve_json(fill(out, "Leave out", "interest"))
    assert (record["objective"], "Interest" in notes(record)) == (pytest.approx(CLOSING + 41), False)
    assert '"rent"' in solve_json(fill(out, "Leave out", "Rent"))["message"]


def test_a_start_date_passes_over_the_past_and_rolls_the_balance(tmp_path):
    out = fill(with_cash_sheet(tmp_path), "Start date", WEEKS[2])
    assert solve_json(out)["objective"] == pytest.approx(CLOSING)
    assert solve_json(fill(out, "Opening cash", 1000))["objective"] == pytest.approx(1000 + 590 + 89)
    assert "nothing left to plan" in solve_json(fill(out, "Start date", date(2028, 1, 1)))["message"]


def test_a_projected_balance_is_not_used_beside_a_deal_that_it_does_not_show(tmp_path):
    instruments = [[*LINE[0], "Tenor"], ["Fixed", "term deposit", 0, "ACT/360", "3w"]]
    deal = [["Instrument", "Amount", "Start", "Maturity"], ["Fixed", 20, date(2027, 1, 4), date(2027, 1, 25)]]

    def plan(*tables):
        return solved(tmp_path, {"Mine": FORECAST, "Cash": [["Start date", date(2027, 1, 18)], *tables]})

    assert "only what the forecast projected" in notes(plan([], *instruments))
    assert "Cash!C7 (Start) moved cash" in plan([], *instruments, [], *deal)["message"]
    assert plan(["Opening cash", 10], [], *instruments, [], *deal)["objective"] == pytest.approx(CLOSING)


@pytest.mark.parametrize("typed", [None, 100])
def test_a_roll_asks_for_the_banks_balance(tmp_path, typed):
    out = fill(fill(with_cash_sheet(tmp_path), "Opening cash", typed), "Start date", date(2027, 1, 4))
    cli("solve", fill(out, "Example, not used: Call", "Call", column=1), "--in-place")
    rows = stored_rows(out, "Plan")
    done = next(Cell("Plan", at + 1, row.index("Done") + 1) for at, row in enumerate(rows, 1) if "Done" in row)
    roll = "roll", edit_cells(out, "Plan", **{done.a1: "yes"}), "--in-place", "--start", "2027-01-06"
    run = cli(*roll)
    assert (run.status, "Cash!B" in run.err, "--opening-cash" in run.err) == (2, True, True)
    assert cli(*roll, "--opening-cash", "0").status == 0
    assert solve_json(out)["objective"] == pytest.approx(CLOSING, abs=1)


def test_actuals_are_not_planned(tmp_path):
    rows = [[None, "Actual", "Forecast"], [None, "Jan", "Feb", "Mar"], ["Net cash flow", -500, 900, 50]]
    out = fill(with_cash_sheet(tmp_path, rows), "Opening cash", 7)
    assert solve_json(out)["objective"] == pytest.approx(957)
    assert solve_json(fill(out, "Start date", "Mar"))["objective"] == pytest.approx(57)


def test_overdue_items_are_never_dropped(tmp_path):
    items = [["Due date", "Type", "Amount"], [date(2026, 11, 3), "Payment", 1000], [WEEKS[1], "Receipt", 3000]]
    sheets = {"Items": items, "Instruments": [["Start date", WEEKS[0]], [], *LINE]}
    record = solved(tmp_path, sheets)
    assert (record["objective"], "overdue" in notes(record)) == (pytest.approx(2000 - 1.4, abs=0.01), True)
    sheets["Instruments"][1:1] = [["Before the start", "past"]]
    assert solved(tmp_path, sheets)["objective"] == pytest.approx(3000)


def test_receivables_and_payables_make_one_plan(tmp_path):
    sheets = {
        "Receivables": [["Date", "Amount"], [WEEKS[0], 700], [WEEKS[1], 300]],
        "Payables": [["Date", "Amount"], [WEEKS[0], 200], [WEEKS[2], 150]],
    }
    assert solved(tmp_path, sheets | {"Instruments": LINE})["objective"] == pytest.approx(650)
    cli("new", "cashflow", out := tmp_path / "out.xlsx", "--from", make_book(tmp_path / "in.xlsx", sheets))
    assert solve_json(out)["objective"] == pytest.approx(650)


def test_an_ageing_is_never_the_forecast(tmp_path):
    ageing = [["Date", "Amount", "1 - 30", "31 - 60"], *([day, 5000 + day.day, 1, 2] for day in WEEKS)]
    assert solved(tmp_path, {"AP": ageing, "Mine": FORECAST, "Instruments": LINE})["objective"] == pytest.approx(
        CLOSING
    )
    assert "ageing" in solved(tmp_path, {"AP": ageing, "Instruments": LINE})["message"]


def test_thousands_are_applied_or_asked_about(tmp_path):
    rows = [["EUR 000s"], [None, *WEEKS], ["Net cash flow", 5, -2, 4, 1]]
    assert solve_json(fill(with_cash_sheet(tmp_path, rows), "Opening cash", 500))["objective"] == pytest.approx(8500)
    assert (
        "Forecast scale" in solved(tmp_path, {"Mine": rows, "Instruments": [["Opening cash", 500], *LINE]})["message"]
    )
    found = read_forecast(tmp_path / "in.xlsx")
    assert plan_cash(found, pd.DataFrame(LINE[1:], columns=LINE[0]), opening_cash=500).closing_cash == pytest.approx(
        8500
    )


@pytest.mark.parametrize(
    ("title", "size", "scale"), [("Rs in lakhs", 1, 100_000), ("USD mil", 1, 1000), ("$000s", 100_000, 1)]
)
def test_a_doubtful_scale_must_be_typed(tmp_path, title, size, scale):
    out = with_cash_sheet(
        tmp_path, [[title], [None, *WEEKS], ["Net cash flow", *(size * each for each in (5, -2, 4, 1))]]
    )
    assert f'Mine!A1 says "{title}"' in solve_json(out)["message"]
    assert solve_json(fill(out, "Forecast scale", scale))["objective"] == pytest.approx(8 * size * scale)


def test_rows_marked_as_actuals_are_not_planned(tmp_path):
    rows = [["Date", "Basis", "Cash flow"], *zip(WEEKS, ["Actual", *["Forecast"] * 3], (50, 7, -2, 4), strict=True)]
    assert solved(tmp_path, {"Mine": rows, "Instruments": FREE_LINE})["objective"] == pytest.approx(9)


def test_a_plan_that_is_all_in_thousands_solves_as_it_stands(tmp_path):
    rows = [
        ["Plan (000s)"],
        ["Opening cash", 10],
        [],
        *FREE_LINE,
        [],
        ["Date", "Cash flow"],
        *zip(WEEKS, (5, -20, 9, 1), strict=True),
    ]
    assert solved(tmp_path, {"Cash": rows})["objective"] == pytest.approx(5)
    rows[1][1] = 10_000
    assert "1,000s" in solved(tmp_path, {"Cash": rows})["message"]


def test_a_minimum_in_the_forecast_is_kept(tmp_path):
    record = solved(tmp_path, {"Mine": [*FORECAST, ["Minimum cash", 0, 130, 0, 0]], "Instruments": LINE})
    assert record["objective"] == pytest.approx(CLOSING - 100 * 0.072 * 7 / 360, abs=0.001)


@pytest.mark.parametrize(
    "names",
    [
        {"flows": "Other!$A$1:$A$4"},
        {"receipts": "Mine!$B$3:$E$3", "payments": "Mine!$B$4:$E$5"},
        {"receipts": "Mine!$B$3:$E$3", "payments": "Mine!$B$4:$E$4,Mine!$B$5:$E$5", "closing": "Mine!$B$6:$E$6"},
        {"closing": "Mine!$B$6:$E$6"},
        {},
    ],
)
def test_names_point_at_the_forecast(tmp_path, names):
    names = {
        f"lp_forecast_{role}": cells
        for role, cells in (names | {"periods": "Mine!$B$1:$E$1", "opening": "Mine!$B$2"}).items()
    }
    sheets = {"Mine": FORECAST, "Other": [[90], [-160], [590], [89]], "Instruments": LINE}
    assert solved(tmp_path, sheets, names)["objective"] == pytest.approx(CLOSING)


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (["--flows", "B3:E3"], "needs --periods"),
        (["--periods", "B1:E1", "--flows", "B3:D3"], "one cell for each period"),
        (["--periods", "B1:E1", "--flows", "B3:E3", "--closing", "B6:E6"], "Mine!C6"),
        (["--periods", "Nowhere!B1:E1"], "not cells of this workbook"),
        (["--periods", "B9:E9", "--flows", "B3:E3"], "blank"),
        (["--sheet", "Nowhere"], "Choose Mine"),
        (["--leave-out", "Rent"], '"rent"'),
    ],
)
def test_bad_pointing_writes_nothing(tmp_path, flags, said):
    run = cli(
        "new", "cashflow", tmp_path / "out.xlsx", "--from", make_book(tmp_path / "in.xlsx", {"Mine": FORECAST}), *flags
    )
    assert (run.status, said in run.err, (tmp_path / "out.xlsx").exists()) == (2, True, False), run.err


def test_flags_point_and_mark_payments(tmp_path):
    items = [["Tag", "Zeichen", "Wert"], *zip(WEEKS, "SHSH", (70, 20, 50, 30), strict=True)]
    out = with_cash_sheet(tmp_path, items, "--periods", "A2:A5", "--flows", "C2:C5", "--payments-marked", "H")
    assert solve_json(out)["objective"] == pytest.approx(70)


def test_a_dataframe_with_directions_is_signed():
    items = pd.DataFrame({"Date": WEEKS[:3], "Type": ["Receipt", "Payment", "Receipt"], "Amount": [500, 200, 60]})
    assert plan_cash(items, pd.DataFrame(LINE[1:], columns=LINE[0])).closing_cash == pytest.approx(360)


def test_no_model_says_what_was_seen(tmp_path):
    message = solved(tmp_path, {"Mine": FORECAST})["message"]
    assert all(part in message for part in ("No model was found", "Mine!B1:E1", "--from"))
    assert "Notes (A1)" in solved(tmp_path, {"Notes": [["Hello"]]})["message"]


CSV = "Datum;Text;Betrag\n13.01.2027;Müller;1.200,50\n14.01.2027;Miete;-300,00\n14.01.2027;Strom;-20,25\n"


@pytest.mark.parametrize(
    "data",
    [
        *(CSV.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252")),
        CSV.replace("Müller", "Оплата покупателя").replace("ü", "u").encode("cp1251"),
        ("sep=;\r\nKonto;4711\r\n\r\n" + CSV).encode(),
        CSV.replace(";", "\t").replace("-300,00", "300,00-").encode(),
        b'Date,Text,Amount\n01/13/2027,"Smith, J","$1,200.50"\n01/14/2027,Rent,($300.00)\n01/14/2027,=1+1,-20.25\n',
        b"Value date|Amount\n20270113|1200.5\n20270114|-320.25\n",
    ],
)
def test_csv_as_exported(tmp_path, data):
    (path := tmp_path / "export.csv").write_bytes(data)
    found = read_forecast(path)
    assert (found.periods, found.flows) == ([date(2027, 1, 13), date(2027, 1, 14)], [1200.5, -320.25])


@pytest.mark.parametrize(
    ("text", "said", "flags"),
    [
        ("Date,Amount\n01/02/2027,50\n03/02/2027,-5\n", "could mean", ["--dates", "day-first"]),
        ("Date;Amount\n2027-01-04;50.000\n2027-01-05;-5.000\n", "could mean", ["--decimal", "."]),
        ("Date,Amount\n2027-01-04,1,200\n2027-01-05,-5\n2027-01-06,7\n", "Line 2", None),
        ('Date,Text,Amount\n2027-01-04,"x,12\n2027-01-05,y,-5\n2027-01-06,z,7\n', "Line 2", None),
        ("", "No row or column", None),
    ],
)
def test_csv_that_could_mean_two_things(tmp_path, text, said, flags):
    (path := tmp_path / "export.csv").write_text(text)
    with pytest.raises(ModelError, match=said):
        read_forecast(path)
    if flags:
        assert cli("new", "cashflow", tmp_path / "out.xlsx", "--from", path, *flags).status == 0
        assert solve_json(tmp_path / "out.xlsx")["objective"] == pytest.approx(45)
