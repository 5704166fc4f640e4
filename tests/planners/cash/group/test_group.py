"""The plan for several entities and currencies."""

import itertools

import pytest

from tests.planners.cash.group.books import FLOWS, FORWARDS, GROUP, GROUP_CLOSING, MONTHS, down, sheets
from tests.support.books import cli, solve_json, stored_rows
from tests.support.typed_books import follow, notes_of, solved, typed

PARENT, SUB = FLOWS.values()
OPENING = [["Entity", "Currency", "Opening cash", "Trapped"], ["Parent", "EUR", 0], ["Sub", "USD", 0]]


def with_loan(limit):
    return sheets(GROUP, loans=[GROUP["loans"][0], ["Parent", "Sub", "EUR", limit]])


def rates(*forwards, spread=0.0005):
    return [
        GROUP["rates"][0],
        *(["EUR/USD", month, rate, spread] for month, rate in zip(MONTHS, forwards, strict=False)),
    ]


def test_the_template(tmp_path):
    cli("new", "cashflow-group", path := tmp_path / "a.xlsx")
    record = solve_json(path)
    assert (round(record["objective"], 2), record["notes"]) == (3989.37, [])
    assert [(row["date"], row["action"], row["amount"]) for row in record["transfers"]] == [
        ("Jan", "Lend", 1500),
        ("Apr", "Repay", 1500),
    ]
    assert record["conversions"][0]["amount_bought"] == pytest.approx(1500 * 1.1 * 0.9995)
    assert record["costs"][0]["cost"] == pytest.approx(3992.744310 - GROUP_CLOSING, abs=1e-5)
    assert "EUR 3,989.37" in cli("solve", path).out
    headings = [row[0] for row in stored_rows(tmp_path / "a.solved.xlsx", "Plan") if row]
    wanted = ["Reporting currency", "Entities", "Do today", "Transfers", "Conversions", "Parent EUR", "Subsidiary USD"]
    assert [heading for heading in headings if heading in wanted] == wanted
    assert "is not rolled forward" in cli("roll", tmp_path / "a.solved.xlsx").err


@pytest.mark.parametrize(("limit", "closing"), [(0, 3977.81), (1500, 3989.37), (None, 3992.74)])
def test_the_intercompany_limit(tmp_path, limit, closing):
    assert round(solved(tmp_path, with_loan(limit))["objective"], 2) == closing


def test_a_unit_more_of_the_limit_adds_what_solving_again_does(tmp_path):
    record, higher = (solved(tmp_path, with_loan(limit)) for limit in (1500, 1501))
    assert record["costs"][0]["a_unit_more_adds"] == pytest.approx(higher["objective"] - record["objective"])


def test_trapped_cash_stays_and_is_priced(tmp_path):
    record = solved(tmp_path, sheets(GROUP, opening=[OPENING[0], ["Parent", "EUR", 0, "yes"], OPENING[2]]))
    assert (round(record["objective"], 2), record["transfers"]) == (3977.81, [])
    assert record["costs"][-1]["cost"] == pytest.approx(GROUP_CLOSING - record["objective"], abs=1e-5)


def test_one_entitys_cash_does_not_pay_for_another(tmp_path):
    record = solved(tmp_path, sheets(GROUP, instruments=GROUP["instruments"][:4]))
    assert (record["status"], record["shortfall"]["entity"]) == ("infeasible", "Sub")
    ((name, rise),) = [each.values() for each in record["shortfall"]["extra_limits"]]
    assert (name, rise) == (
        "Loan from Parent to Sub limit",
        pytest.approx((2200 / 1.1 + 550 / 1.1014) / 0.9995 - 1500, rel=1e-3),
    )
    for change, status in (0.01, "optimal"), (-0.01, "infeasible"):
        loans = [GROUP["loans"][0], ["Parent", "Sub", "EUR", 1500 + rise + change]]
        assert solved(tmp_path, sheets(GROUP, instruments=GROUP["instruments"][:4], loans=loans))["status"] == status


def test_forwards_are_derived_from_the_two_interest_rates(tmp_path):
    record = solved(tmp_path, sheets(GROUP, rates=rates(1.1)))
    growth = (1 + 0.035 / 12) / (1 + 0.02 / 12)
    assert [row["mid"] for row in record["exchange_rates"]] == pytest.approx([1.1 * growth**at for at in range(4)])
    assert "derived from the two interest rates" in notes_of(record)


def bought_by_month(record):
    net = dict.fromkeys(MONTHS, 0.0)
    for row in record["conversions"]:
        net[row["date"]] += row["amount_bought"] if row["buy"] == "USD" else -row["amount_sold"]
    return list(itertools.accumulate(net.values()))


def test_no_position_is_taken_unless_it_is_allowed(tmp_path):
    """Dollars earn more, and the forward rates do not make up for it. But the group needs none."""
    forecast = [GROUP["forecast"][0], *([month, "Parent", "EUR", flow] for month, flow in down(PARENT))]
    changes = {"forecast": forecast, "rates": rates(*[1.1] * 4, spread=0), "opening": OPENING}
    assert solved(tmp_path, sheets(GROUP, **changes))["conversions"] == []
    record = solved(tmp_path, sheets(GROUP, settings=[*GROUP["settings"], ["Open position limit", 400]], **changes))
    assert max(bought_by_month(record)) == pytest.approx(440)


@pytest.mark.parametrize("forwards", [(1.1, 1.08, 1.06, 1.04), (1.1, 1.2, 1.1, 1.2)])
def test_an_arbitrage_is_named_and_not_exploited(tmp_path, forwards):
    loans = [GROUP["loans"][0], ["Parent", "Sub", "EUR"], ["Sub", "Parent", "USD"]]
    allowed = [*GROUP["settings"], ["Open position limit", 1e9]]
    record = solved(tmp_path, sheets(GROUP, loans=loans, rates=rates(*forwards), settings=allowed))
    assert "admit an arbitrage" in notes_of(record)
    assert any(each["cell"] and "arbitrage" in each["text"] for each in record["notes"])
    assert sum(row["amount_bought"] for row in record["conversions"] if row["buy"] == "USD") < 2750 * 1.02
    assert sum(row["amount_sold"] for row in record["conversions"] if row["sell"] == "USD") < 3300 * 1.02


def statement(flows, title):
    ends = list(itertools.accumulate(flows))
    lines = {"Opening balance": [0, *ends[:3]], "Receipts": [flow + 4000 for flow in flows], "Payments": [4000] * 4}
    return [[title], [None, *MONTHS], *([name, *own] for name, own in lines.items()), ["Closing balance", *ends]]


def headed(name, *headers):
    return {name: [list(headers), *GROUP[name][1:]]}


def each_month(row):
    return [row(month, rate) for month, rate in down(FORWARDS)]


IN_BLOCKS = [
    ["Entity", "Currency", "Line", *MONTHS],
    *(
        line
        for account, own in FLOWS.items()
        for line in (
            [*account, "Receipts", *(flow + 4000 for flow in own)],
            [None, None, "Payments", *[4000] * 4],
            [None, None, "Net cash flow", *own],
            [],
        )
    ),
    [None, None, "Group total", 1000, 1, 2, 3],
]
LAYOUTS = {
    "a sheet for each table": {name.capitalize(): table for name, table in GROUP.items()},
    "other headers": sheets(
        GROUP,
        **headed("forecast", "Month", "Company", "Ccy", "Amount"),
        **headed("instruments", "Facility", "Company", "Ccy", "Type", "Rate", "Per"),
        **headed("loans", "From", "To", "Ccy", "Max"),
    ),
    "a row for each": sheets(GROUP, forecast=[["Entity", *MONTHS], ["Parent", *PARENT], ["Sub", *SUB]]),
    "a column for each": sheets(GROUP, forecast=[["Month", "Parent EUR", "Sub", "Total"], *down(PARENT, SUB, PARENT)]),
    "a block for each": sheets(GROUP, {"Flows": IN_BLOCKS}, forecast=None),
    "a sheet for each": sheets(
        GROUP,
        {
            "Parent forecast": statement(PARENT, "Parent"),
            "Sub": [["USD thousands"], [], ["Month", "Cash flow"], *down([flow / 1000 for flow in SUB])],
            "Consolidated": statement(PARENT, "Group"),
        },
        forecast=None,
    ),
    "sheets that are pointed at": sheets(
        GROUP,
        {"DE": statement(PARENT, "Parent"), "US": statement(SUB, "Sub")},
        forecast=None,
        opening=[["Entity", "Opening cash", "Sheet"], ["Parent", 0, "DE"], ["Sub", 0, "US"]],
    ),
    "bids and offers": sheets(
        GROUP,
        rates=[
            ["Pair", "Month", "Bid", "Ask", "Source"],
            *each_month(lambda month, rate: ["EURUSD", month, rate * 0.9995, rate * 1.0005, "Bank"]),
        ],
    ),
    "forward points": sheets(
        GROUP,
        rates=[
            ["Pair", "Tenor", "Spot", "Forward points", "Spread (bp)"],
            *(["EUR/USD", tenor, 1.1, 14 * months, 5] for months, tenor in enumerate(["Spot", "1M", "2M", "3M"])),
        ],
    ),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(tmp_path, name):
    assert solved(tmp_path, LAYOUTS[name])["objective"] == pytest.approx(GROUP_CLOSING)


OWN_SHEETS = {"Parent": statement(PARENT, "Parent"), "Sub": statement(SUB, "Sub")}
FAULTS = {
    'Cash!C8 (Currency) holds the text "USD". The plan has several currencies, and no exchange rate': sheets(
        GROUP, rates=None
    ),
    "Cash!C24 (Exchange rate) is blank": sheets(GROUP, rates=rates(1.1, None, 1.1028)),
    "Cash!A23 (Currency pair) holds the text": sheets(GROUP, rates=[GROUP["rates"][0], *GROUP["rates"][2:]]),
    "Cash!C24 (Exchange rate) holds 14. The spot rate is 1.1": sheets(GROUP, rates=rates(1.1, 14)),
    'Cash!B20 (Borrower) holds the text "Subb"': typed(sheets(GROUP), {"Cash!B20": "Subb"}),
    'Cash!B9 (Entity) holds the text "Subb"': typed(sheets(GROUP), {"Cash!B9": "Subb"}),
    'Cash!B16 (Entity) holds the text "Subb"': typed(sheets(GROUP), {"Cash!B16": "Subb"}),
    'Cash!A6 (Entity) holds the text "Subb"': sheets(
        GROUP, forecast=[["Entity", *MONTHS], ["Parent", *PARENT], ["Sub", *SUB], ["Subb", *SUB]]
    ),
    'Cash!D3 holds the text "Subb"': sheets(
        GROUP, forecast=[["Month", "Parent", "Sub", "Subb"], *down(PARENT, SUB, SUB)]
    ),
    "Cash!B2 (Opening cash) holds 5. The plan has several accounts": sheets(
        GROUP, settings=[*GROUP["settings"], ["Opening cash", 5]]
    ),
    "Sub has no forecast, and US has amounts": sheets(
        GROUP, {"Parent": OWN_SHEETS["Parent"], "US": OWN_SHEETS["Sub"]}, forecast=None, opening=OPENING
    ),
    "Sub!A1 says EUR, but that forecast's account is in USD": sheets(
        GROUP, OWN_SHEETS | {"Sub": statement(SUB, "In EUR")}, forecast=None
    ),
    'add a row "Net cash flow" for Parent': sheets(
        GROUP,
        forecast=[
            ["Entity", "Line", *MONTHS],
            ["Parent", "Red", 1, 2, 3, 4],
            ["Parent", "Blue", 5, 9, 2, 1],
            ["Sub", None, *SUB],
        ],
    ),
    "share no period": sheets(
        GROUP, OWN_SHEETS | {"Sub": [["Week", "Cash flow"], ["W1", 5], ["W2", 5]]}, forecast=None
    ),
    'Add the setting "Forecast scale"': sheets(
        GROUP, {name: [["In thousands"], *own[1:]] for name, own in OWN_SHEETS.items()}, forecast=None
    ),
}


@pytest.mark.parametrize("words", FAULTS)
def test_faults(tmp_path, words):
    record = solved(tmp_path, FAULTS[words])
    assert record["status"] == "error"
    assert words in record["message"]


ONE_BANK = [
    ["Instrument", "Type", "Rate", "Rate per"],
    ["Call", "call account", 0.02, "year"],
    ["Line", "overdraft", 0.05, "year"],
]
NETTED = [["Period", "Cash flow"], *down(map(sum, zip(PARENT, SUB, strict=True)))]
BY_ENTITY = [[month, entity, flow] for month, entity, _, flow in GROUP["forecast"]]


def test_entities_are_netted_only_on_request(tmp_path):
    netted = solved(tmp_path, sheets({"forecast": NETTED, "instruments": ONE_BANK}))["objective"]
    cure = {"Cash!A16": "Net the entities", "Cash!B16": "yes"}
    book = sheets({"forecast": BY_ENTITY, "instruments": ONE_BANK})
    follow(tmp_path, book, "several entities: Parent, Sub", {'"Net the entities" with "yes"': (cure, netted)})


@pytest.mark.parametrize(
    ("table", "header", "names"),
    [
        ("forecast", "Currency", ["EUR"]),
        ("forecast", "Entity", ["Parent"]),
        ("forecast", "Company", ["Customer", "Supplier"]),
        ("instruments", "Entity", ["Bank A", "Bank B"]),
    ],
)
def test_a_column_that_makes_no_group_leaves_the_plain_plan(tmp_path, table, header, names):
    plain = {"forecast": NETTED, "instruments": ONE_BANK}
    rows = [[*row, name] for row, name in zip(plain[table], [header, *names * 4], strict=False)]
    record = solved(tmp_path, sheets(plain | {table: rows}))
    assert record["actions"] == solved(tmp_path, sheets(plain))["actions"]
    assert ("is not used" in notes_of(record)) == (len(names) > 1)


@pytest.mark.parametrize("kind", ["physical", "notional"])
def test_a_pool_is_as_good_as_one_account(tmp_path, kind):
    instruments = [[*row, name] for row, name in zip(ONE_BANK, ["Entity", "Parent", "Parent"], strict=True)]
    pool = [["Pool", "Type", "Entity", "Role"], ["Main", kind, "Sub", "member"], ["Main", kind, "Parent", "header"]]
    record = solved(tmp_path, sheets({"forecast": BY_ENTITY, "instruments": instruments, "pool": pool}))
    netted = solved(tmp_path, sheets({"forecast": NETTED, "instruments": ONE_BANK}))
    assert record["objective"] == pytest.approx(netted["objective"])
    own = [row["closing"] for row in record["balances"] if row["entity"] == "Sub"]
    assert own == pytest.approx([0] * 4 if kind == "physical" else list(itertools.accumulate(SUB)))


def test_a_forecast_that_stops_early_is_noted(tmp_path):
    record = solved(
        tmp_path, sheets(GROUP, OWN_SHEETS | {"Parent": [row[:4] for row in OWN_SHEETS["Parent"]]}, forecast=None)
    )
    assert "runs only from Jan to Mar" in notes_of(record)


def test_one_sheets_actuals_are_in_its_opening_cash_and_count_once(tmp_path):
    with_actuals = statement(PARENT, "Parent")
    with_actuals.insert(1, [None, "Actual", "Forecast", "Forecast", "Forecast"])
    own = {"Parent": with_actuals, "Sub": [["Month", "Cash flow"], *down(SUB)[1:]]}
    parent, _ = solved(tmp_path, sheets(GROUP, own, forecast=None))["accounts"]
    assert (parent["opening_position"], parent["forecast"]) == (3000, 500)


def test_minimum_balances_need_no_column_of_opening_cash(tmp_path):
    least = [["Entity", "Currency", "Minimum balance"], ["Parent", "EUR", 100], ["Sub", "USD", 50]]
    record = solved(tmp_path, sheets(GROUP, OWN_SHEETS, forecast=None, opening=least))
    assert [row["closing"] for row in record["balances"] if row["period"] == "Jan"] == pytest.approx([100, 50])
