import openpyxl
import pytest

from tests.support.books import cli, edit_cells, make_book, solve_json, stored_rows
from xlsolver import finance

RETURNS = [[0.05, -0.01], [-0.03, 0.02], [0.02, 0.01], [0.01, -0.02]]
ODDS = [0.1, 0.2, 0.3, 0.4]
TABLE = [
    ["Scenario", "Shares", "Bonds", "Probability"],
    *([f"S{place}", *row, ODDS[place]] for place, row in enumerate(RETURNS)),
]


@pytest.fixture
def book(tmp_path):
    limits = [["Asset", "Maximum"], ["bonds", "30%"]]
    return make_book(
        tmp_path / "a.xlsx", {"M": [["Risk model", "CVaR"], ["Level", "60%"], [], *TABLE, [], ["Assets"], *limits]}
    )


def template(tmp_path, name):
    cli("new", name, tmp_path / "t.xlsx")
    return tmp_path / "t.xlsx"


def test_a_sheet_gives_what_python_gives(book):
    expected, found = finance.cvar_portfolio(RETURNS, 0.6, probabilities=ODDS, upper=[1, 0.3]), solve_json(book)
    assert (found["cvar"], found["objective"]) == pytest.approx((expected.risk, expected.risk))
    assert [entry["weight"] for entry in found["weights"]] == pytest.approx(expected.weights)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"B6": None}, "M!B6 (Shares) is blank"),
        ({"B6": None, "C6": None, "D6": None}, "M!C6 (Bonds) is blank"),
        ({"C7": "#N/A"}, "M!C7 (Bonds) holds the error #N/A"),
        ({"D5": 0.2}, "from M!D5 (Probability) to M!D8 (Probability) add up to 1.1"),
        ({"D4": "Probabilty"}, "If that means Probability"),
        ({"C4": "shares"}, "a name of its own"),
        ({"B2": 95}, "M!B2 (Level) holds 95"),
        ({"B1": "mad"}, "M!B2 (Level) plays no part in the model mad"),
        ({"A12": "Gold"}, "M!A12 (Asset) holds the text"),
    ],
)
def test_faults_name_their_cells(book, cells, expected):
    run = cli("solve", edit_cells(book, "M", **cells))
    assert run.status == 2
    assert expected in run.err


@pytest.mark.parametrize(
    ("name", "key", "expected"),
    [
        ("cover", "cost", 12.5),
        ("fx", "gain", 0.8606 / 0.7901 * 0.9199 - 1),
        ("state-prices", "arbitrage", "none"),
        ("replicate", "instruments_used", 2),
    ],
)
def test_templates(tmp_path, name, key, expected):
    assert solve_json(template(tmp_path, name))[key] == pytest.approx(expected)


def test_the_frontier_has_a_chart_and_stays_when_the_limits_cannot_be_met(tmp_path):
    path = template(tmp_path, "cvar")
    row = [row[0] for row in stored_rows(path, "Model")].index("Least mean") + 1
    run = cli("solve", edit_cells(path, "Model", **{f"B{row}": 0.5}), "--in-place", "--json")
    assert (run.status, len(run.records[0]["frontier"]), "weights" in run.records[0]) == (1, 12, False)
    assert len(openpyxl.load_workbook(path)["Result"]._charts) == 1


def test_formulas(tmp_path):
    rows = [[1, 100], [1.05, 120, 20], [1.05, 90, 0], [None, 2], [0.51]]
    formulas = {
        "INDEX(LPCVAR({1,2,3,4}, 0.625), 2, 2)": 11 / 3,
        "INDEX(LPCOVER(A1:B1, A2:B3, C2:C3), 1, 2)": 50 / 3,
        "INDEX(LPCVARPORTFOLIO(A2:B3), 2, 2)": -90,
        "INDEX(LPMADPORTFOLIO(A2:B3, , , , , 0.75), 2, 2)": 3.75,
        "INDEX(LPFX(A4:B5), 2, 2)": 0.02,
        "INDEX(LPSTATEPRICES(A1:B1, A2:B3, 2), 6, 3)": 4 / 7,
        "INDEX(LPPRICEBOUNDS(A1:B1, A2:B3, C2:C3), 2, 2)": 10 / 1.05,
        "INDEX(LPREPLICATE(A2:B3, C2:C3), 1, 2)": 60 / 1.05 + 2 / 3,
        "LPCVAR(A4:B4)": "#VALUE!",
        "LPREPLICATE(A2:A3, C2:C3)": "#N/A",
    }
    path = make_book(tmp_path / "a.xlsx", {"Data": rows + [[f"={formula}"] for formula in formulas]})
    assert "Data!A4 (losses) is blank" in cli("solve", path, "--in-place").err
    assert [row[0] for row in stored_rows(path, "Data")[len(rows) :]] == pytest.approx(list(formulas.values()))


def test_an_empty_column_after_the_labels_changes_nothing(book):
    expected, workbook = solve_json(book)["objective"], openpyxl.load_workbook(book)
    workbook["M"].insert_cols(2)
    workbook.save(book)
    assert solve_json(book)["objective"] == pytest.approx(expected)


def solve_table(tmp_path, table):
    return cli("solve", make_book(tmp_path / "b.xlsx", {"M": [["Risk model", "mad"], [], *table]}), "--json")


def test_totals_are_neither_scenarios_nor_assets(tmp_path):
    rows = [[f"S{place}", *row, sum(row)] for place, row in enumerate(RETURNS)]
    rows[1][0], rows[2][0] = "Average", "Total loss"
    table = [["Scenario", "Shares", "Bonds", "Total"], *rows, ["Total", 0.05, 0, 0.05], ["Std. dev.", 0.03, 0.02, 0.02]]
    (found,) = solve_table(tmp_path, table).records
    assert [entry["weight"] for entry in found["weights"]] == pytest.approx(finance.mad_portfolio(RETURNS).weights)


@pytest.mark.parametrize(("place", "label"), [(5, "Mean"), (1, "Average"), (5, "Total return"), (5, None)])
def test_a_row_that_may_sum_up_the_scenarios_is_refused(tmp_path, place, label):
    table = [row[:3] for row in TABLE]
    run = solve_table(tmp_path, [*table[:place], [label, 0.0125, 0], *table[place:]])
    assert run.status == 2 and f"M!A{place + 3} " in run.err and "sums up" in run.err


def test_a_word_under_numbered_scenarios_is_pointed_out(tmp_path):
    run = solve_table(tmp_path, [*(row[:3] for row in TABLE), ["Crash", 0.1, 0.2]])
    assert run.status == 0 and '"Crash" at M!A8 counts as a scenario' in run.err


def test_an_asset_named_like_a_summary_is_not_dropped_in_silence(tmp_path):
    run = solve_table(tmp_path, [["Scenario", "Total", "Bonds"], *(row[:3] for row in TABLE[1:])])
    assert 'The column "Total" at M!B3 is read as an asset' in run.err


COVER = [["Risk model", "cover"], [], ["Asset", "Price"], ["X", 2], ["Y", 1], [], ["Scenario", "X", "Y", "Requirement"]]


@pytest.mark.parametrize(
    ("sheets", "cause"),
    [
        ({"M": [*COVER, ["Up", "USD 3", "EUR 1", 9], ["Down", 1, 2, 8]]}, "M!C8 (Y) is in EUR"),
        ({"M": [*COVER, ["Up", 3, 1, 9]], "L": [["Asset", "Max units"], ["X", 1]]}, "takes no limits"),
        (
            {"M": [["Risk model", "fx"], ["Commission", 0.002], [], ["Rates", "USD", "EUR"], ["USD", 1, 0.9], ["EUR"]]},
            "If that means Threshold",
        ),
    ],
)
def test_what_would_change_a_price_is_refused(tmp_path, sheets, cause):
    assert cause in solve_json(make_book(tmp_path / "a.xlsx", sheets))["message"]


def test_a_requirement_in_thousands_gets_a_note(tmp_path):
    rows = [*COVER[:-1], ["Scenario", "X", "Y", "Requirement (000s)"], ["Up", 3, 1, 9], ["Down", 1, 2, 8]]
    (note,) = solve_json(make_book(tmp_path / "a.xlsx", {"M": rows}))["notes"]
    assert note["cell"] == "M!D7" and "not multiplied" in note["text"]
