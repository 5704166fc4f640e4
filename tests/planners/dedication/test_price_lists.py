"""Price lists as publishers give them. The small ones are made up, in their publishers' layouts."""

import csv
import io
from datetime import date, datetime

import openpyxl
import pandas as pd
import pytest

import xlsolver
from tests.support.books import cli, make_book, solve_json
from tests.support.data import public_data
from xlsolver.planners import dedicate
from xlsolver.planners.dedication import headers
from xlsolver.planners.dedication.reading.problem import read_problem
from xlsolver.tables.blocks import Faults
from xlsolver.tables.frames import gather

LADDER = [{"Due": date(year, 12, 31), "Liability": 1e6} for year in range(2026, 2056, 3)]
GILT = {"Bond": "UKT 6 12/28", "Price": 108.847, "Coupon": "6%", "Maturity": "2028-12-07"}


def read(bonds, settlement, **settings):
    faults = Faults()
    tables = {"liabilities": (headers.LIABILITIES, LADDER), "bonds": (headers.BONDS, bonds)}
    return read_problem(gather(tables, {"settlement_date": settlement, **settings}, faults), faults)[0]


def only(bond, settlement, **settings):
    (found,) = read([bond], settlement, **settings).bonds
    return found


def paydays(bond, settlement):
    start = date.fromisoformat(settlement).toordinal()
    return {str(date.fromordinal(start + round(365 * years))): amount for years, amount in bond.payments}


def table(text):
    return pd.read_csv(io.StringIO(text), skipinitialspace=True)


def notes(plan):
    return " ".join(note.text for note in plan.notes)


@pytest.fixture
def gilts():
    return pd.read_csv(public_data("bond-prices") / "gilts.csv")


def test_our_accrued_interest_is_the_gilt_lists(gilts):
    conventional = gilts[gilts["Type"] == "Conventional"]
    # Two gilts have yet to pay a coupon, and nothing but its accrued interest says so in the list.
    issued = conventional["Gilt Name"].map({"UKT 4.625 01/34": "2023-10-12", "UKT 4.75 10/43": "2023-11-16"})
    bare = conventional[["Gilt Name", "Coupon", "Maturity", "Clean Price"]].assign(**{"Issue date": issued})
    ours = [bond.accrued for bond in read(bare, "2023-12-04").bonds]
    assert len(ours) == 62
    assert ours == pytest.approx(conventional["Accrued Interest"].tolist(), abs=5.1e-7)


def test_the_gilts_payments_are_worth_their_dirty_prices_at_the_lists_yields(gilts):
    """This holds the short first coupons, and the coupons that go to the seller."""
    bonds = {bond.name: bond for bond in read(gilts, None).bonds}
    rows = gilts[(gilts["Type"] == "Conventional") & (gilts["Mod Duration"] > 1)]
    for name, dirty, rate in rows[["Gilt Name", "Dirty Price", "Yield"]].to_numpy():
        value = sum(amount * (1 + rate / 200) ** (-2 * years * 365 / 365.25) for years, amount in bonds[name].payments)
        assert value == pytest.approx(dirty, abs=0.03)


def test_a_list_of_another_day_gives_way_to_our_accrued_interest(gilts):
    accrued = {bond.name: bond.accrued for bond in read(gilts, "2023-12-08").bonds}
    assert accrued["UKT 6 12/28"] == pytest.approx(3 / 183)
    assert accrued["UKT 4.625 01/34"] == pytest.approx(2.3125 * 57 / 184)


def as_excel_pastes(text, dates):
    for parse in (float, lambda text: float(text.removesuffix("%")) / 100, lambda text: datetime.strptime(text, dates)):
        try:
            value = parse(text)
        except ValueError:
            continue
        return value.replace(year=value.year - 100) if "%y" in dates and getattr(value, "year", 0) >= 2050 else value
    return text or None


@pytest.mark.parametrize("is_text", [True, False])
@pytest.mark.parametrize(
    ("name", "dates", "settlement", "left_out"),
    [
        ("gilts", "%d/%m/%Y", "2023-12-04", {"index-linked": 33, "matured": 1}),
        ("us-treasuries", "%m/%d/%y", "2026-03-25", {"index-linked": 53, "floating rate": 8, "no price": 28}),
    ],
)
def test_a_published_list_in_a_workbook_and_from_pandas(tmp_path, name, dates, settlement, left_out, is_text):
    path = public_data("bond-prices") / f"{name}.csv"
    plan = dedicate(LADDER, pd.read_csv(path), settlement_date=settlement)
    assert plan.left_out["reason"].value_counts().to_dict() == left_out
    assert "yield for" not in notes(plan)
    rows = list(csv.reader(io.StringIO(path.read_text("utf-8-sig"))))
    pasted = [[(text or None) if is_text else as_excel_pastes(text, dates) for text in row] for row in rows]
    needs = [["Settlement date", settlement], [], ["Due", "Liability"], *(list(row.values()) for row in LADDER)]
    found = solve_json(make_book(tmp_path / "a.xlsx", {"Needs": needs, "Prices": pasted}))
    assert found["objective"] == pytest.approx(plan.cost)
    assert sum(len(found[key]) for key in ("holdings", "unused", "left_out")) == len(rows) - 1


@pytest.mark.parametrize("more", [{"Frequency": 2, "Accrued": -0.04918}, {}, {"Bond": "A", "Accrued": -0.04918}])
def test_a_gilt_bought_ex_dividend(tmp_path, more):
    bond = GILT | more
    rows = [
        ["Settlement date", date(2023, 12, 4)],
        ["Due", "Liability"],
        [date(2028, 12, 7), 1e6],
        [*bond],
        [*bond.values()],
    ]
    found = solve_json(make_book(tmp_path / "a.xlsx", {"Cash": rows}))
    assert found["objective"] == pytest.approx(836_906.3077, abs=0.01)
    assert any("goes to the seller" in note["text"] for note in found["notes"])


@pytest.mark.parametrize(
    ("change", "last_with_coupon", "first_without"),
    [
        ({}, "2023-11-28", "2023-11-29"),
        ({"Maturity": "2030-09-07"}, "2004-08-26", "2004-08-27"),  # The August bank holiday is between.
        ({"Bond": "A", "Ex-dividend days": 3}, "2023-12-04", "2023-12-05"),
        ({"Bond": "A", "Ex-dividend date": "2023-11-22"}, "2023-11-22", "2023-11-23"),
    ],
)
def test_when_the_ex_dividend_period_starts(change, last_with_coupon, first_without):
    before, after = (only(GILT | change, day) for day in (last_with_coupon, first_without))
    assert after.accrued < 0 < before.accrued
    assert len(after.payments) == len(before.payments) - 1


def test_other_bonds_have_no_ex_dividend_period():
    assert only(GILT | {"Bond": "A"}, "2023-12-06").accrued == pytest.approx(3 * 182 / 183)


@pytest.mark.parametrize(
    ("change", "settlement", "accrued", "first"),
    [
        ({"Issue date": "2024-03-01"}, "2024-03-05", 4 / 182, ("2024-09-07", 1 + 6 / 182)),
        ({"Accrued": round(2 * 54 / 182, 6)}, "2024-03-05", 54 / 182, ("2024-09-07", 1 + 56 / 182)),
        ({"Issue date": "2024-01-11"}, "2024-02-01", 21 / 182, ("2024-03-07", 56 / 182)),
        (
            {"Issue date": "2024-01-11", "First coupon": "2024-09-07"},
            "2024-03-05",
            54 / 182,
            ("2024-09-07", 1 + 56 / 182),
        ),
        (
            {"Issue date": "2024-01-11", "First coupon": "2024-09-09"},
            "2024-03-17",
            56 / 182 + 10 / 184,
            ("2024-09-07", 1 + 56 / 182),
        ),
        (
            {"Accrued": round(2 * (56 / 182 + 10 / 184), 6)},
            "2024-03-17",
            56 / 182 + 10 / 184,
            ("2024-09-07", 1 + 56 / 182),
        ),
        ({"Issue date": "2024-01-11", "First coupon": "2024-09-07"}, "2024-09-17", 10 / 181, ("2025-03-07", 1)),
    ],
)
def test_short_and_long_first_coupons(change, settlement, accrued, first):
    bond = only({"Gilt name": "A", "Price": 99, "Coupon": 4, "Maturity": "2027-03-07"} | change, settlement)
    assert bond.accrued == pytest.approx(2 * accrued, abs=1e-6)
    assert next(iter(paydays(bond, settlement).items())) == (first[0], pytest.approx(2 * first[1]))


@pytest.mark.parametrize("accrued", [0, 2.9, 1.25])
def test_a_roughly_typed_accrued_interest_is_paid_and_changes_no_coupon(accrued):
    bond = only(GILT | {"Bond": "A", "Frequency": 2, "Accrued": accrued}, "2023-12-04")
    assert (bond.accrued, bond.payments[0][1]) == (accrued, 3)


@pytest.mark.parametrize(
    ("change", "settings", "coupon"),
    [
        ({}, {}, 3),
        ({}, {"default_frequency": 1}, 6),
        ({"Frequency": "Quarterly"}, {"default_frequency": 1}, 1.5),
        ({"ISIN": "DE0001135085"}, {}, 6),
        ({"Accrued": round(6 * 207 / 366, 4)}, {}, 6),
    ],
)
def test_the_frequency_where_none_is_given(change, settings, coupon):
    assert only(GILT | {"Bond": "A"} | change, "2024-07-01", **settings).payments[0][1] == coupon


def test_an_assumed_frequency_is_noted():
    assert "twice a year for UKT 6 12/28" in notes(dedicate(LADDER, [GILT], settlement_date="2024-07-01"))


@pytest.mark.parametrize(
    ("quote", "ticks"),
    [
        ("99-16", 16),
        ("99-16+", 16.5),
        ("99-162", 16.25),
        ("99:08", 8),
        ("99'16", 16),
        ("99-16¼", 16.25),
        ("99 16/32", 16),
        ("99 3/4", 24),
        ("99.500/1000(5)", 16),
    ],
)
def test_thirty_seconds(quote, ticks):
    assert only(GILT | {"Price": quote}, "2024-07-01").price == 99 + ticks / 32


@pytest.mark.parametrize("quote", ["99-33", "99-168", "9x.5"])
def test_what_is_no_price_is_refused(quote):
    with pytest.raises(xlsolver.ModelError, match=quote):
        only(GILT | {"Price": quote}, "2024-07-01")


@pytest.mark.parametrize(("asked", "rate", "price"), [(99.256, 4.104, 99 + 25.75 / 32), (99.256, 4.395, 99.256)])
def test_the_yield_tells_32nds_from_decimals(asked, rate, price):
    row = {"Maturity": "2/15/2028", "Coupon": 4, "Bid": 99.2, "Asked": asked, "Chg": "unch.", "Asked yield": rate}
    assert only(row, "2026-02-17").price == price


def test_bills_quoted_at_a_discount():
    bills = table("Maturity,Bid,Asked,Chg,Asked yield\n6/23/2026,3.61,3.6,0.01,3.683\n")
    (bill,) = read(bills, "2026-03-25").bonds
    assert (bill.cost, paydays(bill, "2026-03-25")) == (pytest.approx(99.1), {"2026-06-23": 100})
    with pytest.raises(xlsolver.ModelError, match="bill's price"):
        only({"Bond": "UKTB", "Price": 3.6, "Coupon": 0, "Maturity": "2026-06-23"}, "2026-03-25")


def test_coupons_in_names_and_dirty_prices():
    dmo = table(
        """Gilt Name,ISIN Code,Redemption Date,Dirty Price
        Short,,,
        4¼% Treasury Stock 2032,GB0000000001,07-Jun-2032,101
        0 1/8% Treasury Gilt 2028,GB0000000002,31-Jan-2028,86
        0⅛% Index-linked Treasury Gilt 2031,GB0000000003,10-Aug-2031,125
        3½% War Loan,GB0000000004,Undated,80"""
    )
    problem = read(dmo, "2024-07-01")
    assert [(bond.coupon, bond.cost) for bond in problem.bonds] == [(4.25, 101), (0.125, 86)]
    assert [reason for _, reason in problem.left_out] == ["index-linked", "no maturity"]


def test_a_brokers_list():
    offers = table(
        """Cusip,Description,Coupon,Maturity Date,Next Call Date,Price Bid,Price Ask,Quantity Ask(min)
        00000AAA1,ACME NOTE NON-CALLABLE,5.000,06/15/2030,--,99,99.5,100(2)
        00000AAA1,ACME NOTE NON-CALLABLE,5.000,06/15/2030,--,99,99.75,50(2)
        00000BBB2,BOLT NOTE,6.000,06/15/2031,06/15/2027,99,99.5,100(2)
        00000CCC3,COG FLOATING RATE NOTE,--,06/15/2031,--,99,99.5,100(2)
        00000DDD4,DYE NOTE,4.000,06/15/2031,--,99,--,0
        00000EEE5,ELM NOTE,4.000,03/15/2026,--,99,99.5,100(2)
        912828XX1,UNITED STATES TREAS NTS TIPS,0.125,01/15/2030,--,95,95.5,100(2)"""
    )
    plan = dedicate(LADDER, offers, settlement_date="2026-03-25")
    assert plan.holdings["price"].tolist() == [99.5]
    assert plan.left_out["reason"].tolist() == ["callable", "floating rate", "no price", "matured", "index-linked"]
    assert all(name in notes(plan) for name in plan.left_out["bond"])


def test_a_brokers_codes_mark_call_protection():
    rows = [GILT | {"Bond": codes, "Attributes": codes} for codes in ("CP D", "SFP D")]
    assert read(rows, "2024-07-01").left_out == [("SFP D", "callable")]


def test_only_a_bonds_latest_price_counts():
    rows = [
        {"Name": "A", "Price": price, "Coupon": 4, "Maturity": "2030-01-31", "Price date": f"2024-06-{day}"}
        for price, day in [(97, 26), (99, 28), (98, 27)]
    ]
    assert [bond.price for bond in read(rows, "2024-07-01").bonds] == [99]


def test_the_rate_of_a_bill_is_no_coupon():
    bill = {"CUSIP": "912797AA1", "Security type": "Bill", "Rate": 4.1, "Maturity": "2024-10-01", "Price": 99}
    found = only(bill, "2024-07-01")
    assert (found.cost, paydays(found, "2024-07-01")) == (99, {"2024-10-01": 100})


def test_a_price_that_does_not_fit_its_yield_is_doubted():
    assert "own yield" in notes(dedicate(LADDER, [GILT | {"Yield": 6.5}], settlement_date="2023-12-04"))


def test_a_list_with_nothing_to_buy_is_refused():
    with pytest.raises(xlsolver.ModelError, match="matured"):
        only(GILT | {"Maturity": "2024-06-07"}, "2024-06-07")


def test_days_and_months_that_excel_has_swapped_are_refused():
    maturities = ["22/07/2030", "31/01/2031", "22/10/2032", date(2030, 7, 12), date(2031, 7, 3), date(2032, 7, 6)]
    with pytest.raises(xlsolver.ModelError, match="swapped"):
        read([GILT | {"Bond": str(day), "Maturity": day} for day in maturities], "2024-07-01")


NEEDS = [["Settlement date", date(2024, 7, 1)], ["Due", "Liability"], [date(2028, 12, 7), 1000]]
OFFERS = [["Name", "Coupon", "Maturity", "Offer", "Quantity"], ["B", 0, date(2028, 12, 7), 80, 500_000]]
OWN = [["Bond", "Price", "Coupon", "Maturity"], ["A", 90, 0, date(2028, 12, 7)]]


def test_the_users_own_table_comes_before_a_list(tmp_path):
    found = solve_json(make_book(tmp_path / "a.xlsx", {"Needs": NEEDS, "Bonds": OWN, "List": OFFERS}))
    assert found["objective"] == pytest.approx(900)
    assert any("List!A1" in note["text"] for note in found["notes"])
    found = solve_json(make_book(tmp_path / "b.xlsx", {"Needs": [*NEEDS, [], OWN[0]], "List": OFFERS}))
    assert found["objective"] == pytest.approx(800)


def test_a_list_pasted_into_the_template(tmp_path):
    cli("new", "dedication", path := tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(path)
    for row in book.active.iter_rows():
        label = row[0].value
        if label == "Settlement date":
            row[1].value = date(2024, 7, 1)
        elif isinstance(label, int) or str(label).startswith("Bond "):
            for cell, value in zip(row, [*NEEDS[-1] * (label == 1), *[None] * len(row)], strict=False):
                cell.value = value
    sheet = book.create_sheet("List")
    for row in OFFERS:
        sheet.append(row)
    book.save(path)
    assert solve_json(path)["objective"] == pytest.approx(800)


def test_prices_and_dated_amounts_alone_are_no_dedication(tmp_path):
    book = make_book(tmp_path / "a.xlsx", {"Bank": [["Date", "Amount"], NEEDS[-1]], "List": OFFERS})
    assert solve_json(book)["sheet"] is None


def test_a_german_list():
    listed = {
        "ISIN": ["DE0000000001"],
        "Bezeichnung": [2.5],
        "Fälligkeit": ["15.02.2028"],
        "Rendite in %": [2.5],
        "Kurs plus Stückzinsen": [100.26],
    }
    (bond,) = read(listed, "2026-03-25").bonds
    assert (bond.name, bond.cost) == ("DE0000000001", pytest.approx(100.26))
    assert paydays(bond, "2026-03-25") == {"2027-02-15": 2.5, "2028-02-15": 102.5}
    with pytest.raises(xlsolver.ModelError, match="has a coupon"):
        read(listed | {"Bezeichnung": ["Bund 18"]}, "2026-03-25")


def test_interest_accrued_on_a_quantity_is_worked_out_afresh():
    bond = {"Description": "US Treasury", "Coupon": 2.25, "Maturity": "2027-02-15", "Price": 98.64, "Accrued": 59.05}
    assert only(bond, "2026-03-25").accrued == pytest.approx(1.125 * 38 / 181)


@pytest.mark.parametrize(("basis", "days"), [("30E/360", 45), ("ISMA-30/360", 45), ("30/360", 46)])
def test_the_european_thirty_days(basis, days):
    bond = {"Bond": "A", "Coupon": 3.6, "Maturity": "2028-02-15", "Price": 100, "Frequency": 1, "Day count": basis}
    assert only(bond, "2026-03-31").accrued == pytest.approx(days / 100)


def test_a_bond_that_is_repaid_above_par():
    bond = only(GILT | {"Bond": "CPI Property", "Maturity": "2026-12-07", "Redemption price": 105}, "2026-07-03")
    assert paydays(bond, "2026-07-03") == {"2026-12-07": 108}


def test_a_payment_on_a_closed_day():
    """Good Friday and Easter Monday 2027 are 26 and 29 March."""
    bill = [{"Bond": "UKTB", "Price": 99, "Coupon": 0, "Maturity": "2027-03-26"}]

    def plan(due, **settings):
        return dedicate({"Due": [due], "Liability": [100]}, bill, settlement_date="2027-01-04", **settings)

    assert (plan("2027-03-29").cost, plan("2027-03-30").notes) == (pytest.approx(99), [])
    assert '"following"' in notes(plan("2027-03-29"))
    costs = [plan(due, business_day_convention="following").cost for due in ("2027-03-29", "2027-03-30")]
    assert costs == pytest.approx([100, 99])


@pytest.mark.parametrize(
    ("more", "is_refused"), [([3, 100], True), ([1, 100], False)], ids=["later years", "the same years"]
)
def test_liabilities_that_carry_on_on_another_sheet(tmp_path, more, is_refused):
    rows = [["Year", "Liability"], [1, 100], [2, 100], [], ["Bond", "Price", "Coupon", "Maturity"], ["A", 95, 0, 1]]
    found = solve_json(make_book(tmp_path / "a.xlsx", {"M": rows, "More": [rows[0], more]}))
    assert ("seems to carry on" in found["message"], found["objective"]) == (
        is_refused,
        None if is_refused else pytest.approx(190),
    )


@pytest.mark.parametrize(("lot", "objective"), [(None, pytest.approx(95)), (1000, None)])
def test_liabilities_in_thousands_are_refused_beside_lots(tmp_path, lot, objective):
    bonds = [["Bond", "Price", "Coupon", "Maturity", "Lot"], ["A", 95, 0, 1, lot]]
    rows = [["Liabilities, in £000"], ["Year", "Liability"], [1, 100], [], *bonds]
    found = solve_json(make_book(tmp_path / "a.xlsx", {"M": rows}))
    assert (found["objective"], "in one unit" in found["message"]) == (objective, bool(lot))
