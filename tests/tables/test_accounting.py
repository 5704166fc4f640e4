"""All that could bear on a plan is read or refused, each cure gives the right plan, and the rest does no harm."""

from datetime import date

import pytest

from tests.support.typed_books import follow, notes_of, solved, typed
from xlsolver import ModelError, planners

# 1,000 earns 2% for one month with Alpha, up to its limit, and 1% with Beta.
PLAN = {
    "M": [
        ["Opening cash", 1000],
        [],
        ["Instrument", "Type", "Rate", "Rate per", "Counterparty"],
        ["High", "overnight deposit", 0.02, "month", "Alpha"],
        ["Low", "overnight deposit", 0.01, "month", "Beta"],
        [],
        ["Period", "Cash flow"],
        ["Jan", 0],
        ["Feb", 500],
    ]
}
FREE, LIMITED, NO_CASH = 1520, 1514, 500
BANKS = [["Institut", "Obergrenze"], ["Alpha", 400], ["Beta", 5000]]
KNOWN_BANKS = [["Counterparty", "Deposit limit"], *BANKS[1:]]
NOTE = 'type "Note:"'

REFUSALS = {
    "a setting in another language": (
        typed(PLAN, {"M!A1": "Anfangsbestand"}),
        "Anfangsbestand",
        {"Opening cash": ({"M!A1": "Opening cash"}, FREE), NOTE: ({"M!A1": "Note: Anfangsbestand"}, NO_CASH)},
    ),
    "a setting on another sheet": (
        typed(PLAN, {"M!A1": None, "M!B1": None, "Bank!A1": "Opening cash", "Bank!B1": 1000}),
        "Bank!A1",
        {
            "give that setting on the sheet M": ({"M!A1": "Opening cash", "M!B1": 1000}, FREE),
            NOTE: ({"Bank!A1": "Note: Opening cash"}, NO_CASH),
        },
    ),
    "a setting with its value in its label": (
        typed(PLAN, {"M!A1": "Opening cash: 1000", "M!B1": None}),
        "M!A1",
        {"alone there": ({"M!A1": "Opening cash", "M!B1": 1000}, FREE)},
    ),
    "a setting with its value below": (
        typed(PLAN, {"M!B1": None, "M!A2": 1000}),
        "may or may not be its value",
        {"beside its label": ({"M!A2": None, "M!B1": 1000}, FREE)},
    ),
    "a setting in thousands": (
        typed(PLAN, {"M!A1": "Opening cash (000s)", "M!B1": 1}),
        "M!A1",
        {"in one unit": ({"M!A1": "Opening cash", "M!B1": 1000}, FREE)},
    ),
    "a column in another language": (
        typed(PLAN, {"M!F3": "Plafond", "M!F4": 400}),
        "Plafond",
        {"Limit": ({"M!F3": "Limit"}, LIMITED), NOTE: ({"M!F3": "Note: Plafond"}, FREE)},
    ),
    "a column with no header": (
        typed(PLAN, {"M!F4": 400}),
        "M!F3 is blank",
        {"head them so": ({"M!F3": "Limit"}, LIMITED), NOTE: ({"M!F3": "Note:"}, FREE)},
    ),
    "a column of currencies in another language": (
        typed(PLAN, {"M!C7": "Devise", "M!C8": "USD", "M!C9": "EUR", "M!B9": 400}),
        "USD and EUR",
        {"Convert": ({"M!C9": "USD", "M!B9": 500}, FREE)},
    ),
    "a currency that we do not know": (typed(PLAN, {"M!B9": "ZAR 9000"}), "ZAR", {"convert it": ({"M!B9": 500}, FREE)}),
    "a column that names the banks": (
        typed(PLAN | {"L": KNOWN_BANKS}, {"M!E3": "Institut"}),
        "Institut",
        {"Counterparty": ({"M!E3": "Counterparty"}, LIMITED)},
    ),
    "two columns for one field": (
        typed(PLAN, {"M!C7": "Amount", "M!C9": 100}),
        "both mean Cash flow",
        {
            "together in one column": ({"M!C7": None, "M!C9": None, "M!B9": 600}, FREE + 100),
            NOTE: ({"M!C7": "Note: Amount"}, FREE),
        },
    ),
    "a table on another sheet": (
        PLAN | {"L": BANKS},
        "Obergrenze",
        {
            "headed Counterparty and Deposit limit": ({"L!A1": "Counterparty", "L!B1": "Deposit limit"}, LIMITED),
            NOTE: ({"L!A1": "Note: Institut"}, FREE),
        },
    ),
    "a table with the banks along its top": (
        PLAN | {"L": [list(column) for column in zip(*BANKS, strict=True)]},
        "Obergrenze",
        {NOTE: ({"L!A1": "Note: Institut"}, FREE)},
    ),
    "a table of one bank": (PLAN | {"L": BANKS[:2]}, "Obergrenze", {NOTE: ({"L!A1": "Note:"}, FREE)}),
    "limits in millions, against longer names": (
        PLAN | {"L": [["Institut", "Obergrenze (Mio.)"], ["Gamma AG", 2], ["Alpha Bank AG", 0.0004]]},
        "Alpha Bank AG",
        {NOTE: ({"L!A1": "Note: Institut"}, FREE)},
    ),
    "limits typed as text": (PLAN | {"L": [["Bank", "Rule"], ["Alpha", "up to 0.4k"]]}, "L!A1:B2", {}),
    "limits by a rating": (
        typed(PLAN, {"M!F3": "Rating", "M!F4": "A", "M!F5": "AA"}) | {"L": [["Rating", "Ceiling"], ["A", 400]]},
        "Counterparty limits",
        {NOTE: ({"L!A1": "Note: Rating"}, FREE)},
    ),
    "a limit in a label": (
        PLAN | {"L": [["Maximum with Alpha", 400]]},
        "L!A1",
        {NOTE: ({"L!A1": "Note: Maximum with Alpha"}, FREE)},
    ),
    "a floor on another sheet, in another language": (
        PLAN | {"Annahmen": [["Mindestbestand", 600]]},
        "If that means Minimum balance",
        {"give that setting on the sheet M": ({"M!A2": "Minimum balance", "M!B2": 600, "Annahmen!1:1": None}, 1508)},
    ),
    "a column that switches rows off": (
        typed(PLAN, {"M!F3": "Include?", "M!F4": "No", "M!F5": "Yes"}),
        "every row counts",
        {"Delete those": ({"M!F3": "Note: Include?", "M!4:4": None}, 1510)},
    ),
    "a table under another": (
        {"M": [*PLAN["M"], [], *BANKS]},
        "Institut, Obergrenze",
        {"head it as the template does": ({"M!A11": "Counterparty", "M!B11": "Deposit limit"}, LIMITED)},
    ),
    "two tables of one kind": (
        PLAN | {"L": KNOWN_BANKS[:2], "K": KNOWN_BANKS[::2]},
        "each start a Counterparty limits table",
        {"join": ({"L!A3": "Beta", "L!B3": 5000, "K!1:2": None}, LIMITED)},
    ),
    "currencies in cells": (
        typed(PLAN, {"M!B1": "USD 1000", "M!B9": "€400"}),
        "is in €",
        {"Convert": ({"M!B9": "$500"}, FREE)},
    ),
    "currencies in headers": (
        typed(PLAN, {"M!A1": "Opening cash (GBP)", "M!B1": 800, "M!B7": "Cash flow (USD)"}),
        "is in GBP",
        {"Convert": ({"M!A1": "Opening cash (USD)", "M!B1": 1000}, FREE)},
    ),
    "a rate that has lost its sign": (
        typed(PLAN, {"M!C4": 2}),
        "reads as 200%",
        {"If you mean 2%, type it so": ({"M!C4": "2%"}, FREE)},
    ),
    "a rate under a header with %": (
        typed(PLAN, {"M!C3": "Rate (%)"}),
        "could mean 0.02% or 2%",
        {"Take the % out of the header": ({"M!C3": "Rate", "M!C4": "2%", "M!C5": "1%"}, FREE)},
    ),
    "a missing rate": (typed(PLAN, {"M!C4": None}), "M!C4", {"Type the rate there.": ({"M!C4": 0.02}, FREE)}),
    "a number that could be two": (
        typed(PLAN, {"M!B1": "1.000"}),
        "could mean 1000 or 1",
        {"Retype it as a number": ({"M!B1": 1000}, FREE)},
    ),
}


@pytest.mark.parametrize("name", REFUSALS)
def test_each_cure_gives_the_right_plan(tmp_path, name):
    follow(tmp_path, *REFUSALS[name])


HARMLESS = {
    "codes": (typed(PLAN, {"M!F3": "Account", "M!F4": 40318822, "M!F5": 71650034}), '"Account" at M!F3 is not used'),
    "cost centres": (typed(PLAN, {"M!F3": "Centre", "M!F4": 4100, "M!F5": 4200}), '"Centre" at M!F3 is not used'),
    "ranks": (typed(PLAN, {"M!F3": "Priority", "M!F4": 1, "M!F5": 2}), '"Priority" at M!F3 is not used'),
    "an old rate": (typed(PLAN, {"M!F3": "Rate last year", "M!F4": 0.03}), '"Rate last year" at M!F3 is not used'),
    "a budget": (typed(PLAN, {"M!C7": "Budget", "M!C8": 50, "M!C9": 450}), '"Budget" at M!C7 is not used'),
    "a version": (typed(PLAN, {"M!A2": "Version", "M!B2": 3}), '"Version" at M!A2 is not used'),
    "a turnover": (typed(PLAN, {"M!A2": "Annual turnover", "M!B2": 90_000}), '"Annual turnover" at M!A2 is not used'),
    "a side calculation": (typed(PLAN, {"M!H8": "Miete", "M!I8": 700}), '"Miete" at M!H8 is not used'),
    "assumptions": (PLAN | {"Assumptions": [["Salaries", 3000], ["Insurance", 200]]}, "Assumptions!A1"),
    "a yearly equivalent": (typed(PLAN, {"M!F3": "AER", "M!F4": 0.268, "M!F5": 0.127}), '"AER" at M!F3 is not used'),
    "facts about the banks": (PLAN | {"L": [["Bank", "Tier 1 ratio"], ["Alpha", 0.14], ["Beta", 0.15]]}, "L!A1:B3"),
    "last year's limits": (PLAN | {"Last year": BANKS}, "'Last year'!A1:B3"),
    "a loose number": (typed(PLAN, {"M!K12": 77}), "M!K12"),
    "contacts": (PLAN | {"L": [["Bank", "Phone"], ["Alpha", 2071234567], ["Beta", 2079876543]]}, "L!A1:B3"),
    "a ledger": (PLAN | {"L": [["Bank", "Paid"], *[["Alpha", 400], ["Beta", 900]] * 8]}, "L!A1:B17"),
    "a word that is also a name": (PLAN | {"L": [["Band", "Pay"], ["Top", 900], ["Low", 400], ["Mid", 600]]}, ""),
    "another's opening balance": (PLAN | {"L": [["Opening balance", 7]]}, "L!A1 is not used"),
    "one currency, spelt in two ways": (typed(PLAN, {"M!B1": "EUR 1000", "M!B9": "500 €"}), ""),
}


@pytest.mark.parametrize("name", HARMLESS)
def test_what_is_beside_the_point_does_no_harm(tmp_path, name):
    sheets, noted = HARMLESS[name]
    found = solved(tmp_path, sheets)
    assert (found["message"], found["objective"]) == ("", pytest.approx(FREE))
    assert noted in notes_of(found) and bool(noted) == bool(found["notes"])


@pytest.mark.parametrize(
    ("label", "value", "meant"),
    [
        ("Ende", date(2027, 1, 15), "End date"),
        ("Stichtag", date(2027, 1, 6), "Start date"),
        ("Feiertage", "TARGET", "Calendar"),
        ("Prepared on", date(2027, 1, 6), None),
        ("Office", "London", None),
    ],
)
def test_the_settings_of_a_dated_plan_under_other_names(tmp_path, label, value, meant):
    cells = {"M!A2": label, "M!B2": value, "M!A8": date(2027, 1, 4), "M!A9": date(2027, 1, 11)}
    sheets = PLAN | {"L": [["Lease end date", date(2027, 1, 8)]]}
    found = solved(tmp_path, typed(sheets, cells | {"M!D3": "Day count", "M!D4": "ACT/360", "M!D5": "ACT/360"}))
    assert meant in found["message"] if meant else found["status"] == "optimal"


def test_an_empty_table_gives_way_to_a_filled_one_elsewhere(tmp_path):
    sheets = {"M": [*PLAN["M"], [], KNOWN_BANKS[0]], "L": KNOWN_BANKS}
    assert solved(tmp_path, sheets)["objective"] == pytest.approx(LIMITED)


def test_figures_that_feed_the_model_by_formulas_are_accounted_for(tmp_path):
    quotes = [["Bank", "Quote"], ["Alpha", 0.02], ["Beta", 0.01]]
    sheets = typed(PLAN | {"Q": quotes}, {"M!C4": "=Q!B2", "M!C5": "=Q!B3"})
    assert "Quote" not in solved(tmp_path, sheets)["message"]
    assert "Quote" in solved(tmp_path, PLAN | {"Q": quotes})["message"]


def test_dataframes_are_accounted_for_too():
    instruments = dict(zip(PLAN["M"][2], zip(*PLAN["M"][3:5], strict=True), strict=True))
    with pytest.raises(ModelError, match="Plafond"):
        planners.plan_cash({"Period": ["Jan", "Feb"], "Cash flow": [0, 500]}, instruments | {"Plafond": [400, None]})
    with pytest.raises(ModelError, match="is in EUR"):
        planners.plan_cash({"Period": ["Jan", "Feb"], "Cash flow": ["USD 5", "EUR 5"]}, instruments)
